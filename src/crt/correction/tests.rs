use super::*;
use crate::crt::{Choice, design_moduli};
use crate::field::{Field, Generator};
use crate::testing::{any_poly, for_each_field};

/// Each factor is in all but two of the seven moduli, and one of them is sometimes squared.
fn overlapping<P: Poly>(field: Field, rng: &mut Generator) -> Vec<P> {
    let factors: Vec<P> = (0..7).map(|_| P::random(field, 2, rng)).collect();
    let modulus = |j: usize| (0..5).fold(P::one(field), |m, i| m.mul(&factors[(i + j) % 7]));
    (0..7).map(|j| if j < 4 { modulus(j).mul(&factors[3]) } else { modulus(j) }).collect()
}

#[test]
fn the_classical_decoders_agree_with_the_search() {
    fn check<P: Poly>(field: Field, rng: &mut Generator) {
        let designed = design_moduli::<P>(field, 41, 2, 7, 1, rng).unwrap();
        let overlapping = overlapping::<P>(field, rng);
        let full = Code::new(overlapping.clone(), Choice::Level(1)).unwrap().bounds().range;
        for (moduli, max_error_degree, range) in [
            (&designed, 2, 3),
            (&designed, 0, 3),
            (&designed, 2, 13),
            (&designed, 1, 19),
            (&overlapping, -1, full as i64),
        ] {
            let code = Code::new(moduli.clone(), Choice::Both { max_error_degree, range }).unwrap();
            let (fast, slow) = (Corrector::new(7), Corrector::new(7));
            assert!(fast.classical(&code).unwrap().decodes());
            slow.classical
                .get_or_build(|| Ok(Classical { decoder: None, ..Classical::new(&code).unwrap() }));
            let distance = slow.distance(&code).unwrap();
            assert_eq!(fast.distance(&code), Ok(distance));
            for (wrong, lost) in (0..4).cartesian_product(0..3) {
                let message: P = any_poly(field, range as usize, rng);
                let mut word = code.residues(&message);
                for (j, residue) in word.iter_mut().enumerate() {
                    let size =
                        if j + wrong >= 7 { moduli[j].degree() } else { code.bounds().noisy };
                    residue.add_scaled(1, 0, &any_poly(field, size, rng));
                }
                let word = (0..7).map(|j| (j >= lost).then_some(&word[j])).collect_vec();
                let result = fast.correct(&code, &word, 7);
                assert_eq!(result, slow.correct(&code, &word, 7));
                if 2 * wrong + lost < distance {
                    let noisy = code.bounds().noisy;
                    assert_eq!(result.unwrap().0.high(noisy), message.high(noisy));
                }
            }
        }
    }
    for_each_field!(check);
}
