//! Blocks of rows that a thread keeps from one block of trials to the next.

use itertools::Itertools;

use crate::field::Field;
use crate::linear::RowMap;
use crate::sim::alphabet::SizedBlock;
use crate::simd::{Block, BlockMut, Buffer, RowFormat, Workspace};

/// A padded block of rows in the compact format.
pub struct OwnedBlock {
    /// The coefficients in a row.
    pub width: usize,
    /// The bytes in a row.
    pub stride: usize,
    buffer: Buffer,
}

impl OwnedBlock {
    /// A block of zeros.
    pub fn new(field: Field, width: usize, rows: usize) -> Self {
        let stride = RowFormat::compact(field).row_bytes(width);
        let mut buffer = Buffer::default();
        buffer.rows_mut(rows, stride);
        Self { width, stride, buffer }
    }

    /// A block of zeros for each of `widths`.
    pub fn for_widths(field: Field, widths: &[usize], rows: usize) -> Vec<Self> {
        widths.iter().map(|&width| Self::new(field, width, rows)).collect()
    }

    pub fn view(&self) -> Block<'_> {
        self.buffer.rows(self.stride)
    }

    pub fn view_mut(&mut self) -> BlockMut<'_> {
        // The buffer has its full size already, so it is asked for no more rows.
        self.buffer.rows_mut(0, self.stride)
    }

    pub fn sized_view(&self) -> SizedBlock<'_> {
        SizedBlock { block: self.view(), width: self.width }
    }

    pub fn fill_with_zeros(&mut self) {
        self.view_mut().bytes.fill(0);
    }
}

/// Maps the first `rows` rows of `inputs` to those of `outputs`.
pub fn apply(
    map: &dyn RowMap,
    inputs: &[OwnedBlock],
    outputs: &mut [OwnedBlock],
    rows: usize,
    workspace: &mut Workspace,
) {
    let inputs = inputs.iter().map(OwnedBlock::view).collect_vec();
    let mut outputs = outputs.iter_mut().map(OwnedBlock::view_mut).collect_vec();
    let format = RowFormat::compact(map.signature().field);
    map.apply(&inputs, &mut outputs, rows, format, workspace);
}
