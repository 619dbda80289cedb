//! The quadratic loops on coefficient slices.

use crate::field::Field;
use crate::work::checkpoint;

/// `target += scale * source`.
pub fn add_scaled(field: Field, target: &mut [u64], scale: u64, source: &[u64]) {
    checkpoint(source.len() + 16);
    for (sum, &coeff) in target.iter_mut().zip(source) {
        *sum = field.add(*sum, field.mul(scale, coeff));
    }
}

/// The schoolbook product, reduced once for each coefficient.
pub fn mul(field: Field, a: &[u64], b: &[u64]) -> Vec<u64> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let coeff = |k: usize| {
        let (first, last) = (k.saturating_sub(b.len() - 1), k.min(a.len() - 1));
        checkpoint(last - first + 8);
        let partners = b[k - last..=k - first].iter().rev();
        field.dot(a[first..=last].iter().copied().zip(partners.copied()))
    };
    (0..a.len() + b.len() - 1).map(coeff).collect()
}
