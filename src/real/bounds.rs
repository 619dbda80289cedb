//! The bounds on errors and on the range that a real code is built for.

use std::fmt;

use itertools::Itertools;

/// Bounds come as floats, so two that are this close, as a share of their size, are one.
pub(super) const SAME_ERROR: f64 = 1e-12;
pub(super) const SAME_RANGE: f64 = 4.0 * f64::EPSILON;

#[derive(Clone, Debug, PartialEq)]
pub struct RealBounds {
    /// The error in each residue is strictly below its entry.
    pub errors: Vec<f64>,
    pub range: f64,
}

impl RealBounds {
    /// The bound on errors, if it is the same for every residue.
    pub fn common_error(&self) -> Option<f64> {
        self.errors.iter().copied().all_equal_value().ok()
    }
}

pub(super) fn shown(errors: &[f64]) -> String {
    if errors.iter().all_equal() {
        format!("max_error={:?}", errors[0])
    } else {
        format!("max_error={errors:?}")
    }
}

impl fmt::Display for RealBounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, dynamic_range={:?})", shown(&self.errors), self.range)
    }
}
