use super::polynomial::Experiment;
use super::tally::Tally;
use super::*;
use crate::crt::{Choice, Code};
use crate::field::{Field, Generator};
use crate::linear::{Compiled, RowByRow, RowMap, Signature};
use crate::poly::Poly;
use crate::simd::Backend;
use crate::testing::{for_each_field, moduli};

fn small_errors(message: usize, error: usize, count: usize) -> Channel<DrawnSizes> {
    Channel {
        draws: DrawnSizes { message, errors: vec![error; count] },
        rates: vec![Rates::default(); count],
        decoder: DecoderChoice::Reconstruct,
    }
}

/// The trials of a small code, inside its bounds, with a decoder that `damage` has a go at.
fn trials_with<P: Poly>(
    field: Field,
    rng: &mut Generator,
    damage: impl Fn(P, &[P]) -> [P; 2] + Sync,
) -> [OutcomeCounts; 2] {
    let code = Code::new(moduli::<P>(field, &[6, 8], 2, rng), Choice::ErrorDegree(1)).unwrap();
    let range = code.bounds().range;
    let signature = Signature { field, inputs: vec![6, 8], outputs: vec![range, 1], base: 1 };
    let plain = RowByRow::new(signature, |word: &[P]| {
        damage(code.reconstruct(&[Some(&word[0]), Some(&word[1])]).unwrap_or(P::zero(field)), word)
            .into()
    });
    let run = |decoder: &dyn RowMap| {
        let (channel, preference) = (&small_errors(range, 2, 2), code.preference());
        code.with_encoder(range, 400, |encoder| {
            Experiment { encoder, decoder, mender: None, preference, noisy: 2, channel }
                .run(&Run { seed: 1, trials: 0..400, threads: None })
                .outcomes
        })
    };
    [run(&plain), if code.redundancy() == 0 { run(&Compiled::new(&plain)) } else { run(&plain) }]
}

#[test]
fn a_damaged_decoder_fails_inside_the_bound() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let zero = || P::zero(field);
        for sound in trials_with(field, rng, |result: P, _| [result, zero()]) {
            assert_eq!((sound.recovered, sound.within_bound), (400, 400));
        }
        // Each fault shows unless one uniform coefficient is zero.
        for shift in [0, 7] {
            let leak =
                |result: P, word: &[P]| [result.plus(&word[0].slice(3, 4).shifted(shift)), zero()];
            for tally in trials_with(field, rng, leak) {
                assert!(tally.recovered < 250 && tally.detected == 0);
            }
        }
        for tally in trials_with(field, rng, |result: P, word| [result, word[0].slice(3, 4)]) {
            assert!(tally.detected > 150 && tally.recovered + tally.detected == 400);
        }
    }
    for_each_field!(check);
}

#[test]
fn counts_do_not_depend_on_how_a_run_is_divided() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let moduli = moduli::<P>(field, &[30, 70, 41], 3, rng);
        let fresh = || Code::new(moduli.clone(), Choice::ErrorDegree(5)).unwrap();
        let quiet = small_errors(fresh().range() + 1, 6, 3);
        let rates = vec![Rates { loss: 0.05, fault: 0.05, symbol: 0.002 }; 3];
        for channel in [Channel { rates, decoder: DecoderChoice::Correct, ..quiet.clone() }, quiet]
        {
            let run = |trials, threads| {
                run_trials(&fresh(), &channel, &Run { seed: 7, trials, threads: Some(threads) })
            };
            // A few trials on a fresh code run row by row, and many through the matrices.
            let mut in_parts = PolynomialTally::default();
            for first in [0, 100, 200] {
                in_parts.merge(&run(first..first + 100, 1));
            }
            assert_eq!(run(0..300, 2), in_parts);
        }
    }
    Backend::for_each(|_| for_each_field!(check));
}
