//! One conformance suite for both representations.

use itertools::iproduct;

use super::dense::{newton_crossover, product_crossover};
use super::*;
use crate::simd::{Backend, RowFormat};
use crate::testing::{any_poly, binary, for_each_field};

/// Sizes around the word, the vector widths and nothing at all.
const SIZES: [usize; 13] = [0, 1, 2, 3, 7, 8, 9, 31, 63, 64, 65, 128, 131];

/// Over GF(2), short products and quotients change their method past this size: one word.
const BINARY_WORD_SIZE: usize = 64;

/// The product by its definition.
pub(super) fn plain_product<P: Poly>(a: &P, b: &P) -> P {
    let field = a.field();
    let b_coeffs: Vec<u64> = b.coeffs().collect();
    let mut sums = vec![0; a.size() + b.size()];
    for (i, a_coeff) in a.coeffs().enumerate() {
        for (sum, &b_coeff) in sums[i..].iter_mut().zip(&b_coeffs) {
            *sum = field.add(*sum, field.mul(a_coeff, b_coeff));
        }
    }
    P::from_coeffs(field, sums)
}

/// The product as one multiple of `b` for each term of `a`, which is quick enough for long factors.
pub(super) fn product_by_shifts<P: Poly>(a: &P, b: &P) -> P {
    let mut product = P::zero(a.field());
    for (shift, coeff) in a.coeffs().enumerate() {
        product.add_scaled(coeff, shift, b);
    }
    product
}

/// The quotient and remainder, by one multiple of `divisor` for each term of the quotient.
fn plain_division<P: Poly>(dividend: &P, divisor: &P) -> (P, P) {
    let field = divisor.field();
    let lead_inverse = field.inv(divisor.lead());
    let mut rest = dividend.clone();
    let mut terms = Vec::new();
    while let Some(shift) = rest.size().checked_sub(divisor.size()) {
        let scale = field.mul(rest.lead(), lead_inverse);
        rest.add_scaled(field.neg(scale), shift, divisor);
        terms.push((shift, scale));
    }
    (P::from_terms(field, &terms), rest)
}

fn divides<P: Poly>(divisor: &P, dividend: &P) -> bool {
    let (_, remainder) = plain_division(dividend, divisor);
    remainder.is_zero()
}

/// A random polynomial, a sparse one, and one whose every coefficient is the largest element.
fn shapes<P: Poly>(field: Field, size: usize, rng: &mut Generator) -> [P; 3] {
    let mut sparse = vec![0; size];
    sparse[0] = 1;
    sparse[(size / 2).saturating_sub(1)] = 1;
    sparse[size - 1] = 1;
    let largest = vec![field.order() - 1; size];
    [P::random(field, size - 1, rng), P::from_coeffs(field, sparse), P::from_coeffs(field, largest)]
}

/// A pair of operands of these sizes in each shape.
fn operands<P: Poly>(
    field: Field,
    a_size: usize,
    b_size: usize,
    rng: &mut Generator,
) -> Vec<(P, P)> {
    let a_shapes = shapes(field, a_size, rng);
    let b_shapes = shapes(field, b_size, rng);
    a_shapes.into_iter().zip(b_shapes).collect()
}

/// The size of the shorter factor around which products first change their method.
fn first_product_crossover(field: Field) -> usize {
    if field.is_binary() { BINARY_WORD_SIZE } else { product_crossover(field) }
}

#[test]
fn products_agree_with_the_definition_around_each_crossover() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let mut sizes = Vec::new();
        // Transforms take over later for each further prime that they need, and there are six.
        for prime_count in 1..=6 {
            let crossover = prime_count * first_product_crossover(field);
            sizes.push((crossover - 1, 250));
            sizes.push((crossover, 250));
        }
        // These lie on both sides of a power of two, and of the most that wraps around it.
        sizes.extend([(256, 257), (257, 257), (320, 321), (321, 321), (240, 1030)]);
        for (a_size, b_size) in sizes {
            for (a, b) in operands::<P>(field, a_size, b_size, rng) {
                let expected = plain_product(&a, &b);
                Backend::for_each(|_| assert_eq!(a.mul(&b), expected));
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn products_agree_where_a_transform_outgrows_the_first_cache() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (a, b) in operands::<P>(field, 5000, 3000, rng) {
            let expected = product_by_shifts(&b, &a);
            Backend::for_each(|_| assert_eq!(a.mul(&b), expected));
        }
    }
    for_each_field!(check);
}

