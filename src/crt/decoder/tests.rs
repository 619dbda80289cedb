//! The fast decoders against the normal form of the lattice.

use itertools::Itertools;

use super::Decoder;
use super::choice::{choose_fold_method, rounding_crossover};
use super::dimensions::Dimensions;
use crate::crt::levels::Levels;
use crate::crt::moduli::common_factor;
use crate::field::{Field, Generator};
use crate::poly::{Poly, div_rem};
use crate::testing::{any_poly, for_each_field, moduli};

/// The residues of `message`, where residue j has an error of up to `error_sizes[j]` coefficients.
fn noisy_word<P: Poly>(
    message: &P,
    moduli: &[&P],
    error_sizes: &[usize],
    rng: &mut Generator,
) -> Vec<P> {
    let mut word = Vec::new();
    for (&modulus, &error_size) in moduli.iter().zip(error_sizes) {
        let error: P = any_poly(message.field(), error_size, rng);
        let (_, residue) = div_rem(&error.plus(message), modulus);
        word.push(residue);
    }
    word
}

#[test]
fn rounding_agrees_with_the_normal_form() {
    const NOISY: usize = 6;

    fn check_range<P: Poly>(moduli: &[&P], range: usize, highest: usize, rng: &mut Generator) {
        let decoder = Decoder::new(moduli, &vec![NOISY; moduli.len()], range).unwrap();
        let message: P = any_poly(moduli[0].field(), range, rng);
        for error_size in [NOISY, NOISY + 1, highest] {
            let word = noisy_word(&message, moduli, &vec![error_size; moduli.len()], rng);
            let (expected, checks) = decoder.decode_linearly(&word);
            if error_size == NOISY {
                assert!(checks.is_zero());
                assert_eq!(expected.high(NOISY), message.high(NOISY));
            }
            assert_eq!(decoder.decode(&word), checks.is_zero().then_some(expected));
        }
    }

    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let long = rounding_crossover(field);
        let cases: [&[usize]; 4] =
            [&[9, 14], &[long + 9, long + 12], &[long + 8; 3], &[long + 9, 12, long + 20, 4]];
        for degrees in cases {
            let moduli = moduli::<P>(field, degrees, 3, rng);
            let moduli = moduli.iter().collect_vec();
            let best = Levels::new(&moduli).for_errors(NOISY).range;
            let highest = *degrees.iter().max().unwrap();
            for range in [best, best - 1, best - 2, highest, highest - 1, NOISY] {
                check_range(&moduli, range, highest, rng);
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn below_the_common_factor_quotients_decode_as_the_lattice_does() {
    const NOISY: [usize; 5] = [2, 4, 1, 4, 0];

    fn check_range<P: Poly>(moduli: &[&P], range: usize, rng: &mut Generator) {
        let dimensions = Dimensions::new(moduli, &NOISY, range).unwrap();
        let fold_method = choose_fold_method(moduli, &NOISY);
        let by_lattice = Decoder::by_lattice(moduli, &NOISY, dimensions, fold_method);
        let common = common_factor(moduli);
        let by_quotients = Decoder::by_quotients(moduli, &NOISY, dimensions, common).unwrap();
        assert_eq!(by_quotients.is_some(), by_lattice.is_some());
        let Some((by_quotients, by_lattice)) = by_quotients.zip(by_lattice) else { return };

        // Two words are within the bounds, and the third is one coefficient past each of them.
        for excess in [0, 0, 1] {
            let message: P = any_poly(moduli[0].field(), range + excess, rng);
            let error_sizes = NOISY.map(|noisy| noisy + excess);
            let word = noisy_word(&message, moduli, &error_sizes, rng);
            assert_eq!(by_quotients.decode(&word), by_lattice.decode(&word));
        }
    }

    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let mut moduli = moduli::<P>(field, &[9, 4, 11, 8], 4, rng);
        // The last modulus is a multiple of the first, so the cofactors are not coprime.
        moduli.push(moduli[0].mul(&P::random(field, 1, rng)));
        for range in 5..28 {
            check_range(&moduli.iter().collect_vec(), range, rng);
        }
    }
    for_each_field!(check);
}
