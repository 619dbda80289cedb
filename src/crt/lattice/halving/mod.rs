//! The sweep by divide and conquer, for a few long columns, after Giorgi, Jeannerod and Villard.
//!
//! The plain sweep reads and writes whole rows for every term that it cancels. Here each row is
//! first multiplied by the power of x that *aligns* it: all rows then have their top layer at one
//! degree. A *step* cancels the head's top layer and multiplies the head by x, which aligns it
//! again.
//!
//! The next n steps depend only on the top n layers. So `steps` works them out on those, and this
//! file applies them to the whole basis as one matrix.
//!
//! A matrix is a list of polynomials, row by row. Its rows are the pivots and then the head.
//!
//! The other terms and symbols are defined in `crt/lattice/mod.rs`.

mod steps;

use itertools::Itertools;

use self::steps::{AlignedSweep, matrix_product};
use super::basis::PolyBasis;
use super::row::{Pivot, Row, column_of, interleave};
use crate::poly::Poly;

/// The number of rows of a square matrix whose inverse is found by [`adjugate`]. That is far
/// cheaper than updating the inverse at each step.
const ADJUGATE_SIDE: usize = 3;

/// How the rows of a basis are aligned: row i is multiplied by `x^(top - degrees[i])`.
struct Alignment {
    /// The degree at which every aligned row has its top layer.
    top: isize,
    /// The true degree of each row's top layer. The head's top layer may be zero.
    degrees: Vec<isize>,
}

impl<P: Poly> PolyBasis<P> {
    /// Reduces B_0 of two columns or more in place, as [`Self::reduce`] describes.
    pub(super) fn reduce_by_halves(&mut self, fold_weight: isize) {
        debug_assert!(self.columns() >= 2);
        debug_assert!(self.exchanges.is_empty());
        let side = self.columns() + 1;
        let before = self.first_alignment();

        // Each step lowers the head's degree less that of its fold by one, and an exchange leaves
        // that difference alone. It starts at `top - 1`, and the sweep ends below `fold_weight`.
        if before.top <= fold_weight {
            return;
        }
        let count = (before.top - fold_weight) as usize;

        let aligned = self.aligned_matrix(&before);
        let layers = top_layers(&aligned, side, before.top, count);
        let tracks_inverse = self.duals.are_tracked() && side != ADJUGATE_SIDE;
        let mut sweep = AlignedSweep::new(self.field(), before.degrees.clone(), tracks_inverse);
        let steps = sweep.advance(layers, count);

        let after = Alignment { top: before.top, degrees: sweep.degrees };
        self.head_fold_degree = sweep.head_fold_degree;
        self.exchanges = sweep.exchanges;
        self.set_rows(&matrix_product(&steps.forward, &aligned, side), &after);
        if self.duals.are_tracked() {
            let backward = match steps.backward {
                Some(backward) => backward,
                None => backward_by_adjugate(&steps.forward, self.exchanges.len()),
            };
            self.set_duals(&backward, count, &before, &after);
        }
    }

    /// The alignment of B_0 with its highest pivot.
    fn first_alignment(&self) -> Alignment {
        let columns = self.columns();
        let mut degrees =
            self.pivots.iter().map(|pivot| pivot.row.top_degree(columns) as isize).collect_vec();
        let top = degrees.iter().copied().max().unwrap_or(0);
        // The head's entries are residues, so they are lower than the highest modulus.
        degrees.push(top - 1);
        Alignment { top, degrees }
    }

    /// The aligned rows as a square matrix, in which each has its entries and then its fold.
    fn aligned_matrix(&self, alignment: &Alignment) -> Vec<P> {
        let columns = self.columns();
        let mut matrix = Vec::new();
        for (row, &degree) in self.rows().zip(&alignment.degrees) {
            let shift = alignment.top - degree;
            for column in 0..columns {
                matrix.push(times_power_of_x(&column_of(&row.entries, column, columns), shift));
            }
            matrix.push(times_power_of_x(&row.fold, shift));
        }
        matrix
    }