#[test]
fn matrix_products_agree_with_the_definition() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let row_count = 2;
        let inner = 2;
        let column_count = 3;
        let left = [130, 0, 200, 1].map(|size| any_poly::<P>(field, size, rng));
        let right = [150, 170, 129, 140, 90, 131].map(|size| any_poly::<P>(field, size, rng));
        let left = left.each_ref();
        let right = right.each_ref();

        let mut expected = Entries::new();
        for (row, column) in iproduct!(0..row_count, 0..column_count) {
            let mut sum = P::zero(field);
            for i in 0..inner {
                sum = sum
                    .plus(&plain_product(left[row * inner + i], right[i * column_count + column]));
            }
            expected.push(sum);
        }
        Backend::for_each(|_| assert_eq!(P::matrix_product(&left, &right, inner), expected));

        // The first round builds the kept transforms, and the second finds them.
        let kept = Spectra::default();
        for _ in 0..2 {
            Backend::for_each(|_| {
                assert_eq!(P::fixed_product(&left, &right, inner, &kept), expected);
            });
        }
    }
    for_each_field!(check);
}

#[test]
fn a_window_is_a_slice_of_the_product() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let crossover = first_product_crossover(field);
        let sizes = [(0, 5), (5, 0), (1, 2), (70, 3), (3, 70), (300, 290), (1900, 2000)];
        for (a_size, b_size) in sizes {
            let a: P = any_poly(field, a_size, rng);
            let b: P = any_poly(field, b_size, rng);
            let product = a.mul(&b);
            for start in [a_size.max(1), a_size + 9] {
                for len in [1, crossover - 1, crossover, 1000] {
                    assert_eq!(a.product_window(&b, start, len), product.slice(start, start + len));
                }
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn divisions_agree_with_long_division_around_each_crossover() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let newton = if field.is_binary() { BINARY_WORD_SIZE + 1 } else { newton_crossover(field) };
        let sizes = [1, 2, newton - 1, newton, 2 * newton + 1, 4 * newton + 3];
        for (quotient_size, divisor_size) in iproduct!(sizes, sizes) {
            let dividend_size = quotient_size + divisor_size - 1;
            for (dividend, divisor) in operands::<P>(field, dividend_size, divisor_size, rng) {
                let expected = plain_division(&dividend, &divisor);
                assert_eq!(div_rem(&dividend, &divisor), expected);

                let (expected_quotient, expected_remainder) = expected;
                assert_eq!(quotient(&dividend, &divisor), expected_quotient);
                let kept_divisor = Divisor::new(divisor, 2 * divisor_size);
                assert_eq!(kept_divisor.rem(dividend), expected_remainder);
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn remainders_by_few_terms_agree_with_long_division() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        // Each head lists how far its terms lie below the highest. The sizes are on either side of
        // the longest head, and of the least gap over GF(2) and over other fields.
        let heads: [&[usize]; 5] = [&[0], &[0, 1, 2], &[0, 7], &[0, 3, 8], &[0, 20, 32]];
        for (head, gap) in iproduct!(heads, [11, 12, 23, 24, 35, 36, 47, 48, 150, 400]) {
            let degree = 200;
            let next_depth = head[head.len() - 1] + gap;
            let mut terms = Vec::new();
            for depth in head.iter().copied().chain([next_depth, next_depth + 3]) {
                if depth <= degree {
                    terms.push((degree - depth, field.random_unit(rng)));
                }
            }
            let divisor = P::from_terms(field, &terms);
            let kept_divisor = Divisor::new(divisor.clone(), 2 * degree);
            for dividend_size in [degree, degree + 1, 3 * degree] {
                let dividend: P = any_poly(field, dividend_size, rng);
                let (_, expected) = plain_division(&dividend, &divisor);
                assert_eq!(kept_divisor.rem(dividend), expected, "{terms:?}");
            }
        }
    }
    for_each_field!(check);
}

/// Euclid's algorithm backwards: a pair of this `degree` with a gcd of `gcd_degree`. From the last
/// step to the first, the degrees of its quotients repeat `pattern`.
fn pair_with_quotients<P: Poly>(
    field: Field,
    degree: usize,
    gcd_degree: usize,
    pattern: &[usize],
    rng: &mut Generator,
) -> [P; 2] {
    let mut divisor = P::random(field, gcd_degree, rng);
    let mut remainder = P::zero(field);
    for &quotient_degree in pattern.iter().cycle() {
        let room = degree - divisor.degree();
        if room == 0 {
            break;
        }
        let quotient = P::random(field, quotient_degree.min(room), rng);
        let dividend = quotient.mul(&divisor).plus(&remainder);
        remainder = divisor;
        divisor = dividend;
    }
    [divisor, remainder]
}

fn euclid_with_cofactors<P: Poly>(pair: &[P; 2]) -> Euclid<P> {
    let field = pair[0].field();
    Euclid::new(pair.clone(), vec![[P::zero(field), P::one(field)]])
}

#[test]
fn half_gcd_takes_euclids_steps_whatever_the_quotients() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let gcd_degree = 5;
        let crossover = P::half_gcd_crossover(field);
        let patterns = [
            vec![1],
            vec![1, 1, 2, 63, 1, 64, 65, 3],
            vec![2, crossover - 1, crossover, 1, 3 * crossover],
        ];
        // The first leap drops a quarter of the degree.
        let degrees = [4 * crossover - 1, 4 * crossover, 10 * crossover];
        for (pattern, degree) in iproduct!(&patterns, degrees) {
            let pair = pair_with_quotients::<P>(field, degree, gcd_degree, pattern, rng);
            let mut stepwise = euclid_with_cofactors(&pair);
            for floor in [degree - crossover + 1, degree - crossover, degree / 2, degree / 3, 0] {
                while stepwise.remainders[1].size() > floor {
                    stepwise.step();
                }
                assert_eq!(euclid_with_cofactors(&pair).run_to(floor), stepwise);
            }
            assert_eq!(stepwise.remainders[0].degree(), gcd_degree);
        }
    }
    for_each_field!(check);
}

