//! The measure of length under which the foldings are reduced and searched.
//!
//! The squared length of a vector v is the Q(v) of result 5 of `docs/theory-real.md`: the least,
//! over x, of `Σ weight_j * (v_j - x)² + axis_weight * x²`. So a short vector has entries that
//! nearly agree, at a position that is not far out along the *axis*, the line on which all entries
//! are equal.
//!
//! With `mean` for the weighted mean of the entries and `total` for the sum of the weights, that
//! least value is `Σ weight_j * (v_j - mean)² + mean² / (1 / total + 1 / axis_weight)`. The roots
//! of these terms are coordinates in which the length is Euclidean.
//!
//! `real/mod.rs` defines foldings. `real/lattice.rs` reduces and searches them.

use crate::limits::MAX_PERIODS;
use crate::simd::Reals;

/// A vector in Euclidean coordinates: one for each modulus, then one for the axis, then zeros.
pub type Embedded = [f64; MAX_PERIODS + 1];

#[derive(Clone, Default)]
pub struct FoldingMetric {
    /// The number of moduli.
    count: usize,
    /// Each weight as a share of their total.
    shares: Reals,
    /// The square root of each weight.
    weight_roots: Reals,
    /// The length of the vector whose entries are all 1.
    axis_length: f64,
}

impl FoldingMetric {
    pub fn new(weights: &[f64], axis_weight: f64) -> Self {
        let total: f64 = weights.iter().sum();
        let mut shares = Reals::default();
        let mut weight_roots = Reals::default();
        for (j, weight) in weights.iter().enumerate() {
            shares[j] = weight / total;
            weight_roots[j] = weight.sqrt();
        }
        let axis_length = (1.0 / (1.0 / total + 1.0 / axis_weight)).sqrt();
        Self { count: weights.len(), shares, weight_roots, axis_length }
    }

    /// The vector with the entries `base + offsets[j]`. The two are given apart, so that a large
    /// base does not round away the differences between the entries.
    #[inline]
    pub fn embed(&self, base: f64, offsets: &Reals) -> Embedded {
        let mean_offset = dot(&self.shares[..self.count], offsets);
        let mut embedded = Embedded::default();
        for j in 0..self.count {
            embedded[j] = self.weight_roots[j] * (offsets[j] - mean_offset);
        }
        embedded[self.count] = self.axis_length * (base + mean_offset);
        embedded
    }
}

/// The inner product, over the entries of the shorter slice.
#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}
