//! The tables of an extension against plain arithmetic, and the orders that make no field.

use super::quotient::{QuotientRing, digits_of};
use super::*;
use crate::testing::EXTENSIONS;

/// GF(256) on x^8 + x^4 + x^3 + x + 1, as in AES. That polynomial is not primitive.
fn aes_field() -> Field {
    Field::new(256, Some(&[1, 1, 0, 1, 1, 0, 0, 0, 1])).unwrap()
}

/// The ring modulo the irreducible of an extension.
fn ring_of(field: Field) -> QuotientRing {
    let p = field.characteristic() as u32;
    let tail_value = field.extension().unwrap().modulus() - field.order();
    QuotientRing { p, degree: field.degree(), tail: digits_of(tail_value as u32, p) }
}

/// The elements 0, 1 and x, the last element, and some random ones.
fn sample_elements(field: Field) -> Vec<u64> {
    let mut rng = seeded(0);
    let mut elements = vec![0, 1, field.characteristic(), field.order() - 1];
    for _ in 0..40 {
        elements.push(field.random(&mut rng));
    }
    elements
}

fn check_pair(field: Field, ring: QuotientRing, a: u64, b: u64) {
    let a_digits = digits_of(a as u32, ring.p);
    let b_digits = digits_of(b as u32, ring.p);
    let sum = std::array::from_fn(|i| (a_digits[i] + b_digits[i]) % ring.p);
    let product = ring.mul(&a_digits, &b_digits);
    let power = ring.pow(&a_digits, b as u32);

    assert_eq!(field.add(a, b) as u32, ring.value(&sum));
    assert_eq!(field.mul(a, b) as u32, ring.value(&product));
    assert_eq!(field.pow(a, b) as u32, ring.value(&power));
    assert_eq!(field.add(field.sub(a, b), b), a);
}

#[test]
fn the_tables_agree_with_arithmetic_on_digits() {
    let mut fields = vec![aes_field()];
    for order in EXTENSIONS {
        fields.push(Field::new(order, None).unwrap());
    }
    for field in fields {
        let ring = ring_of(field);
        let elements = sample_elements(field);
        for &a in &elements {
            for &b in &elements {
                check_pair(field, ring, a, b);
            }
            if a != 0 {
                assert_eq!(field.mul(a, field.inv(a)), 1);
            }
        }
    }
}

#[test]
fn a_given_irreducible_is_used_and_shown() {
    let field = aes_field();
    assert_eq!(field.mul(0x53, 0xCA), 1);
    assert_eq!(field.to_string(), "GF(256) with irreducible=283");
}

#[test]
fn other_orders_are_refused() {
    // 561 is a Carmichael number, and the two after it are strong pseudoprimes to many bases.
    for order in [0, 1, 6, 36, 561, 3_215_031_751, 3_825_123_056_546_413_051, u64::MAX] {
        assert_eq!(Field::new(order, None), Err(Error::NotPrimePower(order)));
    }
    assert_eq!(Field::new(257 * 257, None), Err(Error::OrderLimit(257 * 257)));
}
