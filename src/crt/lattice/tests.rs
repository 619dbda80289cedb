//! The fast reductions against the sweep that goes a term at a time.

use super::{PolyBasis, ShiftedModulus};
use crate::field::{Field, Generator};
use crate::poly::{Narrow, Poly};
use crate::simd::Backend;
use crate::testing::{moduli, sampled_over_fields};

/// B_0 with duals. The first modulus is the reference, and column j is shifted by j.
fn first_basis<P: Poly>(moduli: &[P]) -> PolyBasis<P> {
    let mut others = Vec::new();
    for (shift, modulus) in moduli[1..].iter().enumerate() {
        others.push(ShiftedModulus { modulus, shift });
    }
    PolyBasis::new(&moduli[0], &others).with_duals()
}

fn assert_reductions_agree<P: Poly>(moduli: &[P], fold_weight: isize) {
    let mut by_terms = first_basis(moduli);
    by_terms.reduce_by_terms(fold_weight);

    let mut by_halves = first_basis(moduli);
    by_halves.reduce_by_halves(fold_weight);
    assert_eq!(by_halves, by_terms);

    if Narrow::suits(moduli[0].field()) {
        Backend::for_each(|_| {
            let mut by_layers = first_basis(moduli);
            by_layers.reduce_by_layers(fold_weight);
            assert_eq!(by_layers, by_terms);
        });
    }
}

fn every_reduction_gives_the_basis_that_single_terms_give<P: Poly>(
    field: Field,
    rng: &mut Generator,
) {
    let cases: [(&[usize], usize, isize); 4] = [
        (&[150, 150, 150], 0, -100),
        (&[200, 5, 120, 170], 3, 40),
        (&[130; 8], 60, -900),
        (&[9, 9, 9], 9, 0),
    ];
    for (degrees, common_degree, fold_weight) in cases {
        let moduli = moduli::<P>(field, degrees, common_degree, rng);
        assert_reductions_agree(&moduli, fold_weight);
    }
}

// The sample has packed bits, both widths of narrow coefficients, and an extension.
sampled_over_fields!(
    every_reduction_gives_the_basis_that_single_terms_give,
    [2, 65_521, (1 << 31) - 1, 256]
);
