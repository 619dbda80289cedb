//! A matrix times planes, by dot products.

use bytemuck::{cast_slice, cast_slice_mut};

use super::pairs::{reduce, widen};
use super::pass::Planes;
use super::tiled::Sums;
use crate::simd::isa::Simd;
use crate::simd::memory::Prefetch;

impl Sums {
    #[inline(always)]
    pub fn dot<S: Simd>(&self, s: S, planes: Planes<'_>, rows: usize, next: &mut Prefetch) {
        let (inputs, outputs): (&[S::V], &mut [S::V]) =
            (cast_slice(planes.inputs), cast_slice_mut(planes.outputs));
        let (pitch, steps) = (planes.pitch / S::BYTES, self.sources.len().div_ceil(2));
        let (pairs, weights): (&mut [[S::V; 4]], &[[u32; 2]]) =
            (cast_slice_mut(planes.scratch), cast_slice(self.weights.bytes()));
        for at in 0..rows.div_ceil(S::BYTES) {
            for (pair, sources) in pairs.iter_mut().zip(self.sources.chunks(2)) {
                let [mut own, mut base] = [[s.zero(); 2]; 2];
                for (i, source) in sources.iter().enumerate() {
                    own[i] = inputs[source.own * pitch + at];
                    if let Some(plane) = source.base {
                        base[i] = inputs[plane * pitch + at];
                    }
                }
                let (own, base) = (widen(s, own), widen(s, base));
                for quarter in 0..4 {
                    pair[quarter] = s.sub16(own[quarter], base[quarter]);
                }
            }
            for (tile, (span, starts)) in
                self.spans.iter().zip(self.starts.as_chunks::<2>().0).enumerate()
            {
                next.tick();
                let mut sums = [[s.zero(); 4]; 2];
                for (sum, start) in sums.iter_mut().zip(starts) {
                    if start.mask != 0 {
                        *sum = widen(s, [inputs[start.plane * pitch + at], s.zero()]);
                    }
                }
                for (pair, weights) in
                    pairs[span.clone()].iter().zip(&weights[tile * steps..][span.clone()])
                {
                    for (sum, &weight) in sums.iter_mut().zip(weights) {
                        for quarter in 0..4 {
                            sum[quarter] =
                                s.add32(sum[quarter], s.dot16(pair[quarter], s.splat32(weight)));
                        }
                    }
                }
                for (plane, sums) in sums.into_iter().enumerate() {
                    outputs[(2 * tile + plane) * pitch + at] = reduce(s, sums, self.p);
                }
            }
        }
    }
}
