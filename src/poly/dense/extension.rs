//! Products and quotients over GF(p^m).
//!
//! A long product is Kronecker's: each element's digits are spread so far apart that those of the
//! products cannot meet, and one product over GF(p) does the rest.

use super::DensePoly;
use crate::field::{Extension, Field};
use crate::poly::{BinaryPoly, Poly};
use crate::work::{Threshold, checkpoint};

/// Over GF(2^m), Kronecker's product wins once the shorter factor has m coefficients, and at least
/// this many. It was chosen by timing both products at sizes on either side.
const EVEN_KRONECKER: Threshold = Threshold::new("EVEN_KRONECKER", 8);
/// Over GF(p^m) with an odd p, Kronecker's product wins once the shorter factor has m times this
/// many coefficients. It was chosen by timing both products at sizes on either side.
const ODD_KRONECKER_PER_DIGIT: Threshold = Threshold::new("ODD_KRONECKER_PER_DIGIT", 12);

/// The size of the shorter factor from which Kronecker's product beats the schoolbook one.
#[inline]
pub fn kronecker_crossover(field: Field) -> usize {
    if field.characteristic() == 2 {
        field.degree().max(EVEN_KRONECKER.get())
    } else {
        ODD_KRONECKER_PER_DIGIT.get() * field.degree()
    }
}

/// `sums += short * long`, where `sums` is as long as the product.
pub fn add_product(
    field: Field,
    tables: &Extension,
    sums: &mut [u64],
    short: &[u64],
    long: &[u64],
) {
    let (p, degree) = (field.characteristic(), field.degree());
    if short.len() < kronecker_crossover(field) {
        for (shift, &scale) in short.iter().enumerate() {
            checkpoint(long.len() + 4);
            tables.add_multiple(&mut sums[shift..], scale, long);
        }
        return;
    }
    // The digits from the m-th up count in units of the m-th power of the irreducible's root.
    let carry = tables.pow(p, degree as u64);
    let mut add = |index: usize, low: u64, high: u64| {
        sums[index] = tables.add(sums[index], tables.add(low, tables.mul(high, carry)));
    };
    if p == 2 {
        let bytes = (2 * degree).next_power_of_two().div_ceil(8);
        let product = spread_bits(short, bytes).mul(&spread_bits(long, bytes));
        checkpoint(4 * long.len());
        let (per_word, mask) = (8 / bytes, u64::MAX >> (64 - 8 * bytes));
        for (i, word) in product.words().iter().enumerate() {
            for place in 0..per_word.min(short.len() + long.len() - 1 - i * per_word) {
                let bits = word >> (8 * bytes * place) & mask;
                add(i * per_word + place, bits & (tables.order() - 1), bits >> degree);
            }
        }
    } else {
        let product = spread_digits(field, short).mul(&spread_digits(field, long));
        checkpoint(4 * product.size());
        let value = |digits: &[u64]| digits.iter().rfold(0, |value, digit| value * p + digit);
        for (index, digits) in product.coeffs.chunks(2 * degree - 1).enumerate() {
            let (low, high) = digits.split_at(degree.min(digits.len()));
            add(index, value(low), value(high));
        }
    }
}

fn spread_bits(coeffs: &[u64], bytes: usize) -> BinaryPoly {
    let word = |part: &[u64]| part.iter().rfold(0, |word, coeff| word << (8 * bytes) | coeff);
    BinaryPoly::from_words(coeffs.chunks(8 / bytes).map(word))
}

fn spread_digits(field: Field, coeffs: &[u64]) -> DensePoly {
    let (p, degree) = (field.characteristic() as u16, field.degree());
    let mut spread = vec![0; coeffs.len() * (2 * degree - 1)];
    for (digits, &coeff) in spread.chunks_exact_mut(2 * degree - 1).zip(coeffs) {
        let mut rest = coeff as u16;
        for digit in &mut digits[..degree] {
            (*digit, rest) = ((rest % p).into(), rest / p);
        }
    }
    DensePoly::from_coeffs(field.prime().into(), spread)
}

/// The quotient of `a` by `b`, by long division of only the coefficients that decide it.
pub fn quotient(tables: &Extension, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (&lead, tail) = b.split_last().expect("the divisor is not zero");
    let (inverse, mut quotient) = (tables.inv(lead), a[tail.len()..].to_vec());
    for k in (0..quotient.len()).rev() {
        let (digit, reach) = (tables.mul(quotient[k], inverse), tail.len().min(k));
        checkpoint(reach + 16);
        tables.add_multiple(
            &mut quotient[k - reach..k],
            tables.neg(digit),
            &tail[tail.len() - reach..],
        );
        quotient[k] = digit;
    }
    quotient
}
