use super::*;
use crate::Error;
use crate::field::{Field, Generator};
use crate::poly::{Poly, div_rem};
use crate::testing::{any_poly, for_each_field, moduli};

pub(super) fn complete<P>(word: &[P]) -> Vec<Option<&P>> {
    word.iter().map(Some).collect()
}

/// The bounds of each level of `moduli`, and the code at that level. There is at least one.
pub(super) fn at_each_level<P: Poly>(moduli: &[P]) -> Vec<(Bounds, Code<P>)> {
    let levels = Levels::new(&moduli.iter().collect::<Vec<_>>());
    let mut codes = Vec::new();
    for (level, &bounds) in (1..).zip(levels.corners()) {
        let code = Code::new(moduli.to_vec(), Choice::Level(level));
        codes.push((bounds, code.expect("every level of the table has a code")));
    }
    assert!(!codes.is_empty());
    codes
}

#[test]
fn every_level_decodes_and_its_witness_shows_that_it_is_tight() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (degrees, common) in
            [(&[5, 8, 8][..], 0), (&[9, 3, 7, 6], 2), (&[4, 4, 2, 4, 3, 4], 1), (&[40, 45, 42], 30)]
        {
            let moduli = moduli::<P>(field, degrees, common, rng);
            for (Bounds { noisy, range }, code) in at_each_level(&moduli) {
                let message: P = any_poly(field, range, rng);
                let errors: Vec<P> =
                    degrees.iter().map(|&degree| any_poly(field, noisy.min(degree), rng)).collect();
                let word: Vec<P> = code
                    .encode(&message)
                    .unwrap()
                    .into_iter()
                    .zip(&errors)
                    .map(|(r, e)| r.plus(e))
                    .collect();
                assert_eq!(
                    code.reconstruct(&complete(&word)),
                    Ok(message.plus(&errors[code.reference()]))
                );

                let witness = code.witness().unwrap();
                assert_eq!(witness.degree(), range);
                assert!(moduli.iter().all(|modulus| div_rem(&witness, modulus).1.size() <= noisy));
                let past = Choice::Both { max_error_degree: noisy as i64, range: range as i64 };
                assert!(matches!(code.levels().choose(past), Err(Error::Infeasible { .. })));
            }
        }
    }
    for_each_field!(check);
}
