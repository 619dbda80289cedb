//! The length of a folding.
//!
//! Length is measured by the least, over x, of `Σ weight_j * (y_j - x)² + axis * x²`. A short vector
//! has entries that nearly agree, at a position that is not far out.

use crate::limits::MAX_PERIODS;
use crate::simd::Reals;

/// A vector in coordinates where length is Euclidean.
pub(super) type Embedded = [f64; MAX_PERIODS + 1];

#[derive(Clone, Default)]
pub struct Form {
    count: usize,
    shares: Reals,
    roots: Reals,
    axis_root: f64,
}

impl Form {
    pub fn new(weights: &[f64], axis: f64) -> Self {
        let total: f64 = weights.iter().sum();
        let axis_root = (1.0 / (1.0 / total + 1.0 / axis)).sqrt();
        let mut form = Self { count: weights.len(), axis_root, ..Self::default() };
        for (j, weight) in weights.iter().enumerate() {
            (form.shares[j], form.roots[j]) = (weight / total, weight.sqrt());
        }
        form
    }

    /// The vector with the entries `base + offsets[j]`.
    #[inline]
    pub(super) fn embed(&self, base: f64, offsets: &Reals) -> Embedded {
        let mean = dot(&self.shares[..self.count], offsets);
        let mut embedded = Embedded::default();
        for j in 0..self.count {
            embedded[j] = self.roots[j] * (offsets[j] - mean);
        }
        embedded[self.count] = self.axis_root * (base + mean);
        embedded
    }
}

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}
