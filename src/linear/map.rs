//! What a map on rows is, and the plain way to apply one.

use std::marker::PhantomData;

use crate::field::Field;
use crate::poly::Poly;
use crate::simd::{Block, BlockMut, ROW_GROUP, RowFormat, Workspace};

/// The widths, in coefficients, of what a map reads and writes.
#[derive(Clone, Debug)]
pub struct Signature {
    pub field: Field,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// A widest input, which the others and the outputs mostly repeat.
    pub base: usize,
}

/// A map on rows of reduced coefficients.
pub trait RowMap: Sync {
    fn signature(&self) -> &Signature;
    /// Roughly the nanoseconds that one row takes.
    fn row_cost(&self) -> usize;
    /// Blocks are best a multiple of this many rows.
    fn row_group(&self) -> usize {
        ROW_GROUP
    }
    /// Maps the first `rows` rows of padded blocks.
    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    );
}

/// A function of polynomials, applied to one row at a time.
pub struct RowByRow<P, F> {
    pub(super) signature: Signature,
    pub(super) function: F,
    poly: PhantomData<P>,
}

impl<P: Poly, F: Fn(&[P]) -> Vec<P> + Sync> RowByRow<P, F> {
    pub fn new(signature: Signature, function: F) -> Self {
        Self { signature, function, poly: PhantomData }
    }
}

impl<P: Poly, F: Fn(&[P]) -> Vec<P> + Sync> RowMap for RowByRow<P, F> {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        let Signature { inputs, outputs, .. } = &self.signature;
        500 + inputs.iter().chain(outputs).sum::<usize>() * P::COEFF_BITS / 4
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        let Signature { field, inputs: widths, .. } = &self.signature;
        let (backend, bytes_for_bits) = (workspace.backend, format.spreads_bits());
        for row in 0..rows {
            let read = |(block, &width): (&Block<'_>, _)| {
                if bytes_for_bits {
                    return P::from_row(*field, &backend.pack_bits(block.row(row)), width);
                }
                P::from_row(*field, block.row(row), width)
            };
            let arguments: Vec<P> = inputs.iter().zip(widths).map(read).collect();
            for (output, result) in outputs.iter_mut().zip((self.function)(&arguments)) {
                if bytes_for_bits {
                    let mut bits = vec![0; output.stride.div_ceil(8)];
                    result.write_row(&mut bits);
                    backend.unpack_bits(&bits, output.row(row));
                } else {
                    result.write_row(output.row(row));
                }
            }
        }
    }
}
