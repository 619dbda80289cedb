//! Real moduli, as whole multiples of one unit.

use crate::limits::MAX_PERIODS;
use crate::simd::Reals;

/// The least modulus is at most 2 to this power, in units. Finer fractions are rounded.
pub const EXACT_BITS: u32 = 64;
/// The greatest modulus is at most 2 to this power times the least, so positions fit in `i128`.
pub const MAX_RATIO_BITS: u32 = 40;

/// One quantity of each modulus, in units.
pub type Counts = [i128; MAX_PERIODS];

#[derive(Clone, Debug)]
pub struct Periods {
    pub count: usize,
    pub moduli: Reals,
    pub(super) counts: Counts,
    /// The unit's numerator and denominator. Kept apart, they give short decimals back exactly.
    unit: [f64; 2],
    /// Whether a modulus may have been rounded, to a float or to the unit.
    rounded: bool,
}

impl Periods {
    /// From each modulus as a float and in units.
    pub fn new(given: &[(f64, i128)], unit: [f64; 2], rounded: bool) -> Self {
        let (mut moduli, mut counts) = (Reals::default(), Counts::default());
        for (j, &pair) in given.iter().enumerate() {
            (moduli[j], counts[j]) = pair;
        }
        Self { count: given.len(), moduli, counts, unit, rounded }
    }

    pub(super) fn subset(&self, kept: impl Iterator<Item = usize>) -> Self {
        let given: Vec<_> = kept.map(|j| (self.moduli[j], self.counts[j])).collect();
        Self::new(&given, self.unit, self.rounded)
    }

    pub fn moduli(&self) -> &[f64] {
        &self.moduli[..self.count]
    }

    pub(super) fn least(&self) -> f64 {
        least(self.moduli())
    }

    pub(super) fn greatest(&self) -> f64 {
        self.moduli().iter().copied().fold(0.0, f64::max)
    }

    pub(super) fn length(&self, units: i128) -> f64 {
        units as f64 * self.unit[0] / self.unit[1]
    }

    /// How much of a spread at `position` the rounding of the moduli can account for.
    pub(super) fn rounding_at(&self, position: f64) -> f64 {
        if self.rounded { 2.0 * f64::EPSILON * position.abs() } else { 0.0 }
    }
}

pub(super) fn least(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::INFINITY, f64::min)
}

/// `value` modulo `modulus`, from 0 up to but not including it.
#[inline]
pub fn residue(value: f64, modulus: f64) -> f64 {
    if (0.0..modulus).contains(&value) {
        return value;
    }
    // With the right quotient, one fused operation is as exact as `%`, and far faster.
    let quick = (-(value / modulus).floor()).mul_add(modulus, value);
    let rest = if (0.0..modulus).contains(&quick) { quick } else { value.rem_euclid(modulus) };
    if rest == modulus { 0.0 } else { rest }
}
