//! Real moduli at one choice of bounds: what Python calls `RealCRT`.
//!
//! A code also caches its *plans*, the reduced bases of `real/plan.rs`. `real/mod.rs` defines
//! folding, window, cost, squares, gap, level and twins. Numbered results are those of
//! `docs/theory-real.md`.

use std::sync::Arc;

use super::bounds::{ErrorModel, RealBounds};
use super::cells::CellPlan;
use super::choice::{Asked, choose_bounds};
use super::guess::FoldingGuesser;
use super::periods::{Periods, Reals, least};
use super::plan::SearchPlan;
use super::range::RealRange;
use super::sample::CostRule;
use super::separation::{Separation, separation};
use super::sigmas::{sigma_unit, sigma_weight};
use super::table::{RealLevel, RealTable};
use super::window::{Prior, Window, WindowEnds};
use crate::limits::{MAX_PERIODS, MAX_PRECISION};
use crate::work::Cache;
use crate::{Error, Result};

/// The most bytes in a code's cache of tables of cells. It is a rough budget, for two dozen of the
/// largest.
const CELL_CACHE_BYTES: usize = 64 << 20;
/// The most bytes in each of a code's other caches. It is a rough budget, for some thousands of
/// plans.
const CACHE_BYTES: usize = 16 << 20;
/// The most that the start may be from 0, in error bounds. Neighbouring floats there are up to
/// 1/64 of a bound apart.
const MAX_START: f64 = 4.0 * MAX_PRECISION;
/// A folding is surely the best within this share of the least distance between two foldings. It is
/// a half, less a rough margin for rounding.
const SURE_SHARE: f64 = 0.499;
/// The least distance is also cut by this many times the rounding of a length, as a rough margin.
const SURE_ROUNDINGS: f64 = 4.0;

/// The bits of each modulus's weight, which are 0 where its residue is lost.
pub(super) type WeightKey = [u64; MAX_PERIODS];

/// What a search plan is made for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct PlanKey {
    pub weights: WeightKey,
    /// The window is at most as long as the range after it is halved so often.
    pub halvings: u32,
}

/// What a table of cells is made for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CellKey {
    weights: WeightKey,
    /// The bits of the window's start and end.
    ends: [u64; 2],
}

/// What the guess needs for one set of weights.
pub(super) struct GuessPlan {
    pub guesser: FoldingGuesser,
    /// A folding in the window whose weighted squares are below this is the best.
    pub sure_cost: f64,
}

pub struct RealCode {
    table: RealTable,
    bounds: RealBounds,
    range: RealRange,
    search_plans: Cache<PlanKey, SearchPlan>,
    cell_plans: Cache<CellKey, CellPlan>,
    guess_plans: Cache<WeightKey, GuessPlan>,
}

impl RealCode {
    pub fn new(periods: Periods, asked: Asked, start: f64, model: ErrorModel) -> Result<Self> {
        // Errors that do not wrap gain their longer range only from folds that start at 0.
        let model = if start == 0.0 { model } else { ErrorModel::Circular };
        let table = RealTable::new(periods, model);
        let bounds = choose_bounds(&table, asked)?;

        let rounds_errors_away = start.abs() > MAX_START * least(&bounds.errors);
        let rounds_range_away = start + bounds.range == start;
        if rounds_errors_away || rounds_range_away {
            return Err(Error::StartPrecision(format!("start={start:?}, with {bounds},")));
        }
        Ok(Self {
            range: RealRange::new(start, &bounds, &table),
            table,
            bounds,
            search_plans: Cache::new(CACHE_BYTES),
            cell_plans: Cache::new(CELL_CACHE_BYTES),
            guess_plans: Cache::new(CACHE_BYTES),
        })
    }

    fn periods(&self) -> &Periods {
        self.table.periods()
    }

    pub fn moduli(&self) -> &[f64] {
        self.periods().moduli()
    }

    pub fn bounds(&self) -> &RealBounds {
        &self.bounds
    }

    pub fn range(&self) -> &RealRange {
        &self.range
    }

    /// The levels of the moduli, from the full range down.
    pub fn levels(&self) -> Vec<RealLevel> {
        self.table.levels()
    }

    /// The number, from 1, of the level that has this code's bounds.
    pub fn level(&self) -> Option<usize> {
        self.table.level_of(&self.bounds)
    }

    /// The level, with its number from 1, whose bound is the greatest multiple of the bound of the
    /// level before it. Only levels that tolerate `least_error` count. If none does, the result is
    /// the last level.
    ///
    /// Rounding splits one level of exact moduli into that level and many with tiny bounds, so this
    /// is the one that rounded moduli most likely stand for.
    pub fn level_after_greatest_step(&self, least_error: f64) -> (usize, RealLevel) {
        let levels = self.levels();
        let mut best_index = levels.len() - 1;
        let mut greatest_step = 0.0;
        for index in 1..levels.len() {
            let step = levels[index].max_error / levels[index - 1].max_error;
            if levels[index].max_error >= least_error && step > greatest_step {
                best_index = index;
                greatest_step = step;
            }
        }
        (best_index + 1, levels[best_index])
    }

