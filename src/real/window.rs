//! The values among which a search looks.

use super::periods::residue;

/// The values from `start` up to but not including `end`.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub start: f64,
    pub end: f64,
    /// Whether the two ends are one point, so that a value wraps instead of being clipped.
    pub closed: bool,
    /// Lengths below this are the rounding of floats of this size.
    pub grain: f64,
}

impl Window {
    pub fn new(start: f64, range: f64, closed: bool, greatest_modulus: f64) -> Self {
        let size = start.abs().max((start + range).abs()) + greatest_modulus;
        Self { start, end: start + range, closed, grain: 2.0 * f64::EPSILON * size }
    }

    pub fn range(self) -> f64 {
        self.end - self.start
    }

    #[inline]
    pub(super) fn admit(self, value: f64) -> f64 {
        if (self.start..self.end).contains(&value) {
            return value;
        }
        let moved = if self.closed {
            self.start + residue(value - self.start, self.range())
        } else {
            value
        };
        moved.min(self.end.next_down()).max(self.start)
    }

    #[inline]
    pub fn are_one(self, a: f64, b: f64) -> bool {
        let apart = (a - b).abs();
        apart <= 4.0 * self.grain || (self.closed && self.range() - apart <= 4.0 * self.grain)
    }
}
