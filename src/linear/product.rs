//! Products of rows modulo a polynomial. These maps are bilinear and not linear, but batches
//! apply them like any other [`RowMap`].
//!
//! This folder's `mod.rs` defines *row*, *map*, *lane*, *block*, *padded* and *plane*.

use bytemuck::{cast_slice, cast_slice_mut};

use super::plan::{ProductKernel, ProductPlan};
use super::{RowMap, Signature};
use crate::poly::{BinomialModulus, Divisor, Poly};
use crate::simd::{Block, BlockMut, ColumnProduct, GROUP_ROWS, PlaneProduct, RowFormat, Workspace};
use crate::work::checkpoint;

/// The map from two residues to the residue of their product, by a kernel across rows.
pub struct ShortProduct {
    signature: Signature,
    row_cost: usize,
    kernel: BuiltKernel,
}

enum BuiltKernel {
    Pairs(PlaneProduct),
    Columns(ColumnProduct),
}

impl ShortProduct {
    /// The map, unless `row_count` rows are better multiplied one by one.
    pub fn new<P: Poly>(
        signature: Signature,
        modulus: &Divisor<P>,
        row_count: usize,
    ) -> Option<Self> {
        let plan = ProductPlan::new(signature.field, modulus.poly().degree(), row_count)?;
        let field = signature.field;
        let degree = modulus.poly().degree();
        // A kernel reduces the upper half of a product by the residues of x^degree and above.
        let mut powers = Vec::with_capacity(degree);
        let mut power = P::monomial(field, degree - 1);
        for _ in 0..degree {
            power = modulus.rem(power.shifted(1));
            powers.push(power.clone());
        }
        let entry = |i: usize, j| powers[i].coeff(j);
        let kernel = match plan.kernel {
            ProductKernel::Pairs => {
                BuiltKernel::Pairs(PlaneProduct::new(field.prime(), degree, entry))
            }
            ProductKernel::Columns => {
                BuiltKernel::Columns(ColumnProduct::new(field, degree, entry))
            }
        };
        Some(Self { signature, row_cost: plan.row_cost, kernel })
    }
}

impl RowMap for ShortProduct {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        self.row_cost
    }

    fn row_multiple(&self) -> usize {
        GROUP_ROWS
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        checkpoint(row_count * self.row_cost());
        let factors = [inputs[0], inputs[1]];
        let product = &mut outputs[0];
        match &self.kernel {
            BuiltKernel::Pairs(kernel) => kernel.apply(factors, product, row_count, workspace),
            BuiltKernel::Columns(kernel) => {
                kernel.apply(factors, product, row_count, format, workspace)
            }
        }
    }
}

/// The map from two long residues to the residue of their product, modulo x^t·(x^n - c).
pub struct BinomialProduct<'a> {
    pub signature: Signature,
    pub modulus: &'a BinomialModulus,
}

impl RowMap for BinomialProduct<'_> {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        // Transforms take roughly two nanoseconds for each coefficient that is read or written.
        2 * self.signature.total_width()
    }

    fn row_multiple(&self) -> usize {
        1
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
        // An array of residues is never narrower than its modulus needs.
        let row_bytes = format.row_bytes(self.signature.outputs[0]);
        for row in 0..row_count {
            let factors = [0, 1].map(|input| cast_slice(&inputs[input].row(row)[..row_bytes]));
            let product = cast_slice_mut(outputs[0].row(row));
            self.modulus.multiply(factors, product, workspace.backend, &mut workspace.scratch);
        }
    }
}
