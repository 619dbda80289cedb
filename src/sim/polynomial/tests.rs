//! Trials notice a decoder that is wrong, and count alike however they are divided.

use std::ops::Range;

use super::experiment::{Experiment, run_polynomial_trials};
use crate::crt::{Choice, Code};
use crate::field::{Field, Generator};
use crate::linear::{Compiled, RowByRow, RowDecoder, RowMap, Signature};
use crate::poly::Poly;
use crate::sim::tally::Tally;
use crate::sim::{
    Channel, DecoderChoice, DrawnSizes, OutcomeCounts, PolynomialTally, Rates, Trials,
};
use crate::simd::Backend;
use crate::testing::{for_each_field, moduli, sampled_over_fields};

/// The trials that each damaged decoder is given.
const TRIALS: u64 = 400;

/// A channel with only small errors, of the same size in each of `count` residues.
fn small_errors(message_size: usize, error_size: usize, count: usize) -> Channel<DrawnSizes> {
    Channel {
        draws: DrawnSizes { message: message_size, errors: vec![error_size; count] },
        rates: vec![Rates::default(); count],
        decoder: DecoderChoice::Reconstruct,
    }
}

/// How a decoder goes wrong. What leaks is one uniform coefficient of the first residue.
#[derive(Clone, Copy)]
enum DecoderFault {
    None,
    LeaksIntoResult { place: usize },
    LeaksIntoCheck,
}

/// The result and the check that a decoder with `fault` gives for `word`.
fn decode_with_fault<P: Poly>(code: &Code<P>, word: &[P], fault: DecoderFault) -> Vec<P> {
    let zero = P::zero(code.system().field());
    let result =
        code.reconstructor().reconstruct(&[Some(&word[0]), Some(&word[1])]).unwrap_or(zero.clone());
    let leak = word[0].slice(3, 4);
    match fault {
        DecoderFault::None => vec![result, zero],
        DecoderFault::LeaksIntoResult { place } => vec![result.plus(&leak.shifted(place)), zero],
        DecoderFault::LeaksIntoCheck => vec![result, leak],
    }
}

/// The outcomes of `decoder` on errors of degree 1.
fn outcomes_of<P: Poly>(code: &Code<P>, first_pass: &dyn RowMap) -> OutcomeCounts {
    let decoder = RowDecoder { first_pass, corrector: None };
    let channel = &small_errors(code.system().range(), 2, 2);
    let preference = code.system().preference();
    let trials = Trials { seed: 1, numbers: 0..TRIALS, threads: None };
    code.encoder().with_map(code.system().range(), trials.count(), |encoder| {
        let experiment = Experiment { encoder, decoder, preference, noisy: 2, channel };
        experiment.run(&trials).outcomes
    })
}

/// The outcomes of a small code inside its bounds, with a decoder that has `fault`. The decoder
/// runs row by row, and also as a matrix if it never refuses and so is linear.
fn outcomes_with_fault<P: Poly>(
    field: Field,
    rng: &mut Generator,
    fault: DecoderFault,
) -> Vec<OutcomeCounts> {
    let degrees = vec![6, 8];
    let code = Code::new(moduli::<P>(field, &degrees, 2, rng), Choice::ErrorDegree(1)).unwrap();
    let signature =
        Signature { field, inputs: degrees, outputs: vec![code.system().range(), 1], base: 1 };
    let row_by_row = RowByRow::new(signature, |word: &[P]| decode_with_fault(&code, word, fault));

    let mut outcomes = vec![outcomes_of(&code, &row_by_row)];
    if code.reconstructor().redundancy() == 0 {
        outcomes.push(outcomes_of(&code, &Compiled::new(&row_by_row)));
    }
    outcomes
}

#[test]
fn a_damaged_decoder_fails_inside_the_bound() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for outcomes in outcomes_with_fault::<P>(field, rng, DecoderFault::None) {
            assert_eq!(outcomes.recovered, TRIALS);
            assert_eq!(outcomes.within_bound, TRIALS);
        }
        // A leak shows unless its coefficient is zero, so in half of the trials or more. The limits
        // are five standard deviations from that half.
        for place in [0, 7] {
            let fault = DecoderFault::LeaksIntoResult { place };
            for outcomes in outcomes_with_fault::<P>(field, rng, fault) {
                assert!(outcomes.recovered < 250);
                assert_eq!(outcomes.detected, 0);
            }
        }
        for outcomes in outcomes_with_fault::<P>(field, rng, DecoderFault::LeaksIntoCheck) {
            assert!(outcomes.detected > 150);
            assert_eq!(outcomes.recovered + outcomes.detected, TRIALS);
        }
    }
    for_each_field!(check);
}

fn new_code<P: Poly>(moduli: &[P]) -> Code<P> {
    Code::new(moduli.to_vec(), Choice::ErrorDegree(5)).unwrap()
}

/// A few trials on a new code run row by row, and many run through the matrices.
fn run_on_new_code<P: Poly>(
    moduli: &[P],
    channel: &Channel<DrawnSizes>,
    numbers: Range<u64>,
    threads: usize,
) -> PolynomialTally {
    let trials = Trials { seed: 7, numbers, threads: Some(threads) };
    run_polynomial_trials(&new_code(moduli), channel, &trials)
}

fn counts_do_not_depend_on_how_a_run_is_divided<P: Poly>(field: Field, rng: &mut Generator) {
    let moduli = moduli::<P>(field, &[30, 70, 41], 3, rng);
    let quiet = small_errors(new_code(&moduli).system().range() + 1, 6, 3);
    let rough = Channel {
        draws: quiet.draws.clone(),
        rates: vec![Rates { loss: 0.05, fault: 0.05, symbol: 0.002 }; 3],
        decoder: DecoderChoice::Correct,
    };
    Backend::for_each(|_| {
        for channel in [&rough, &quiet] {
            let mut in_parts = PolynomialTally::default();
            for numbers in [0..100, 100..200, 200..300] {
                in_parts.merge(&run_on_new_code(&moduli, channel, numbers, 1));
            }
            assert_eq!(run_on_new_code(&moduli, channel, 0..300, 2), in_parts);
        }
    });
}

// The sample has packed bits, a prime and an extension.
sampled_over_fields!(counts_do_not_depend_on_how_a_run_is_divided, [2, 251, 4]);
