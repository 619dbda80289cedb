//! Coefficients in 16 or 32 bits, for sums of so many polynomials that reading them is the cost.

use super::Poly;
use crate::field::Field;
use crate::simd::{Lane, add_combination};
use crate::work::checkpoint;

/// One coefficient in each item, or two where they fit.
pub struct Narrow(Vec<u32>);

fn fits_twice(field: Field) -> bool {
    field.order() < 1 << 16
}

impl Narrow {
    pub fn suits(field: Field) -> bool {
        field.extension().is_none() && (3..1 << 31).contains(&field.order())
    }

    pub fn new<P: Poly>(f: &P) -> Self {
        if fits_twice(f.field()) {
            let pair = |i: usize| (f.coeff(2 * i) | f.coeff(2 * i + 1) << 16) as u32;
            return Self((0..f.size().div_ceil(2)).map(pair).collect());
        }
        Self(f.coeffs().map(|coeff| coeff as u32).collect())
    }

    /// Adds `scale * x^shift * f` to `sum`, for each `(scale, shift, f)` of `terms`.
    pub fn add_to<P: Poly>(sum: &mut P, terms: &[(u64, usize, &Self)]) {
        let (field, sums) = (sum.field(), sum.coeffs().collect());
        let add = if fits_twice(field) { add_lanes::<u16> } else { add_lanes::<u32> };
        *sum = P::from_coeffs(field, add(field, sums, terms));
    }
}

fn add_lanes<L: Lane>(
    field: Field,
    mut sums: Vec<u64>,
    terms: &[(u64, usize, &Narrow)],
) -> Vec<u64> {
    let terms: Vec<(u64, usize, &[L])> = terms
        .iter()
        .filter(|(.., f)| !f.0.is_empty())
        .map(|&(scale, shift, f)| (scale, shift, bytemuck::cast_slice(&f.0)))
        .collect();
    let len =
        terms.iter().map(|(_, shift, coeffs)| shift + coeffs.len()).fold(sums.len(), usize::max);
    checkpoint(len * terms.len() / 4 + len);
    sums.resize(len, 0);
    add_combination(field.prime(), &mut sums, &terms);
    sums
}
