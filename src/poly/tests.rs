//! One conformance suite for both representations.

use super::division::long_division;
use super::*;
use crate::simd::Backend;
use crate::testing::{any_poly, binary, for_each_field};

/// Sizes around the word, the vector widths and nothing at all.
const SIZES: [usize; 13] = [0, 1, 2, 3, 7, 8, 9, 31, 63, 64, 65, 128, 131];

/// The product by its definition.
pub(super) fn plain_product<P: Poly>(a: &P, b: &P) -> P {
    let field = a.field();
    let (mut sums, right) = (vec![0; a.size() + b.size()], b.coeffs().collect::<Vec<_>>());
    for (i, x) in a.coeffs().enumerate() {
        for (sum, &y) in sums[i..].iter_mut().zip(&right) {
            *sum = field.add(*sum, field.mul(x, y));
        }
    }
    P::from_coeffs(field, sums)
}

#[test]
fn slices_shifts_and_rows_follow_the_coefficients() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (size, shift) in SIZES.into_iter().flat_map(|size| SIZES.map(|shift| (size, shift))) {
            let (a, b): (P, P) = (any_poly(field, 100, rng), any_poly(field, size, rng));
            let slice = a.coeffs().skip(shift).take(size).collect();
            assert_eq!(a.slice(shift, shift + size), P::from_coeffs(field, slice));
            for scale in [0, 1, field.p() - 1, field.random(rng)] {
                let shifted = |i: usize| i.checked_sub(shift).map_or(0, |i| b.coeff(i));
                let sum = (0..300).map(|i| field.add(a.coeff(i), field.mul(scale, shifted(i))));
                let mut actual = a.clone();
                actual.add_scaled(scale, shift, &b);
                assert_eq!(actual, P::from_coeffs(field, sum.collect()));
            }
            let mut row = vec![0xFF; field.row_bytes(100)];
            a.write_row(&mut row);
            assert_eq!(P::from_row(field, &row, size.min(100)), a.low(size));
        }
    }
    Backend::for_each(|_| for_each_field!(check));
}

#[test]
fn products_quotients_and_gcds_satisfy_their_definitions() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (m, n) in SIZES.into_iter().flat_map(|m| SIZES.map(|n| (m, n))) {
            let (a, b): (P, P) = (any_poly(field, m, rng), any_poly(field, n, rng));
            assert_eq!(a.mul(&b), plain_product(&a, &b));
            let common = P::random(field, 3, rng);
            let (a, b) = (a.mul(&common), b.mul(&common));
            let (d, s, t) = xgcd(&a, &b);
            assert_eq!((&d, &d), (&gcd(&a, &b), &s.mul(&a).plus(&t.mul(&b))));
            assert_eq!(lcm(&a, &b).mul(&d), a.mul(&b).monic());
            if !b.is_zero() {
                let (quotient, rest) = div_rem(&a, &b);
                assert!(rest.size() < b.size() && quotient.mul(&b).plus(&rest) == a);
                assert!([&a, &b].iter().all(|&f| long_division(f.clone(), &d).1.is_zero()));
            }
        }
    }
    Backend::for_each(|_| for_each_field!(check));
}

#[test]
fn irreducibles_are_as_many_as_gauss_counted() {
    let count = |degree: u32| {
        let all = (1u32 << degree..2 << degree).map(|mask| binary(&format!("{mask:#x}")));
        all.filter(is_irreducible).count()
    };
    assert_eq!((0..=10).map(count).collect::<Vec<_>>(), [0, 2, 1, 2, 3, 6, 9, 18, 30, 56, 99]);
}
