//! What a decoder looks for: the cost rule, the scale of each residue, and the result to pick.
//!
//! With sigmas a decoder gives the most likely value, and without them the value that *explains*
//! the residues, with every error within its bound. `real/mod.rs` defines sample, folding, cost,
//! prior and twins. Numbered results are those of `docs/theory-real.md`.

use std::sync::Arc;

use super::cells::CellPlan;
use super::code::{GuessPlan, RealCode, WeightKey};
use super::guess::GuessProof;
use super::periods::Reals;
use super::sample::{CostRule, Sample};
use super::shortlist::BestTwo;
use super::sigmas::{Sigmas, sigma_unit, sigma_weight};
use super::window::Window;
use crate::simd::Floats;

/// What all the samples of one call share.
pub struct Criterion<'a> {
    pub code: &'a RealCode,
    pub rule: CostRule,
    /// Whether each sample has its own sigmas.
    pub has_own_sigmas: bool,
    /// The scale of each residue: its bound, or the weight of its fixed or typical sigma.
    pub scales: Reals,
    /// The unit of the fixed sigmas, or 1 if there are none.
    pub sigma_unit: f64,
    /// The window of a sample without a prior.
    whole_window: Window,
}

impl<'a> Criterion<'a> {
    #[inline]
    pub fn new(code: &'a RealCode, sigmas: &Sigmas) -> Self {
        let count = code.moduli().len();
        let mut scales = Reals::default();
        let mut unit = 1.0;
        let rule = match sigmas {
            Sigmas::None => {
                scales = code.decoded_bounds();
                CostRule::Largest { circular: code.range().is_circular }
            }
            Sigmas::Fixed(sigmas) | Sigmas::Each(sigmas) => {
                unit = sigma_unit(&sigmas[..count]);
                for (scale, &sigma) in scales.iter_mut().zip(&sigmas[..count]) {
                    *scale = sigma_weight(sigma, unit);
                }
                CostRule::Squares
            }
        };
        Self {
            code,
            rule,
            has_own_sigmas: matches!(sigmas, Sigmas::Each(_)),
            scales,
            sigma_unit: unit,
            whole_window: code.window(rule),
        }
    }

    /// The fixed or typical weight of each residue in the lattice's metric.
    #[inline]
    pub fn weights(&self) -> Reals {
        let mut weights = Reals::default();
        for (weight, &scale) in weights.iter_mut().zip(&self.scales[..self.code.moduli().len()]) {
            *weight = self.rule.weight(scale);
        }
        weights
    }