/// `a + scale * x^shift * b`, one coefficient at a time.
fn plain_scaled_sum<P: Poly>(a: &P, scale: u64, shift: usize, b: &P) -> P {
    let field = a.field();
    let mut sums: Vec<u64> = a.coeffs().collect();
    sums.resize(a.size().max(shift + b.size()), 0);
    for (sum, coeff) in sums[shift..].iter_mut().zip(b.coeffs()) {
        *sum = field.add(*sum, field.mul(scale, coeff));
    }
    P::from_coeffs(field, sums)
}

#[test]
fn slices_shifts_and_rows_follow_the_coefficients() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let width = 100;
        for (size, shift) in iproduct!(SIZES, SIZES) {
            let a: P = any_poly(field, width, rng);
            let b: P = any_poly(field, size, rng);

            let sliced_coeffs = a.coeffs().skip(shift).take(size).collect();
            assert_eq!(a.slice(shift, shift + size), P::from_coeffs(field, sliced_coeffs));

            for scale in [0, 1, field.order() - 1, field.random(rng)] {
                let mut sum = a.clone();
                sum.add_scaled(scale, shift, &b);
                assert_eq!(sum, plain_scaled_sum(&a, scale, shift, &b));
            }

            let mut row = vec![u8::MAX; RowFormat::compact(field).row_bytes(width)];
            a.write_row(&mut row);
            assert_eq!(P::from_row(field, &row, size.min(width)), a.low(size));
        }
    }
    Backend::for_each(|_| for_each_field!(check));
}

#[test]
fn products_quotients_and_gcds_satisfy_their_definitions() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (a_size, b_size) in iproduct!(SIZES, SIZES) {
            let a: P = any_poly(field, a_size, rng);
            let b: P = any_poly(field, b_size, rng);
            assert_eq!(a.mul(&b), plain_product(&a, &b));

            let shared_factor = P::random(field, 3, rng);
            let a = a.mul(&shared_factor);
            let b = b.mul(&shared_factor);
            let (common, a_cofactor, b_cofactor) = xgcd(&a, &b);
            assert_eq!(common, gcd(&a, &b));
            assert_eq!(common, a_cofactor.mul(&a).plus(&b_cofactor.mul(&b)));
            assert_eq!(lcm(&a, &b).mul(&common), a.mul(&b).monic());

            if !b.is_zero() {
                let (quotient, remainder) = div_rem(&a, &b);
                assert!(remainder.size() < b.size());
                assert_eq!(quotient.mul(&b).plus(&remainder), a);
                assert!(divides(&common, &a));
                assert!(divides(&common, &b));
            }
        }
    }
    Backend::for_each(|_| for_each_field!(check));
}

#[test]
fn irreducibles_are_as_many_as_gauss_counted() {
    let counts_by_degree = [0, 2, 1, 2, 3, 6, 9, 18, 30, 56, 99];
    for (degree, expected) in counts_by_degree.into_iter().enumerate() {
        let masks = (1u32 << degree)..(2 << degree);
        let polys = masks.map(|mask| binary(&format!("{mask:#x}")));
        assert_eq!(polys.filter(is_irreducible).count(), expected, "degree {degree}");
    }
}
