//! Finding the best foldings of the sample in each lane.
//!
//! A *contest* does what the search does: it judges some foldings, and keeps the best two. The
//! foldings come from a cell's list, from the scan or from the walk. A lane is *decided* once no
//! other folding can matter. `cells/mod.rs` defines cell, list and floor.

use super::answers::{Answers, CandidateLists};
use super::scan::{SCANNED_LEN, ScannedList, Scanner};
use crate::real::cells::{CellList, CellTable, LIST_LEN, MAX_CELL_MODULI};
use crate::real::criterion::Criterion;
use crate::real::sample::{CostRule, Sample};
use crate::real::shortlist::BestTwo;
use crate::real::walk::take_step;
use crate::simd::{Floats, Mask};

/// If errors may wrap, all the folds of a lone residue that lie inside the window cost the same, so
/// the lowest two win. They are among the first so many.
const LONE_RESIDUE_FOLDS: usize = 4;
/// A floor is lowered by this many times the rounding of a distance. That covers its own rounding,
/// and keeps a later folding from even tying with the best. It is a rough margin.
pub const FLOOR_ROUNDINGS: f64 = 10.0;

/// Where the foldings come from.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    Table(&'a CellTable),
    Scan,
    Walk,
}

/// Whether the walk of a sample with so many residues ends after a few steps, in any window.
#[inline(always)]
pub fn is_walk_cut_short(count: usize, rule: CostRule) -> bool {
    count == 1 && rule != CostRule::Largest { circular: false }
}

/// The rules for samples that have the same moduli and weights.
pub struct Contest<'a, F, const N: usize> {
    method: Method<'a>,
    scanner: Option<Scanner<F, N>>,
    /// Only foldings that cost less than this count.
    ceiling: F,
    /// The number of candidates that are kept.
    wanted: usize,
    /// Whether the second candidate must be the true runner-up. If not, it counts only if it ties
    /// with the first.
    needs_second: bool,
    /// What a list's floors are multiplied by, and then lowered by.
    floor_scale: F,
    floor_margin: F,
}

/// The foldings of the sample in each lane.
enum FoldingSource<'a, F, const N: usize> {
    Cell(CellList<'a, F, N>),
    Scanned(ScannedList<'a, F, N>),
    /// The walk, with the folds that it has reached.
    Walk([F; N]),
}

impl<'a, F: Floats, const N: usize> Contest<'a, F, N> {
    /// `per_unit` is the reciprocal of the unit of the sigmas.
    #[inline(always)]
    pub fn new(
        method: Method<'a>,
        criterion: &Criterion<'_>,
        sample: &Sample<F, N>,
        per_unit: F,
        answers: &Answers<'_>,
    ) -> Self {
        let mut contest = Self {
            method,
            scanner: None,
            ceiling: criterion.ceiling_for_value(sample),
            wanted: criterion.wanted_for_value(sample),
            needs_second: criterion.rule != CostRule::Squares,
            floor_scale: sample.splat(1.0),
            floor_margin: sample.distance_rounding() * FLOOR_ROUNDINGS,
        };
        if let Answers::Candidates(CandidateLists { count, ceiling, .. }) = *answers {
            contest.ceiling = sample.splat(ceiling) / per_unit / per_unit;
            contest.wanted = count;
            contest.needs_second = count > 1;
        }
        match method {
            Method::Table(table) => contest.floor_scale = table.floor_scale(sample),
            Method::Scan if N > 1 => contest.scanner = Some(Scanner::new(sample)),
            _ => {}
        }
        contest
    }

    /// The best foldings of `sample`, and the lanes in which they are decided. One loop serves all
    /// sources, so that judging is compiled only once.
    #[inline(always)]
    pub fn hold(&self, sample: &Sample<F, N>) -> (BestTwo<F>, F::Mask) {
        let mut source = match (self.method, &self.scanner) {
            (Method::Table(table), _) if N > 1 && N <= MAX_CELL_MODULI => {
                FoldingSource::Cell(table.look_up(&sample.residues))
            }
            (_, Some(scanner)) if N > 1 => FoldingSource::Scanned(scanner.scan(sample)),
            _ => FoldingSource::Walk(sample.nearest_folds(sample.window.start)),
        };
        let mut best = BestTwo::new(self.ceiling);
        let mut rank = 0;
        loop {
            let (folds, floor) = match &source {
                FoldingSource::Cell(list) => list.entry(rank),
                FoldingSource::Scanned(list) => list.entry(rank),
                FoldingSource::Walk(folds) => (*folds, sample.splat(0.0)),
            };
            best.offer(sample.judge(&folds), self.wanted, sample.window);
            rank += 1;

            let list_len = match &mut source {
                FoldingSource::Cell(_) => LIST_LEN,
                FoldingSource::Scanned(_) => SCANNED_LEN,
                FoldingSource::Walk(folds) => {
                    let is_cut = is_walk_cut_short(N, sample.rule) && rank == LONE_RESIDUE_FOLDS;
                    if is_cut || !take_step(sample, folds) {
                        return (best, floor.mask(true));
                    }
                    continue;
                }
            };
            let is_decided = self.is_decided(sample, &best, floor);
            if is_decided.all() || rank == list_len {
                return (best, is_decided);
            }
        }
    }

    /// Whether no folding at or above `floor` can change the `best`.
    #[inline(always)]
    fn is_decided(&self, sample: &Sample<F, N>, best: &BestTwo<F>, floor: F) -> F::Mask {
        let least_distance = (floor * self.floor_scale - self.floor_margin).max(sample.splat(0.0));
        let to_beat = if self.needs_second { best.second.cost } else { best.first.cost };
        sample.squares_at(to_beat).is_below(least_distance.squared())
    }
}
