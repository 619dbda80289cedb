//! Whole codes at every level of their table, and the helpers that other tests of codes share.

use itertools::Itertools;

use super::moduli::reference;
use super::{Bounds, Choice, Code, Levels};
use crate::Error;
use crate::field::{Field, Generator};
use crate::poly::{Poly, div_rem};
use crate::testing::{any_poly, for_each_field, moduli};

/// A word of which no residue is lost.
pub(super) fn complete<P>(word: &[P]) -> Vec<Option<&P>> {
    word.iter().map(Some).collect()
}

/// The bounds of each level of `moduli`, and the code at that level. There is at least one.
pub(super) fn at_each_level<P: Poly>(moduli: &[P]) -> Vec<(Bounds, Code<P>)> {
    let levels = Levels::new(&moduli.iter().collect_vec());
    let mut codes = Vec::new();
    for (level, &bounds) in (1..).zip(levels.corners()) {
        let code = Code::new(moduli.to_vec(), Choice::Level(level));
        codes.push((bounds, code.expect("every level of the table has a code")));
    }
    assert!(!codes.is_empty());
    codes
}

/// A random message with random errors within `bounds` decodes to itself plus the reference's error.
fn assert_decodes<P: Poly>(code: &Code<P>, moduli: &[P], bounds: Bounds, rng: &mut Generator) {
    let field = moduli[0].field();
    let message: P = any_poly(field, bounds.range, rng);
    let mut errors = Vec::new();
    let mut word = Vec::new();
    for (residue, modulus) in code.encode(&message).unwrap().into_iter().zip(moduli) {
        let error: P = any_poly(field, bounds.noisy.min(modulus.degree()), rng);
        word.push(residue.plus(&error));
        errors.push(error);
    }
    let reference = reference(&moduli.iter().collect_vec(), &vec![bounds.noisy; moduli.len()]);
    assert_eq!(code.reconstruct(&complete(&word)), Ok(message.plus(&errors[reference])));
}

/// Errors hide a polynomial just past the range, and the table refuses errors of one more degree.
fn assert_tight<P: Poly>(code: &Code<P>, moduli: &[P], bounds: Bounds) {
    let witness = code.witness().unwrap();
    assert_eq!(witness.degree(), bounds.range);
    for modulus in moduli {
        let (_, residue) = div_rem(&witness, modulus);
        assert!(residue.size() <= bounds.noisy);
    }
    let max_error_degree = bounds.max_error_degree() + 1;
    let past = Choice::Both { max_error_degree, range: bounds.range as i64 };
    assert!(matches!(code.levels().choose(past), Err(Error::Infeasible { .. })));
}

#[test]
fn every_level_decodes_and_its_witness_shows_that_it_is_tight() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let cases: [(&[usize], usize); 4] =
            [(&[5, 8, 8], 0), (&[9, 3, 7, 6], 2), (&[4, 4, 2, 4, 3, 4], 1), (&[40, 45, 42], 30)];
        for (degrees, common_degree) in cases {
            let moduli = moduli::<P>(field, degrees, common_degree, rng);
            for (bounds, code) in at_each_level(&moduli) {
                assert_decodes(&code, &moduli, bounds, rng);
                assert_tight(&code, &moduli, bounds);
            }
        }
    }
    for_each_field!(check);
}
