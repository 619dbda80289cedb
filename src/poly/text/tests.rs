use super::*;
use crate::Error;
use crate::field::{Field, Generator};
use crate::poly::{DensePoly, Poly};
use crate::testing::{any_poly, binary, for_each_field};

#[test]
fn text_parses_back() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for size in [0, 1, 2, 3, 20, 200] {
            let poly: P = any_poly(field, size, rng);
            assert_eq!(parse(&to_text(&poly), field), Ok(poly.clone()));
            assert_eq!(parse(&to_latex(&poly), field), Ok(poly.clone()));
            assert_eq!(parse(&to_short_latex(&poly), field) == Ok(poly), size < 200);
        }
    }
    for_each_field!(check);
}

#[test]
fn brackets_and_signs_multiply_out() {
    let read = |text| to_text(&parse::<DensePoly>(text, Field::of_prime(5)).unwrap());
    assert_eq!(read("-x(2 - (x + 1)^2) + -3(x^2)^2"), "2x^4 + x^3 + 2x^2 + 4x");
    assert_eq!(read("(x + 1)^0 + 2^3 x"), "3x + 1");
}

#[test]
fn masks_are_read_and_errors_count_characters() {
    assert_eq!(binary("0x11B"), binary("x^8 + x^4 + x^3 + x + 1"));
    assert_eq!(binary("0b1_0001_1011"), binary("0x011b"));
    let error = parse::<DensePoly>("x² − y", Field::of_prime(5)).unwrap_err();
    assert!(matches!(error, Error::Text { position: 5, .. }));
}
