//! The lattice of all `y = (k_j * m_j)`: its reduction, and its points near a target.

use super::metric::{Embedded, Form, dot};
use super::periods::{Counts, Periods};
use crate::limits::MAX_PERIODS;
use crate::simd::Reals;
use crate::work::checkpoint;

/// Lovász's constant.
const DELTA: f64 = 0.99;
/// Reduction only makes a search quick, so where rounding keeps it from settling it may stop.
const MAX_PASSES: usize = 8;
const MAX_SWAPS: usize = 20_000;

fn take_away(from: &mut Embedded, times: f64, other: &Embedded) {
    from.iter_mut().zip(other).for_each(|(x, y)| *x -= times * y);
}

/// The nearest integer, without the call that `round` is on a baseline x86-64.
#[inline]
pub fn nearest(value: f64) -> f64 {
    (value + 0.5f64.copysign(value)) as i64 as f64
}

/// What a search does with the points that it reaches.
pub trait Visitor {
    /// The squared distance within which points are wanted. It may shrink, and below 0 none are.
    fn radius(&self) -> f64;
    /// Counts a step of the search.
    fn step(&mut self);
    /// The points with these `coordinates` but the first, which is within `reach` of `centre`.
    fn line(&mut self, coordinates: &mut Reals, centre: f64, reach: f64);
}

pub struct Basis {
    pub periods: Periods,
    /// Exact, since the entries of a row nearly cancel.
    pub rows: [Counts; MAX_PERIODS],
    form: Form,
    /// Gram and Schmidt's vectors, their squared lengths, and each row's multiples of them.
    orthogonal: [Embedded; MAX_PERIODS],
    norms: Reals,
    multiples: [Reals; MAX_PERIODS],
}

impl Basis {
    /// The moduli themselves. It must be reduced before it is searched.
    pub fn new(periods: Periods) -> Self {
        let mut rows = [Counts::default(); MAX_PERIODS];
        (0..periods.count).for_each(|j| rows[j][j] = periods.counts[j]);
        let (form, orthogonal, norms, multiples) = Default::default();
        Self { periods, rows, form, orthogonal, norms, multiples }
    }

    fn embedded(&self, index: usize) -> Embedded {
        let (row, mut offsets) = (&self.rows[index], Reals::default());
        for j in 1..self.periods.count {
            offsets[j] = self.periods.length(row[j].wrapping_sub(row[0]));
        }
        self.form.embed(self.periods.length(row[0]), &offsets)
    }

    /// Lenstra, Lenstra and Lovász's reduction, with floats that are taken afresh from exact rows.
    pub fn reduce(&mut self, form: Form) {
        self.form = form;
        let (mut k, mut swaps) = (0, 0);
        while k < self.periods.count {
            checkpoint(500);
            for pass in 0.. {
                self.orthogonalise(k);
                if pass == MAX_PASSES || !self.shorten(k) {
                    break;
                }
            }
            let is_short = |before: usize| {
                self.norms[k] < (DELTA - self.multiples[k][before].powi(2)) * self.norms[before]
            };
            if k > 0 && swaps < MAX_SWAPS && is_short(k - 1) {
                self.rows.swap(k, k - 1);
                (k, swaps) = (k - 1, swaps + 1);
            } else {
                k += 1;
            }
        }
    }

    fn orthogonalise(&mut self, k: usize) {
        let mut vector = self.embedded(k);
        for i in 0..k {
            self.multiples[k][i] = dot(&vector, &self.orthogonal[i]) / self.norms[i];
            take_away(&mut vector, self.multiples[k][i], &self.orthogonal[i]);
        }
        (self.orthogonal[k], self.norms[k]) = (vector, dot(&vector, &vector));
    }

    /// Takes the earlier rows out of row `k`, and says whether that changed it.
    fn shorten(&mut self, k: usize) -> bool {
        let (mut multiples, mut changed) = (self.multiples[k], false);
        for i in (0..k).rev() {
            let noise = 1e-14 * (self.norms[k] / self.norms[i]).sqrt();
            if multiples[i].abs() > 0.51 + noise {
                let (times, earlier) = (multiples[i].round(), self.rows[i]);
                for (entry, other) in self.rows[k].iter_mut().zip(earlier) {
                    *entry = entry.wrapping_sub(other.wrapping_mul(times as i128));
                }
                (0..i).for_each(|l| multiples[l] -= times * self.multiples[i][l]);
                changed = true;
            }
        }
        changed
    }

    /// The vector `base + offsets[j]` in multiples of the orthogonal vectors.
    #[inline]
    pub fn project(&self, base: f64, offsets: &Reals) -> Reals {
        let (count, target, mut parts) =
            (self.periods.count, self.form.embed(base, offsets), Reals::default());
        for (i, part) in parts[..count].iter_mut().enumerate() {
            *part = dot(&target[..=count], &self.orthogonal[i]) / self.norms[i];
        }
        parts
    }

    #[inline]
    fn centre(&self, level: usize, target: &Reals, coordinates: &Reals) -> f64 {
        let above = level + 1..self.periods.count;
        -above.fold(target[level], |sum, i| sum + coordinates[i] * self.multiples[i][level])
    }

    /// The real coordinates of the vector that cancels a projected `target`.
    pub fn solve(&self, target: &Reals) -> Reals {
        let mut coordinates = Reals::default();
        for level in (0..self.periods.count).rev() {
            coordinates[level] = self.centre(level, target, &coordinates);
        }
        coordinates
    }

    /// Visits the points that nearly cancel a projected `target`, in Schnorr and Euchner's order.
    pub fn search(&self, target: &Reals, visitor: &mut impl Visitor) {
        self.descend(self.periods.count - 1, 0.0, target, &mut Reals::default(), visitor);
    }

    fn descend(
        &self,
        level: usize,
        used: f64,
        target: &Reals,
        coordinates: &mut Reals,
        visitor: &mut impl Visitor,
    ) {
        let (centre, norm) = (self.centre(level, target, coordinates), self.norms[level]);
        if level == 0 {
            return visitor.line(coordinates, centre, ((visitor.radius() - used) / norm).sqrt());
        }
        let mut coordinate = nearest(centre);
        let mut step = 1f64.copysign(centre - coordinate);
        loop {
            visitor.step();
            let used = used + norm * (coordinate - centre).powi(2);
            if used.is_nan() || used > visitor.radius() {
                return;
            }
            coordinates[level] = coordinate;
            self.descend(level - 1, used, target, coordinates, visitor);
            coordinate += step;
            step = -step - step.signum();
        }
    }
}
