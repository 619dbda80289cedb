//! Conway's polynomials, from their definition.

use super::quotient::{ONE, Quotient, X};

/// The first primitive polynomial of this degree whose root's norms are roots of those of the
/// subfields. The order compares x^n - a x^(n-1) + b x^(n-2) - ... by the word (a, b, ...).
pub fn conway(p: u32, degree: usize) -> Quotient {
    let ring = Quotient { p, degree, tail: [0; 16] };
    let subfields: Vec<_> =
        (1..degree).filter(|&d| degree.is_multiple_of(d)).map(|d| conway(p, d)).collect();
    let candidate = |word: u32| {
        let mut tail = ring.digits(word);
        for digit in tail[..degree].iter_mut().rev().step_by(2) {
            *digit = (p - *digit) % p;
        }
        Quotient { tail, ..ring }
    };
    let is_conways = |ring: &Quotient| {
        let root = ring.mul(&X, &ONE);
        let is_compatible = |&small: &Quotient| {
            ring.is_root(&ring.pow(&root, (ring.order() - 1) / (small.order() - 1)), small)
        };
        subfields.iter().all(is_compatible) && ring.generates(&root)
    };
    (1..ring.order()).map(candidate).find(is_conways).expect("every field has a Conway polynomial")
}
