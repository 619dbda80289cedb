use super::*;
use crate::crt::Levels;
use crate::field::{Field, Generator};
use crate::poly::div_rem;
use crate::testing::{any_poly, for_each_field, moduli};

#[test]
fn rounding_agrees_with_the_normal_form() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let long = rounding_crossover(field);
        for degrees in
            [&[9, 14][..], &[long + 9, long + 12], &[long + 8; 3], &[long + 9, 12, long + 20, 4]]
        {
            let moduli = moduli::<P>(field, degrees, 3, rng);
            let best = Levels::new(&moduli.iter().collect::<Vec<_>>()).for_errors(6);
            let top = *degrees.iter().max().unwrap();
            for range in [best.range, best.range - 1, best.range - 2, top, top - 1, 6] {
                let decoder =
                    Decoder::new(&moduli.iter().collect::<Vec<_>>(), &vec![6; moduli.len()], range)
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
fn below_the_common_factor_quotients_decode_as_the_lattice_does() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let mut moduli = moduli::<P>(field, &[9, 4, 11, 8], 4, rng);
        moduli.push(moduli[0].mul(&P::random(field, 1, rng)));
        let (moduli, noisy) = (moduli.iter().collect::<Vec<_>>(), [2, 4, 1, 4, 0]);
        for range in 5..28 {
            let shape = Shape::new(&moduli, &noisy, range).unwrap();
            let plain = Decoder::by_lattice(&moduli, &noisy, shape);
            let fast =
                Decoder::by_quotients(&moduli, &noisy, shape, common_factor(&moduli)).unwrap();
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
