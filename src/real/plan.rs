//! A basis that is reduced for one set of weights.

use super::lattice::Basis;
use super::metric::Form;
use super::periods::Periods;
use super::window::Window;
use crate::limits::MAX_PERIODS;
use crate::simd::{Guess, Reals};

/// Half the window counts as this share of the spacing between foldings. A larger share makes
/// rounding miss values near the ends, and a smaller one makes a search stray past them.
const AXIS_SHARE: f64 = 0.2;
/// No weight is below that at which half a modulus counts as this share of the spacing.
const FLOOR_SHARE: f64 = 0.4;

/// A basis that is reduced for some weights, and serves all that are no lower.
pub struct Plan {
    pub(super) basis: Basis,
    /// The folds of each basis vector. Their multiples nearly cancel, so sums are kept exact.
    pub(super) folds: [[i64; MAX_PERIODS]; MAX_PERIODS],
    pub(super) middle: f64,
    /// The usual distance between two foldings in the window.
    pub(super) spacing: f64,
    /// What the axis and the floors can add to the squared length of a folding that counts.
    pub(super) slack: f64,
    /// The rounding of a length.
    pub(super) noise: f64,
}

fn floored(moduli: &[f64], weights: &[f64], spacing: f64) -> Vec<f64> {
    let floor = |modulus: &f64| (2.0 * FLOOR_SHARE * spacing / modulus).powi(2);
    weights.iter().zip(moduli).map(|(weight, modulus)| weight.max(floor(modulus))).collect()
}

/// The spacing that the foldings of a window would have if they were spread evenly.
fn even_spacing(moduli: &[f64], weights: &[f64], range: f64) -> f64 {
    let widest = moduli.iter().zip(weights).map(|(m, w)| m * w.sqrt()).fold(0.0, f64::max);
    if moduli.len() == 1 {
        return widest;
    }
    // The floors depend on the spacing, and raise it.
    let mut spacing = widest * 1e-30;
    for _ in 0..100 {
        let weights = floored(moduli, weights, spacing);
        let volume: f64 = moduli.iter().zip(&weights).map(|(m, w)| (m * w.sqrt()).ln()).sum();
        let axis = range * weights.iter().sum::<f64>().sqrt();
        let next = ((volume - axis.ln()) / (moduli.len() - 1) as f64).exp().min(widest);
        if next < 1.02 * spacing {
            break;
        }
        spacing = next;
    }
    spacing
}

impl Plan {
    pub fn new(periods: Periods, weights: &[f64], window: Window) -> Self {
        let noise = window.grain * weights.iter().sum::<f64>().sqrt();
        let spacing = even_spacing(periods.moduli(), weights, window.range()).max(32.0 * noise);
        Self::with_spacing(periods, weights, window, spacing)
    }

    pub(super) fn with_spacing(
        periods: Periods,
        weights: &[f64],
        window: Window,
        spacing: f64,
    ) -> Self {
        let raised = floored(periods.moduli(), weights, spacing);
        let floors = (0..periods.count)
            .map(|j| (raised[j] - weights[j]) * (periods.moduli[j] / 2.0).powi(2));
        let slack = 1.01 * ((AXIS_SHARE * spacing).powi(2) + floors.sum::<f64>());
        let (counts, mut basis) = (periods.counts, Basis::new(periods));
        basis.reduce(Form::new(&raised, (2.0 * AXIS_SHARE * spacing / window.range()).powi(2)));
        let mut folds = [[0; MAX_PERIODS]; MAX_PERIODS];
        for (folds, row) in folds.iter_mut().zip(&basis.rows).take(weights.len()) {
            (0..weights.len()).for_each(|j| folds[j] = (row[j] / counts[j]) as i64);
        }
        let noise = 2.0 * window.grain * raised.iter().sum::<f64>().sqrt();
        Self { basis, folds, middle: window.start + window.range() / 2.0, spacing, slack, noise }
    }

    pub fn noise(&self) -> f64 {
        self.noise
    }

    pub fn guess(&self, window: Window) -> Guess {
        let (basis, mut inverse) = (&self.basis, [Reals::default(); MAX_PERIODS]);
        for j in 0..basis.periods.count {
            let unit = std::array::from_fn(|i| f64::from(i == j));
            let column = basis.solve(&basis.project(0.0, &unit));
            inverse.iter_mut().zip(column).for_each(|(row, entry)| row[j] = entry);
        }
        Guess {
            moduli: basis.periods.moduli,
            inverse,
            origin: basis.solve(&basis.project(-self.middle, &Reals::default())),
            folds: self.folds.map(|row| row.map(|fold| fold as f64)),
            ends: [window.start, window.end],
            largest: basis.periods.count as f64 * window.grain / f64::EPSILON,
        }
    }
}
