//! The gaps that errors can hide, the table of best ranges, and the choice of bounds under it.

use std::fmt;

use itertools::Itertools;

use super::lattice::{Basis, Form, Visitor};
use super::periods::{Counts, Periods, least};
use crate::limits::MAX_PRECISION;
use crate::simd::Reals;
use crate::work::checkpoint;
use crate::{Error, Result};

/// Bounds come as floats, so two that are this close, as a share of their size, are one.
const SAME_ERROR: f64 = 1e-12;
const SAME_RANGE: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Debug, PartialEq)]
pub struct RealBounds {
    /// The error in each residue is strictly below its entry.
    pub errors: Vec<f64>,
    pub range: f64,
}

impl RealBounds {
    /// The bound on errors, if it is the same for every residue.
    pub fn common_error(&self) -> Option<f64> {
        self.errors.iter().copied().all_equal_value().ok()
    }
}

fn shown(errors: &[f64]) -> String {
    if errors.iter().all_equal() {
        format!("max_error={:?}", errors[0])
    } else {
        format!("max_error={errors:?}")
    }
}

impl fmt::Display for RealBounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, dynamic_range={:?})", shown(&self.errors), self.range)
    }
}

/// How a caller asks for bounds. All numbers are positive and finite.
pub enum Asked {
    Level(i64),
    Errors(Vec<f64>),
    Range(f64),
    Both(RealBounds),
}

/// A vector of the lattice that errors can hide.
#[derive(Clone, Copy, Debug)]
struct Hidden {
    position: f64,
    spread: f64,
    /// The range that it leaves.
    gap: f64,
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
fn first_hidden(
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

    fn equal(&self, error: f64, range: f64) -> RealBounds {
        RealBounds { errors: vec![error; self.periods.count], range }
    }

    /// `(max_error, range)` at each record that allows a longer range than the one before it.
    fn corners(&self) -> impl Iterator<Item = ((f64, f64), Hidden)> {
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

    fn for_errors(&self, errors: Vec<f64>) -> Option<RealBounds> {
        let range = self.witness(&errors).min(MAX_PRECISION * least(&errors));
        (range > 0.0).then_some(RealBounds { errors, range })
    }

    fn for_range(&self, range: f64) -> Option<RealBounds> {
        let allowed = |((error, longest), next): ((f64, f64), Hidden)| {
            let short_of = (next.position - range) / 2.0;
            let can_give_way = self.circular && next.spread > 0.0 && short_of > next.spread / 4.0;
            if range <= longest * (1.0 + SAME_RANGE) {
                return Some(error);
            }
            (can_give_way && range <= MAX_PRECISION * short_of.min(error)).then_some(short_of)
        };
        self.corners().find_map(allowed).map(|error| self.equal(error, range))
    }

    pub fn choose(&self, asked: Asked) -> Result<RealBounds> {
        let levels = self.levels();
        let at = |(error, range): (f64, f64)| self.equal(error, range);
        let (longest, widest) = (at(levels[0]), at(levels[levels.len() - 1]));
        let refusal = |asked: String, nearest: &[RealBounds]| Error::Infeasible {
            asked,
            nearest: nearest.iter().dedup().join(" or "),
        };
        match asked {
            Asked::Level(level) => {
                let corner =
                    usize::try_from(level).ok().and_then(|n| levels.get(n.checked_sub(1)?));
                corner.copied().map(at).ok_or(Error::NoSuchLevel { level, count: levels.len() })
            }
            Asked::Errors(errors) => {
                self.for_errors(errors.clone()).ok_or_else(|| refusal(shown(&errors), &[widest]))
            }
            Asked::Range(range) => self.for_range(range).ok_or_else(|| {
                let (asked, lcm) = (format!("dynamic_range={range:?}"), self.lcm());
                if range > lcm {
                    refusal(format!("{asked}, which is past the lcm, {lcm:?},"), &[longest])
                } else {
                    Error::PrecisionLimit(format!("{asked}, which is beyond {longest},"))
                }
            }),
            Asked::Both(bounds) => {
                let best = self.for_errors(bounds.errors.clone());
                if best.as_ref().is_some_and(|best| bounds.range <= best.range * (1.0 + SAME_RANGE))
                {
                    return Ok(bounds);
                }
                if bounds.range > MAX_PRECISION * least(&bounds.errors)
                    && bounds.range <= self.lcm()
                {
                    return Err(Error::PrecisionLimit(bounds.to_string()));
                }
                let cause =
                    if bounds.range > self.lcm() { ", whose range is past the lcm," } else { "" };
                let nearest =
                    [best.unwrap_or(widest), self.for_range(bounds.range).unwrap_or(longest)];
                Err(refusal(format!("{bounds}{cause}"), &nearest))
            }
        }
    }
}

/// The decimal of 14 digits that is within `rounding` of `value`, if there is one.
fn tidied(value: f64, rounding: f64) -> f64 {
    let short = format!("{value:.13e}").parse().unwrap_or(value);
    if (short - value).abs() <= rounding { short } else { value }
}
