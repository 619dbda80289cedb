//! Products of many factors, and powers.

use super::{Divisor, Poly};
use crate::field::Field;

/// The product of `factors`, multiplied in balanced halves.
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

/// Square and multiply, for an `exponent` in little-endian bytes, applying `reduce` throughout.
pub(super) fn power<P: Poly>(base: &P, exponent: &[u8], reduce: impl Fn(P) -> P) -> P {
    let bits = exponent.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
    let mut result = reduce(P::one(base.field()));
    for bit in bits.rev().skip_while(|bit| !bit) {
        crate::work::checkpoint(64);
        result = reduce(result.mul(&result));
        if bit {
            result = reduce(result.mul(base));
        }
    }
    result
}

/// `base` to a power in little-endian bytes. The caller has checked the degree of the result.
pub fn pow<P: Poly>(base: &P, exponent: &[u8]) -> P {
    power(base, exponent, |value| value)
}

/// `base` to a power in little-endian bytes, modulo the non-zero `modulus`.
pub fn pow_mod<P: Poly>(base: &P, exponent: &[u8], modulus: &P) -> P {
    let modulus = Divisor::for_products(modulus);
    power(&modulus.rem(base.clone()), exponent, |value| modulus.rem(value))
}
