//! Blocks of rows. A *row* is one polynomial of a batch, and a *block* is some rows, a fixed
//! *stride* apart. A *cursor* points to the same place in each row in turn.
//!
//! Kernels move whole vectors and several rows at a time, so they read and write past the rows they
//! are asked for. A block is *padded* if it is [`padded_len`] long, which leaves room for those
//! accesses. The bytes past its last row are garbage.

use super::lane::with_lane;
use crate::simd::isa::MAX_VECTOR_BYTES;

/// Kernels round a row count up to a multiple of this.
pub const ROW_MULTIPLE: usize = 8;

/// How far past the end of a row a kernel may read or write, in bytes.
const SLACK: usize = 4 * MAX_VECTOR_BYTES;

const WORD_BYTES: usize = size_of::<u64>();

/// The bytes that a kernel may touch in a block of `row_count` rows, `stride` bytes apart.
pub fn padded_len(row_count: usize, stride: usize) -> usize {
    row_count.next_multiple_of(ROW_MULTIPLE) * stride + SLACK
}

/// Rows to read, `stride` bytes apart.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub bytes: &'a [u8],
    pub stride: usize,
}

impl<'a> Block<'a> {
    pub fn row(self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..][..self.stride]
    }

    /// The rows from row `first` on. They stay padded if `first` is a multiple of [`ROW_MULTIPLE`].
    pub fn skip(self, first: usize) -> Self {
        Self { bytes: &self.bytes[first * self.stride..], stride: self.stride }
    }

    /// Whether a row of a padded block holds only zeros.
    #[inline]
    pub fn is_zero(self, index: usize) -> bool {
        let row_start = index * self.stride;
        let tail_bytes = self.stride % WORD_BYTES;
        let tail_start = self.stride - tail_bytes;

        // The last word extends past the row, so only its first bytes count.
        let tail_mask = (1 << (8 * tail_bytes)) - 1;
        let mut set_bits = self.word_at(row_start + tail_start) & tail_mask;
        for at in (0..tail_start).step_by(WORD_BYTES) {
            set_bits |= self.word_at(row_start + at);
        }
        set_bits == 0
    }

    #[inline(always)]
    fn word_at(self, offset: usize) -> u64 {
        bytemuck::pod_read_unaligned(&self.bytes[offset..][..WORD_BYTES])
    }

    /// Copies the first `target.stride` bytes of each row whose index is in `rows` to the next row
    /// of `target`. Both blocks must be padded.
    pub fn gather(self, rows: &[usize], target: BlockMut<'_>) {
        /// A piece of this fixed size is copied by one baseline vector, with no call to `memcpy`.
        /// The last piece of a row may be written past the row's end, where the next row then
        /// overwrites it.
        const PIECE_BYTES: usize = 16;

        // A row that is a single integer is moved as one.
        if self.stride == target.stride && matches!(self.stride, 1 | 2 | 4 | 8) {
            return with_lane!(self.stride, L => {
                let (sources, _) = self.bytes.as_chunks::<{ size_of::<L>() }>();
                for (slot, &row) in target.bytes.as_chunks_mut().0.iter_mut().zip(rows) {
                    *slot = sources[row];
                }
            });
        }
        for (target_row, &row) in rows.iter().enumerate() {
            for at in (0..target.stride).step_by(PIECE_BYTES) {
                let piece = &self.bytes[row * self.stride + at..][..PIECE_BYTES];
                let slot = &mut target.bytes[target_row * target.stride + at..][..PIECE_BYTES];
                slot.copy_from_slice(piece);
            }
        }
    }

    /// A cursor `offset` bytes into the first row. It must not be written through.
    ///
    /// # Panics
    /// Unless the block is padded for `row_count` rows, and has at least `row_bytes` in each.
    #[inline(always)]
    pub(in crate::simd) fn cursor(
        self,
        row_count: usize,
        row_bytes: usize,
        offset: usize,
    ) -> Cursor {
        assert!(offset <= row_bytes && row_bytes <= self.stride);
        assert!(padded_len(row_count, self.stride) <= self.bytes.len());
        let first_row = self.bytes.as_ptr().cast_mut();
        Cursor { at: first_row.wrapping_add(offset), stride: self.stride }
    }
}

/// Rows to write, `stride` bytes apart and with no gap between them.
pub struct BlockMut<'a> {
    pub bytes: &'a mut [u8],
    pub stride: usize,
}

impl<'a> BlockMut<'a> {
    /// These rows, to read for as long as they could be written.
    pub fn into_view(self) -> Block<'a> {
        Block { bytes: self.bytes, stride: self.stride }
    }

    /// These rows, to read.
    pub fn view(&self) -> Block<'_> {
        Block { bytes: self.bytes, stride: self.stride }
    }

    /// The rows from row `first` on, as in [`Block::skip`].
    pub fn skip(&mut self, first: usize) -> BlockMut<'_> {
        BlockMut { bytes: &mut self.bytes[first * self.stride..], stride: self.stride }
    }

    pub fn row(&mut self, index: usize) -> &mut [u8] {
        &mut self.bytes[index * self.stride..][..self.stride]
    }

    /// A cursor `offset` bytes into the first row.
    ///
    /// # Panics
    /// Unless the block is padded for `row_count` rows, and has exactly `row_bytes` in each.
    #[inline(always)]
    pub(in crate::simd) fn cursor(
        &mut self,
        row_count: usize,
        row_bytes: usize,
        offset: usize,
    ) -> Cursor {
        assert!(offset <= row_bytes && row_bytes == self.stride);
        assert!(padded_len(row_count, self.stride) <= self.bytes.len());
        let first_row = self.bytes.as_mut_ptr();
        Cursor { at: first_row.wrapping_add(offset), stride: self.stride }
    }
}

/// One place in each row of a padded block.
///
/// The block's size is checked once, when the cursor is made, so a kernel's loop checks no bounds.
#[derive(Clone, Copy)]
pub struct Cursor {
    /// The place in the current row.
    at: *mut u8,
    stride: usize,
}

impl Cursor {
    /// The place in the row that is `index` rows after the current one.
    #[inline(always)]
    pub fn row(self, index: usize) -> *mut u8 {
        self.at.wrapping_add(index * self.stride)
    }

    /// Advances the cursor by `row_count` rows.
    #[inline(always)]
    pub fn skip(&mut self, row_count: usize) {
        self.at = self.row(row_count);
    }

    /// Returns the place in the current row, and advances the cursor to the next row.
    #[inline(always)]
    pub fn next_row(&mut self) -> *mut u8 {
        let place = self.at;
        self.skip(1);
        place
    }
}
