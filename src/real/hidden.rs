//! The least gap between two values that errors can hide.

use itertools::Itertools;

use super::bounds::SAME_ERROR;
use super::lattice::{Basis, Visitor};
use super::metric::Form;
use super::periods::{Counts, least};
use crate::limits::MAX_PRECISION;
use crate::simd::Reals;
use crate::work::checkpoint;

/// A vector of the lattice that errors can hide.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hidden {
    pub(super) position: f64,
    pub(super) spread: f64,
    /// The range that it leaves.
    pub(super) gap: f64,
}

/// Looks for the hidden vector with the least gap.
struct Hunt<'a> {
    basis: &'a Basis,
    errors: &'a [f64],
    circular: bool,
    found: Option<Hidden>,
}

impl Hunt<'_> {
    fn consider(&mut self, vector: &Counts) {
        let (periods, vector) = (&self.basis.periods, &vector[..self.errors.len()]);
        let top = vector.iter().copied().max().unwrap_or(0);
        let (mut low, mut high, mut spread) = (f64::NEG_INFINITY, f64::INFINITY, 0f64);
        for (&entry, error) in vector.iter().zip(self.errors) {
            let below = periods.length(top.wrapping_sub(entry));
            (low, high) = (low.max(-below - 2.0 * error), high.min(2.0 * error - below));
            spread = spread.max(below);
        }
        let position = periods.length(top);
        let rounding = periods.rounding_at(position);
        let spread = if spread <= rounding { 0.0 } else { spread };
        let hides =
            spread == 0.0 || high - low > 4.0 * SAME_ERROR * least(self.errors) + 2.0 * rounding;
        let gap = if self.circular && spread > 0.0 { position + low } else { position };
        let is_better = |found: Hidden| {
            (gap + rounding < found.gap) || (gap - rounding <= found.gap && spread < found.spread)
        };
        if top > 0 && hides && position + high > 0.0 && self.found.is_none_or(is_better) {
            self.found = Some(Hidden { position, spread, gap });
        }
    }
}

impl Visitor for Hunt<'_> {
    /// Each of the moduli, and the axis, adds less than 1 to a hidden vector's squared length.
    fn radius(&self) -> f64 {
        self.errors.len() as f64 + 1.01
    }

    fn step(&mut self) {
        checkpoint(200);
    }

    fn line(&mut self, coordinates: &mut Reals, centre: f64, reach: f64) {
        for first in (centre - reach).ceil() as i64..=(centre + reach).floor() as i64 {
            self.step();
            coordinates[0] = first as f64;
            let mut vector = Counts::default();
            for (row, &times) in self.basis.rows[..self.errors.len()].iter().zip(&*coordinates) {
                for (sum, entry) in vector.iter_mut().zip(&row[..self.errors.len()]) {
                    *sum = sum.wrapping_add(entry.wrapping_mul((times as i64).into()));
                }
            }
            self.consider(&vector);
        }
    }
}

/// The hidden vector with the least gap, unless that is past the precision limit. The search looks
/// as far as `reach`, and doubles that until it finds one, so it never meets many.
pub(super) fn first_hidden(
    basis: &mut Basis,
    errors: &[f64],
    circular: bool,
    reach: &mut f64,
) -> Option<Hidden> {
    let weights = errors.iter().map(|error| 0.25 / (error * error)).collect_vec();
    loop {
        basis.reduce(Form::new(&weights, 1.0 / (*reach * *reach)));
        let mut hunt = Hunt { basis, errors, circular, found: None };
        basis.search(&Reals::default(), &mut hunt);
        if let Some(found) = hunt.found.filter(|found| found.gap <= *reach) {
            return Some(found);
        }
        if *reach > MAX_PRECISION * least(errors) {
            return None;
        }
        *reach *= 2.0;
    }
}
