use super::trials::Experiment;
use super::*;
use crate::crt::{Choice, Code};
use crate::field::{Field, Generator};
use crate::linear::{Compiled, RowByRow, RowMap, Signature};
use crate::poly::Poly;
use crate::simd::Backend;
use crate::testing::{for_each_field, moduli};

/// The trials of a small code, inside its bounds, with a decoder that `damage` has a go at.
fn trials_with<P: Poly>(
    field: Field,
    rng: &mut Generator,
    damage: impl Fn(P, &[P]) -> [P; 2] + Sync,
) -> [Tally; 2] {
    let code = Code::new(moduli::<P>(field, &[6, 8], 2, rng), Choice::ErrorDegree(1)).unwrap();
    let range = code.bounds().range;
    let signature = Signature { field, inputs: vec![6, 8], outputs: vec![range, 1], base: 1 };
    let plain = RowByRow::new(signature, |word: &[P]| {
        damage(code.reconstruct(&[Some(&word[0]), Some(&word[1])]).unwrap_or(P::zero(field)), word)
            .into()
    });
    let run = |decoder: &dyn RowMap| {
        let draw = Draw { message: range, error: 2 };
        code.with_encoder(range, 400, |encoder| {
            Experiment { encoder, decoder, draw, seed: 1 }.run(0..400, None)
        })
    };
    [run(&plain), if code.redundancy() == 0 { run(&Compiled::new(&plain)) } else { run(&plain) }]
}

#[test]
fn a_damaged_decoder_fails_inside_the_bound() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let zero = || P::zero(field);
        for sound in trials_with(field, rng, |result: P, _| [result, zero()]) {
            assert_eq!((sound.recovered, sound.sizes[..3].iter().sum()), (400, 400));
        }
        // Each fault shows unless one uniform coefficient is zero.
        for shift in [0, 7] {
            let leak = |result: P, word: &[P]| {
                [result.plus(&word[0].slice(3, 4).scaled(1, shift)), zero()]
            };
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
        let draw = Draw { message: fresh().bounds().range + 1, error: 6 };
        // A few trials on a fresh code run row by row, and many through the matrices.
        let parts: Vec<_> = (0..3)
            .map(|i| run_trials(&fresh(), draw, 7, 100 * i..100 * (i + 1), Some(1)))
            .collect();
        let whole = run_trials(&fresh(), draw, 7, 0..300, Some(2));
        assert_eq!(whole.recovered, parts.iter().map(|part| part.recovered).sum::<u64>());
        assert!(
            whole
                .sizes
                .iter()
                .enumerate()
                .all(|(i, &n)| n == parts.iter().map(|part| part.sizes[i]).sum::<u64>())
        );
    }
    Backend::for_each(|_| for_each_field!(check));
}
