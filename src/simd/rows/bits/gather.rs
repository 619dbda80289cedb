//! Gathering the input bits that a map over GF(2) depends on, so that their bytes can index tables.
//!
//! The plain method copies those bits one by one. Here, 32 neighbouring columns are copied at once,
//! whether or not the map depends on each. The tables ignore the bits that the map does not depend
//! on, and a byte that holds only such bits is never looked up.
//!
//! A *row* is one polynomial of a batch, unless it is called a row of the matrix.
//! `simd/rows/map.rs` defines column, base, run and carried columns. `simd/memory/block.rs` defines
//! block, padded and cursor. A *word* here is a `u32`, and `own` is the input from which the base
//! is subtracted.

#![allow(unsafe_code)]

use crate::simd::isa::Simd;
use crate::simd::memory::{Block, ROW_MULTIPLE, leading_ones, read};
use crate::simd::rows::map::ColumnRun;

/// The columns that are gathered into one word.
const SEGMENT_COLUMNS: usize = u32::BITS as usize;

/// Neighbouring columns that are gathered into one word.
///
/// The first `own_column_count` bits are the difference of `input` and the base. The rest are the
/// base's alone, so a run of the base can share the word of the run before it.
#[derive(Clone, Copy)]
pub struct Segment {
    pub input: usize,
    /// The column of the word's lowest bit.
    start: usize,
    own_column_count: usize,
}

/// The byte of a segment's word that is the index of one look-up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct IndexByte {
    pub segment: usize,
    pub byte: usize,
}

/// The bit of a look-up's index that holds one input column.
#[derive(Clone, Copy)]
pub struct IndexBit {
    pub lookup: usize,
    pub bit: usize,
}

/// The words that are gathered from each row, and which of their bytes are looked up.
pub struct GatherPlan {
    pub segments: Vec<Segment>,
    /// The index of each look-up.
    pub indices: Vec<IndexByte>,
}

impl GatherPlan {
    /// A plan that covers `runs`, and the bit where it puts each of their columns.
    pub fn new(base: usize, runs: &[ColumnRun]) -> (Self, Vec<IndexBit>) {
        let mut plan = Self { segments: Vec::new(), indices: Vec::new() };
        let mut index_bits = Vec::with_capacity(ColumnRun::total_columns(runs));
        for run in runs {
            for column in run.columns.clone() {
                index_bits.push(plan.add_column(base, run.input, column));
            }
        }
        (plan, index_bits)
    }

    /// Adds a column to the plan, and returns its bit. The column joins the last segment if it fits
    /// there, and otherwise starts a new segment.
    fn add_column(&mut self, base: usize, input: usize, column: usize) -> IndexBit {
        let fits = match self.segments.last() {
            Some(last) => (input == last.input || input == base) && last.has_room_for(column),
            None => false,
        };
        if !fits {
            self.segments.push(Segment { input, start: column, own_column_count: 0 });
        }

        let last = self.segments.len() - 1;
        let segment = &mut self.segments[last];
        let bit = column - segment.start;
        if input != base {
            segment.own_column_count = bit + 1;
        }

        let index = IndexByte { segment: last, byte: bit / 8 };
        if self.indices.last() != Some(&index) {
            self.indices.push(index);
        }
        IndexBit { lookup: self.indices.len() - 1, bit: bit % 8 }
    }
}

impl Segment {
    /// Whether `column` lies in this segment, past the columns that are a difference.
    fn has_room_for(self, column: usize) -> bool {
        (self.start + self.own_column_count..self.start + SEGMENT_COLUMNS).contains(&column)
    }

    /// Fills `words` from packed rows, one word from each.
    #[inline(always)]
    pub fn gather_packed(self, own: Block<'_>, base: Block<'_>, words: &mut [u32]) {
        debug_assert!(self.own_column_count <= SEGMENT_COLUMNS);
        // The segment may start inside a byte, so it is read as part of 64 bits.
        let first_byte = self.start / 8;
        let shift = self.start % 8;
        let own_mask = ((1u64 << self.own_column_count) - 1) << shift;
        let mut own = own.cursor(words.len(), first_byte + 1, first_byte);
        let mut base = base.cursor(words.len(), first_byte + 1, first_byte);
        for word in words {
            // SAFETY: both reads start inside a row of a padded block.
            unsafe {
                let own_bits: u64 = read(own.next_row());
                let base_bits: u64 = read(base.next_row());
                let bits = (own_bits & own_mask) ^ base_bits;
                *word = (bits >> shift) as u32;
            }
        }
    }

    /// Fills `words` from rows that have a byte for each bit, one word from each.
    #[inline(always)]
    pub fn gather_bytes<S: Simd>(
        self,
        simd: S,
        own: Block<'_>,
        base: Block<'_>,
        words: &mut [u32],
    ) {
        debug_assert!(words.len().is_multiple_of(ROW_MULTIPLE));
        let mut own = own.cursor(words.len(), self.start + 1, self.start);
        let mut base = base.cursor(words.len(), self.start + 1, self.start);
        // A segment is two of the narrowest vectors, or one of any other.
        let vector_count = SEGMENT_COLUMNS.div_ceil(S::BYTES);
        let own_masks: [S::V; 2] = [
            leading_ones(self.own_column_count),
            leading_ones(self.own_column_count.saturating_sub(S::BYTES)),
        ];
        // A bunch has a fixed length, so the compiler can unroll the loop over it.
        let (bunches, _) = words.as_chunks_mut::<ROW_MULTIPLE>();
        for bunch in bunches {
            for word in bunch {
                let own_row = own.next_row();
                let base_row = base.next_row();
                let mut bits = 0;
                for (vector, &own_mask) in own_masks[..vector_count].iter().enumerate() {
                    let column = vector * S::BYTES;
                    // SAFETY: both reads end at most two vectors past a row of a padded block.
                    unsafe {
                        let own_bytes = read(own_row.add(column));
                        let base_bytes = read(base_row.add(column));
                        let bytes = simd.xor(simd.and(own_bytes, own_mask), base_bytes);
                        bits |= simd.bytes_to_bits(bytes) << column;
                    }
                }
                *word = bits as u32;
            }
        }
    }
}
