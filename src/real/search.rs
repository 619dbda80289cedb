//! The foldings of least cost for one sample.
//!
//! A *folding* has an integer k_j, its *fold*, for each modulus m_j. With the residues r_j it gives
//! a value x in the *window*, the interval that is searched, and the *errors* r_j + k_j m_j - x.
//! Its *squares* are Σ weight_j * error_j². Its *cost* is either the squares or the largest error
//! as a share of its bound; see `CostRule`. It is *admissible* if no error exceeds half its
//! modulus, and none wraps where that is forbidden. A *candidate* is a folding's value and cost.
//!
//! The plain method, the *walk*, judges the nearest folding of each value from one end of the
//! window to the other. Its time grows with the number of folds. By result 5 of
//! `docs/theory-real.md`, a folding of low cost is also a lattice point near the sample, so the
//! *search* lists those points instead. It widens its radius in *rounds* until it has enough
//! candidates, and narrows it whenever it finds a better one.
//!
//! The search gets about as many steps as the walk would take, from `LEAST_STEPS` to `MAX_STEPS`.
//! If it uses them up, a window of at most `MAX_STEPS` folds is walked. A longer one is searched
//! once more, in another basis, and if that runs out too there is no result.
//!
//! Of foldings with equal costs, the first that is judged wins. So the same input gives the same
//! result, but which one is unspecified, and can change with the constants below.

use super::lattice::{FoldingVisitor, STOP_ENUMERATION, nearest_integer};
use super::plan::SearchPlan;
use super::sample::{Candidate, Judgement, Sample};
use crate::simd::Reals;
use crate::work::checkpoint;

/// The most steps in one search, which take some tens of milliseconds. A step tries one coordinate
/// or judges one folding. [`find_best`] can run two searches, and so take twice as many.
const MAX_STEPS: usize = 1 << 20;
/// A window with few folds still gets this many steps before it is walked. It is a rough choice.
/// The walk can break a tie the other way, so more than speed depends on it.
const LEAST_STEPS: usize = 200;
/// A *line* is a run of foldings that differ only in their first coordinate in the basis. One
/// longer than this plus twice the number of candidates wanted is first cut down by ternary search.
/// It is a rough choice, which can also decide a tie.
const LONG_LINE: f64 = 16.0;
/// A line is followed no further than this from its centre. It is a round number below 2^53, where
/// adding 1 to a float would stop moving it.
const MAX_HALF_WIDTH: f64 = 1e15;

/// No error of an admissible folding exceeds this share of its modulus. It is a half, and a rough
/// margin for rounding.
const MAX_ERROR_SHARE: f64 = 0.51;
/// The first round allows each residue this share of the square of the plan's *spacing*, the usual
/// distance between two foldings in the window. It is a rough choice, somewhat above the 1/12 that
/// an error has on average if it is uniform over one spacing.
const FIRST_ROUND_SHARE: f64 = 0.125;
/// Each further round allows this many times the squares, which doubles the distance.
const ROUND_GROWTH: f64 = 4.0;
/// Each further round counts as this many steps, so that even empty rounds use up the budget.
const ROUND_STEPS: usize = 10;

/// A rough count of the word operations in one step of the search.
const SEARCH_STEP_WORK: usize = 50;
/// A rough count of the word operations in one step of the walk.
const WALK_STEP_WORK: usize = 100;

/// Overwrites `best` with the `wanted` best candidates that cost less than `ceiling`, best first.
/// There may be fewer, and there are none if the search gives up.
pub fn find_best(
    plan: &SearchPlan,
    sample: &Sample,
    wanted: usize,
    ceiling: f64,
    best: &mut Vec<Candidate>,
) {
    debug_assert!(wanted > 0);
    best.clear();
    let walk_steps = folds_in_window(sample);
    let mut search = FoldingSearch {
        plan,
        sample,
        wanted,
        ceiling,
        best,
        max_squares: 0.0,
        squared_radius: 0.0,
        steps: 0,
        budget: walk_steps.clamp(LEAST_STEPS, MAX_STEPS),
    };
    let Err(OutOfSteps { squares }) = search.run() else { return };
    if walk_steps <= MAX_STEPS {
        search.walk_every_fold();
        return;
    }

    // The window is too long to walk. The likely cause of so many steps is a radius far above the
    // plan's spacing, which assumes evenly spread foldings: if they are bunched, a sample can be
    // far from all. The spacing sets the metric's penalty for leaving the window, so such a radius
    // takes in many foldings outside it. A plan whose spacing is that radius excludes most of them.
    let periods = plan.basis.periods.clone();
    let weights: Vec<f64> = (0..sample.count).map(|j| sample.weight(j)).collect();
    let fitted_plan = SearchPlan::with_spacing(periods, &weights, sample.window, squares.sqrt());
    let mut second_search = FoldingSearch { plan: &fitted_plan, steps: 0, ..search };
    if second_search.run().is_err() {
        best.clear();
    }
}

