//! Reconstruction from one set of residues at one pair of bounds.

use std::borrow::Borrow;

use super::Bounds;
use super::lattice::Basis;
use super::moduli::{informative, reference};
use crate::poly::{Divisor, Poly};

pub struct Decoder<P> {
    bounds: Bounds,
    /// The position of the reference residue in a word, and its modulus.
    reference: (usize, P),
    /// The same for each other residue that has a coefficient beyond the reach of errors.
    others: Vec<(usize, Divisor<P>)>,
    basis: Basis<P>,
}

/// How many checks hold on every word, if `bounds` is feasible at all.
pub fn redundancy(degrees: impl Iterator<Item = usize>, bounds: Bounds) -> Option<usize> {
    let clean: usize = degrees.map(|degree| degree.saturating_sub(bounds.noisy)).sum();
    clean.checked_sub(bounds.range - bounds.noisy)
}

impl<P: Poly> Decoder<P> {
    /// The decoder for the residues modulo `moduli`, if they determine the message.
    pub fn new(moduli: &[&P], bounds: Bounds) -> Option<Self> {
        redundancy(moduli.iter().map(|modulus| modulus.degree()), bounds)?;
        let (position, others) = (reference(moduli), informative(moduli, bounds.noisy));
        let columns: Vec<&P> = others.iter().map(|&i| moduli[i]).collect();
        let size = bounds.range.max(moduli[position].degree());
        let mut decoder = Self {
            bounds,
            reference: (position, moduli[position].clone()),
            others: others.iter().map(|&i| (i, Divisor::new(moduli[i].clone(), size))).collect(),
            basis: Basis::new(moduli[position], &columns),
        };
        let folds = decoder.folds();
        decoder.basis.reduce(bounds.noisy as isize - folds as isize);
        decoder.basis.separates(bounds.noisy, folds).then_some(decoder)
    }

    /// The coefficients of the folding polynomial. If errors cover the whole message, none matter.
    fn folds(&self) -> usize {
        let Bounds { noisy, range } = self.bounds;
        if range == noisy { 0 } else { range.saturating_sub(self.reference.1.degree()) }
    }

    pub fn reference(&self) -> usize {
        self.reference.0
    }

    /// The least multiple of the reference modulus whose residues errors can hide. The range must
    /// be the best one.
    pub fn witness(&self) -> P {
        self.basis.head_fold().mul(&self.reference.1).monic()
    }

    /// The message plus the reference residue's error, unless a check fails.
    pub fn decode(&self, word: &[impl Borrow<P>]) -> Option<P> {
        let (message, checks) = self.decode_linearly(word);
        checks.is_zero().then_some(message)
    }

    /// The reconstruction, and the checks as coefficients. Both are linear in any word.
    pub fn decode_linearly(&self, word: &[impl Borrow<P>]) -> (P, P) {
        let (Bounds { noisy, range }, (position, modulus)) = (self.bounds, &self.reference);
        let base = word[*position].borrow();
        let difference =
            |(i, modulus): &(usize, Divisor<P>)| modulus.rem(word[*i].borrow().clone().minus(base));
        let differences: Vec<P> = self.others.iter().map(difference).collect();
        let (fold, mut checks) = self.basis.normal_form(&differences, noisy, self.folds());
        checks.extend((range..modulus.degree()).map(|i| base.coeff(i)));
        (fold.mul(modulus).plus(&base.low(range)), P::from_coeffs(base.field(), checks))
    }
}
