//! The range of a code's values, and how its two ends lie to each other.
//!
//! Two values an lcm apart have the same residues. They are called *twins*. So values lie on a
//! circle whose length is the lcm, and a range is an arc of it. The rest of the circle is the
//! *opening* between the range's ends.
//!
//! `real/mod.rs` defines fold, folding and the precision limit.

use super::bounds::{RealBounds, SAME_RANGE};
use super::periods::least;
use super::table::RealTable;

/// The values from `start` up to but not including `start + length`.
#[derive(Clone, Copy, Debug)]
pub struct RealRange {
    pub start: f64,
    pub length: f64,
    /// The lcm of the moduli, which is infinite past the precision limit.
    pub lcm: f64,
    /// Whether an error may wrap a residue around its modulus.
    pub is_circular: bool,
    /// Whether there is no opening, up to rounding. The two ends are then one point.
    pub is_whole_lcm: bool,
    /// Whether errors within their bounds can move a value across the opening, to the other end.
    /// A result is then right only modulo the lcm.
    pub ends_meet: bool,
    /// Whether the opening is shorter than every modulus. Every folding of the circle then lies in
    /// the range, or less than a fold from it.
    pub is_nearly_whole_lcm: bool,
}

impl RealRange {
    /// The range from `start` that `bounds` give. `table` is the table of the code's moduli.
    pub(super) fn new(start: f64, bounds: &RealBounds, table: &RealTable) -> Self {
        let lcm = table.lcm();
        let is_circular = table.is_circular();
        let opening = lcm - bounds.range;
        Self {
            start,
            length: bounds.range,
            lcm,
            is_circular,
            is_whole_lcm: opening.abs() <= SAME_RANGE * bounds.range,
            ends_meet: is_circular && opening < 2.0 * least(&bounds.errors),
            is_nearly_whole_lcm: opening < table.periods().least(),
        }
    }

    /// `value - other`, taken the short way around the circle if the ends meet.
    #[inline]
    pub fn difference(&self, value: f64, other: f64) -> f64 {
        let straight = value - other;
        if self.ends_meet && straight.abs() > self.lcm / 2.0 {
            straight - self.lcm.copysign(straight)
        } else {
            straight
        }
    }
}