/// About how many folds the window holds, of all the sample's moduli together.
#[inline]
fn folds_in_window(sample: &Sample) -> usize {
    let mut folds = 0.0;
    for modulus in &sample.moduli[..sample.count] {
        folds += sample.window.length() / modulus + 1.0;
    }
    folds as usize
}

/// A search has used up its budget.
struct OutOfSteps {
    /// The squares up to which it was looking, or the usual first round's if those are more. A
    /// close candidate can bring the former near 0, which would be no use as a squared spacing.
    squares: f64,
}

/// The state of one sample's search.
struct FoldingSearch<'a> {
    plan: &'a SearchPlan,
    sample: &'a Sample,
    /// The most candidates that are kept.
    wanted: usize,
    /// Only candidates that cost less than this are kept.
    ceiling: f64,
    /// The candidates so far, by rising cost. No two have the same value.
    best: &'a mut Vec<Candidate>,
    /// Foldings whose squares exceed this are not looked for.
    max_squares: f64,
    /// The squared distance, in the plan's metric, that holds all foldings up to `max_squares`.
    squared_radius: f64,
    steps: usize,
    /// The most steps that the search may take.
    budget: usize,
}

impl FoldingSearch<'_> {
    /// Enumerates in ever wider rounds, and updates `best`, until no folding outside the last round
    /// could be kept.
    fn run(&mut self) -> Result<(), OutOfSteps> {
        let plan = self.plan;
        // The metric measures values from the window's middle, so the target is r_j - middle.
        let target = plan.basis.project(-plan.middle, &self.sample.residues);
        let widest = self.squares_of_widest_round();
        // The best folding of a typical sample has no more squares than this.
        let usual = FIRST_ROUND_SHARE * self.sample.count as f64 * plan.spacing.powi(2);
        // One round is right for any finite ceiling, but quick only for a low one. The guaranteed
        // decoder, which alone sets one, sets about 1, and few foldings cost less than that.
        let mut squares = if self.ceiling.is_finite() { widest } else { usual.min(widest) };
        loop {
            self.set_radius_for(squares);
            plan.basis.enumerate(&target, self);
            // This lets a long call be interrupted. `steps` includes the earlier rounds, so their
            // work is counted again, which only brings the next check sooner.
            checkpoint(SEARCH_STEP_WORK * (self.steps + 1));
            if self.is_out_of_steps() {
                return Err(OutOfSteps { squares: self.max_squares.max(usual) });
            }
            let to_beat = self.squares_to_beat();
            if squares >= widest || to_beat <= squares {
                return Ok(());
            }
            squares = to_beat.min(ROUND_GROWTH * squares).min(widest);
            self.steps += ROUND_STEPS;
        }
    }

    /// The most squares that an admissible folding below the ceiling can have. Each error is at
    /// most half its modulus, and `Sample::squares_at` bounds the squares at a given cost.
    #[inline]
    fn squares_of_widest_round(&self) -> f64 {
        let sample = self.sample;
        let mut admissible = 0.0;
        for j in 0..sample.count {
            admissible += sample.weight(j) * (MAX_ERROR_SHARE * sample.moduli[j]).powi(2);
        }
        sample.squares_at(self.ceiling).min(admissible)
    }

    /// The squares past which a folding cannot displace any candidate so far.
    fn squares_to_beat(&self) -> f64 {
        match self.best.get(self.wanted - 1) {
            Some(last) => self.sample.squares_at(last.cost),
            None => f64::INFINITY,
        }
    }

    /// Sets `max_squares` and the radius, to hold the foldings up to `squares` that could still be
    /// kept.
    ///
    /// A folding's squared distance in the plan's metric exceeds its squares by at most `slack`, so
    /// that is added under the root. `rounding` is the float error of a distance, so it is added
    /// outside.
    fn set_radius_for(&mut self, squares: f64) {
        self.max_squares = squares.min(self.squares_to_beat());
        let radius = (self.max_squares + self.plan.slack).sqrt() + self.plan.rounding;
        self.squared_radius = radius.powi(2);
    }

    #[inline]
    fn is_out_of_steps(&self) -> bool {
        self.steps > self.budget
    }

    /// Judges the folding at `coordinates`, after setting the first of them to `first`.
    fn judge(&mut self, coordinates: &mut Reals, first: f64) -> Judgement {
        self.count_step();
        coordinates[0] = first;
        self.sample.judge(&self.plan.folds_at(coordinates, self.sample.count))
    }

    /// Puts a folding among the best if it belongs there, and shrinks the radius to match. Of two
    /// with one value, the cheaper stays.
    fn offer(&mut self, judgement: Judgement) {
        let candidate = judgement.candidate;
        if !judgement.is_admissible || candidate.cost >= self.ceiling {
            return;
        }
        let place = self.best.partition_point(|known| known.cost <= candidate.cost);
        if place == self.wanted {
            return;
        }
        let window = self.sample.window;
        for cheaper in &self.best[..place] {
            if window.are_same(cheaper.value, candidate.value) {
                return;
            }
        }
        self.best.retain(|known| !window.are_same(known.value, candidate.value));
        self.best.truncate(self.wanted - 1);
        self.best.insert(place, candidate);
        self.set_radius_for(self.max_squares);
    }

    /// The part of a long `line` that holds its best foldings. The cost is convex along a line, so
    /// of two points a third of the way in from each end, nothing beyond the dearer is the best. It
    /// overwrites `coordinates[0]`.
    fn narrow_by_thirds(&mut self, coordinates: &mut Reals, mut line: LineSpan) -> LineSpan {
        while line.length() > 2.0 && !self.is_out_of_steps() {
            let third = nearest_integer(line.length() / 3.0);
            let low_cost = self.judge(coordinates, line.low + third).candidate.cost;
            let high_cost = self.judge(coordinates, line.high - third).candidate.cost;
            if low_cost <= high_cost {
                line.high -= third;
            } else {
                line.low += third;
            }
        }
        // The next best lie beside the best, on either side.
        let margin = self.wanted as f64;
        LineSpan { low: line.low - margin, high: line.high + margin }
    }

    /// Offers the nearest folding of every value in the window, from its start to its end.
    fn walk_every_fold(&mut self) {
        let sample = self.sample;
        let mut folds = Reals::default();
        for (j, fold) in folds[..sample.count].iter_mut().enumerate() {
            *fold = nearest_integer((sample.window.start - sample.residues[j]) / sample.moduli[j]);
        }
        loop {
            checkpoint(WALK_STEP_WORK);
            self.offer(sample.judge(&folds));
            match next_fold_to_increment(sample, &folds) {
                Some(j) => folds[j] += 1.0,
                None => return,
            }
        }
    }
}

