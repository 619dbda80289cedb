//! The same reduction by divide and conquer, for a few long columns.
//!
//! Each row is moved up until all have their top level at one degree. A step then cancels the head's
//! top level and moves the head up by one. The next n steps depend only on the top n levels, so they
//! are worked out on those, and applied to the rest as one matrix.

use itertools::{Itertools, iproduct};

use super::{Basis, Pivot, Row, column_of, interleave};
use crate::field::Field;
use crate::poly::Poly;

/// This many steps are taken one at a time.
const LEAF_STEPS: usize = 96;

/// The rows are the pivots and then the head, and a matrix lists its entries row by row.
struct Halving<'a> {
    field: Field,
    columns: usize,
    /// The true degree of each row's top level.
    degrees: Vec<isize>,
    fold_degree: usize,
    records: &'a mut Vec<(usize, usize)>,
    inverts: bool,
}

/// What some steps do to the rows, and if wanted, x to the number of steps times its inverse.
struct Steps<P> {
    forward: Vec<P>,
    backward: Vec<P>,
}

/// `f * x^shift`, less any terms of negative degree.
fn moved<P: Poly>(f: &P, shift: isize) -> P {
    if shift < 0 { f.high(shift.unsigned_abs()) } else { f.shifted(shift as usize) }
}

/// That of a 3 by 3 matrix, which is far cheaper than following the inverse step by step.
fn adjugate<P: Poly>(matrix: &[P], negated: bool) -> Vec<P> {
    let at = |i: usize, j: usize| &matrix[i % 3 * 3 + j % 3];
    let cofactor = |(j, i): (usize, usize)| {
        let minor = P::matrix_product(
            &[at(i + 1, j + 1), &at(i + 1, j + 2).clone().negated()],
            &[at(i + 2, j + 2), at(i + 2, j + 1)],
            2,
        )
        .remove(0);
        if negated { minor.negated() } else { minor }
    };
    iproduct!(0..3, 0..3).map(cofactor).collect()
}

impl Halving<'_> {
    fn product<P: Poly>(&self, left: &[P], right: &[P]) -> Vec<P> {
        if left.is_empty() {
            return Vec::new();
        }
        P::matrix_product(&left.iter().collect_vec(), &right.iter().collect_vec(), self.columns + 1)
            .into_vec()
    }

    /// Takes `count` steps on the top `count` levels of the rows.
    fn advance<P: Poly>(&mut self, levels: Vec<P>, count: usize) -> Steps<P> {
        if count <= LEAF_STEPS {
            return self.one_by_one(&levels, count);
        }
        let half = count / 2;
        let first =
            self.advance(levels.iter().map(|entry| entry.high(count - half)).collect(), half);
        // The steps reach only as far down as their own degree, so the levels below that can go.
        let cut = half + 1 - first.forward.iter().map(P::size).max().unwrap_or(0);
        let reached = levels.into_iter().map(|entry| entry.high(cut)).collect_vec();
        let rest = self
            .product(&first.forward, &reached)
            .into_iter()
            .map(|entry| entry.high(half - cut))
            .collect();
        let second = self.advance(rest, count - half);
        Steps {
            forward: self.product(&second.forward, &first.forward),
            backward: self.product(&first.backward, &second.backward),
        }
    }

    fn one_by_one<P: Poly>(&mut self, levels: &[P], count: usize) -> Steps<P> {
        let (field, columns, side) = (self.field, self.columns, self.columns + 1);
        let unit = |index: usize| P::monomial(field, index);
        // A row's `fold` holds its row of the steps. That, and each column of the inverse, is interleaved.
        let row = |(i, entries): (usize, &[P])| Row {
            fold: unit(i),
            rest: interleave(entries, P::zero(field)),
        };
        let mut rows = levels.chunks(columns).enumerate().map(row).collect_vec();
        let mut inverse =
            (0..side).filter(|_| self.inverts).map(|i| unit(count * side + i)).collect_vec();
        let (head, pivots) = rows.split_last_mut().expect("there is a head");
        let cancel = |row: &Row<P>| field.neg(field.inv(row.rest.lead()));
        let mut cancels = pivots.iter().map(cancel).collect_vec();
        for _ in 0..count {
            while let Some(column) = head.rest.size().checked_sub((count - 1) * columns + 1) {
                if self.degrees[column] > self.degrees[columns] {
                    self.records.push((self.fold_degree, self.degrees[columns] as usize));
                    self.fold_degree += (self.degrees[column] - self.degrees[columns]) as usize;
                    self.degrees.swap(column, columns);
                    std::mem::swap(head, &mut pivots[column]);
                    cancels[column] = cancel(&pivots[column]);
                    if self.inverts {
                        inverse.swap(column, columns);
                    }
                }
                let scale = field.mul(head.rest.lead(), cancels[column]);
                head.add_scaled(scale, 0, &pivots[column], columns);
                if let Some((last, others)) = inverse.split_last_mut() {
                    others[column].add_scaled(field.neg(scale), 0, last);
                }
            }
            *head = Row { fold: head.fold.shifted(side), rest: head.rest.shifted(columns) };
            self.degrees[columns] -= 1;
            if let Some(last) = inverse.last_mut() {
                *last = last.high(side);
            }
        }
        Steps {
            forward: iproduct!(&rows, 0..side)
                .map(|(row, j)| column_of(&row.fold, j, side))
                .collect(),
            backward: iproduct!(0..side, &inverse)
                .map(|(i, column)| column_of(column, i, side))
                .collect(),
        }
    }
}

