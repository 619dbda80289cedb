//! What a map on rows is, and the plain way to apply one.

use crate::field::Field;
use crate::poly::Poly;
use crate::simd::{Backend, Block, BlockMut, ROW_GROUP, RowFormat, Workspace};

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
pub struct RowByRow<'a, P> {
    pub(super) signature: Signature,
    pub(super) function: Box<Function<'a, P>>,
}

type Function<'a, P> = dyn Fn(&[P]) -> Vec<P> + Sync + 'a;

impl<'a, P: Poly> RowByRow<'a, P> {
    pub fn new(signature: Signature, function: impl Fn(&[P]) -> Vec<P> + Sync + 'a) -> Self {
        Self { signature, function: Box::new(function) }
    }
}

impl<P: Poly> RowMap for RowByRow<'_, P> {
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
        let (widths, backend) = (&self.signature.inputs, workspace.backend);
        for row in 0..rows {
            let read = |(block, &width): (&Block<'_>, _)| {
                read_poly(format, block.row(row), width, backend)
            };
            let arguments: Vec<P> = inputs.iter().zip(widths).map(read).collect();
            for (output, result) in outputs.iter_mut().zip((self.function)(&arguments)) {
                write_poly(format, &result, output.row(row), backend);
            }
        }
    }
}

pub(super) fn read_poly<P: Poly>(
    format: RowFormat,
    row: &[u8],
    width: usize,
    backend: Backend,
) -> P {
    if format.spreads_bits() {
        let mut bits = vec![0; row.len().div_ceil(8)];
        backend.pack_bits(row, &mut bits);
        return P::from_row(format.field, &bits, width);
    }
    P::from_row(format.field, row, width)
}

pub(super) fn write_poly<P: Poly>(format: RowFormat, poly: &P, row: &mut [u8], backend: Backend) {
    if !format.spreads_bits() {
        return poly.write_row(row);
    }
    let mut bits = vec![0; row.len().div_ceil(8)];
    poly.write_row(&mut bits);
    backend.unpack_bits(&bits, row);
}
