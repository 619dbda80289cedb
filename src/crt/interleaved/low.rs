//! Choosing the low part of a message, once the residues with wrong quotients are known.
//!
//! A *claimant* is a residue whose quotient is right. Its low part is the message's plus its error.
//! This folder's `mod.rs` defines the other terms.

use crate::crt::correction::{Blame, dissenters};
use crate::poly::Poly;

/// The positions of all the grossly wrong residues: those whose quotients are `wrong`, and the
/// `claimants` that disagree with the best low part. Each claimant's low part is tried, and the
/// best is the one whose blamed residues weigh least, as in `correction/common_factor.rs`.
///
/// An error can touch `noisy[j]` coefficients of residue j. There is at least one claimant, and a
/// residue weighs 1 unless there are `weights`.
pub fn blame<P: Poly>(
    claimants: &[(usize, &P)],
    wrong: &[usize],
    noisy: &[usize],
    weights: Option<&[usize]>,
) -> Vec<usize> {
    let mut explanations = Vec::new();
    for &(_, candidate) in claimants {
        let dissenting = dissenters(claimants, noisy, candidate);
        if dissenting.is_empty() {
            return wrong.to_vec();
        }
        explanations.push(Blame::new([wrong, &dissenting].concat(), weights));
    }
    explanations.into_iter().min().expect("there is a claimant").positions
}
