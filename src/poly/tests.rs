//! One conformance suite for both representations.

use super::dense::{newton_crossover, product_crossover};
use super::*;
use crate::simd::{Backend, RowFormat};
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

/// One multiple of `b` for each term of the quotient.
fn plain_division<P: Poly>(a: &P, b: &P) -> (P, P) {
    let (field, mut rest) = (b.field(), a.clone());
    let (mut terms, inverse) = (Vec::new(), field.inv(b.lead()));
    while let Some(shift) = rest.size().checked_sub(b.size()) {
        let scale = field.mul(rest.lead(), inverse);
        rest.add_scaled(field.neg(scale), shift, b);
        terms.push((shift, scale));
    }
    (P::from_terms(field, &terms), rest)
}

/// A random polynomial, a sparse one, and one with every coefficient p - 1.
fn shapes<P: Poly>(field: Field, size: usize, rng: &mut Generator) -> [P; 3] {
    [
        P::random(field, size - 1, rng),
        P::from_coeffs(
            field,
            (1..=size).map(|i| u64::from([1, size / 2, size].contains(&i))).collect(),
        ),
        P::from_coeffs(field, vec![field.order() - 1; size]),
    ]
}

/// Each operand of `sizes` in each shape.
fn operands<P: Poly>(field: Field, sizes: [usize; 2], rng: &mut Generator) -> Vec<(P, P)> {
    let [left, right] = sizes.map(|size| shapes::<P>(field, size, rng));
    left.into_iter().zip(right).collect()
}

#[test]
fn products_agree_with_the_definition_around_each_crossover() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let least = if field.is_binary() { 64 } else { product_crossover(field) };
        let around = (1..=6).flat_map(|primes| [[primes * least - 1, 250], [primes * least, 250]]);
        // On both sides of a power of two, and of the most that wraps around it.
        let lengths = [[256, 257], [257, 257], [320, 321], [321, 321], [240, 1030]];
        for (a, b) in around.chain(lengths).flat_map(|sizes| operands::<P>(field, sizes, rng)) {
            let expected = plain_product(&a, &b);
            Backend::for_each(|_| assert_eq!(a.mul(&b), expected));
        }
        // Long enough for the levels of a transform that do not fit the first cache.
        for (a, b) in operands::<P>(field, [5000, 3000], rng) {
            let mut expected = P::zero(field);
            b.coeffs().enumerate().for_each(|(i, coeff)| expected.add_scaled(coeff, i, &a));
            Backend::for_each(|_| assert_eq!(a.mul(&b), expected));
        }
        let entries = [130, 0, 200, 1, 150, 170, 129, 140, 90, 131]
            .map(|size| any_poly::<P>(field, size, rng));
        let (left, right): (Vec<&P>, Vec<&P>) =
            (entries[..4].iter().collect(), entries[4..].iter().collect());
        let entry = |i: usize| {
            plain_product(left[i / 3 * 2], right[i % 3])
                .plus(&plain_product(left[i / 3 * 2 + 1], right[3 + i % 3]))
        };
        let expected: Entries<P> = (0..6).map(entry).collect();
        Backend::for_each(|_| assert_eq!(P::matrix_product(&left, &right, 2), expected));
        let kept = Spectra::default();
        for _ in 0..2 {
            Backend::for_each(|_| assert_eq!(P::fixed_product(&left, &right, 2, &kept), expected));
        }
    }
    for_each_field!(check);
}

#[test]
fn a_window_is_a_slice_of_the_product() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let least = if field.is_binary() { 64 } else { product_crossover(field) };
        for sizes in [[0, 5], [5, 0], [1, 2], [70, 3], [3, 70], [300, 290], [1900, 2000]] {
            let [a, b] = sizes.map(|size| any_poly::<P>(field, size, rng));
            let whole = a.mul(&b);
            for start in [sizes[0].max(1), sizes[0] + 9] {
                for len in [1, least - 1, least, 1000] {
                    assert_eq!(a.product_window(&b, start, len), whole.slice(start, start + len));
                }
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn divisions_agree_with_long_division_around_each_crossover() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let newton = if field == Field::BINARY { 65 } else { newton_crossover(field) };
        let sizes = [1, 2, newton - 1, newton, 2 * newton + 1, 4 * newton + 3];
        for (len, size) in sizes.into_iter().flat_map(|len| sizes.map(|size| (len, size))) {
            for (a, b) in operands::<P>(field, [len + size - 1, size], rng) {
                let expected = plain_division(&a, &b);
                assert_eq!((div_rem(&a, &b), &quotient(&a, &b)), (expected.clone(), &expected.0));
                assert_eq!(Divisor::new(b, 2 * size).rem(a), expected.1);
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn half_gcd_takes_euclids_steps_whatever_the_quotients() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let unit = P::half_gcd_crossover(field);
        let patterns =
            [vec![1], vec![1, 1, 2, 63, 1, 64, 65, 3], vec![2, unit - 1, unit, 1, 3 * unit]];
        for (pattern, degree) in
            patterns.iter().flat_map(|p| [4 * unit - 1, 4 * unit, 10 * unit].map(|n| (p, n)))
        {
            // Euclid's algorithm backwards, from a gcd of degree 5.
            let mut pair = [P::random(field, 5, rng), P::zero(field)];
            for &drop in pattern.iter().cycle() {
                let Some(room @ 1..) = degree.checked_sub(pair[0].degree()) else { break };
                let next = P::random(field, drop.min(room), rng).mul(&pair[0]).plus(&pair[1]);
                pair = [next, pair[0].clone()];
            }
            let start = || Euclid::new(pair.clone(), vec![[P::zero(field), P::one(field)]]);
            let mut slow = start();
            for floor in [degree - unit + 1, degree - unit, degree / 2, degree / 3, 0] {
                while slow.remainders[1].size() > floor {
                    slow.step();
                }
                assert_eq!(start().run_to(floor), slow);
            }
            assert_eq!(slow.remainders[0].degree(), 5);
        }
    }
    for_each_field!(check);
}

#[test]
fn slices_shifts_and_rows_follow_the_coefficients() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (size, shift) in SIZES.into_iter().flat_map(|size| SIZES.map(|shift| (size, shift))) {
            let (a, b): (P, P) = (any_poly(field, 100, rng), any_poly(field, size, rng));
            let slice = a.coeffs().skip(shift).take(size).collect();
            assert_eq!(a.slice(shift, shift + size), P::from_coeffs(field, slice));
            for scale in [0, 1, field.order() - 1, field.random(rng)] {
                let shifted = |i: usize| i.checked_sub(shift).map_or(0, |i| b.coeff(i));
                let sum = (0..300).map(|i| field.add(a.coeff(i), field.mul(scale, shifted(i))));
                let mut actual = a.clone();
                actual.add_scaled(scale, shift, &b);
                assert_eq!(actual, P::from_coeffs(field, sum.collect()));
            }
            let mut row = vec![0xFF; RowFormat::compact(field).row_bytes(100)];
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
                assert!([&a, &b].iter().all(|&f| plain_division(f, &d).1.is_zero()));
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