    /// Replaces the pivots and the head by the aligned rows in `matrix`. This undoes
    /// [`Self::aligned_matrix`].
    fn set_rows(&mut self, matrix: &[P], alignment: &Alignment) {
        let field = self.field();
        let columns = self.columns();
        for (i, aligned) in matrix.chunks(columns + 1).enumerate() {
            let shift = alignment.degrees[i] - alignment.top;
            let entries =
                aligned[..columns].iter().map(|entry| times_power_of_x(entry, shift)).collect_vec();
            let fold = times_power_of_x(&aligned[columns], shift);
            let row = Row { fold, entries: interleave(field, &entries) };
            match self.pivots.get_mut(i) {
                Some(pivot) => *pivot = Pivot::new(row),
                None => self.head = row,
            }
        }
    }

    /// Replaces the duals by the V that follows from `backward`, which is x^count times the inverse
    /// of `count` steps on aligned rows.
    fn set_duals(&mut self, backward: &[P], count: usize, before: &Alignment, after: &Alignment) {
        let field = self.field();
        let columns = self.columns();
        let side = columns + 1;
        for (i, dual) in self.duals.vectors.iter_mut().enumerate() {
            let mut parts = Vec::with_capacity(columns);
            for j in 0..columns {
                // V_ji is the multiple of row i of B in row j of B_0, so the shift undoes the
                // alignment of both rows, and the factor x^count.
                let shift = before.degrees[j] - after.degrees[i] - count as isize;
                parts.push(times_power_of_x(&backward[j * side + i], shift));
            }
            *dual = interleave(field, &parts);
        }
    }
}

/// `poly * x^shift`, less any terms of negative degree.
fn times_power_of_x<P: Poly>(poly: &P, shift: isize) -> P {
    if shift < 0 { poly.high(shift.unsigned_abs()) } else { poly.shifted(shift as usize) }
}

/// The `count` layers from the degree `top` down of the matrix `aligned`, without its folds.
fn top_layers<P: Poly>(aligned: &[P], side: usize, top: isize, count: usize) -> Vec<P> {
    let shift = count as isize - 1 - top;
    let mut layers = Vec::new();
    for row in aligned.chunks(side) {
        let entries = &row[..side - 1];
        layers.extend(entries.iter().map(|entry| times_power_of_x(entry, shift)));
    }
    layers
}

/// x^n times the inverse of `forward`, the matrix of n steps with so many `exchanges` among them.
///
/// Each step multiplies the determinant by x, and each exchange changes its sign. So the result is
/// the adjugate, up to that sign.
fn backward_by_adjugate<P: Poly>(forward: &[P], exchanges: usize) -> Vec<P> {
    let adjugate = adjugate(forward);
    if exchanges.is_multiple_of(2) {
        adjugate
    } else {
        adjugate.into_iter().map(P::negated).collect()
    }
}

/// The transposed matrix of the cofactors of a 3 by 3 matrix.
fn adjugate<P: Poly>(matrix: &[P]) -> Vec<P> {
    debug_assert_eq!(matrix.len(), ADJUGATE_SIDE * ADJUGATE_SIDE);
    let mut adjugate = Vec::with_capacity(matrix.len());
    for j in 0..ADJUGATE_SIDE {
        for i in 0..ADJUGATE_SIDE {
            adjugate.push(cofactor(matrix, i, j));
        }
    }
    adjugate
}

/// The cofactor of row i and column j in a 3 by 3 matrix. The other rows and columns are taken in
/// cyclic order, which gives their minor the cofactor's sign.
fn cofactor<P: Poly>(matrix: &[P], i: usize, j: usize) -> P {
    let upper = &matrix[(i + 1) % ADJUGATE_SIDE * ADJUGATE_SIDE..];
    let lower = &matrix[(i + 2) % ADJUGATE_SIDE * ADJUGATE_SIDE..];
    let left = (j + 1) % ADJUGATE_SIDE;
    let right = (j + 2) % ADJUGATE_SIDE;
    // As a row times a column, the minor's two products can share one inverse transform.
    let row = [&upper[left], &upper[right].clone().negated()];
    let column = [&lower[right], &lower[left]];
    P::matrix_product(&row, &column, row.len()).remove(0)
}