/// The index of the residue whose fold is the first to stop being the nearest as the value rises,
/// if that happens within the window. A fold is the nearest up to half a modulus past r_j + k_j
/// m_j.
#[inline]
fn next_fold_to_increment(sample: &Sample, folds: &Reals) -> Option<usize> {
    let mut first = 0;
    let mut first_end = f64::INFINITY;
    for (j, fold) in folds[..sample.count].iter().enumerate() {
        let end = sample.residues[j] + (fold + 0.5) * sample.moduli[j];
        if end.total_cmp(&first_end).is_lt() {
            first = j;
            first_end = end;
        }
    }
    (first_end <= sample.window.end).then_some(first)
}

/// The integer first coordinates from `low` to `high` inclusive, on one line of the lattice.
#[derive(Clone, Copy)]
struct LineSpan {
    low: f64,
    high: f64,
}

impl LineSpan {
    #[inline]
    fn length(self) -> f64 {
        self.high - self.low
    }
}

impl FoldingVisitor for FoldingSearch<'_> {
    fn squared_radius(&self) -> f64 {
        if self.is_out_of_steps() { STOP_ENUMERATION } else { self.squared_radius }
    }

    fn count_step(&mut self) {
        self.steps += 1;
    }

    fn visit_line(&mut self, coordinates: &mut Reals, centre: f64, half_width: f64) {
        let half_width = half_width.min(MAX_HALF_WIDTH);
        // Rounding x + 0.5 and x - 0.5 stands in for `ceil` and `floor`, which are calls on a
        // baseline x86-64. It can drop a point exactly at an end, but the radius has a margin.
        let mut line = LineSpan {
            low: nearest_integer(centre - half_width + 0.5),
            high: nearest_integer(centre + half_width - 0.5),
        };
        if line.length() > LONG_LINE + 2.0 * self.wanted as f64 {
            line = self.narrow_by_thirds(coordinates, line);
        }
        let mut first = line.low;
        while first <= line.high && !self.is_out_of_steps() {
            let judgement = self.judge(coordinates, first);
            self.offer(judgement);
            first += 1.0;
        }
    }
}
