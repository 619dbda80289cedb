//! The kernel that adds up the look-ups for one strip of columns over GF(2).
//!
//! The plain method takes one row at a time. It looks each index up in its table, adds the entries
//! and the carried columns of the base, and stores the sum.
//!
//! This kernel does that for a bunch of rows together. Their sums stay in registers through all
//! look-ups, and no row's look-up waits for another's. The number of words in an entry is a const
//! parameter, so that an entry moves as one value.
//!
//! A *strip* is some neighbouring columns of an output, few enough that their sums stay in
//! registers. An *index* is a byte of gathered input bits, and its *entry* is what those bits add
//! to the strip, in 64-bit *words*. A *bunch* is `ROW_MULTIPLE` rows. A *row* is one polynomial of
//! a batch, unless it is called a row of the matrix. `simd/rows/map.rs` defines column, base, run
//! and carried columns. `simd/memory/block.rs` defines block, padded and cursor. `prefetch.tick()`
//! prefetches a few cache lines of the next block, and affects no result.

#![allow(unsafe_code)]

use std::array::from_fn;

use super::tables::{EntryFormat, MAX_ENTRY_WORDS, TABLE_ENTRIES, WORD_BITS};
use crate::simd::isa::{Backend, ONE_IN_EACH_BYTE, Part, Simd};
use crate::simd::memory::{Cursor, Prefetch, ROW_MULTIPLE, leading_ones, read, write};

/// How many of the narrowest vectors the widest strip fills once it is unpacked.
const MAX_UNPACKED_VECTORS: usize = MAX_ENTRY_WORDS * WORD_BITS / size_of::<Part>();

/// How often a strip with entries of `entry_words` words ticks for each bunch of rows.
///
/// Unpacking the widest entries writes four cache lines for a row, so such a strip ticks for each
/// row.
#[inline(always)]
pub fn ticks_per_bunch(format: EntryFormat, entry_words: usize) -> usize {
    let unpacks = format == EntryFormat::PackedForUnpackedRows;
    if unpacks && entry_words == MAX_ENTRY_WORDS { ROW_MULTIPLE } else { 1 }
}

/// The work on one strip of columns, down a whole block.
///
/// To run, a strip must be *sound*: its cursors and indices are valid for `bunch_count` bunches of
/// rows.
#[derive(Clone, Copy)]
pub struct LookupStrip<'a> {
    /// Each look-up's index for the first row. Those for later rows follow, a `u32` apart.
    pub indices: &'a [*const u8],
    /// The words of a table for each look-up, and perhaps more after them.
    pub tables: &'a [u64],
    /// The columns of the output, counted from the strip's first.
    pub width: usize,
    /// How many columns, counted from the strip's first, have the base added.
    pub carried: usize,
    /// The strip's first column in the base, or the start of a row if no column is carried.
    pub base: Cursor,
    /// The strip's first column in the output.
    pub target: Cursor,
    pub bunch_count: usize,
}

