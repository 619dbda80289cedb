//! The lattice of all `(k; k * m_ref mod m_j, ...)`, kept in weak Popov form.
//!
//! A message `k * m_ref + r_ref` has residue differences `r_j - r_ref = k * m_ref mod m_j`. So a
//! short vector is a message that errors can hide, and decoding is finding the nearest vector.
//! With one other modulus, the reduction below is Euclid's algorithm.

mod halving;
mod levelwise;
#[cfg(test)]
mod tests;

use crate::Result;
use crate::limits::check_memory;
use crate::poly::{Euclid, Narrow, Poly, div_rem};
use crate::work::Threshold;

/// From this many columns, the multiples that cancel the terms of one degree are added together.
/// It was found by timing both ways, at sizes on either side.
const LAYERED_COLUMNS: Threshold = Threshold::new("LAYERED_COLUMNS", 24);

/// Halving pays where a row has more than this many words, times a quadratic in the number of
/// columns. It was found by timing both ways, at sizes on either side.
const HALVING_WORDS: Threshold = Threshold::new("HALVING_WORDS", 150);

/// The most columns that are reduced by halves, which costs a further factor of their number. It
/// is no [`Threshold`], because a case near it has 33 moduli of degree over 5,000, too slow to time often.
const MAX_HALVING_COLUMNS: usize = 32;

/// Whether divide and conquer reduces a lattice sooner, where a row has `size` coefficients.
fn halving_pays<P: Poly>(columns: usize, size: usize) -> bool {
    let words = size * P::COEFF_BITS / u64::BITS as usize;
    let crossover = HALVING_WORDS.get() * (columns + 1) * (columns + 3);
    (2..=MAX_HALVING_COLUMNS).contains(&columns) && words > crossover
}

/// A vector of the lattice, or a received word.
#[derive(Clone, Debug, PartialEq)]
struct Row<P> {
    /// The folding polynomial k.
    fold: P,
    /// The other columns, interleaved: x^i of column j is at `i * columns + j`. One addition then
    /// combines two rows, and the leading term names the pivot column.
    rest: P,
}

impl<P: Poly> Row<P> {
    #[inline]
    fn add_scaled(&mut self, scale: u64, shift: usize, other: &Self, columns: usize) {
        self.fold.add_scaled(scale, shift, &other.fold);
        self.rest.add_scaled(scale, shift * columns, &other.rest);
    }
}

/// A row that leads in one of the other columns.
#[derive(Debug, PartialEq)]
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

#[derive(Debug, PartialEq)]
pub struct Basis<P> {
    /// The row that leads in the fold, once the basis is reduced.
    head: Row<P>,
    pivots: Vec<Pivot<P>>,
    /// If wanted, one for each pivot and then the head's: its multiples in the rows `(0; m_j)` of
    /// the first basis, interleaved like a row.
    duals: Vec<P>,
    /// The degree of the head's fold, which is known without the fold itself.
    pub fold_degree: usize,
    /// The degrees of the fold and of the other columns of each head that became a pivot.
    pub records: Vec<(usize, usize)>,
}

/// Refuses the degrees of moduli whose basis could be too large to hold.
pub fn check_size<P: Poly>(degrees: impl Iterator<Item = usize>) -> Result<()> {
    let mut degrees: Vec<u128> = degrees.map(|degree| degree as u128).collect();
    degrees.sort_unstable();
    degrees.pop();
    let (columns, highest) = (degrees.len() as u128, degrees.last().copied().unwrap_or(0));
    let row = degrees.iter().sum::<u128>() + columns * highest;
    check_memory("the lattice of these moduli", (columns + 1) * row * P::COEFF_BITS as u128 / 8)
}

