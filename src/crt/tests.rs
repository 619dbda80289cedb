//! Whole codes at every level of their table, and against the paper.

use itertools::Itertools;

use super::algorithm1::Trace;
use super::moduli::reference;
use super::{Bounds, Choice, Code, Levels, paper};
use crate::Error;
use crate::field::{Field, Generator};
use crate::poly::{Poly, div_rem};
use crate::testing::{any_poly, binary, for_each_field, moduli, paper_code};

/// A word of which no residue is lost.
fn complete<P>(word: &[P]) -> Vec<Option<&P>> {
    word.iter().map(Some).collect()
}

/// The bounds of each level of `moduli`, and the code at that level. There is at least one.
fn at_each_level<P: Poly>(moduli: &[P]) -> Vec<(Bounds, Code<P>)> {
    let levels = Levels::new(&moduli.iter().collect_vec());
    let mut codes = Vec::new();
    for (level, &bounds) in (1..).zip(levels.corners()) {
        let code = Code::new(moduli.to_vec(), Choice::Level(level));
        codes.push((bounds, code.expect("every level of the table has a code")));
    }
    assert!(!codes.is_empty());
    codes
}

/// A random message with random errors within `bounds` decodes to itself plus the reference's
/// error.
fn assert_decodes<P: Poly>(code: &Code<P>, moduli: &[P], bounds: Bounds, rng: &mut Generator) {
    let field = moduli[0].field();
    let message: P = any_poly(field, bounds.range, rng);
    let mut errors = Vec::new();
    let mut word = Vec::new();
    for (residue, modulus) in code.encoder().encode(&message).unwrap().into_iter().zip(moduli) {
        let error: P = any_poly(field, bounds.noisy.min(modulus.degree()), rng);
        word.push(residue.plus(&error));
        errors.push(error);
    }
    let reference = reference(&moduli.iter().collect_vec(), &vec![bounds.noisy; moduli.len()]);
    assert_eq!(
        code.reconstructor().reconstruct(&complete(&word)),
        Ok(message.plus(&errors[reference]))
    );
}

/// Errors hide a polynomial just past the range, and the table refuses errors of one more degree.
fn assert_tight<P: Poly>(code: &Code<P>, moduli: &[P], bounds: Bounds) {
    let witness = code.reconstructor().witness().unwrap();
    assert_eq!(witness.degree(), bounds.range);
    for modulus in moduli {
        let (_, residue) = div_rem(&witness, modulus);
        assert!(residue.size() <= bounds.noisy);
    }
    let max_error_degree = bounds.max_error_degree() + 1;
    let past = Choice::Both { max_error_degree, range: bounds.range as i64 };
    assert!(matches!(code.system().levels().choose(past), Err(Error::Infeasible { .. })));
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

#[test]
fn the_papers_table_and_example() {
    let code = paper_code(2);
    let corners = code.system().levels().corners();
    let table = corners.iter().map(|level| (level.noisy, level.range)).collect_vec();
    assert_eq!(table, [(2, 17), (3, 16), (5, 14), (6, 13)]);

    let received = [binary("x^7"), binary("x^5 + x^4 + 1")];
    let expected = Trace {
        case: 1,
        q21: binary("x^7 + x^5 + x^4 + 1"),
        remainders: ["x^4 + 1", "x^4 + 1", "x^2 + 1"].map(binary).to_vec(),
        k2: binary("x^4"),
        reconstruction: binary("x^15 + x^11 + x^7 + x^6 + 1"),
    };
    assert_eq!(
        code.reconstructor().reconstruct(&complete(&received)).as_ref(),
        Ok(&expected.reconstruction)
    );
    assert_eq!(paper::trace(code.system(), &received.each_ref()), Ok(expected));
}

#[test]
fn two_moduli_decode_any_word_as_algorithm_1_does() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let cases = [([6, 9], 2), ([7, 7], 0), ([12, 5], 1), ([3, 8], 3), ([70, 66], 9)];
        for (degrees, common_degree) in cases {
            let moduli = moduli::<P>(field, &degrees, common_degree, rng);
            // Long moduli have many levels, of which a sample is enough.
            let stride = degrees[0] / 16 + 1;
            for (_, code) in at_each_level(&moduli).into_iter().step_by(stride) {
                let word = degrees.map(|degree| any_poly::<P>(field, degree, rng));
                let published =
                    paper::trace(code.system(), &word.each_ref()).unwrap().reconstruction;
                let expected = (code.reconstructor().redundancy() == 0).then_some(published);
                assert_eq!(code.reconstructor().reconstruct(&complete(&word)).ok(), expected);
            }
        }
    }
    for_each_field!(check);
}