impl LookupStrip<'_> {
    /// Writes the strip in every row, from tables whose entries have `WORDS` words.
    ///
    /// # Safety
    /// The strip must be sound.
    pub unsafe fn run<const WORDS: usize>(
        self,
        backend: Backend,
        format: EntryFormat,
        prefetch: &mut Prefetch,
    ) {
        debug_assert!(self.tables.len() >= self.indices.len() * TABLE_ENTRIES * WORDS);
        // SAFETY: the caller vouches for the strip.
        unsafe {
            if format == EntryFormat::PackedForUnpackedRows {
                dispatch!(backend.narrowed(), |simd| self
                    .write_unpacked::<_, WORDS>(simd, prefetch))
            } else {
                let carried_mask = self.carried_mask::<WORDS>(format);
                dispatch!(backend.narrowed(), |_| self
                    .write_in_entry_format(carried_mask, prefetch))
            }
        }
    }

    /// The bits of an entry that hold carried columns.
    #[inline(always)]
    fn carried_mask<const WORDS: usize>(self, format: EntryFormat) -> [u64; WORDS] {
        let mut mask = [0; WORDS];
        for (index, word) in mask.iter_mut().enumerate() {
            *word = if format == EntryFormat::Unpacked {
                // Each column has a byte, of which only the low bit counts.
                word_of_low_ones(8 * self.carried, index) & ONE_IN_EACH_BYTE
            } else {
                word_of_low_ones(self.carried, index)
            };
        }
        mask
    }

    /// For each row of one bunch, the sum of the entries that its indices look up.
    ///
    /// # Safety
    /// The strip must be sound, and have this bunch.
    #[inline(always)]
    unsafe fn sums<const WORDS: usize>(self, bunch: usize) -> [[u64; WORDS]; ROW_MULTIPLE] {
        debug_assert!(bunch < self.bunch_count);
        // A byte indexes a table of this type without a bounds check.
        let (entries, _) = self.tables.as_chunks::<WORDS>();
        let (tables, _) = entries.as_chunks::<TABLE_ENTRIES>();

        let mut sums = [[0u64; WORDS]; ROW_MULTIPLE];
        for (first_index, table) in self.indices.iter().zip(tables) {
            for (row, sum) in sums.iter_mut().enumerate() {
                let offset = size_of::<u32>() * (bunch * ROW_MULTIPLE + row);
                // SAFETY: a segment has a `u32` for each row of each bunch.
                let index = unsafe { *first_index.add(offset) };
                let entry = &table[usize::from(index)];
                *sum = from_fn(|word| sum[word] ^ entry[word]);
            }
        }
        sums
    }

    /// Writes the sums in the format of the entries, plus the bits of the base in `carried_mask`.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn write_in_entry_format<const WORDS: usize>(
        mut self,
        carried_mask: [u64; WORDS],
        prefetch: &mut Prefetch,
    ) {
        for bunch in 0..self.bunch_count {
            prefetch.tick();
            // SAFETY: the strip is sound, and has this bunch.
            let sums = unsafe { self.sums::<WORDS>(bunch) };
            for sum in sums {
                // SAFETY: the read starts inside a row of a padded block.
                let base: [u64; WORDS] = unsafe { read(self.base.next_row()) };
                let total: [u64; WORDS] =
                    from_fn(|word| sum[word] ^ (base[word] & carried_mask[word]));
                // SAFETY: the write starts inside a row of a padded block.
                unsafe { write(self.target.next_row(), total) };
            }
        }
    }

    /// Writes the sums with a byte for each bit, plus the carried columns of the base.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn write_unpacked<S: Simd, const WORDS: usize>(
        mut self,
        simd: S,
        prefetch: &mut Prefetch,
    ) {
        let vector_count = WORDS * WORD_BITS / S::BYTES;
        let mut carried_masks = [simd.splat8(1); MAX_UNPACKED_VECTORS];
        for (vector, mask) in carried_masks[..vector_count].iter_mut().enumerate() {
            let carried = self.carried.saturating_sub(vector * S::BYTES);
            *mask = simd.and(*mask, leading_ones(carried));
        }
        let tick_count = ticks_per_bunch(EntryFormat::PackedForUnpackedRows, WORDS);

        for bunch in 0..self.bunch_count {
            // SAFETY: the strip is sound, and has this bunch.
            let sums = unsafe { self.sums::<WORDS>(bunch) };
            for (row, sum) in sums.iter().enumerate() {
                if tick_count == ROW_MULTIPLE || row == 0 {
                    prefetch.tick();
                }
                let base = self.base.next_row();
                let target = self.target.next_row();
                for (vector, &carried_mask) in carried_masks[..vector_count].iter().enumerate() {
                    let column = vector * S::BYTES;
                    if column >= self.width {
                        break;
                    }
                    let bits = sum[column / WORD_BITS] >> (column % WORD_BITS);
                    let mut bytes = simd.bits_to_bytes(bits);
                    if column < self.carried {
                        // SAFETY: the read starts inside a row of a padded block.
                        let base_bytes = unsafe { read(base.add(column)) };
                        bytes = simd.xor(bytes, simd.and(base_bytes, carried_mask));
                    }
                    // SAFETY: the write starts inside a row of a padded block.
                    unsafe { write(target.add(column), bytes) };
                }
            }
        }
    }
}

/// Word number `index` of the number whose lowest `one_count` bits are set.
#[inline(always)]
fn word_of_low_ones(one_count: usize, index: usize) -> u64 {
    let ones_in_word = one_count.saturating_sub(index * WORD_BITS).min(WORD_BITS);
    ((1u128 << ones_in_word) - 1) as u64
}
