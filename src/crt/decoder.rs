//! Reconstruction from one set of residues at one pair of bounds.

use std::borrow::Borrow;

use super::Bounds;
use super::lattice::Basis;
use super::moduli::{informative, reference};
use super::rounding::{ResidueCheck, Rounding};
use crate::poly::{Divisor, Entries, Poly, rounding_crossover};
use crate::work::Lazy;

pub struct Decoder<P> {
    bounds: Bounds,
    /// The position of the reference residue in a word, and its modulus.
    reference: (usize, P),
    /// The same for each other residue that has a coefficient beyond the reach of errors.
    others: Vec<(usize, Divisor<P>)>,
    basis: Basis<P>,
    /// Whether the quasi-linear way to the fold and the checks beats the basis's normal form.
    rounds: bool,
    rounding: Lazy<Rounding<P>>,
    checks: Lazy<Vec<ResidueCheck<P>>>,
    redundancy: usize,
}

/// How many checks hold on every word, if `bounds` is feasible at all.
pub fn redundancy(degrees: impl Iterator<Item = usize>, bounds: Bounds) -> Option<usize> {
    let clean: usize = degrees.map(|degree| degree.saturating_sub(bounds.noisy)).sum();
    clean.checked_sub(bounds.range - bounds.noisy)
}

/// The coefficients of the folding polynomial. If errors cover the whole message, none matter.
fn folds<P: Poly>(Bounds { noisy, range }: Bounds, reference: &P) -> usize {
    if range == noisy { 0 } else { range.saturating_sub(reference.degree()) }
}

impl<P: Poly> Decoder<P> {
    /// The decoder for the residues modulo `moduli`, if they determine the message.
    pub fn new(moduli: &[&P], bounds: Bounds) -> Option<Self> {
        let redundancy = redundancy(moduli.iter().map(|modulus| modulus.degree()), bounds)?;
        let (position, others) = (reference(moduli), informative(moduli, bounds.noisy));
        let (reference, columns): (_, Vec<&P>) =
            (moduli[position], others.iter().map(|&i| moduli[i]).collect());
        let folds = folds(bounds, reference);
        let long =
            |modulus: &&P| modulus.degree() - bounds.noisy >= rounding_crossover(modulus.field());
        let rounds = columns.len() == 1 || columns.iter().any(long);

        let basis = Basis::new(reference, &columns);
        let mut basis = if rounds { basis.with_duals() } else { basis };
        basis.reduce(bounds.noisy as isize - folds as isize);
        let size = bounds.range.max(reference.degree());
        basis.separates(bounds.noisy, folds).then(|| Self {
            bounds,
            reference: (position, reference.clone()),
            others: others.iter().map(|&i| (i, Divisor::new(moduli[i].clone(), size))).collect(),
            rounds,
            rounding: Lazy::default(),
            checks: Lazy::default(),
            basis,
            redundancy,
        })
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
        if !self.rounds {
            let (message, checks) = self.decode_linearly(word);
            return checks.is_zero().then_some(message);
        }
        let mut message = word[self.reference.0].borrow().clone();
        message.add_product(&self.rounding().fold(&self.differences(word)), &self.reference.1);
        let explains = |((i, _), check): (&(usize, _), &ResidueCheck<P>)| {
            check.passes(&message.clone().minus(word[*i].borrow()))
        };
        let consistent = self.redundancy == 0
            || message.size() <= self.bounds.range
                && self.others.iter().zip(self.checks()).all(explains);
        consistent.then_some(message)
    }

    fn columns(&self) -> impl Iterator<Item = &P> {
        self.others.iter().map(|(_, modulus)| modulus.poly())
    }

    #[inline]
    fn rounding(&self) -> &Rounding<P> {
        self.rounding.get_or_build(|| {
            Rounding::new(&self.basis, &self.columns().collect::<Vec<_>>(), self.bounds.noisy)
        })
    }

    /// What rounding leaves is shorter than the basis's longest row, and the rows together pass the
    /// bounds by no more than the redundancy. So only that many terms of each residue can be wrong.
    fn checks(&self) -> &[ResidueCheck<P>] {
        let size = self.bounds.range.max(self.reference.1.degree());
        let check = |modulus| ResidueCheck::new(modulus, size, self.bounds.noisy, self.redundancy);
        self.checks.get_or_build(|| self.columns().map(check).collect()).as_slice()
    }

    /// The reconstruction, and the checks as coefficients. Both are linear in any word.
    pub fn decode_linearly(&self, word: &[impl Borrow<P>]) -> (P, P) {
        let (Bounds { noisy, range }, (position, modulus)) = (self.bounds, &self.reference);
        let (base, differences) = (word[*position].borrow(), self.differences(word));
        let (fold, mut checks) = match self.rounds && self.redundancy == 0 {
            true => (self.rounding().fold(&differences), Vec::new()),
            false => self.basis.normal_form(&differences, noisy, folds(self.bounds, modulus)),
        };
        checks.extend((range..modulus.degree()).map(|i| base.coeff(i)));
        (fold.mul(modulus).plus(&base.low(range)), P::from_coeffs(base.field(), checks))
    }

    /// Each other residue less the reference's, modulo its own modulus.
    #[inline]
    fn differences(&self, word: &[impl Borrow<P>]) -> Entries<P> {
        let base = word[self.reference.0].borrow();
        let difference =
            |(i, modulus): &(usize, Divisor<P>)| modulus.rem(word[*i].borrow().clone().minus(base));
        self.others.iter().map(difference).collect()
    }
}
