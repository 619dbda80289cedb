//! The table of best ranges.

use itertools::Itertools;

use super::bounds::{RealBounds, SAME_ERROR, SAME_RANGE};
use super::hidden::{Hidden, first_hidden};
use super::lattice::Basis;
use super::periods::Periods;
use crate::limits::MAX_PRECISION;

/// The records of falling spread as the position rises.
pub struct Table {
    periods: Periods,
    circular: bool,
    /// The last has spread 0, or else lies past the precision limit, at infinity.
    records: Vec<Hidden>,
}

impl Table {
    pub fn new(periods: Periods, circular: bool) -> Self {
        let (mut basis, mut reach) = (Basis::new(periods.clone()), periods.least());
        let mut last = Hidden { position: reach, spread: reach, gap: reach };
        let mut records = vec![last];
        while last.spread > 0.0 {
            let errors = vec![last.spread / 4.0; periods.count];
            let past = Hidden { position: f64::INFINITY, spread: 0.0, gap: f64::INFINITY };
            let is_hopeless = last.position > MAX_PRECISION * last.spread;
            let next = (!is_hopeless).then(|| first_hidden(&mut basis, &errors, false, &mut reach));
            last = next.flatten().unwrap_or(past);
            last.position = tidied(last.position, periods.rounding_at(last.position));
            records.push(last);
        }
        Self { periods, circular, records }
    }

    pub fn periods(&self) -> &Periods {
        &self.periods
    }

    /// Whether the table is for errors that may wrap a residue around its modulus.
    pub fn is_circular(&self) -> bool {
        self.circular
    }

    /// The lcm, which is infinite past the precision limit.
    pub fn lcm(&self) -> f64 {
        self.records[self.records.len() - 1].position
    }

    pub fn is_lcm(&self, range: f64) -> bool {
        (range - self.lcm()).abs() <= SAME_RANGE * range
    }

    fn gap_before(&self, next: Hidden, error: f64) -> f64 {
        if self.circular && next.spread > 0.0 { next.position - 2.0 * error } else { next.position }
    }

    /// `(max_error, range)` at each record that allows a longer range than the one before it.
    pub(super) fn corners(&self) -> impl Iterator<Item = ((f64, f64), Hidden)> {
        let mut longest = 0.0;
        self.records.windows(2).filter_map(move |pair| {
            let error = pair[0].spread / 4.0;
            let range = self.gap_before(pair[1], error).min(MAX_PRECISION * error);
            let is_longer = range > longest;
            longest = range.max(longest);
            is_longer.then_some(((error, range), pair[1]))
        })
    }

    /// `(max_error, range)` of each level, from the full range down.
    pub fn levels(&self) -> Vec<(f64, f64)> {
        let (greatest, mut corners) = (self.periods.greatest(), self.corners().collect_vec());
        corners.reverse();
        let beyond = |next: &Hidden| next.position > greatest * (1.0 + SAME_RANGE);
        let count = corners.iter().take_while(|(_, next)| beyond(next)).count().max(1);
        corners[..count].iter().map(|corner| corner.0).collect()
    }

    pub fn level_of(&self, bounds: &RealBounds) -> Option<usize> {
        let error = bounds.common_error()?;
        let is_same = |&(own, range): &(f64, f64)| {
            (own - error).abs() <= SAME_ERROR * own + self.periods.rounding_at(range)
                && (range - bounds.range).abs() <= SAME_RANGE * range
        };
        self.levels().iter().position(is_same).map(|index| index + 1)
    }

    /// The least gap that `errors` can hide: 0 if they are too large, and infinite past the limit.
    pub fn witness(&self, errors: &[f64]) -> f64 {
        if errors.iter().all_equal() {
            let hides = |record: &Hidden| {
                let margin =
                    4.0 * SAME_ERROR * errors[0] + 2.0 * self.periods.rounding_at(record.position);
                record.spread == 0.0 || 4.0 * errors[0] - record.spread > margin
            };
            return match self.records.iter().position(hides) {
                Some(next @ 1..) => self.gap_before(self.records[next], errors[0]),
                _ => 0.0,
            };
        }
        if errors.iter().zip(self.periods.moduli()).any(|(error, modulus)| 2.0 * error >= *modulus)
        {
            return 0.0;
        }
        // Smaller errors hide no more, and far smaller ones would only strain the floats.
        let floor = self.periods.least() / (MAX_PRECISION * 1024.0);
        let errors = errors.iter().map(|error| error.max(floor)).collect_vec();
        let (mut basis, mut reach) = (Basis::new(self.periods.clone()), self.periods.least());
        match first_hidden(&mut basis, &errors, self.circular, &mut reach) {
            Some(found) if found.spread == 0.0 && self.lcm().is_finite() => self.lcm(),
            found => found.map_or(f64::INFINITY, |found| found.gap.max(0.0)),
        }
    }
}

/// The decimal of 14 digits that is within `rounding` of `value`, if there is one.
fn tidied(value: f64, rounding: f64) -> f64 {
    let short = format!("{value:.13e}").parse().unwrap_or(value);
    if (short - value).abs() <= rounding { short } else { value }
}
