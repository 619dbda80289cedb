use super::algorithm1::Trace;
use super::*;
use crate::Error;
use crate::field::{Field, Generator};
use crate::poly::{Poly, div_rem};
use crate::testing::{any_poly, binary, for_each_field, moduli, paper_code};

fn complete<P>(word: &[P]) -> Vec<Option<&P>> {
    word.iter().map(Some).collect()
}

/// The bounds of each level of `moduli`, and the code at that level. There is at least one.
fn at_each_level<P: Poly>(moduli: &[P]) -> Vec<(Bounds, Code<P>)> {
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
fn the_papers_table_and_example() {
    let code = paper_code(2);
    let table: Vec<_> =
        code.levels().corners().iter().map(|level| (level.noisy, level.range)).collect();
    assert_eq!(table, [(2, 17), (3, 16), (5, 14), (6, 13)]);
    let received = [binary("x^7"), binary("x^5 + x^4 + 1")];
    let expected = Trace {
        case: 1,
        q21: binary("x^7 + x^5 + x^4 + 1"),
        remainders: ["x^4 + 1", "x^4 + 1", "x^2 + 1"].map(binary).to_vec(),
        k2: binary("x^4"),
        reconstruction: binary("x^15 + x^11 + x^7 + x^6 + 1"),
    };
    assert_eq!(code.reconstruct(&complete(&received)).as_ref(), Ok(&expected.reconstruction));
    assert_eq!(code.trace(&received.each_ref()), Ok(expected));
}

#[test]
fn two_moduli_decode_any_word_as_algorithm_1_does() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (degrees, common) in
            [([6, 9], 2), ([7, 7], 0), ([12, 5], 1), ([3, 8], 3), ([70, 66], 9)]
        {
            for (_, code) in at_each_level(&moduli::<P>(field, &degrees, common, rng))
                .into_iter()
                .step_by(degrees[0] / 16 + 1)
            {
                let word = degrees.map(|degree| any_poly::<P>(field, degree, rng));
                let published = code.trace(&word.each_ref()).unwrap().reconstruction;
                assert_eq!(
                    code.reconstruct(&complete(&word)).ok(),
                    (code.redundancy() == 0).then_some(published)
                );
            }
        }
    }
    for_each_field!(check);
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

#[test]
fn rounding_agrees_with_the_normal_form() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let long = decoder::rounding_crossover(field);
        for degrees in
            [&[9, 14][..], &[long + 9, long + 12], &[long + 8; 3], &[long + 9, 12, long + 20, 4]]
        {
            let moduli = moduli::<P>(field, degrees, 3, rng);
            let best = Code::new(moduli.clone(), Choice::ErrorDegree(5)).unwrap().bounds();
            let top = *degrees.iter().max().unwrap();
            for range in [best.range, best.range - 1, best.range - 2, top, top - 1, 6] {
                let decoder = decoder::Decoder::new(
                    &moduli.iter().collect::<Vec<_>>(),
                    &vec![6; moduli.len()],
                    range,
                )
                .unwrap();
                let message: P = any_poly(field, range, rng);
                for noise in [6, 7, top] {
                    let residue =
                        |m: &P| div_rem(&any_poly::<P>(field, noise, rng).plus(&message), m).1;
                    let word: Vec<P> = moduli.iter().map(residue).collect();
                    let (expected, checks) = decoder.decode_linearly(&word);
                    assert!(noise > 6 || checks.is_zero() && expected.high(6) == message.high(6));
                    assert_eq!(decoder.decode(&word), checks.is_zero().then_some(expected));
                }
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn every_reduction_gives_the_basis_that_single_terms_give() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        for (degrees, common, weight) in [
            (&[150, 150, 150][..], 0, -100),
            (&[200, 5, 120, 170], 3, 40),
            (&[130; 8], 60, -900),
            (&[9, 9, 9], 9, 0),
        ] {
            let moduli = moduli::<P>(field, degrees, common, rng);
            let (others, shifts): (Vec<&P>, Vec<usize>) = moduli[1..].iter().zip(0..).unzip();
            let [mut slow, mut fast] =
                [(); 2].map(|()| lattice::Basis::new(&moduli[0], &others, &shifts).with_duals());
            slow.reduce_by_terms(weight);
            fast.reduce_by_halves(weight);
            assert_eq!(fast, slow);
            if crate::poly::Narrow::suits(field) {
                crate::simd::Backend::for_each(|_| {
                    let mut wide = lattice::Basis::new(&moduli[0], &others, &shifts).with_duals();
                    wide.reduce_by_levels(weight);
                    assert_eq!(wide, slow);
                });
            }
        }
    }
    for_each_field!(check);
}

#[test]
fn below_the_common_factor_quotients_decode_as_the_lattice_does() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let mut moduli = moduli::<P>(field, &[9, 4, 11, 8], 4, rng);
        moduli.push(moduli[0].mul(&P::random(field, 1, rng)));
        let (moduli, noisy) = (moduli.iter().collect::<Vec<_>>(), [2, 4, 1, 4, 0]);
        for range in 5..28 {
            let shape = decoder::Shape::new(&moduli, &noisy, range).unwrap();
            let plain = decoder::Decoder::by_lattice(&moduli, &noisy, shape);
            let fast = decoder::Decoder::by_quotients(
                &moduli,
                &noisy,
                shape,
                super::moduli::common_factor(&moduli),
            )
            .unwrap();
            assert_eq!(fast.is_some(), plain.is_some());
            for ((fast, plain), extra) in itertools::iproduct!(fast.iter().zip(&plain), [0, 0, 1]) {
                let message: P = any_poly(field, range + extra, rng);
                let residue = |(m, noisy): (&&P, usize)| {
                    div_rem(&any_poly::<P>(field, noisy + extra, rng).plus(&message), m).1
                };
                let word: Vec<P> = moduli.iter().zip(noisy).map(residue).collect();
                assert_eq!(fast.decode(&word), plain.decode(&word));
            }
        }
    }
    for_each_field!(check);
}
