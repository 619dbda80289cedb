//! Number-theoretic transforms modulo a prime q below 2^30, in 32-bit lanes.
//!
//! Each level splits x^2h - w^2 into x^h - w and x^h + w. Values are reduced lazily, as Harvey
//! proposed: they stay below 4q on the way forward, and below 2q on the way back.

mod kernels;
mod twiddles;

use kernels::Modulo;
pub use twiddles::Twiddles;

use crate::simd::isa::Backend;
use crate::work::checkpoint;

/// The shortest transform: two of the widest vectors.
pub const MIN_TRANSFORM: usize = 32;
/// A block of this many values takes all its levels while it is in the first cache.
const LEAF: usize = 2048;

/// Transforms on one back end: the order of the transformed values depends on its width.
#[derive(Clone, Copy)]
pub struct Transform<'a> {
    pub backend: Backend,
    pub twiddles: &'a Twiddles,
}

impl Transform<'_> {
    /// Fills `values`, whose length is the transform's, from `coeffs` modulo x^len - 1.
    pub fn forward(self, values: &mut [u32], coeffs: &[u64]) {
        values.fill(0);
        for chunk in coeffs.chunks(values.len()) {
            dispatch!(self.backend, |simd| Modulo::new(simd, self.twiddles).absorb(values, chunk));
        }
        self.block::<true>(values, 0);
    }

    /// `sum += a * b / 2^32`, on transformed values. `sum` starts as zeros.
    pub fn add_product(self, sum: &mut [u32], a: &[u32], b: &[u32]) {
        checkpoint(sum.len());
        dispatch!(self.backend, |simd| Modulo::new(simd, self.twiddles).add_product(sum, a, b));
    }

    /// Turns a sum of products into its reduced coefficients, times `scale`.
    pub fn inverse(self, values: &mut [u32], scale: u64) {
        // With the same roots, the way back gives len times the coefficients at negated indices.
        self.block::<false>(values, 0);
        let field = self.twiddles.field;
        let over_len = field.p() - (field.p() - 1) / values.len() as u64;
        let scale = field.mul(field.reduce(scale << 32), over_len);
        dispatch!(self.backend, |simd| {
            values[1..].reverse();
            Modulo::new(simd, self.twiddles).scale(values, scale)
        });
    }

    /// Every level of block number `index`, depth first.
    fn block<const FORWARD: bool>(self, values: &mut [u32], index: usize) {
        checkpoint(2 * values.len());
        let Self { backend, twiddles } = self;
        if values.len() <= LEAF {
            return dispatch!(backend, |simd| Modulo::new(simd, twiddles)
                .leaf::<FORWARD>(values, index));
        }
        let half = values.len() / 2;
        let level = |values: &mut [u32]| {
            dispatch!(backend, |simd| Modulo::new(simd, twiddles)
                .level::<FORWARD>(values, half, index))
        };
        if FORWARD {
            level(values);
        }
        self.block::<FORWARD>(&mut values[..half], 2 * index);
        self.block::<FORWARD>(&mut values[half..], 2 * index + 1);
        if !FORWARD {
            level(values);
        }
    }
}
