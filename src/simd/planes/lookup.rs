//! A matrix times planes, by look-ups.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::pass::{PLANE_ROWS, Planes};
use super::tiled::Sums;
use crate::simd::isa::{Part, Simd};
use crate::simd::memory::Prefetch;

impl Sums {
    /// A byte has two `NIBBLES` in characteristic 2, whose terms add by xor, and otherwise one.
    #[inline(always)]
    pub fn look_up<'a, S: Simd, W: Pod, const NIBBLES: usize>(
        &'a self,
        s: S,
        planes: Planes<'_>,
        rows: usize,
        next: &mut Prefetch,
        tables: impl Fn(&'a W) -> &'a [Part; 2],
    ) {
        let inputs: &[[S::V; 2]] = cast_slice(planes.inputs);
        let outputs: &mut [[S::V; 2]] = cast_slice_mut(planes.outputs);
        let (pitch, steps, p) =
            (planes.pitch / (2 * S::BYTES), self.sources.len(), s.splat8(self.p));
        let indices: &mut [[[S::V; 2]; NIBBLES]] = cast_slice_mut(planes.scratch);
        let weights: &[[W; 4]] =
            cast_slice(&self.weights.bytes()[..self.spans.len() * steps * size_of::<[W; 4]>()]);
        // A byte holds a digit and this many more. Its nibbles' residues then add up to its own.
        let room = usize::from(255 / (self.p - 1)) - 1;
        let residues = [s.join([self.multiples[1][0]; 4]), s.join([self.multiples[1][1]; 4])];
        let (count, together) = (rows.div_ceil(2 * S::BYTES), self.rows_together() / PLANE_ROWS);
        for first in (0..count).step_by(together) {
            let places = first..count.min(first + together);
            for at in places.clone() {
                let indices = &mut indices[(at - first) * steps..];
                for (index, source) in indices.iter_mut().zip(&self.sources) {
                    let own = inputs[source.own * pitch + at];
                    let base = match source.base {
                        Some(base) => inputs[base * pitch + at],
                        None => [s.zero(); 2],
                    };
                    for half in 0..2 {
                        if NIBBLES == 2 {
                            [index[0][half], index[NIBBLES - 1][half]] =
                                s.nibbles(s.xor(own[half], base[half]));
                        } else {
                            index[0][half] = s.fold8(s.sub8(s.add8(own[half], p), base[half]), p);
                        }
                    }
                }
            }
            for (tile, (span, starts)) in
                self.spans.iter().zip(self.starts.as_chunks::<4>().0).enumerate()
            {
                let weights = &weights[tile * steps..][span.clone()];
                for at in places.clone() {
                    next.tick();
                    let mut sums = [[s.zero(); 2]; 4];
                    for (sum, start) in sums.iter_mut().zip(starts) {
                        if start.mask != 0 {
                            let ([a, b], mask) =
                                (inputs[start.plane * pitch + at], s.splat8(start.mask));
                            *sum = [s.and(a, mask), s.and(b, mask)];
                        }
                    }
                    let indices = &indices[(at - first) * steps..][span.clone()];
                    if NIBBLES == 2 {
                        add_terms(s, &mut sums, indices, weights, &tables);
                    } else {
                        for (indices, weights) in indices.chunks(room).zip(weights.chunks(room)) {
                            add_terms(s, &mut sums, indices, weights, &tables);
                            for sum in sums.as_flattened_mut() {
                                let [low, high] = s.nibbles(*sum);
                                let terms =
                                    [s.lookup(residues[0], low), s.lookup(residues[1], high)];
                                *sum = s.fold8(s.add8(terms[0], terms[1]), p);
                            }
                        }
                    }
                    for (plane, sum) in sums.into_iter().enumerate() {
                        outputs[(4 * tile + plane) * pitch + at] = sum;
                    }
                }
            }
        }
    }
}

/// Adds to a tile what the `indices` of some steps look up.
#[inline(always)]
fn add_terms<'a, S: Simd, W, const NIBBLES: usize>(
    s: S,
    sums: &mut [[S::V; 2]; 4],
    indices: &[[[S::V; 2]; NIBBLES]],
    weights: &'a [[W; 4]],
    tables: &impl Fn(&'a W) -> &'a [Part; 2],
) {
    for (index, weights) in indices.iter().zip(weights) {
        for (sum, weight) in sums.iter_mut().zip(weights) {
            for (index, &table) in index.iter().zip(tables(weight)) {
                for half in 0..2 {
                    let term = s.lookup(s.join([table; 4]), index[half]);
                    sum[half] =
                        if NIBBLES == 2 { s.xor(sum[half], term) } else { s.add8(sum[half], term) };
                }
            }
        }
    }
}
