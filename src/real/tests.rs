//! The vector kernel against the search. `tests/test_real_*.py` hold both to a walk of every fold.

use super::*;
use crate::field::seeded;
use crate::simd::{Backend, TILE};

#[test]
fn the_kernel_gives_the_bits_that_the_search_gives() {
    let systems: [(&[i128], f64); 4] = [
        (&[234, 377], 1800.0),
        (&[42, 45, 48], 1920.0),
        (&[1021, 1024, 1031], 1e9),
        (&[14, 8, 18, 33, 70], 27720.0),
    ];
    Backend::for_each(|_| {
        let rng = &mut seeded(0);
        let mut uniform = || (rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        for (moduli, range) in systems {
            let given: Vec<_> = moduli.iter().map(|&modulus| (modulus as f64, modulus)).collect();
            let code = RealCode::new(
                Periods::new(&given, [1.0; 2], false),
                Asked::Range(range),
                -7.5,
                true,
            )
            .unwrap();
            let values = [(); TILE].map(|()| range * uniform() - 7.5);
            let noise = 3.0 * code.bounds().errors[0];
            let mut noisy =
                |&modulus: &f64| values.map(|x| residue(x + noise * (uniform() - 0.5), modulus));
            let residues: Vec<_> = code.moduli().iter().map(&mut noisy).collect();
            let own: Vec<_> = moduli.iter().map(|_| [(); TILE].map(|()| 1.0 + uniform())).collect();
            let graded = std::array::from_fn(|j| 1.0 + j as f64 / 3.0);
            for sigmas in [Sigmas::None, Sigmas::Fixed(graded), Sigmas::Each(graded)] {
                let (mut decoder, mut fast) = (Decoder::new(&code, sigmas), [0.0; TILE]);
                decoder.reconstruct(&residues, &own, &mut fast, TILE).unwrap();
                for (at, fast) in fast.iter().enumerate() {
                    let slow = decoder.reconstruct_one(&residues, &own, at).unwrap();
                    // At the whole lcm, the two may round twins of one folding.
                    assert!(
                        slow.to_bits() == fast.to_bits()
                            || (range == code.range().lcm && (slow - fast).abs() < 1e-10)
                    );
                }
                assert!(
                    fast.iter().zip(values).filter(|(a, b)| (*a - b).abs() < noise).count()
                        > TILE / 4
                );
            }
        }
    });
}
