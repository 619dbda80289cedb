//! The search that fits its basis to the sample, so that its time does not depend on luck.
//!
//! If some moduli are nearly commensurate, the foldings lie in tight bunches, and a sample can be
//! far from all of them. Any one ellipsoid that reaches the nearest bunch then holds millions of
//! foldings, all at nearly one cost. This search follows Lenstra's method for integer programs:
//!
//! 1. Enclose the foldings of a slice that could still enter the shortlist, and reduce the slice's
//!    basis for the shape of that enclosure. At first the slice is the whole lattice.
//! 2. If the enclosure spans many layers of the slice, it is crowded with foldings. Search its
//!    cheapest part first, so that the best of them shrink it.
//! 3. Otherwise search each of its few layers as a slice of its own, down to single foldings.
//!
//! `slice.rs` defines slice and layer, `enclosure.rs` defines enclosure, top, floor and room, and
//! `real/search.rs` defines the other words. Result 7 of `docs/theory-real.md` has the proofs.

mod interval;

mod slice;

mod enclosure;

mod largest;
mod squares;

#[cfg(test)]
mod tests;

use self::enclosure::{CostSpan, Enclosure};
use self::largest::{BoxEnclosure, last_deciding_cost};
use self::slice::{Section, Slice};
use self::squares::SquaresEnclosure;
use super::lattice::{FoldingBasis, Zigzag};
use super::periods::least;
use super::sample::{CostRule, Sample};
use super::shortlist::Shortlist;
use crate::real::periods::Reals;
use crate::work::checkpoint;

/// An enclosure is crowded if it spans more than this many layers. It is a rough choice.
const CROWDED_LAYERS: f64 = 10.0;
/// The cheapest part of an enclosure has this share of its room. It is a rough choice.
const CHEAPEST_SHARE: f64 = 0.125;
/// If an enclosure is still crowded after that part, its floor was far too low. Halving the room is
/// then the quickest way to raise the floor.
const LATER_SHARE: f64 = 0.5;
/// The most times that an inadmissible folding is replaced by the nearest one of its own value. It
/// is a rough limit.
const MAX_REFOLDS: usize = 8;
/// A fit counts as this many steps, where judging a folding is one. It is a rough estimate.
const FIT_STEPS: usize = 64;
/// A rough count of the word operations in one step.
const STEP_WORK: usize = 100;

/// Adds to `shortlist` in at most about `budget` steps, and says whether the list is complete.
/// `basis` may be reduced in any way.
pub fn search_fitted(
    basis: &FoldingBasis,
    sample: &Sample,
    shortlist: &mut Shortlist<'_>,
    budget: usize,
) -> bool {
    let mut search = FittedSearch { sample, in_use: sample.clone(), shortlist, steps: 0, budget };
    // An enclosure need not hold the foldings whose values are clipped. Only these two of them are
    // admissible.
    for end in [sample.window.start, sample.window.end] {
        search.offer_refolded(sample.nearest_folds(end));
    }
    match sample.rule {
        CostRule::Squares => {
            search.search_whole::<SquaresEnclosure>(basis.clone(), sample.greatest_squares());
        }
        CostRule::Largest { .. } => search.search_by_bands(basis.clone()),
    }
    !search.has_given_up()
}

/// A slice, and what is known of those of its foldings that are still wanted.
#[derive(Clone)]
struct WantedPart<E> {
    slice: Slice,
    enclosure: E,
    costs: CostSpan,
}

/// What follows a fit.
enum Move {
    /// The probe has taken away most of the room, so the section is far too large.
    FitAgain,
    /// Step 2 of this file's header.
    SearchCheapPart,
    /// Step 3 of this file's header.
    SearchLayers,
}

struct FittedSearch<'a, 'list> {
    sample: &'a Sample,
    /// The residues that the slices are made of. Usually they are the whole sample.
    in_use: Sample,
    shortlist: &'a mut Shortlist<'list>,
    steps: usize,
    /// The most steps that the search may take.
    budget: usize,
}

impl FittedSearch<'_, '_> {
    /// Searches by the largest error. From the cost at which its error could reach half its
    /// modulus, a residue decides nothing, and only one of its many cheap folds is admissible. So
    /// the search goes up through *bands* of costs, and leaves out one more residue after each.
    fn search_by_bands(&mut self, mut basis: FoldingBasis) {
        loop {
            let indexes = 0..self.in_use.count;
            let band_ends: Vec<f64> =
                indexes.clone().map(|j| last_deciding_cost(&self.in_use, j)).collect();
            let band_end = least(&band_ends);
            let kept: Vec<usize> = indexes.filter(|&j| band_ends[j] > band_end).collect();

            let kept_periods = basis.periods.subset(&kept);
            self.search_whole::<BoxEnclosure>(basis, band_end);
            if kept.is_empty() || self.shortlist.cost_to_beat() <= band_end {
                return;
            }
            self.in_use = self.in_use.subset(&kept);
            basis = FoldingBasis::new(kept_periods);
        }
    }

