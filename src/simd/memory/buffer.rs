//! Aligned memory that holds blocks of rows.

use bytemuck::{Pod, Zeroable};

use super::block::{Block, BlockMut, padded_len};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Bytes that start on a cache line, so that they can be viewed as any lane type.
#[derive(Clone, Debug, Default)]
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
