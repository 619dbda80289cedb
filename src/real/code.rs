//! Real moduli at one choice of bounds: what Python calls `RealCRT`.

use std::sync::Arc;

use super::bounds::RealBounds;
use super::choice::Asked;
use super::periods::{Periods, least};
use super::plan::Plan;
use super::range::RealRange;
use super::sample::{Rule, Sample};
use super::table::Table;
use super::window::Window;
use crate::limits::{MAX_PERIODS, MAX_PRECISION};
use crate::simd::{Guess, Reals};
use crate::work::Cache;
use crate::{Error, Result};

const CACHE_BYTES: usize = 16 << 20;

/// The bits of each modulus's weight, which are 0 where its residue is lost.
pub(super) type Key = [u64; MAX_PERIODS];

/// What the vector kernel needs for one set of weights.
pub(super) struct Shortcut {
    pub guess: Guess,
    /// A folding in the window whose weighted squares are below this is the best.
    pub reach: f64,
}

pub struct RealCode {
    periods: Periods,
    table: Table,
    bounds: RealBounds,
    range: RealRange,
    plans: Cache<Key, Plan>,
    shortcuts: Cache<Key, Shortcut>,
}

impl RealCode {
    pub fn new(periods: Periods, asked: Asked, start: f64, circular: bool) -> Result<Self> {
        // Errors that do not wrap gain their longer range only from folds that start at 0.
        let circular = circular || start != 0.0;
        let table = Table::new(periods.clone(), circular);
        let bounds = table.choose(asked)?;
        if start.abs() > 4.0 * MAX_PRECISION * least(&bounds.errors)
            || start + bounds.range == start
        {
            return Err(Error::PrecisionLimit(format!("start={start:?}, with {bounds},")));
        }
        let (plans, shortcuts) = (Cache::new(CACHE_BYTES), Cache::new(CACHE_BYTES));
        let range = RealRange::new(start, &bounds, &table);
        Ok(Self { periods, table, bounds, range, plans, shortcuts })
    }

    pub fn moduli(&self) -> &[f64] {
        self.periods.moduli()
    }

    pub fn bounds(&self) -> &RealBounds {
        &self.bounds
    }

    pub fn range(&self) -> &RealRange {
        &self.range
    }

    pub fn start(&self) -> f64 {
        self.range.start
    }

    pub fn lcm(&self) -> f64 {
        self.range.lcm
    }

    /// Whether errors may wrap a residue around its modulus.
    pub fn is_circular(&self) -> bool {
        self.range.is_circular
    }

    pub fn levels(&self) -> Vec<(f64, f64)> {
        self.table.levels()
    }

    pub fn level(&self) -> Option<usize> {
        self.table.level_of(&self.bounds)
    }

    /// The least gap that errors can hide.
    pub fn witness(&self) -> Result<f64> {
        let gap = Some(self.table.witness(&self.bounds.errors)).filter(|gap| gap.is_finite());
        gap.ok_or_else(|| Error::PrecisionLimit("the least gap that errors can hide".to_owned()))
    }

    pub(super) fn window(&self, rule: Rule) -> Window {
        let closed = self.range.is_whole_lcm && rule != Rule::Largest { circular: false };
        Window::new(self.range.start, self.range.length, closed, self.periods.greatest())
    }

    pub(super) fn plan(&self, key: &Key) -> Arc<Plan> {
        self.plans.get_or_build(key, || {
            let present = || (0..self.periods.count).filter(|&j| key[j] != 0);
            let weights: Vec<f64> = present().map(|j| f64::from_bits(key[j])).collect();
            let plan =
                Plan::new(self.periods.subset(present()), &weights, self.window(Rule::Squares));
            (plan, size_of::<Plan>())
        })
    }

    pub(super) fn shortcut(&self, weights: &Reals) -> Arc<Shortcut> {
        let key = weights.map(f64::to_bits);
        self.shortcuts.get_or_build(&key, || {
            let guess = self.plan(&key).guess(self.window(Rule::Squares));
            (Shortcut { guess, reach: self.reach(weights) }, size_of::<Shortcut>())
        })
    }

    /// The square of half the least distance between two foldings in the window. That distance is
    /// the second best cost of zero residues, over all the gaps that the window has.
    fn reach(&self, weights: &Reals) -> f64 {
        let Periods { count, moduli, .. } = self.periods;
        // A folding and its twin an lcm away cost the same, so neither can beat the other.
        let closed = self.range.is_nearly_whole_lcm;
        let range = if closed { self.range.lcm } else { self.range.length };
        let window = Window::new(0.0, range, closed, self.periods.greatest());
        let residues = Reals::default();
        let zero =
            Sample { count, moduli, residues, scales: *weights, rule: Rule::Squares, window };
        let (plan, mut best) =
            (Plan::new(self.periods.clone(), &weights[..count], window), Vec::new());
        plan.search(&zero, 2, f64::INFINITY, &mut best);
        if best.is_empty() {
            return 0.0;
        }
        let halves = (0..count).map(|j| weights[j] * (moduli[j] / 2.0).powi(2));
        let squares =
            halves.chain(best.get(1).map(|second| second.cost)).fold(f64::INFINITY, f64::min);
        (0.499 * squares.sqrt() - 4.0 * plan.noise()).max(0.0).powi(2)
    }
}