    /// Offers the foldings that cost less than `top`. `basis` is for the residues in use.
    fn search_whole<E: Enclosure>(&mut self, basis: FoldingBasis, top: f64) {
        let enclosure = E::whole(&self.in_use);
        let costs = CostSpan { floor: 0.0, top };
        self.search(WantedPart { slice: Slice::whole(basis), enclosure, costs });
    }

    /// Offers the foldings of `part` that cost less than its top, and gives a floor for its slice.
    fn search<E: Enclosure>(&mut self, mut part: WantedPart<E>) -> f64 {
        if part.slice.basis.rank == 0 {
            self.offer(part.slice.probe_folds());
            return part.costs.floor;
        }
        // Every folding that costs less than this has been offered.
        let mut searched = part.costs.floor;
        let mut share = CHEAPEST_SHARE;
        loop {
            part.costs.top = self.lowered(part.costs.top);
            if part.costs.top <= searched.max(part.costs.floor) || self.has_given_up() {
                return part.costs.floor;
            }
            self.count_steps(FIT_STEPS);
            let Ok(section) = part.enclosure.fit(&mut part.slice, &self.in_use, &mut part.costs)
            else {
                return part.costs.top;
            };
            self.offer(part.slice.probe_folds());
            match self.next_move(part.costs, &section, searched) {
                Move::FitAgain => {}
                Move::SearchLayers => {
                    self.search_layers(&part, &section);
                    return part.costs.floor;
                }
                Move::SearchCheapPart => {
                    searched = part.costs.floor + share * part.costs.room();
                    let costs = CostSpan { top: searched, ..part.costs };
                    part.costs.floor = self.search(WantedPart { costs, ..part.clone() });
                    share = LATER_SHARE;
                }
            }
        }
    }

    /// What to do with a `section` that has just been fitted to these `costs`, once its probe has
    /// been offered. So has every folding that costs less than `searched`.
    fn next_move(&self, costs: CostSpan, section: &Section, searched: f64) -> Move {
        let cheapest_top = costs.floor + CHEAPEST_SHARE * costs.room();
        if self.lowered(costs.top) < cheapest_top {
            return Move::FitAgain;
        }
        let is_crowded = section.layer_count > CROWDED_LAYERS;
        let is_cheapest_part_done = searched >= cheapest_top;
        let is_too_thin_to_cut = costs.room() <= self.sample.cost_rounding(costs.top);
        if !is_crowded || is_cheapest_part_done || is_too_thin_to_cut {
            Move::SearchLayers
        } else {
            Move::SearchCheapPart
        }
    }

    /// Searches each layer that meets `section`, from the middle outwards.
    fn search_layers<E: Enclosure>(&mut self, part: &WantedPart<E>, section: &Section) {
        for coordinate in Zigzag::around(section.middle_layer) {
            let has_room = self.lowered(part.costs.top) > part.costs.floor;
            let meets_section =
                2.0 * (coordinate - section.middle_layer).abs() <= section.layer_count;
            if !(has_room && meets_section) || self.has_given_up() {
                return;
            }
            let slice = part.slice.layer(coordinate);
            self.search(WantedPart { slice, enclosure: part.enclosure.clone(), costs: part.costs });
        }
    }

    /// `top`, or the cost that a folding must beat if that is less. A folding that would gain no
    /// more than rounding is not looked for, since millions of foldings can tie so.
    fn lowered(&self, top: f64) -> f64 {
        match self.shortlist.last_cost() {
            Some(cost) => top.min(cost - 2.0 * self.sample.cost_rounding(cost)),
            None => top.min(self.shortlist.ceiling),
        }
    }

    fn count_steps(&mut self, steps: usize) {
        checkpoint(STEP_WORK * steps);
        self.steps += steps;
    }

    fn has_given_up(&self) -> bool {
        self.steps > self.budget
    }

    /// Offers the folding with these `folds` of the residues in use. Any others take their nearest.
    fn offer(&mut self, folds: Reals) {
        if self.in_use.count == self.sample.count {
            return self.offer_refolded(folds);
        }
        self.count_steps(1);
        let candidate = self.in_use.judge(&folds).candidate;
        if candidate.cost < self.shortlist.cost_to_beat() {
            self.offer_refolded(self.sample.nearest_folds(candidate.value));
        }
    }

    /// Offers the folding with these `folds`. If it is cheap but inadmissible, the nearest folding
    /// of its value is cheaper still, and is offered in its place. So a crowd of inadmissible
    /// foldings lowers the top too.
    fn offer_refolded(&mut self, mut folds: Reals) {
        for _ in 0..MAX_REFOLDS {
            self.count_steps(1);
            let judgement = self.sample.judge(&folds);
            let candidate = judgement.candidate;
            if judgement.is_admissible || candidate.cost >= self.shortlist.cost_to_beat() {
                self.shortlist.offer(judgement);
                return;
            }
            folds = self.sample.nearest_folds(candidate.value);
        }
    }
}
