//! The memory that kernels reuse.

use crate::simd::isa::Backend;
use crate::simd::memory::{Buffer, Prefetch};

/// What one thread's kernels keep from block to block.
pub struct Workspace {
    pub backend: Backend,
    pub next: Prefetch,
    pub(in crate::simd) scratch: Buffer,
    pub(in crate::simd) packed: Vec<Buffer>,
}

impl Workspace {
    pub fn new(backend: Backend) -> Self {
        Self { backend, next: Prefetch::default(), scratch: Buffer::default(), packed: Vec::new() }
    }
}
