//! What a map on rows is, and the plain way to apply one.

use std::marker::PhantomData;

use crate::field::Field;
use crate::poly::Poly;
use crate::simd::{Backend, Block, BlockMut, Buffer, Prefetch};

/// The widths, in coefficients, of what a map reads and writes.
#[derive(Clone, Debug)]
pub struct Signature {
    pub field: Field,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
    /// A widest input, which the others and the outputs mostly repeat.
    pub base: usize,
}

/// What one thread keeps between blocks.
pub struct Context {
    pub backend: Backend,
    pub next: Prefetch,
    pub(super) scratch: Buffer,
}

impl Context {
    pub fn new(backend: Backend) -> Self {
        Self { backend, next: Prefetch::default(), scratch: Buffer::default() }
    }
}

/// A map on rows of reduced coefficients, in the field's row format.
pub trait RowMap: Sync {
    fn signature(&self) -> &Signature;
    /// Roughly the nanoseconds that one row takes.
    fn row_cost(&self) -> usize;
    /// Maps the first `rows` rows of padded blocks.
    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        context: &mut Context,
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
        _: &mut Context,
    ) {
        let Signature { field, inputs: widths, .. } = &self.signature;
        for row in 0..rows {
            let read =
                |(block, &width): (&Block<'_>, _)| P::from_row(*field, block.row(row), width);
            let arguments: Vec<P> = inputs.iter().zip(widths).map(read).collect();
            for (output, result) in outputs.iter_mut().zip((self.function)(&arguments)) {
                result.write_row(output.row(row));
            }
        }
    }
}
