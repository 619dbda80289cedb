//! What a map on rows is, and the plain way to apply one: a row at a time, as polynomials.
//!
//! This folder's `mod.rs` defines *row*, *map*, *lane*, *block*, *padded* and *plane*.

use itertools::Itertools;

use super::cost;
use crate::field::Field;
use crate::poly::Poly;
use crate::simd::{Backend, Block, BlockMut, ROW_MULTIPLE, RowFormat, Workspace};
use crate::work::memory;

/// The widths, in coefficients, of what a map reads and writes.
#[derive(Clone, Debug)]
pub struct Signature {
    pub field: Field,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// The index of a widest input, which the other inputs and the outputs mostly repeat.
    pub base: usize,
}

impl Signature {
    /// The signature whose base is the last of the widest inputs. There is at least one input.
    pub fn new(field: Field, inputs: Vec<usize>, outputs: Vec<usize>) -> Self {
        let base = inputs.iter().position_max().expect("a map has an input");
        Self { field, inputs, outputs, base }
    }

    /// The number of coefficients that the map reads and writes for one row.
    pub fn total_width(&self) -> usize {
        self.inputs.iter().chain(&self.outputs).sum()
    }
}

/// A map on rows of reduced coefficients.
pub trait RowMap: Sync {
    fn signature(&self) -> &Signature;

    /// Roughly the nanoseconds that one row takes.
    fn row_cost(&self) -> usize;

    /// The map is fastest on blocks that have a multiple of this many rows.
    fn row_multiple(&self) -> usize {
        ROW_MULTIPLE
    }

    /// Whether the map needs padded blocks, with rows of the signature's widths. One that does not
    /// touches only the rows themselves, and takes an input's missing coefficients as zeros.
    fn spills(&self) -> bool {
        true
    }

    /// Whether the map is a compiled matrix, and so far faster than a call for each row.
    fn is_matrix(&self) -> bool {
        false
    }

    /// Maps the first `row_count` rows of `inputs` to the same rows of `outputs`. There is a
    /// block for each input and each output of the signature.
    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    );
}

/// A function of polynomials, applied to one row at a time. Every kernel is tested against this.
pub struct RowByRow<'a, P> {
    pub(super) signature: Signature,
    pub(super) function: Box<RowFunction<'a, P>>,
}

/// Takes a polynomial for each input, and gives one for each output.
type RowFunction<'a, P> = dyn Fn(&[P]) -> Vec<P> + Sync + 'a;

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
        cost::polynomial_map(self.signature.field, &self.signature.inputs, &self.signature.outputs)
            as usize
    }

    fn spills(&self) -> bool {
        false
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        let mut arguments: Vec<P> = Vec::with_capacity(inputs.len());
        for row in 0..row_count {
            arguments.clear();
            for (input, &width) in inputs.iter().zip(&self.signature.inputs) {
                arguments.push(read_poly(format, input.row(row), width, workspace.backend));
            }
            let results = (self.function)(&arguments);
            for (output, result) in outputs.iter_mut().zip(&results) {
                write_poly(format, result, output.row(row), workspace.backend);
            }
        }
    }
}

/// The first `width` coefficients of `row`, or as many as it has, as a polynomial.
pub fn read_poly<P: Poly>(format: RowFormat, row: &[u8], width: usize, backend: Backend) -> P {
    let width = width.min(format.width(row.len()));
    if !format.spreads_bits() {
        return P::from_row(format.field, row, width);
    }
    let mut packed = memory::zeros(row.len().div_ceil(8));
    backend.pack_bits(row, &mut packed);
    P::from_row(format.field, &packed, width)
}

/// Fills `row` with the coefficients of `poly`, and then zeros.
pub fn write_poly<P: Poly>(format: RowFormat, poly: &P, row: &mut [u8], backend: Backend) {
    if !format.spreads_bits() {
        return poly.write_row(row);
    }
    let mut packed = memory::zeros(row.len().div_ceil(8));
    poly.write_row(&mut packed);
    backend.unpack_bits(&packed, row);
}
