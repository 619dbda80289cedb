//! Blocks of rows.
//!
//! Kernels move whole vectors and whole groups of rows, so they read and write past the rows they
//! are asked for. A block must be [`padded_len`] long, and what lies past its rows is garbage.

/// Kernels round a row count up to a multiple of this.
pub const ROW_GROUP: usize = 8;
/// How far past the end of a row a kernel may reach.
const SLACK: usize = 256;

/// The bytes that a kernel may touch in a block of `rows` rows, `stride` bytes apart.
pub fn padded_len(rows: usize, stride: usize) -> usize {
    rows.next_multiple_of(ROW_GROUP) * stride + SLACK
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

    /// Whether a row of a padded block holds only zeros.
    #[inline]
    pub fn is_zero(self, index: usize) -> bool {
        let word = |at: usize| {
            bytemuck::pod_read_unaligned::<u64>(&self.bytes[index * self.stride + at..][..8])
        };
        let whole = self.stride / 8 * 8;
        (0..whole)
            .step_by(8)
            .fold(word(whole) & ((1 << (self.stride % 8 * 8)) - 1), |any, at| any | word(at))
            == 0
    }

    /// Fills `target` with the start of each of `rows`. Both blocks must be padded.
    pub fn gather(self, rows: &[usize], target: BlockMut<'_>) {
        for (place, &row) in rows.iter().enumerate() {
            // Pieces of a fixed size need no call, and the next row overwrites their spill.
            for at in (0..target.stride).step_by(16) {
                target.bytes[place * target.stride + at..][..16]
                    .copy_from_slice(&self.bytes[row * self.stride + at..][..16]);
            }
        }
    }

    /// A cursor `offset` bytes into the first row, once the block is known to be padded and to
    /// have `row_bytes` in a row. It must not be written through.
    #[inline(always)]
    pub(in crate::simd) fn cursor(self, rows: usize, row_bytes: usize, offset: usize) -> Cursor {
        assert!(offset <= row_bytes && row_bytes <= self.stride);
        assert!(padded_len(rows, self.stride) <= self.bytes.len());
        Cursor { at: self.bytes.as_ptr().cast_mut().wrapping_add(offset), stride: self.stride }
    }
}

/// Rows to write, `stride` bytes apart and with no gap between them.
pub struct BlockMut<'a> {
    pub bytes: &'a mut [u8],
    pub stride: usize,
}

impl BlockMut<'_> {
    pub fn view(&self) -> Block<'_> {
        Block { bytes: self.bytes, stride: self.stride }
    }

    pub fn row(&mut self, index: usize) -> &mut [u8] {
        &mut self.bytes[index * self.stride..][..self.stride]
    }

    /// A cursor `offset` bytes into the first row, once the block is known to be padded and to
    /// have exactly `row_bytes` in a row.
    #[inline(always)]
    pub(in crate::simd) fn cursor(
        &mut self,
        rows: usize,
        row_bytes: usize,
        offset: usize,
    ) -> Cursor {
        assert!(offset <= row_bytes && row_bytes == self.stride);
        assert!(padded_len(rows, self.stride) <= self.bytes.len());
        Cursor { at: self.bytes.as_mut_ptr().wrapping_add(offset), stride: self.stride }
    }
}

/// One place in each row of a padded block.
#[derive(Clone, Copy)]
pub struct Cursor {
    at: *mut u8,
    stride: usize,
}

impl Cursor {
    #[inline(always)]
    pub fn row(self, index: usize) -> *mut u8 {
        self.at.wrapping_add(index * self.stride)
    }

    #[inline(always)]
    pub fn skip(&mut self, rows: usize) {
        self.at = self.row(rows);
    }

    /// The place in the current row, which the cursor then leaves.
    #[inline(always)]
    pub fn next_row(&mut self) -> *mut u8 {
        let place = self.at;
        self.skip(1);
        place
    }
}
