//! The look-ups for one strip of columns.

#![allow(unsafe_code)]

use crate::simd::isa::{Backend, Simd};
use crate::simd::memory::{Cursor, Prefetch, ROW_GROUP, leading_ones, read, write};

/// How the entries of a table relate to the rows.
#[derive(Clone, Copy)]
pub enum Form {
    /// Both hold bits.
    Packed,
    /// Both hold bytes.
    Spread,
    /// Entries hold bits, and rows bytes.
    Unpacking,
}

/// The work on one strip of one block. Columns count from the strip's first.
///
/// To run, it must be *sound*: its cursors and digits are for all `groups` of rows.
#[derive(Clone, Copy)]
pub struct Strip<'a> {
    /// Each digit's byte in the first row. Rows are a `u32` apart.
    pub digits: &'a [*const u8],
    pub tables: &'a [u64],
    pub width: usize,
    pub carried: usize,
    pub base: Cursor,
    pub target: Cursor,
    pub groups: usize,
}

impl Strip<'_> {
    /// # Safety
    /// The strip must be sound.
    pub unsafe fn run<const WORDS: usize>(self, backend: Backend, form: Form, next: &mut Prefetch) {
        let mask: [u64; WORDS] = std::array::from_fn(|w| {
            let ones = |bits: usize| ((1u128 << bits.saturating_sub(64 * w).min(64)) - 1) as u64;
            match form {
                Form::Spread => ones(8 * self.carried) & 0x0101_0101_0101_0101,
                _ => ones(self.carried),
            }
        });
        // SAFETY: the caller vouches for the strip.
        unsafe {
            match form {
                Form::Unpacking => {
                    dispatch!(backend.narrowed(), |simd| self.unpack::<_, WORDS>(simd, next))
                }
                _ => dispatch!(backend.narrowed(), |_| self.copy(mask, next)),
            }
        }
    }

    /// The sums of the look-ups for one group of rows.
    ///
    /// # Safety
    /// The strip must be sound, and have this group.
    #[inline(always)]
    unsafe fn sums<const WORDS: usize>(self, group: usize) -> [[u64; WORDS]; ROW_GROUP] {
        let tables = self.tables.as_chunks::<WORDS>().0.as_chunks::<256>().0;
        let mut sums = [[0u64; WORDS]; ROW_GROUP];
        for (digit, table) in self.digits.iter().zip(tables) {
            for (row, sum) in sums.iter_mut().enumerate() {
                // SAFETY: a digit's plane has a `u32` for each row of each group.
                let entry =
                    &table[usize::from(unsafe { *digit.add(4 * (group * ROW_GROUP + row)) })];
                *sum = std::array::from_fn(|w| sum[w] ^ entry[w]);
            }
        }
        sums
    }

    /// Writes the sums as they are, plus the bits of the base input that are in `mask`.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn copy<const WORDS: usize>(mut self, mask: [u64; WORDS], next: &mut Prefetch) {
        for group in 0..self.groups {
            next.tick();
            // SAFETY: the strip is sound, and has this group.
            for sum in unsafe { self.sums::<WORDS>(group) } {
                // SAFETY: both accesses start inside a row of a padded block.
                unsafe {
                    let base: [u64; WORDS] = read(self.base.next_row());
                    let row: [u64; WORDS] = std::array::from_fn(|w| sum[w] ^ base[w] & mask[w]);
                    write(self.target.next_row(), row);
                }
            }
        }
    }

    /// Writes the sums with a byte for each bit, plus the carried columns.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn unpack<S: Simd, const WORDS: usize>(mut self, simd: S, next: &mut Prefetch) {
        let mut masks = [simd.splat32(0x0101_0101); 16];
        for (vector, mask) in masks[..64 * WORDS / S::BYTES].iter_mut().enumerate() {
            *mask = simd.and(*mask, leading_ones(self.carried.saturating_sub(vector * S::BYTES)));
        }
        for group in 0..self.groups {
            // SAFETY: the strip is sound, and has this group.
            let sums = unsafe { self.sums::<WORDS>(group) };
            for (row, sum) in sums.iter().enumerate() {
                if WORDS == 4 || row == 0 {
                    next.tick();
                }
                let (base, target) = (self.base.next_row(), self.target.next_row());
                for (vector, &mask) in masks[..64 * WORDS / S::BYTES].iter().enumerate() {
                    let column = vector * S::BYTES;
                    if column >= self.width {
                        break;
                    }
                    let mut bytes = simd.bits_to_bytes(sum[column / 64] >> (column % 64));
                    // SAFETY: both accesses start inside a row of a padded block.
                    unsafe {
                        if column < self.carried {
                            bytes = simd.xor(bytes, simd.and(read(base.add(column)), mask));
                        }
                        write(target.add(column), bytes);
                    }
                }
            }
        }
    }
}
