//! Tests of writing polynomials and reading them back.

use super::*;
use crate::field::{Field, Generator};
use crate::poly::{DensePoly, Poly};
use crate::testing::{any_poly, binary, for_each_field};
use crate::{Error, Result};

fn parse_over_gf5(text: &str) -> Result<DensePoly> {
    parse(text, Field::of_prime(5))
}

/// `text` over GF(5), multiplied out.
fn expanded(text: &str) -> String {
    to_text(&parse_over_gf5(text).unwrap())
}

#[test]
fn text_parses_back() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        // Only this size has so many terms that the short form leaves some out.
        let long_size = 200;
        for size in [0, 1, 2, 3, 20, long_size] {
            let poly: P = any_poly(field, size, rng);
            assert_eq!(parse(&to_text(&poly), field), Ok(poly.clone()));
            assert_eq!(parse(&to_latex(&poly), field), Ok(poly.clone()));
            let short_form_is_whole = parse(&to_short_latex(&poly), field) == Ok(poly);
            assert_eq!(short_form_is_whole, size < long_size);
        }
    }
    for_each_field!(check);
}

#[test]
fn brackets_and_signs_multiply_out() {
    assert_eq!(expanded("-x(2 - (x + 1)^2) + -3(x^2)^2"), "2x^4 + x^3 + 2x^2 + 4x");
    assert_eq!(expanded("(x + 1)^0 + 2^3 x"), "3x + 1");
}

#[test]
fn masks_are_read() {
    assert_eq!(binary("0x11B"), binary("x^8 + x^4 + x^3 + x + 1"));
    assert_eq!(binary("0b1_0001_1011"), binary("0x011b"));
}

#[test]
fn errors_count_characters() {
    let error = parse_over_gf5("x² − y").unwrap_err();
    assert!(matches!(error, Error::Text { position: 5, .. }));
}
