//! One sample, and the value and cost that a folding gives it.

use super::window::Window;
use crate::simd::Reals;

/// How errors are weighed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// The largest error as a share of its bound.
    Largest { circular: bool },
    /// The sum of the weighted squares.
    Squares,
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub value: f64,
    pub cost: f64,
    /// The value before it was brought into the window.
    pub free: f64,
}

/// The residues that are not lost, with what belongs to each.
#[derive(Clone)]
pub struct Sample {
    pub count: usize,
    pub moduli: Reals,
    pub residues: Reals,
    /// Bounds for [`Rule::Largest`], and weights for [`Rule::Squares`].
    pub scales: Reals,
    pub rule: Rule,
    pub window: Window,
}

impl Sample {
    /// The most that the weighted squares add up to at `cost`. A bound τ has the weight 1/τ².
    #[inline]
    pub fn squares_at(&self, cost: f64) -> f64 {
        if self.rule == Rule::Squares { cost } else { self.count as f64 * cost * cost }
    }

    #[inline]
    pub fn weight(&self, j: usize) -> f64 {
        if self.rule == Rule::Squares { self.scales[j] } else { self.scales[j].powi(-2) }
    }

    /// The candidate of a folding, whose cost is convex in `folds`, and whether it counts. It does
    /// not if another folding lies nearer to its value, or if an error wraps that may not.
    #[inline]
    pub fn judge(&self, folds: &Reals) -> (Candidate, bool) {
        let (base, mut unfolded) = (folds[0] * self.moduli[0], Reals::default());
        for j in 0..self.count {
            unfolded[j] = self.residues[j] + (folds[j] * self.moduli[j] - base);
        }
        let unfolded = &unfolded[..self.count];
        let (centre, cost) = match self.rule {
            Rule::Squares => (self.mean(unfolded), 0.0),
            Rule::Largest { .. } => self.middle(unfolded, base),
        };
        let (free, window) = (base + centre, self.window);
        let value = window.admit(free);
        let at = if window.closed || value == free { centre } else { value - base };
        let (mut squares, mut counts) = (0.0, true);
        for (j, unfolded) in unfolded.iter().enumerate() {
            let error = unfolded - at;
            squares += self.scales[j] * (error * error);
            counts &= error.abs() <= 0.5 * self.moduli[j] + window.grain;
        }
        let mut candidate = Candidate {
            value,
            cost: if self.rule == Rule::Squares { squares } else { cost },
            free,
        };
        if self.rule == (Rule::Largest { circular: false }) {
            // The value must lie in the very fold of each modulus that the folding names.
            let floors = (0..self.count).map(|j| (folds[j] * self.moduli[j], self.moduli[j]));
            let (low, high) = floors
                .fold((window.start, window.end), |(low, high), (floor, modulus)| {
                    (low.max(floor), high.min(floor + modulus))
                });
            counts &= high - low > window.grain;
            candidate.cost = cost.max(self.cost_to_reach(unfolded, low - base, high - base));
        }
        (candidate, counts)
    }

    #[inline]
    fn mean(&self, unfolded: &[f64]) -> f64 {
        let pairs = unfolded.iter().zip(&self.scales);
        let (sum, total) = pairs.fold((0.0, 0.0), |(sum, total), (u, w)| (sum + w * u, total + w));
        sum / total
    }

    /// The middle of the values that explain the residues, and the least largest error in the
    /// window. Where none explains them, the bounds are stretched until one does.
    #[inline]
    fn middle(&self, unfolded: &[f64], base: f64) -> (f64, f64) {
        let (bounds, Window { start, end, closed, .. }) = (&self.scales, self.window);
        let mut cost = 0f64;
        for (j, u) in unfolded.iter().enumerate() {
            for (i, v) in unfolded[..j].iter().enumerate() {
                cost = cost.max((u - v).abs() / (bounds[i] + bounds[j]));
            }
        }
        let (stretch, mut low, mut high) = (cost.max(1.0), f64::NEG_INFINITY, f64::INFINITY);
        for (u, bound) in unfolded.iter().zip(bounds) {
            (low, high) = (low.max(u - stretch * bound), high.min(u + stretch * bound));
        }
        if !closed {
            cost = cost.max(self.cost_to_reach(unfolded, start - base, end - base));
        }
        ((low + high) * 0.5, cost)
    }

    #[inline]
    fn cost_to_reach(&self, unfolded: &[f64], low: f64, high: f64) -> f64 {
        let pairs = unfolded.iter().zip(&self.scales);
        pairs.fold(0.0, |cost, (u, bound)| cost.max((low - u).max(u - high) / bound))
    }
}