/// Whether a row's fold outweighs its other columns, of which `degree` is the highest.
fn leads_in_fold<P: Poly>(fold: &P, degree: Option<usize>, weight: isize) -> bool {
    degree.is_none_or(|degree| !fold.is_zero() && fold.degree() as isize + weight > degree as isize)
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

/// The inverse of [`interleave`], for one column.
fn column_of<P: Poly>(row: &P, column: usize, columns: usize) -> P {
    if columns == 1 {
        return row.clone();
    }
    P::from_coeffs(
        row.field(),
        (column..row.size()).step_by(columns).map(|i| row.coeff(i)).collect(),
    )
}

impl<P: Poly> Basis<P> {
    /// The basis `(1; m_ref mod m_j, ...)` and `(0; m_j)`, which is reduced for a heavy fold.
    /// Each column is moved up by its shift, so that one bound serves them all.
    pub fn new(reference: &P, others: &[&P], shifts: &[usize]) -> Self {
        let (field, columns) = (reference.field(), others.len());
        let residues: Vec<P> = others
            .iter()
            .zip(shifts)
            .map(|(&modulus, &shift)| div_rem(reference, modulus).1.shifted(shift))
            .collect();
        let head = Row { fold: P::one(field), rest: interleave(&residues, P::zero(field)) };
        let pivot = |(column, &modulus): (usize, &&P)| {
            let rest = if columns == 1 {
                modulus.shifted(shifts[0])
            } else {
                let places = (column + shifts[column] * columns..).step_by(columns);
                P::from_terms(field, &places.zip(modulus.coeffs()).collect::<Vec<_>>())
            };
            Pivot::new(Row { fold: P::zero(field), rest })
        };
        Self {
            head,
            pivots: others.iter().enumerate().map(pivot).collect(),
            duals: Vec::new(),
            fold_degree: 0,
            records: Vec::new(),
        }
    }

    /// Makes a basis that is not yet reduced keep track of its inverse, for [`Self::duals`].
    pub fn with_duals(mut self) -> Self {
        let field = self.head.fold.field();
        let units = (0..self.pivots.len()).map(|column| P::monomial(field, column));
        self.duals = units.chain([P::zero(field)]).collect();
        self
    }

    /// Makes a basis that is not yet reduced good only for its `records`, which halves the work.
    pub fn without_folds(mut self) -> Self {
        self.head.fold = P::zero(self.head.fold.field());
        self
    }

    /// The fold of each row, with the head last.
    pub fn folds(&self) -> impl Iterator<Item = &P> {
        self.pivots.iter().map(|pivot| &pivot.row.fold).chain([&self.head.fold])
    }

    /// How `(0; m_j)` for this column is made up of the rows, in the order of [`Self::folds`].
    pub fn duals(&self, column: usize) -> impl Iterator<Item = P> {
        self.duals.iter().map(move |dual| column_of(dual, column, self.pivots.len()))
    }

    pub fn head_fold(&self) -> &P {
        &self.head.fold
    }

    /// The highest degree in the head's other columns, unless all are zero.
    pub fn head_residue_degree(&self) -> Option<usize> {
        self.head.rest.size().checked_sub(1).map(|index| index / self.pivots.len())
    }

    /// Reduces the first basis for an order in which x^i in the fold weighs like x^(i + weight) in
    /// the other columns, and loses ties.
    pub fn reduce(&mut self, weight: isize) {
        let (columns, size) =
            (self.pivots.len(), self.pivots.iter().map(|pivot| pivot.row.rest.size()).max());
        if columns == 1 {
            self.reduce_by_euclid(weight);
        } else if halving_pays::<P>(columns, size.unwrap_or(0)) {
            self.reduce_by_halves(weight);
        } else if columns >= LAYERED_COLUMNS.get() && Narrow::suits(self.head.fold.field()) {
            self.reduce_by_levels(weight);
        } else {
            self.reduce_by_terms(weight);
        }
    }

    /// The degree of the head's other columns, unless it leads in the fold.
    #[inline]
    fn level_to_cancel(&self, weight: isize) -> Option<usize> {
        self.head_residue_degree()
            .filter(|&level| level as isize >= self.fold_degree as isize + weight)
    }

    /// Mulders and Storjohann's algorithm. The pivots lead in their own columns from the start, so
    /// only the head can collide.
    pub(super) fn reduce_by_terms(&mut self, weight: isize) {
        let (field, columns) = (self.head.fold.field(), self.pivots.len());
        while let Some(level) = self.level_to_cancel(weight) {
            let column = self.head.rest.degree() - level * columns;
            if self.pivots[column].row.rest.size() > self.head.rest.size() {
                self.swap_with(column);
            }
            let pivot = &self.pivots[column];
            let (scale, shift) = (
                field.mul(self.head.rest.lead(), pivot.cancel),
                (self.head.rest.size() - pivot.row.rest.size()) / columns,
            );
            self.head.add_scaled(scale, shift, &pivot.row, columns);
            self.update_duals(scale, shift, column);
        }
    }

    /// Follows the addition of a multiple of a pivot to the head.
    #[inline]
    fn update_duals(&mut self, scale: u64, shift: usize, column: usize) {
        if let Some((head, pivots)) = self.duals.split_last_mut() {
            pivots[column].add_scaled(head.field().neg(scale), shift * self.pivots.len(), head);
        }
    }

    /// Makes the head the pivot of `column`, whose degree is higher, and that the head.
    fn swap_with(&mut self, column: usize) {
        let (field, columns) = (self.head.fold.field(), self.pivots.len());
        let pivot = &mut self.pivots[column];
        self.records.push((self.fold_degree, self.head.rest.degree() / columns));
        self.fold_degree += (pivot.row.rest.size() - self.head.rest.size()) / columns;
        std::mem::swap(&mut pivot.row, &mut self.head);
        pivot.cancel = field.neg(field.inv(pivot.row.rest.lead()));
        if !self.duals.is_empty() {
            self.duals.swap(column, columns);
        }
    }

    /// The same from the first basis of one column, by half-gcd. The rows are `(s_i; r_i)`.
    fn reduce_by_euclid(&mut self, weight: isize) {
        let rows = [&self.pivots[0].row, &self.head];
        // deg s_(i+1) + deg r_i is the degree of the modulus, so the rows meet about halfway.
        let halfway = (rows[0].rest.size().saturating_add_signed(weight)) / 2;
        let folds = vec![rows.map(|row| row.fold.clone())];
        let mut euclid = Euclid::new(rows.map(|row| row.rest.clone()), folds).run_to(halfway);
        while !leads_in_fold(
            &euclid.followers[0][1],
            euclid.remainders[1].size().checked_sub(1),
            weight,
        ) {
            euclid.step();
        }
        let ([s, t], [a, b]) = (euclid.followers.remove(0), euclid.remainders);
        if !self.duals.is_empty() {
            // Each step turns the determinant's sign, and (0; m) = ±(t * (s; a) - s * (t; b)).
            let even = euclid.quotient_degrees.len().is_multiple_of(2);
            self.duals = if even {
                vec![t.clone(), s.clone().negated()]
            } else {
                vec![t.clone().negated(), s.clone()]
            };
        }
        self.pivots[0] = Pivot::new(Row { fold: s, rest: a });
        self.head = Row { fold: t, rest: b };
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