    /// What proves a guess that `plan` makes.
    #[inline]
    pub fn guess_proof(&self, plan: &GuessPlan) -> GuessProof<'_> {
        let scales = &self.scales;
        let sure_cost = plan.sure_cost;
        match self.rule {
            CostRule::Largest { circular } => {
                let margin = self.whole_window.tolerance();
                GuessProof::WithinBounds { bounds: scales, margin, circular }
            }
            CostRule::Squares if self.has_own_sigmas => {
                GuessProof::OwnSigmas { typical_weights: scales, sure_cost }
            }
            CostRule::Squares => GuessProof::FixedWeights { weights: scales, sure_cost },
        }
    }

    /// The window from which a sample's own is cut. Where the range is the whole lcm, a prior may
    /// reach past its ends, and [`Self::in_range`] then brings the result back.
    #[inline]
    pub fn outer_window(&self, has_prior: bool) -> Window {
        let range = self.code.range();
        if has_prior && range.is_whole_lcm {
            self.whole_window.widened(range.length / 2.0)
        } else {
            self.whole_window
        }
    }

    /// The plan of the table for samples that have the residues at the indexes `present`.
    pub fn cell_plan(&self, present: &[usize], has_prior: bool) -> Arc<CellPlan> {
        // Only the ratios of the weights matter, so both rules share a table where those agree.
        let weights = self.weights();
        let mut key = WeightKey::default();
        for &j in present {
            key[j] = (weights[j] / weights[present[0]]).to_bits();
        }
        self.code.cell_plan(&key, self.outer_window(has_prior))
    }

    /// A `value` of the outer window, or its twin in the range.
    #[inline(always)]
    pub fn in_range<F: Floats>(&self, value: F, has_prior: bool) -> F {
        if has_prior && self.code.range().is_whole_lcm {
            self.code.window(CostRule::Squares).admit_each(value)
        } else {
            value
        }
    }

    /// Whether `sample` has lost none of its residues.
    #[inline(always)]
    fn has_every_residue<F: Floats, const N: usize>(&self, sample: &Sample<F, N>) -> bool {
        sample.residue_count() == self.code.moduli().len()
    }

    /// How many candidates [`Self::value`] looks at.
    #[inline(always)]
    pub fn wanted_for_value<F: Floats, const N: usize>(&self, sample: &Sample<F, N>) -> usize {
        if self.rule == CostRule::Squares && self.has_every_residue(sample) { 1 } else { 2 }
    }

    /// The cost below which a candidate counts for [`Self::value`].
    #[inline(always)]
    pub fn ceiling_for_value<F: Floats, const N: usize>(&self, sample: &Sample<F, N>) -> F {
        match self.rule {
            CostRule::Squares => sample.splat(f64::INFINITY),
            // A folding explains the residues at a cost below 1, and a grain more allows for
            // rounding.
            CostRule::Largest { .. } => sample.cost_rounding(1.0) + 1.0,
        }
    }

    /// The value of a sample with these `best` candidates, unless they [are
    /// twins](Self::are_twins). It is NaN if there is none, or if the sample is ambiguous.
    #[inline(always)]
    pub fn value<F: Floats, const N: usize>(&self, sample: &Sample<F, N>, best: &BestTwo<F>) -> F {
        let BestTwo { first, second } = *best;
        let is_ambiguous = match self.rule {
            CostRule::Squares if self.has_every_residue(sample) => return first.value,
            CostRule::Squares => {
                // The residues that are left may fit two values equally well.
                let lead = second.cost.sqrt() - first.cost.sqrt();
                lead.is_at_most(sample.distance_rounding())
            }
            CostRule::Largest { .. } => self.has_rival_within_bounds(sample, best),
        };
        F::select(is_ambiguous, sample.splat(f64::NAN), first.value)
    }

    /// Whether the second of the `best` foldings explains the residues as truly as the first.
    ///
    /// A second folding that is below the ceiling only by rounding does not count, unless it ties.
    /// With every residue, result 3 shows that rounding is its only possible cause. With fewer, it
    /// is the cause only if the folding's cost is within rounding of 1.
    #[inline(always)]
    fn has_rival_within_bounds<F: Floats, const N: usize>(
        &self,
        sample: &Sample<F, N>,
        best: &BestTwo<F>,
    ) -> F::Mask {
        let BestTwo { first, second } = *best;
        let rounding = sample.cost_rounding(1.0);
        let ceiling = rounding + 1.0;
        // The cost is no further below 1 than the ceiling is above it if their mean is 1 or more.
        let is_near_bound = sample.splat(2.0).is_at_most(second.cost + ceiling);
        let is_only_rounding = rounding.mask(self.has_every_residue(sample)) | is_near_bound;
        let is_tie = (second.cost - first.cost).is_at_most(rounding);
        second.value.is_number() & (is_tie | !is_only_rounding)
    }

    /// Whether both ends of the window explain the residues, by foldings an lcm apart.
    #[inline(always)]
    pub fn are_twins<F: Floats>(&self, best: &BestTwo<F>) -> F::Mask {
        let apart = (best.first.free_value - best.second.free_value).abs();
        if self.rule == CostRule::Squares {
            return apart.mask(false);
        }
        let miss = (apart - self.code.range().lcm).abs();
        miss.is_at_most(apart.splat(self.whole_window.tolerance()))
    }
}
