//! Products of many factors, and powers.
//!
//! An exponent may have any length, so it is given as little-endian bytes.

use super::{Divisor, Poly};
use crate::field::Field;
use crate::work::checkpoint;

/// A rough count of the word operations that one bit of an exponent costs at the least. The
/// smallest products report none to [`checkpoint`] themselves.
const EXPONENT_BIT_WORK: usize = 64;

/// The product of `factors`. It is taken in balanced halves, where fast products gain most.
pub fn product<P: Poly>(field: Field, factors: &[P]) -> P {
    match factors {
        [] => P::one(field),
        [only] => only.clone(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product(field, left).mul(&product(field, right))
        }
    }
}

/// `base` to a power. The caller has checked the degree of the result.
pub fn pow<P: Poly>(base: &P, exponent: &[u8]) -> P {
    square_and_multiply(base, exponent, |value| value)
}

/// `base` to a power, modulo the non-zero `modulus`.
pub fn pow_mod<P: Poly>(base: &P, exponent: &[u8], modulus: &P) -> P {
    let modulus = Divisor::for_products(modulus);
    let base = modulus.rem(base.clone());
    pow_mod_divisor(&base, exponent, &modulus)
}

/// `base` to a power, modulo a divisor that serves many such calls.
pub(super) fn pow_mod_divisor<P: Poly>(base: &P, exponent: &[u8], modulus: &Divisor<P>) -> P {
    square_and_multiply(base, exponent, |value| modulus.rem(value))
}

/// `base` to a power, from the exponent's highest bit down. `reduce` is applied to every product.
fn square_and_multiply<P: Poly>(base: &P, exponent: &[u8], reduce: impl Fn(P) -> P) -> P {
    let mut result = reduce(P::one(base.field()));
    for place in (0..bit_length(exponent)).rev() {
        checkpoint(EXPONENT_BIT_WORK);
        result = reduce(result.mul(&result));
        let bit = (exponent[place / 8] >> (place % 8)) & 1;
        if bit == 1 {
            result = reduce(result.mul(base));
        }
    }
    result
}

/// The number of bits in `exponent`, up to its highest one.
#[inline]
fn bit_length(exponent: &[u8]) -> usize {
    match exponent.iter().rposition(|&byte| byte != 0) {
        Some(last) => 8 * (last + 1) - exponent[last].leading_zeros() as usize,
        None => 0,
    }
}
