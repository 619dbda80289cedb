//! The rows that go through a kernel together, and the planes that hold them.
//!
//! A *row* is one polynomial of a batch, and a *plane* holds the same byte of every row. A *pass*
//! reads all the *weights*, which are the stored entries of a matrix, once for some rows.
//!
//! Planes lie a fixed number of bytes apart, which is their *pitch*. It is a multiple of
//! [`GROUP_ROWS`]. A kernel moves whole vectors, so it also works on the garbage between a plane's
//! last row and its pitch.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::rowset::GROUP_ROWS;
use crate::work::Threshold;

/// Weights of more bytes than this come from memory at each pass, so more rows should share a pass.
/// It is a rough estimate of how many bytes of weights the last-level cache keeps.
const STREAMED_WEIGHT_BYTES: Threshold = Threshold::new("STREAMED_WEIGHT_BYTES", 12 << 20);
/// The rows that share a pass over such weights. A pitch is an odd multiple of [`GROUP_ROWS`], and
/// this is the least such multiple above `GROUP_ROWS` itself.
const STREAMED_ROWS: usize = 3 * GROUP_ROWS;

/// The rows that share one pass over weights of this many bytes: an odd multiple of [`GROUP_ROWS`].
#[inline(always)]
pub fn rows_together(weight_bytes: usize) -> usize {
    if weight_bytes > STREAMED_WEIGHT_BYTES.get() { STREAMED_ROWS } else { GROUP_ROWS }
}

/// The memory of one call. Each slice starts on a cache line, and its length is a multiple of
/// [`GROUP_ROWS`].
pub struct Planes<'a> {
    pub inputs: &'a [u8],
    pub outputs: &'a mut [u8],
    pub scratch: &'a mut [u8],
    pub pitch: usize,
}

/// Planes to read, in units of a vector or an array of vectors. A *position* counts such units.
#[derive(Clone, Copy)]
pub struct PlaneReader<'a, T> {
    units: &'a [T],
    units_per_plane: usize,
}

impl<'a, T: Pod> PlaneReader<'a, T> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], pitch: usize) -> Self {
        debug_assert!(pitch.is_multiple_of(GROUP_ROWS));
        Self { units: cast_slice(bytes), units_per_plane: pitch / size_of::<T>() }
    }

    #[inline(always)]
    pub fn get(self, plane: usize, position: usize) -> T {
        debug_assert!(position < self.units_per_plane);
        self.units[plane * self.units_per_plane + position]
    }
}

/// Planes to write, in units of a vector or an array of vectors. A *position* counts such units.
pub struct PlaneWriter<'a, T> {
    units: &'a mut [T],
    units_per_plane: usize,
}

impl<'a, T: Pod> PlaneWriter<'a, T> {
    #[inline(always)]
    pub fn new(bytes: &'a mut [u8], pitch: usize) -> Self {
        debug_assert!(pitch.is_multiple_of(GROUP_ROWS));
        Self { units: cast_slice_mut(bytes), units_per_plane: pitch / size_of::<T>() }
    }

    #[inline(always)]
    pub fn set(&mut self, plane: usize, position: usize, value: T) {
        debug_assert!(position < self.units_per_plane);
        self.units[plane * self.units_per_plane + position] = value;
    }
}
