//! The same reduction for many columns, a *level* at a time: the terms of one degree in them all.
//!
//! The head's top level alone decides which multiples of the pivots cancel it. The rest of the head
//! then takes them all in one pass, which is bound by the speed of memory.

use itertools::Itertools;

use super::{Basis, Row};
use crate::poly::{Narrow, Poly};

/// A pivot's top level, and its fold and other columns in fewer bytes.
struct Summary<P> {
    top: P,
    fold: Narrow,
    rest: Narrow,
}

fn top_level<P: Poly>(row: &Row<P>, columns: usize) -> P {
    row.rest.high(row.rest.degree() / columns * columns)
}

impl<P: Poly> Summary<P> {
    fn new(row: &Row<P>, columns: usize) -> Self {
        Self {
            top: top_level(row, columns),
            fold: Narrow::new(&row.fold),
            rest: Narrow::new(&row.rest),
        }
    }
}

impl<P: Poly> Basis<P> {
    /// [`Self::reduce`], over a field that suits [`Narrow`].
    pub(in crate::crt) fn reduce_by_levels(&mut self, weight: isize) {
        let (field, columns) = (self.head.fold.field(), self.pivots.len());
        let mut summaries =
            self.pivots.iter().map(|pivot| Summary::new(&pivot.row, columns)).collect_vec();
        while let Some(level) = self.level_to_cancel(weight) {
            let (mut top, mut multiples) = (top_level(&self.head, columns), Vec::new());
            while let Some(column) = top.size().checked_sub(1)
                && let Some(shift) =
                    level.checked_sub(self.pivots[column].row.rest.degree() / columns)
            {
                let scale = field.mul(top.lead(), self.pivots[column].cancel);
                top.add_scaled(scale, 0, &summaries[column].top);
                self.update_duals(scale, shift, column);
                let Summary { fold, rest, .. } = &summaries[column];
                multiples.push(((scale, shift, fold), (scale, shift * columns, rest)));
            }
            let (folds, rests): (Vec<_>, Vec<_>) = multiples.into_iter().unzip();
            Narrow::add_to(&mut self.head.fold, &folds);
            Narrow::add_to(&mut self.head.rest, &rests);
            // What is left of the level leads in a column whose pivot is higher.
            if let Some(column) = top.size().checked_sub(1) {
                self.swap_with(column);
                summaries[column] = Summary::new(&self.pivots[column].row, columns);
            }
        }
    }
}