    /// The least gap that errors can hide.
    pub fn witness(&self) -> Result<f64> {
        let gap = self.table.witness(&self.bounds.errors);
        if !gap.is_finite() {
            return Err(Error::PrecisionLimit("the least gap that errors can hide".to_owned()));
        }
        Ok(gap)
    }

    /// The bounds that the guaranteed decoder works with. A bound below the rounding of its own
    /// residue is raised to that, since no smaller error can be told from none.
    pub(super) fn decoded_bounds(&self) -> Reals {
        let window = self.window(CostRule::Squares);
        let mut bounds = Reals::default();
        for (j, &modulus) in self.moduli().iter().enumerate() {
            bounds[j] = self.bounds.errors[j].max(window.grain_of(modulus));
        }
        bounds
    }

    /// The whole range, as a decoder under `rule` searches it.
    #[inline]
    pub(super) fn window(&self, rule: CostRule) -> Window {
        // An error that does not wrap a residue cannot wrap the value either.
        let may_wrap = rule != CostRule::Largest { circular: false };
        let wraps = may_wrap && self.range.is_whole_lcm;
        let ends = if wraps { WindowEnds::Wrap } else { WindowEnds::Clip };
        Window::new(self.range.start, self.range.length, ends, self.periods().greatest())
    }

    /// The exact lcm of the moduli at these `indexes`. It is infinite if it is vast.
    pub(super) fn lcm_of(&self, indexes: &[usize]) -> f64 {
        self.periods().subset(indexes).exact_lcm()
    }

    /// The moduli that have a weight in `key`, and their weights.
    fn weighted_periods(&self, key: &WeightKey) -> (Periods, Vec<f64>) {
        let present: Vec<usize> = (0..self.periods().count).filter(|&j| key[j] != 0).collect();
        let weights = present.iter().map(|&j| f64::from_bits(key[j])).collect();
        (self.periods().subset(&present), weights)
    }

    /// The plan for `key`. It has only the moduli that are not lost.
    pub(super) fn search_plan(&self, key: &PlanKey) -> Arc<SearchPlan> {
        self.search_plans.get_or_build(key, || {
            let (periods, weights) = self.weighted_periods(&key.weights);
            let length = self.range.length * 0.5f64.powi(key.halvings as i32);
            let first_part = Prior { low: self.range.start, high: self.range.start + length };
            let window = self.window(CostRule::Squares).cut(first_part);
            (SearchPlan::new(periods, &weights, window), size_of::<SearchPlan>())
        })
    }

    /// The plan of a table for samples with these `weights`, whose windows lie in `window`.
    pub(super) fn cell_plan(&self, weights: &WeightKey, window: Window) -> Arc<CellPlan> {
        let key = CellKey { weights: *weights, ends: [window.start, window.end].map(f64::to_bits) };
        self.cell_plans.get_or_build(&key, || {
            let (periods, weights) = self.weighted_periods(weights);
            let plan = CellPlan::new(periods.moduli(), &weights, window);
            let bytes = plan.bytes();
            (plan, bytes)
        })
    }

    /// The guess's plan for samples that have all their residues, with these `weights`.
    pub(super) fn guess_plan(&self, weights: &Reals) -> Arc<GuessPlan> {
        let key = weights.map(f64::to_bits);
        self.guess_plans.get_or_build(&key, || {
            let search_plan = self.search_plan(&PlanKey { weights: key, halvings: 0 });
            let guesser = search_plan.guesser(self.window(CostRule::Squares));
            let sure_cost = self.sure_cost(&weights[..self.periods().count]);
            (GuessPlan { guesser, sure_cost }, size_of::<GuessPlan>())
        })
    }

    /// The d²/4 of result 5, or a little less. It is 0 if the search for d gives up.
    fn sure_cost(&self, weights: &[f64]) -> f64 {
        // A folding and its twin cost the same, so neither can beat the other.
        let leaves_out_twins = self.range.is_nearly_whole_lcm;
        let Some(found) = self.separation_by(weights, leaves_out_twins) else { return 0.0 };
        let sure_distance = SURE_SHARE * found.distance - SURE_ROUNDINGS * found.rounding;
        sure_distance.max(0.0).powi(2)
    }

    /// The least distance between two foldings in the range, in units of these positive `sigmas`.
    pub fn separation(&self, sigmas: &[f64]) -> Result<f64> {
        let unit = sigma_unit(sigmas);
        let weights: Vec<f64> = sigmas.iter().map(|&sigma| sigma_weight(sigma, unit)).collect();
        match self.separation_by(&weights, self.range.is_whole_lcm) {
            Some(found) => Ok(found.distance / unit),
            None => Err(Error::PrecisionLimit("the separation".to_owned())),
        }
    }

    fn separation_by(&self, weights: &[f64], leaves_out_twins: bool) -> Option<Separation> {
        // Around the circle of the lcm, no gap is longer than half of it.
        let longest_gap = if leaves_out_twins { self.range.lcm / 2.0 } else { self.range.length };
        separation(self.periods(), weights, longest_gap)
    }
}
