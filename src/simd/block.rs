//! What the row kernels work on: blocks of rows, and the description of a linear map.
//!
//! Kernels move whole vectors and whole groups of rows, so they read and write past the rows they
//! are asked for. A block must be [`padded_len`] long, and what lies past its rows is garbage.

use bytemuck::{Pod, Zeroable};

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

    /// The address of the first row, once the block is known to be padded and wide enough.
    #[inline(always)]
    pub(super) fn checked(self, rows: usize, row_bytes: usize) -> *const u8 {
        assert!(row_bytes <= self.stride && padded_len(rows, self.stride) <= self.bytes.len());
        self.bytes.as_ptr()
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

    /// The address of the first row, once the block is known to be padded and as wide as a row.
    #[inline(always)]
    pub(super) fn checked(&mut self, rows: usize, row_bytes: usize) -> *mut u8 {
        assert!(row_bytes == self.stride && padded_len(rows, self.stride) <= self.bytes.len());
        self.bytes.as_mut_ptr()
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

/// Neighbouring columns of one input that a linear map depends on.
#[derive(Clone, Debug)]
pub struct Run {
    pub input: usize,
    pub columns: std::ops::Range<usize>,
    /// Whether the same columns of the base input are subtracted first.
    pub relative: bool,
}

/// One output of a linear map: the columns of all runs times `matrix`, plus part of the base input.
pub struct Panel {
    pub width: usize,
    /// How many of the base input's first columns are added.
    pub carried: usize,
    /// For each column of the runs, a row of `width` coefficients in the field's row format.
    pub matrix: Vec<u8>,
}

/// Memory that the next block will use, to be fetched while this one is computed.
#[derive(Default)]
pub struct Prefetch(smallvec::SmallVec<[(usize, usize); 8]>);

impl Prefetch {
    /// Adds rows that start at `bytes` and are `stride` bytes apart.
    pub fn add(&mut self, bytes: &[u8], stride: usize) {
        self.0.push((bytes.as_ptr().addr(), stride));
    }

    /// Requests `count` rows from row `first`.
    #[inline(always)]
    pub(super) fn rows(&self, first: usize, count: usize) {
        for &(start, stride) in &self.0 {
            let mut address = start + first * stride;
            let end = address + count * stride;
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
}
