//! Kernels that apply a linear map to blocks of rows. They cut an output into *strips* of columns.

mod bits;
mod prime;
mod schemes;

use std::ops::Range;

pub use bits::BitTables;
pub use prime::PrimeMatrix;

use super::isa::Backend;
use super::memory::{Buffer, Prefetch};

/// Neighbouring columns that a linear map depends on: the base input's, or another's less those.
#[derive(Clone, Debug)]
pub struct ColumnRun {
    pub input: usize,
    pub columns: Range<usize>,
}

/// One output of a linear map: the columns of all runs times `entries`, plus part of the base input.
pub struct Matrix {
    pub width: usize,
    /// How many of the base input's first columns are added.
    pub carried: usize,
    /// For each column of the runs, a row of `width` coefficients in the compact format.
    pub entries: Vec<u8>,
}

/// What one thread's kernels keep from block to block.
pub struct Workspace {
    pub backend: Backend,
    pub next: Prefetch,
    pub(super) scratch: Buffer,
    pub(super) packed: Vec<Buffer>,
}

impl Workspace {
    pub fn new(backend: Backend) -> Self {
        Self { backend, next: Prefetch::default(), scratch: Buffer::default(), packed: Vec::new() }
    }
}
