//! A matrix over GF(p), for p below 256, times planes. There are four ways, by the field.
//!
//! A *step* adds the terms of one or two digit planes to a *tile* of output planes, which stays in
//! registers. In characteristic 2 a byte holds eight digits, and otherwise one.

use std::ops::Range;

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use crate::field::Field;
use crate::simd::isa::{Backend, Part, Simd};
use crate::simd::memory::{Buffer, Prefetch};
use crate::simd::products::multiples;

/// The greatest prime whose digits can index a table of 16 bytes.
pub const LOOKUP_PRIME: u64 = 13;
/// With more digit planes, `f32` would miss the quotient of a sum of products.
pub const MAX_SOURCES: usize = 16_000;

/// Rows are best mapped in multiples of this: two of the widest vectors.
pub const PLANE_ROWS: usize = 128;
/// Weights of more bytes than this come from memory at each pass.
const STREAMED_BYTES: usize = 12 << 20;

/// The rows that share one pass over weights of this many bytes. It is an odd multiple of 128.
pub fn rows_together(bytes: usize) -> usize {
    if bytes > STREAMED_BYTES { 3 * PLANE_ROWS } else { PLANE_ROWS }
}

/// A plane that the outputs depend on: `own`, less `base` if there is one.
#[derive(Clone, Copy)]
pub struct Source {
    pub own: usize,
    pub base: Option<usize>,
}

/// What an output plane starts from: the bits of a plane that are in `mask`.
#[derive(Clone, Copy, Default)]
pub struct Start {
    pub plane: usize,
    pub mask: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// Each nibble looks up what it adds to each output byte, in a table of its own.
    Bits,
    /// The same where a byte is an element, so that a weight names two of a few shared tables.
    Bytes,
    /// Each digit looks up its multiple, and bytes add up until they might overflow.
    Add,
    /// Pairs of digits times pairs of 16-bit weights, summed in 32 bits.
    Dot,
}

impl Way {
    fn of(field: Field) -> Self {
        match field.characteristic() {
            2 if (4..=256).contains(&field.order()) => Self::Bytes,
            2 => Self::Bits,
            ..=LOOKUP_PRIME if Backend::current().looks_up_bytes() => Self::Add,
            _ => Self::Dot,
        }
    }

    /// The steps for `sources` planes, the planes of a tile, and the bytes for a step of a tile.
    fn shape(self, sources: usize) -> (usize, usize, usize) {
        match self {
            Self::Bits => (sources, 4, 128),
            Self::Bytes | Self::Add => (sources, 4, 4),
            Self::Dot => (sources.div_ceil(2), 2, 8),
        }
    }
}

pub struct Sums {
    p: u8,
    way: Way,
    sources: Vec<Source>,
    /// One for each output plane, and more to fill the last tile.
    starts: Vec<Start>,
    /// For each tile, the steps from its first to its last that add anything.
    spans: Vec<Range<usize>>,
    /// By tile, then step, then plane.
    weights: Buffer,
    /// For each weight that is an element, its multiples of every low nibble and of every high one.
    multiples: Box<[[Part; 2]; 256]>,
}

impl Sums {
    /// The bytes of the weights.
    pub fn size(field: Field, sources: usize, outputs: usize) -> usize {
        let (steps, tile, bytes) = Way::of(field).shape(sources);
        steps * outputs.div_ceil(tile) * bytes
    }

