//! A matrix over GF(p), for p below 256, times planes. There are four ways, by the field.
//!
//! A *step* adds the terms of one or two digit planes to a *tile* of output planes, which stays in
//! registers. In characteristic 2 a byte holds eight digits, and otherwise one.

use std::ops::Range;

use super::pass::rows_together;
use crate::field::Field;
use crate::simd::isa::{Backend, Part};
use crate::simd::memory::Buffer;
use crate::simd::products::multiples;

/// The greatest prime whose digits can index a table of 16 bytes.
pub const LOOKUP_PRIME: u64 = 13;
/// With more digit planes, `f32` would miss the quotient of a sum of products.
pub const MAX_SOURCES: usize = 16_000;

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
pub enum Way {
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
    pub p: u8,
    pub way: Way,
    pub sources: Vec<Source>,
    /// One for each output plane, and more to fill the last tile.
    pub starts: Vec<Start>,
    /// For each tile, the steps from its first to its last that add anything.
    pub spans: Vec<Range<usize>>,
    /// By tile, then step, then plane.
    pub weights: Buffer,
    /// For each weight that is an element, its multiples of every low nibble and of every high one.
    pub multiples: Box<[[Part; 2]; 256]>,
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
}
