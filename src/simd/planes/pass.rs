//! The rows that go through a kernel together, and their memory.

/// Rows are best mapped in multiples of this: two of the widest vectors.
pub const PLANE_ROWS: usize = 128;
/// Weights of more bytes than this come from memory at each pass.
const STREAMED_BYTES: usize = 12 << 20;

/// The rows that share one pass over weights of this many bytes. It is an odd multiple of 128.
pub fn rows_together(bytes: usize) -> usize {
    if bytes > STREAMED_BYTES { 3 * PLANE_ROWS } else { PLANE_ROWS }
}

/// The memory of one call. Each slice starts on a cache line, and is a multiple of 128 bytes.
pub struct Planes<'a> {
    pub inputs: &'a [u8],
    pub outputs: &'a mut [u8],
    pub scratch: &'a mut [u8],
    pub pitch: usize,
}