impl<P: Poly> Basis<P> {
    /// [`Self::reduce`], for two columns or more.
    pub(in crate::crt) fn reduce_by_halves(&mut self, weight: isize) {
        let (field, columns, side) =
            (self.head.fold.field(), self.pivots.len(), self.pivots.len() + 1);
        let mut before = self
            .pivots
            .iter()
            .map(|pivot| (pivot.row.rest.degree() / columns) as isize)
            .collect_vec();
        let top = before.iter().copied().max().unwrap_or(0);
        before.push(top - 1);
        let Ok(count @ 1..) = usize::try_from(top - weight) else { return };

        // Each row's columns and then its fold, with its top level at `top`.
        let mut entries = Vec::new();
        for (row, &degree) in
            self.pivots.iter().map(|pivot| &pivot.row).chain([&self.head]).zip(&before)
        {
            let own = (0..columns)
                .map(|column| column_of(&row.rest, column, columns))
                .chain([row.fold.clone()]);
            entries.extend(own.map(|entry| moved(&entry, top - degree)));
        }
        let levels = entries
            .chunks(side)
            .flat_map(|row| &row[..columns])
            .map(|entry| moved(entry, count as isize - 1 - top))
            .collect();
        let (records, inverts) = (&mut self.records, !self.duals.is_empty() && side > 3);
        let mut halving =
            Halving { field, columns, degrees: before.clone(), fold_degree: 0, records, inverts };
        let Steps { forward, mut backward } = halving.advance(levels, count);
        if side == 3 && !self.duals.is_empty() {
            // The determinant is x^count, and changes its sign with each swap.
            backward = adjugate(&forward, halving.records.len() % 2 == 1);
        }
        let (entries, after) = (halving.product(&forward, &entries), halving.degrees);
        self.fold_degree = halving.fold_degree;

        let mut rows = entries.chunks(side).zip(&after).map(|(row, degree)| {
            let mut own = row.iter().map(|entry| moved(entry, degree - top)).collect_vec();
            Row { fold: own.remove(columns), rest: interleave(&own, P::zero(field)) }
        });
        self.pivots = rows.by_ref().take(columns).map(Pivot::new).collect();
        self.head = rows.next().expect("the head comes last");
        for (i, dual) in self.duals.iter_mut().enumerate() {
            let entry =
                |j: usize| moved(&backward[j * side + i], before[j] - after[i] - count as isize);
            *dual = interleave(&(0..columns).map(entry).collect_vec(), P::zero(field));
        }
    }
}
