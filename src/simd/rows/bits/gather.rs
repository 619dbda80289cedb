//! Gathering the input bits that a map depends on.

#![allow(unsafe_code)]

use crate::simd::isa::Simd;
use crate::simd::memory::{Block, ROW_GROUP, leading_ones, read};

/// The columns that are gathered into one `u32`.
pub const SEGMENT: usize = 32;

/// Columns from `start`: the base input's, plus the first `own` of `input`'s.
#[derive(Clone, Copy)]
pub struct Segment {
    pub input: usize,
    pub start: usize,
    pub own: usize,
}

impl Segment {
    #[inline(always)]
    pub fn gather_packed(self, own: Block<'_>, base: Block<'_>, bits: &mut [u32]) {
        let (byte, mask) = (self.start / 8, ((1u64 << self.own) - 1) << (self.start % 8));
        let [mut own, mut base] = [own, base].map(|block| block.cursor(bits.len(), byte + 1, byte));
        for slot in bits {
            // SAFETY: both reads start inside a row of a padded block.
            let (own, base): (u64, u64) = unsafe { (read(own.next_row()), read(base.next_row())) };
            *slot = ((own & mask ^ base) >> (self.start % 8)) as u32;
        }
    }

    #[inline(always)]
    pub fn gather_bytes<S: Simd>(self, simd: S, own: Block<'_>, base: Block<'_>, bits: &mut [u32]) {
        let [mut own, mut base] =
            [own, base].map(|block| block.cursor(bits.len(), self.start + 1, self.start));
        let masks: [S::V; 2] =
            [leading_ones(self.own), leading_ones(self.own.saturating_sub(S::BYTES))];
        for group in bits.as_chunks_mut::<ROW_GROUP>().0 {
            for slot in group {
                let (own, base, mut word) = (own.next_row(), base.next_row(), 0);
                for (vector, &mask) in masks[..SEGMENT.div_ceil(S::BYTES)].iter().enumerate() {
                    let column = vector * S::BYTES;
                    // SAFETY: both reads end within two vectors of a row of a padded block.
                    let (own, base) = unsafe { (read(own.add(column)), read(base.add(column))) };
                    word |= simd.bytes_to_bits(simd.xor(simd.and(own, mask), base)) << column;
                }
                *slot = word as u32;
            }
        }
    }
}
