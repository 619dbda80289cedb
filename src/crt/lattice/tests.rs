use super::*;
use crate::field::{Field, Generator};
use crate::testing::{for_each_field, moduli};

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
                [(); 2].map(|()| Basis::new(&moduli[0], &others, &shifts).with_duals());
            slow.reduce_by_terms(weight);
            fast.reduce_by_halves(weight);
            assert_eq!(fast, slow);
            if crate::poly::Narrow::suits(field) {
                crate::simd::Backend::for_each(|_| {
                    let mut wide = Basis::new(&moduli[0], &others, &shifts).with_duals();
                    wide.reduce_by_levels(weight);
                    assert_eq!(wide, slow);
                });
            }
        }
    }
    for_each_field!(check);
}
