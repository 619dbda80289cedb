//! What the row kernels work on: blocks of rows, and the description of a linear map.
//!
//! Kernels move whole vectors and whole groups of rows, so they read and write past the rows they
//! are asked for. A block must be [`padded_len`] long, and what lies past its rows is garbage.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Backend;

/// Kernels round a row count up to a multiple of this.
pub const ROW_GROUP: usize = 8;
/// How far past the end of a row a kernel may reach.
pub(super) const SLACK: usize = 256;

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

    /// A cursor `offset` bytes into the first row, once the block is known to be padded and to
    /// have `row_bytes` in a row. It must not be written through.
    #[inline(always)]
    pub(super) fn cursor(self, rows: usize, row_bytes: usize, offset: usize) -> Cursor {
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
    pub fn row(&mut self, index: usize) -> &mut [u8] {
        &mut self.bytes[index * self.stride..][..self.stride]
    }

    /// A cursor `offset` bytes into the first row, once the block is known to be padded and to
    /// have exactly `row_bytes` in a row.
    #[inline(always)]
    pub(super) fn cursor(&mut self, rows: usize, row_bytes: usize, offset: usize) -> Cursor {
        assert!(offset <= row_bytes && row_bytes == self.stride);
        assert!(padded_len(rows, self.stride) <= self.bytes.len());
        Cursor { at: self.bytes.as_mut_ptr().wrapping_add(offset), stride: self.stride }
    }
}

/// One place in each row of a padded block.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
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

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Bytes that start on a cache line, so that they can be viewed as any lane type.
#[derive(Clone, Default)]
pub struct Buffer(Vec<CacheLine>);

impl Buffer {
    pub fn zeroed(len: usize) -> Self {
        Self(vec![CacheLine::zeroed(); len.div_ceil(64)])
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    /// The buffer, grown with zeros to at least `len` bytes.
    #[inline(always)]
    pub fn at_least(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() * 64 < len {
            self.0.resize(len.div_ceil(64), CacheLine::zeroed());
        }
        bytemuck::cast_slice_mut(&mut self.0)
    }

    /// A padded block of `rows` rows in this buffer.
    pub fn rows_mut(&mut self, rows: usize, stride: usize) -> BlockMut<'_> {
        BlockMut { bytes: self.at_least(padded_len(rows, stride)), stride }
    }

    pub fn rows(&self, stride: usize) -> Block<'_> {
        Block { bytes: self.bytes(), stride }
    }
}

/// Neighbouring columns that a linear map depends on: the base input's, or another's less those.
#[derive(Clone, Debug)]
pub struct Run {
    pub input: usize,
    pub columns: Range<usize>,
}

/// One output of a linear map: the columns of all runs times `matrix`, plus part of the base input.
pub struct Panel {
    pub width: usize,
    /// How many of the base input's first columns are added.
    pub carried: usize,
    /// For each column of the runs, a row of `width` coefficients in the field's row format.
    pub matrix: Vec<u8>,
}

/// What one thread's kernels keep from block to block.
pub struct Workspace {
    pub backend: Backend,
    pub next: Prefetch,
    pub(super) scratch: Buffer,
}

impl Workspace {
    pub fn new(backend: Backend) -> Self {
        Self { backend, next: Prefetch::default(), scratch: Buffer::default() }
    }
}

/// Memory that the next block will use. A kernel requests it a few cache lines at a time, so that
/// memory works while the kernel computes; a burst of requests would stall it instead.
#[derive(Default)]
pub struct Prefetch {
    current: Range<usize>,
    waiting: Vec<Range<usize>>,
    bytes_per_tick: usize,
}

impl Prefetch {
    pub fn clear(&mut self) {
        self.current = 0..0;
        self.waiting.clear();
    }

    /// Adds the first `len` of `bytes`, or as many as there are.
    pub fn add(&mut self, bytes: &[u8], len: usize) {
        let start = bytes.as_ptr().addr();
        self.waiting.insert(0, start..start + len.min(bytes.len()));
    }

    /// Sets the pace at which about `ticks` ticks request everything.
    pub(super) fn spread_over(&mut self, ticks: usize) {
        let bytes: usize = self.waiting.iter().map(Range::len).sum();
        self.bytes_per_tick =
            bytes.div_ceil(ticks.saturating_sub(self.waiting.len()).max(1)).next_multiple_of(64);
    }

    #[inline(always)]
    pub(super) fn tick(&mut self) {
        if self.current.is_empty() {
            let Some(range) = self.waiting.pop() else { return };
            self.current = range;
        }
        let (mut address, end) = (self.current.start, self.current.start + self.bytes_per_tick);
        self.current.start = end;
        while address < end {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: every x86-64 CPU has the instruction, and it never faults.
            unsafe {
                use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(address));
            }
            address += 64;
        }
    }
}
