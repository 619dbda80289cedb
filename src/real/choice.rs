//! The choice of bounds under the table.

use itertools::Itertools;

use super::bounds::{RealBounds, SAME_RANGE, shown};
use super::hidden::Hidden;
use super::periods::least;
use super::table::Table;
use crate::limits::MAX_PRECISION;
use crate::{Error, Result};

/// How a caller asks for bounds. All numbers are positive and finite.
pub enum Asked {
    Level(i64),
    Errors(Vec<f64>),
    Range(f64),
    Both(RealBounds),
}

impl Table {
    fn equal(&self, error: f64, range: f64) -> RealBounds {
        RealBounds { errors: vec![error; self.periods().count], range }
    }

    fn for_errors(&self, errors: Vec<f64>) -> Option<RealBounds> {
        let range = self.witness(&errors).min(MAX_PRECISION * least(&errors));
        (range > 0.0).then_some(RealBounds { errors, range })
    }

    fn for_range(&self, range: f64) -> Option<RealBounds> {
        let allowed = |((error, longest), next): ((f64, f64), Hidden)| {
            let short_of = (next.position - range) / 2.0;
            let can_give_way =
                self.is_circular() && next.spread > 0.0 && short_of > next.spread / 4.0;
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
