//! Products of many factors, powers, and the irreducibility test that is built from powers.

use super::{Divisor, Poly, gcd};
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
fn power<P: Poly>(base: &P, exponent: &[u8], reduce: impl Fn(P) -> P) -> P {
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
    let modulus = Divisor::new(modulus.clone(), 2 * modulus.size());
    power(&modulus.rem(base.clone()), exponent, |value| modulus.rem(value))
}

/// Ben-Or's test: `f` has a factor of degree dividing `i` if it shares one with x^(p^i) - x.
pub fn is_irreducible<P: Poly>(f: &P) -> bool {
    if f.size() < 2 {
        return false;
    }
    let (field, last) = (f.field(), f.degree() / 2);
    let modulus = Divisor::new(f.clone(), 2 * f.size());
    let x = P::one(field).scaled(1, 1);
    let (mut frobenius, mut suspects) = (x.clone(), P::one(field));
    (1..=last).all(|i| {
        frobenius = power(&frobenius, &field.p().to_le_bytes(), |value| modulus.rem(value));
        suspects = modulus.rem(suspects.mul(&frobenius.clone().minus(&x)));
        // A gcd costs many products, so one covers every degree since the last power of two.
        !(i.is_power_of_two() || i == last) || gcd(&suspects, f).degree() == 0
    })
}
