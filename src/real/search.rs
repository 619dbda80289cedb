//! The best foldings of one sample, by a search of the lattice near it.

use super::lattice::{Visitor, nearest};
use super::plan::Plan;
use super::sample::{Candidate, Sample};
use crate::limits::MAX_PERIODS;
use crate::simd::Reals;
use crate::work::checkpoint;

/// A search gives up after this many steps, which take some tens of milliseconds.
const MAX_STEPS: usize = 1 << 20;
/// A window with few folds still gets this many steps before it is walked.
const LEAST_STEPS: usize = 200;
/// A line with more points than this is searched by thirds.
const LONG_LINE: f64 = 16.0;

impl Plan {
    /// Leaves in `best` the `count` best candidates that cost less than `ceiling`, best first. It
    /// is left empty if the search gives up.
    pub fn search(&self, sample: &Sample, count: usize, ceiling: f64, best: &mut Vec<Candidate>) {
        best.clear();
        let folds = sample.moduli[..sample.count].iter().map(|m| sample.window.range() / m + 1.0);
        let folds = folds.sum::<f64>() as usize;
        let budget = folds.clamp(LEAST_STEPS, MAX_STEPS);
        let mut search = Search {
            plan: self,
            sample,
            count,
            ceiling,
            best,
            squares: 0.0,
            radius: 0.0,
            steps: 0,
            budget,
        };
        let Err(squares) = search.widen() else { return };
        if folds <= MAX_STEPS {
            return search.every_fold();
        }
        // The foldings are bunched, and this sample is far from them all.
        let weights: Vec<f64> = (0..sample.count).map(|j| sample.weight(j)).collect();
        let wider =
            Self::with_spacing(self.basis.periods.clone(), &weights, sample.window, squares.sqrt());
        if (Search { plan: &wider, steps: 0, ..search }).widen().is_err() {
            best.clear();
        }
    }
}

struct Search<'a> {
    plan: &'a Plan,
    sample: &'a Sample,
    count: usize,
    ceiling: f64,
    best: &'a mut Vec<Candidate>,
    /// Foldings whose weighted squares pass this are not wanted.
    squares: f64,
    radius: f64,
    steps: usize,
    budget: usize,
}

impl Search<'_> {
    /// Widens the search until it holds enough. On giving up, it gives the squares that it was at.
    fn widen(&mut self) -> Result<(), f64> {
        let (plan, sample) = (self.plan, self.sample);
        let target = plan.basis.project(-plan.middle, &sample.residues);
        let halves =
            (0..sample.count).map(|j| sample.weight(j) * (0.51 * sample.moduli[j]).powi(2));
        let most = sample.squares_at(self.ceiling).min(halves.sum());
        let usual = 0.125 * sample.count as f64 * plan.spacing.powi(2);
        let mut trial = if self.ceiling.is_finite() { most } else { usual.min(most) };
        loop {
            self.narrow(trial);
            plan.basis.search(&target, self);
            checkpoint(50 * self.steps + 50);
            if self.steps > self.budget {
                return Err(self.squares.max(usual));
            }
            if trial >= most || self.worst() <= trial {
                return Ok(());
            }
            (trial, self.steps) = (self.worst().min(4.0 * trial).min(most), self.steps + 10);
        }
    }

    /// Tries the nearest folding of every value in the window.
    fn every_fold(&mut self) {
        let Sample { count, moduli, residues, window, .. } = *self.sample;
        let mut folds = Reals::default();
        (0..count).for_each(|j| folds[j] = nearest((window.start - residues[j]) / moduli[j]));
        loop {
            checkpoint(100);
            self.keep(self.sample.judge(&folds));
            let turn = |j: usize| residues[j] + (folds[j] + 0.5) * moduli[j];
            match (0..count).min_by(|&i, &j| turn(i).total_cmp(&turn(j))) {
                Some(next) if turn(next) <= window.end => folds[next] += 1.0,
                _ => return,
            }
        }
    }

    /// The squares that a folding must beat to be kept.
    fn worst(&self) -> f64 {
        self.best
            .get(self.count - 1)
            .map_or(f64::INFINITY, |last| self.sample.squares_at(last.cost))
    }

    fn narrow(&mut self, squares: f64) {
        self.squares = squares.min(self.worst());
        self.radius = ((self.squares + self.plan.slack).sqrt() + self.plan.noise).powi(2);
    }

    fn judge(&mut self, coordinates: &mut Reals, first: f64) -> (Candidate, bool) {
        self.step();
        coordinates[0] = first;
        let (count, mut folds) = (self.sample.count, [0i64; MAX_PERIODS]);
        for (row, times) in self.plan.folds[..count].iter().zip(coordinates) {
            for (fold, entry) in folds[..count].iter_mut().zip(row) {
                *fold = fold.wrapping_add(entry.wrapping_mul(*times as i64));
            }
        }
        self.sample.judge(&folds.map(|fold| fold as f64))
    }

    fn keep(&mut self, (candidate, counts): (Candidate, bool)) {
        if !counts || candidate.cost >= self.ceiling {
            return;
        }
        let place = self.best.partition_point(|known| known.cost <= candidate.cost);
        let is_same = |known: &Candidate| self.sample.window.are_one(known.value, candidate.value);
        if place == self.count || self.best[..place].iter().any(is_same) {
            return;
        }
        self.best.retain(|known| !is_same(known));
        self.best.truncate(self.count - 1);
        self.best.insert(place, candidate);
        self.narrow(self.squares);
    }
}

impl Visitor for Search<'_> {
    fn radius(&self) -> f64 {
        if self.steps > self.budget { -1.0 } else { self.radius }
    }

    fn step(&mut self) {
        self.steps += 1;
    }

    fn line(&mut self, coordinates: &mut Reals, centre: f64, reach: f64) {
        let reach = reach.min(1e15);
        let (mut low, mut high) = (nearest(centre - reach + 0.5), nearest(centre + reach - 0.5));
        if high - low > LONG_LINE + 2.0 * self.count as f64 {
            // The cost is convex along a line, so the best points lie together.
            while high - low > 2.0 && self.steps <= self.budget {
                let third = nearest((high - low) / 3.0);
                if self.judge(coordinates, low + third).0.cost
                    <= self.judge(coordinates, high - third).0.cost
                {
                    high -= third;
                } else {
                    low += third;
                }
            }
            (low, high) = (low - self.count as f64, high + self.count as f64);
        }
        while low <= high && self.steps <= self.budget {
            let judged = self.judge(coordinates, low);
            self.keep(judged);
            low += 1.0;
        }
    }
}