    /// `image(source, digit)` is the output planes' bytes when only that digit of a source is 1.
    pub fn new(
        field: Field,
        sources: Vec<Source>,
        mut starts: Vec<Start>,
        image: impl Fn(usize, usize) -> Vec<u8>,
    ) -> Self {
        let (p, way) = (field.characteristic(), Way::of(field));
        let ((steps, tile, bytes), len) =
            (way.shape(sources.len()), Self::size(field, sources.len(), starts.len()));
        let mut weights = Buffer::zeroed(len);
        let all = weights.at_least(len);
        let place = |step: usize, plane: usize| {
            (plane / tile * steps + step) * bytes + plane % tile * (bytes / tile)
        };
        for (source, digit) in
            itertools::iproduct!(0..sources.len(), 0..if way == Way::Bits { 8 } else { 1 })
        {
            for (plane, entry) in
                image(source, digit).into_iter().enumerate().filter(|&(_, entry)| entry != 0)
            {
                match way {
                    Way::Bits => {
                        let table = &mut all[place(source, plane) + digit / 4 * 16..][..16];
                        (0..16).for_each(|nibble| {
                            table[nibble] ^= entry * (nibble as u8 >> (digit % 4) & 1)
                        });
                    }
                    Way::Bytes | Way::Add => all[place(source, plane)] = entry,
                    Way::Dot => {
                        let weight = (field.prime().centered(entry.into()) as i16).to_le_bytes();
                        all[place(source / 2, plane) + source % 2 * 2..][..2]
                            .copy_from_slice(&weight);
                    }
                }
            }
        }
        starts.resize(starts.len().next_multiple_of(tile), Start::default());
        let span = |index: usize| {
            let adds = |step: &usize| {
                all[place(*step, index * tile)..][..bytes].iter().any(|&byte| byte != 0)
            };
            (0..steps)
                .find(adds)
                .map_or(0..0, |first| first..(0..steps).rfind(adds).unwrap_or(first) + 1)
        };
        let spans = (0..starts.len() / tile).map(span).collect();
        let multiples = multiples(if way == Way::Bytes { field } else { field.prime().into() });
        Self { p: p as u8, way, sources, starts, spans, weights, multiples }
    }

    /// The output planes, with those that fill the last tile.
    pub fn outputs(&self) -> usize {
        self.starts.len()
    }

    /// The bytes of scratch space that [`Self::apply`] needs.
    pub fn scratch_len(&self) -> usize {
        2 * self.rows_together() * (self.sources.len() + 1)
    }

    pub fn rows_together(&self) -> usize {
        rows_together(self.weights.bytes().len())
    }

    /// How often [`Self::apply`] ticks.
    pub fn ticks(&self, backend: Backend, rows: usize) -> usize {
        self.spans.len()
            * rows.div_ceil(backend.vector_bytes() * if self.way == Way::Dot { 1 } else { 2 })
    }

    /// Maps the first `rows` rows of planes that are `pitch` bytes apart.
    pub fn apply(&self, backend: Backend, planes: Planes<'_>, rows: usize, next: &mut Prefetch) {
        let shared = |&weight: &u8| &self.multiples[usize::from(weight)];
        match self.way {
            Way::Bits => dispatch!(backend, |simd| self.look_up::<_, _, 2>(
                simd,
                planes,
                rows,
                next,
                |own: &[Part; 2]| own
            )),
            Way::Bytes => {
                dispatch!(backend, |simd| self.look_up::<_, _, 2>(simd, planes, rows, next, shared))
            }
            Way::Add => {
                dispatch!(backend, |simd| self.look_up::<_, _, 1>(simd, planes, rows, next, shared))
            }
            Way::Dot => dispatch!(backend, |simd| self.dot(simd, planes, rows, next)),
        }
    }

    /// A byte has two `NIBBLES` in characteristic 2, whose terms add by xor, and otherwise one.
    #[inline(always)]
    fn look_up<'a, S: Simd, W: Pod, const NIBBLES: usize>(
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

    #[inline(always)]
    fn dot<S: Simd>(&self, s: S, planes: Planes<'_>, rows: usize, next: &mut Prefetch) {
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

/// Sums in the order of [`widen`], modulo p, as a plane. Each must be below 2^21 p in size.
#[inline(always)]
pub fn reduce<S: Simd>(s: S, mut sums: [S::V; 4], p: u8) -> S::V {
    let (reciprocal, p) = (s.splat32((1.0 / f32::from(p)).to_bits()), s.splat32(p.into()));
    for sum in &mut sums {
        // `f32` misses such a quotient by less than 1/2, so |rest| < p.
        let rest = s.sub32(*sum, s.mul32(s.scale32(*sum, reciprocal), p));
        *sum = s.min32(rest, s.add32(rest, p));
    }
    s.pack_parts(sums)
}

/// The bytes of two planes side by side in 16 bits each, in the order that `pack_parts` undoes.
#[inline(always)]
pub fn widen<S: Simd>(s: S, [a, b]: [S::V; 2]) -> [S::V; 4] {
    let [low, high] = s.zip8(a, b);
    let ([first, second], [third, fourth]) = (s.zip8(low, s.zero()), s.zip8(high, s.zero()));
    [first, second, third, fourth]
}

/// The memory of one call. Each slice starts on a cache line, and is a multiple of 128 bytes.
pub struct Planes<'a> {
    pub inputs: &'a [u8],
    pub outputs: &'a mut [u8],
    pub scratch: &'a mut [u8],
    pub pitch: usize,
}
