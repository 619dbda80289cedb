//! The lattice of all `(k; k * m_ref mod m_j, ...)`, kept in weak Popov form.
//!
//! A message `k * m_ref + r_ref` has residue differences `r_j - r_ref = k * m_ref mod m_j`. So a
//! short vector is a message that errors can hide, and decoding is finding the nearest vector.
//! With one other modulus, the reduction below is Euclid's algorithm.

use crate::Result;
use crate::limits::check_memory;
use crate::poly::{Poly, div_rem};

/// A vector of the lattice, or a received word.
#[derive(Clone, Debug)]
pub struct Row<P> {
    /// The folding polynomial k.
    pub fold: P,
    /// The other columns, interleaved: x^i of column j is at `i * columns + j`. One addition then
    /// combines two rows, and the leading term names the pivot column.
    pub rest: P,
}

impl<P: Poly> Row<P> {
    #[inline]
    fn add_scaled(&mut self, scale: u64, shift: usize, other: &Self, columns: usize) {
        self.fold.add_scaled(scale, shift, &other.fold);
        self.rest.add_scaled(scale, shift * columns, &other.rest);
    }
}

/// A row that leads in one of the other columns.
#[derive(Debug)]
struct Pivot<P> {
    row: Row<P>,
    /// `-1 / lead`.
    cancel: u64,
}

impl<P: Poly> Pivot<P> {
    fn new(row: Row<P>) -> Self {
        let field = row.rest.field();
        Self { cancel: field.neg(field.inv(row.rest.lead())), row }
    }
}

#[derive(Debug)]
pub struct Basis<P> {
    /// The row that leads in the fold, once the basis is reduced.
    head: Row<P>,
    pivots: Vec<Pivot<P>>,
}

/// Refuses moduli whose basis could be too large to hold.
pub fn check_size<P: Poly>(moduli: &[P]) -> Result<()> {
    let mut degrees: Vec<u128> = moduli.iter().map(|modulus| modulus.degree() as u128).collect();
    degrees.sort_unstable();
    degrees.pop();
    let (columns, highest) = (degrees.len() as u128, degrees.last().copied().unwrap_or(0));
    let row = degrees.iter().sum::<u128>() + columns * highest;
    check_memory("the lattice of these moduli", (columns + 1) * row * P::COEFF_BITS as u128 / 8)
}

fn interleave<P: Poly>(parts: &[P], zero: P) -> P {
    if let [only] = parts {
        return only.clone();
    }
    let mut coeffs = vec![0; parts.len() * parts.iter().map(P::size).max().unwrap_or(0)];
    for (column, part) in parts.iter().enumerate() {
        coeffs
            .iter_mut()
            .skip(column)
            .step_by(parts.len())
            .zip(part.coeffs())
            .for_each(|(slot, c)| *slot = c);
    }
    P::from_coeffs(zero.field(), coeffs)
}

impl<P: Poly> Basis<P> {
    /// The basis `(1; m_ref mod m_j, ...)` and `(0; m_j)`, which is reduced for a heavy fold.
    pub fn new(reference: &P, others: &[&P]) -> Self {
        let (field, columns) = (reference.field(), others.len());
        let residues: Vec<P> =
            others.iter().map(|&modulus| div_rem(reference, modulus).1).collect();
        let head = Row { fold: P::one(field), rest: interleave(&residues, P::zero(field)) };
        let pivot = |(column, modulus): (usize, &&P)| {
            let terms: Vec<_> =
                modulus.coeffs().enumerate().map(|(i, c)| (i * columns + column, c)).collect();
            Pivot::new(Row { fold: P::zero(field), rest: P::from_terms(field, &terms) })
        };
        Self { head, pivots: others.iter().enumerate().map(pivot).collect() }
    }

    pub fn head_fold(&self) -> &P {
        &self.head.fold
    }

    /// The highest degree in the head's other columns, unless all are zero.
    pub fn head_residue_degree(&self) -> Option<usize> {
        self.head.rest.size().checked_sub(1).map(|index| index / self.pivots.len())
    }

    /// Reduces the basis for an order in which x^i in the fold weighs like x^(i + weight) in the
    /// other columns, and loses ties. Successive weights must not rise.
    ///
    /// This is Mulders and Storjohann's algorithm. A lighter fold leaves every pivot row as it is,
    /// so only the head can collide.
    pub fn reduce(&mut self, weight: isize) {
        let (field, columns) = (self.head.fold.field(), self.pivots.len());
        while let Some(degree) = self.head_residue_degree() {
            let fold = &self.head.fold;
            if !fold.is_zero() && fold.degree() as isize + weight > degree as isize {
                break;
            }
            let pivot = &mut self.pivots[self.head.rest.degree() % columns];
            if pivot.row.rest.size() > self.head.rest.size() {
                std::mem::swap(&mut pivot.row, &mut self.head);
                pivot.cancel = field.neg(field.inv(pivot.row.rest.lead()));
            }
            let shift = (self.head.rest.size() - pivot.row.rest.size()) / columns;
            self.head.add_scaled(
                field.mul(self.head.rest.lead(), pivot.cancel),
                shift,
                &pivot.row,
                columns,
            );
        }
    }

    /// Whether no vector has fewer than `folds` coefficients in its fold and `noisy` in each other
    /// column. The basis must be reduced for the weight `noisy - folds`.
    pub fn separates(&self, noisy: usize, folds: usize) -> bool {
        let columns = self.pivots.len();
        self.head.fold.size() > folds
            && self.pivots.iter().all(|pivot| pivot.row.rest.size() > noisy * columns)
    }

    /// The fold of the vector nearest to `(0; differences)`, and the coefficients that are left
    /// where neither an error nor a message can put any. Both are linear in `differences`.
    ///
    /// The basis must separate `noisy` and `folds`.
    pub fn normal_form(&self, differences: &[P], noisy: usize, folds: usize) -> (P, Vec<u64>) {
        let (field, columns) = (self.head.fold.field(), self.pivots.len());
        let mut word = Row { fold: P::zero(field), rest: interleave(differences, P::zero(field)) };
        let cancel_head = field.neg(field.inv(self.head.fold.lead()));
        // From the heaviest term down, cancel each one that a row's leading term divides.
        for excess in (0..word.rest.size().div_ceil(columns.max(1)).saturating_sub(noisy)).rev() {
            for (column, pivot) in self.pivots.iter().enumerate().rev() {
                let index = (noisy + excess) * columns + column;
                if let Some(gap) = index.checked_sub(pivot.row.rest.degree()) {
                    word.add_scaled(
                        field.mul(word.rest.coeff(index), pivot.cancel),
                        gap / columns,
                        &pivot.row,
                        columns,
                    );
                }
            }
            if let Some(shift) = (folds + excess).checked_sub(self.head.fold.degree()) {
                word.add_scaled(
                    field.mul(word.fold.coeff(folds + excess), cancel_head),
                    shift,
                    &self.head,
                    columns,
                );
            }
        }
        let mut checks: Vec<u64> =
            (folds..self.head.fold.degree()).map(|i| word.fold.coeff(i)).collect();
        for (column, pivot) in self.pivots.iter().enumerate() {
            let stuck = (noisy * columns + column..pivot.row.rest.degree()).step_by(columns);
            checks.extend(stuck.map(|index| word.rest.coeff(index)));
        }
        (word.fold.low(folds).negated(), checks)
    }
}
