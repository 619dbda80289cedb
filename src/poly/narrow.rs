//! Coefficients in 32 bits, for sums of so many polynomials that reading them is the cost.

use super::Poly;
use crate::field::Field;
use crate::simd::add_combination;
use crate::work::checkpoint;

pub struct Narrow(Vec<u32>);

impl Narrow {
    pub fn suits(field: Field) -> bool {
        field.extension().is_none() && (3..1 << 31).contains(&field.order())
    }

    pub fn new<P: Poly>(f: &P) -> Self {
        Self(f.coeffs().map(|coeff| coeff as u32).collect())
    }

    /// Adds `scale * x^shift * f` to `sum`, for each `(scale, shift, f)` of `terms`.
    pub fn add_to<'a, P: Poly>(sum: &mut P, terms: impl Iterator<Item = (u64, usize, &'a Self)>) {
        let terms: Vec<_> = terms
            .filter(|term| !term.2.0.is_empty())
            .map(|(scale, shift, f)| (scale, shift, &f.0[..]))
            .collect();
        let Some(len) = terms.iter().map(|(_, shift, coeffs)| shift + coeffs.len()).max() else {
            return;
        };
        checkpoint(len * terms.len() / 4 + len);
        let mut sums: Vec<u64> = (0..len.max(sum.size())).map(|i| sum.coeff(i)).collect();
        add_combination(sum.field().prime(), &mut sums, &terms);
        *sum = P::from_coeffs(sum.field(), sums);
    }
}
