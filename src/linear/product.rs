//! Products of short rows modulo a polynomial. The map is bilinear, but runs as a linear one does.

use super::{RowMap, Signature};
use crate::poly::{Divisor, Poly};
use crate::simd::{Block, BlockMut, PLANE_ROWS, PlaneProduct, RowFormat, Workspace};
use crate::work::checkpoint;

pub struct ShortProduct {
    signature: Signature,
    kernel: PlaneProduct,
}

impl ShortProduct {
    /// Unless the field or the degree is too large for the kernel.
    pub fn new<P: Poly>(signature: Signature, modulus: &Divisor<P>) -> Option<Self> {
        let (field, degree) = (signature.field, modulus.poly().degree());
        PlaneProduct::suits(field, degree).then(|| {
            let next = |power: &P| Some(modulus.rem(power.shifted(1)));
            let powers: Vec<P> = std::iter::successors(next(&P::monomial(field, degree - 1)), next)
                .take(degree)
                .collect();
            Self {
                signature,
                kernel: PlaneProduct::new(field.prime(), degree, |i, j| powers[i].coeff(j)),
            }
        })
    }
}

impl RowMap for ShortProduct {
    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn row_cost(&self) -> usize {
        2 + self.signature.outputs[0].pow(2) / 16
    }

    fn row_group(&self) -> usize {
        PLANE_ROWS
    }

    fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        _: RowFormat,
        workspace: &mut Workspace,
    ) {
        checkpoint(rows * self.row_cost());
        self.kernel.apply([inputs[0], inputs[1]], &mut outputs[0], rows, workspace);
    }
}
