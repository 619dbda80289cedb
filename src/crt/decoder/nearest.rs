//! Reconstruction as the nearest vector of a lattice, which works for any moduli and bounds.

use std::borrow::Borrow;

use super::rounding::{ResidueCheck, Rounding};
use super::{Shape, rounding_crossover};
use crate::crt::lattice::Basis;
use crate::crt::moduli::informative;
use crate::poly::{Divisor, Entries, Poly, Spectra};
use crate::work::Lazy;

/// A residue other than the reference's that has a coefficient beyond the reach of errors.
struct Column<P> {
    position: usize,
    modulus: Divisor<P>,
    noisy: usize,
}

pub struct Nearest<P> {
    range: usize,
    /// The coefficients of the folding polynomial.
    folds: usize,
    /// The greatest bound of a column, to which the others are moved up.
    noisy: usize,
    /// The position of the reference residue in a word, and its modulus.
    reference: (usize, P),
    /// The transforms of that modulus.
    kept: Spectra,
    columns: Vec<Column<P>>,
    basis: Basis<P>,
    /// Whether the quasi-linear way to the fold and the checks beats the basis's normal form.
    rounds: bool,
    rounding: Lazy<Rounding<P>>,
    checks: Lazy<Vec<ResidueCheck<P>>>,
    redundancy: usize,
}

impl<P: Poly> Nearest<P> {
    /// The decoder, unless errors can hide a message.
    pub fn new(
        moduli: &[&P],
        noisy: &[usize],
        Shape { range, floor, position, redundancy }: Shape,
    ) -> Option<Self> {
        let reference = moduli[position];
        // If errors cover the whole message, no fold matters.
        let folds = if range == floor { 0 } else { range.saturating_sub(reference.degree()) };

        let others = informative(moduli, noisy);
        let most = others.iter().map(|&i| noisy[i]).max().unwrap_or(floor);
        let long =
            |&i: &usize| moduli[i].degree() - noisy[i] >= rounding_crossover(reference.field());
        let rounds = others.len() == 1 || others.iter().any(long);
        let (columns, shifts): (Vec<&P>, Vec<usize>) =
            others.iter().map(|&i| (moduli[i], most - noisy[i])).unzip();
        let basis = Basis::new(reference, &columns, &shifts);
        let mut basis = if rounds { basis.with_duals() } else { basis };
        basis.reduce(most as isize - folds as isize);

        let size = range.max(reference.degree());
        let column = |&i: &usize| Column {
            position: i,
            modulus: Divisor::new(moduli[i].clone(), size),
            noisy: noisy[i],
        };
        basis.separates(most, folds).then(|| Self {
            range,
            folds,
            noisy: most,
            reference: (position, reference.clone()),
            columns: others.iter().map(column).collect(),
            kept: Spectra::default(),
            rounds,
            rounding: Lazy::default(),
            checks: Lazy::default(),
            basis,
            redundancy,
        })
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
        let fold = self.rounding().fold(&self.differences(word));
        let mut message = word[self.reference.0].borrow().clone();
        message.add_fixed_product(&fold, &self.reference.1, &self.kept);
        let explains = |(column, check): (&Column<P>, &ResidueCheck<P>)| {
            check.passes(&message.clone().minus(word[column.position].borrow()))
        };
        let consistent = self.redundancy == 0
            || message.size() <= self.range && self.columns.iter().zip(self.checks()).all(explains);
        consistent.then_some(message)
    }

    #[inline]
    fn rounding(&self) -> &Rounding<P> {
        self.rounding.get_or_build(|| {
            let moved =
                |column: &Column<P>| column.modulus.poly().shifted(self.noisy - column.noisy);
            Rounding::new(
                &self.basis,
                &self.columns.iter().map(moved).collect::<Vec<_>>(),
                self.noisy,
            )
        })
    }

    /// What rounding leaves is shorter than the basis's longest row, and the rows together pass the
    /// bounds by no more than the redundancy. So only that many terms of each residue can be wrong.
    fn checks(&self) -> &[ResidueCheck<P>] {
        let size = self.range.max(self.reference.1.degree());
        let check = |column: &Column<P>| {
            let size = size.max(column.modulus.poly().degree());
            ResidueCheck::new(column.modulus.poly(), size, column.noisy, self.redundancy)
        };
        self.checks.get_or_build(|| self.columns.iter().map(check).collect()).as_slice()
    }

    /// The reconstruction, and the checks as coefficients. Both are linear in any word.
    pub fn decode_linearly(&self, word: &[impl Borrow<P>]) -> (P, P) {
        let (position, modulus) = &self.reference;
        let (base, differences) = (word[*position].borrow(), self.differences(word));
        let (fold, mut checks) = if self.rounds && self.redundancy == 0 {
            (self.rounding().fold(&differences), Vec::new())
        } else {
            self.basis.normal_form(&differences, self.noisy, self.folds)
        };
        checks.extend((self.range..modulus.degree()).map(|i| base.coeff(i)));
        (fold.mul(modulus).plus(&base.low(self.range)), P::from_coeffs(base.field(), checks))
    }

    /// Each other residue less the reference's, modulo its own modulus, as the lattice has it.
    #[inline]
    fn differences(&self, word: &[impl Borrow<P>]) -> Entries<P> {
        let (base, mut differences) = (word[self.reference.0].borrow(), Entries::new());
        for column in &self.columns {
            let difference = column.modulus.rem(word[column.position].borrow().clone().minus(base));
            let shift = self.noisy - column.noisy;
            differences.push(if shift == 0 { difference } else { difference.shifted(shift) });
        }
        differences
    }
}
