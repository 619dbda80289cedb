//! What a real code assumes of its errors and of the range of its values.

use std::fmt;

use itertools::Itertools;

/// Two error bounds that are this close, as a share of their size, count as one. It is a rough
/// allowance of some thousands of roundings, since callers work their bounds out in floats.
pub const SAME_ERROR: f64 = 1e-12;
/// Two ranges that are this close, as a share of their size, count as one. It allows for the few
/// roundings that turn a number of units into a float.
pub const SAME_RANGE: f64 = 4.0 * f64::EPSILON;

/// Whether an error may wrap a residue around its modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorModel {
    /// The value and its error are added and then reduced, as a phase is.
    Circular,
    /// The error is added to the reduced value, so the sum can lie a little outside the modulus.
    NonCircular,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RealBounds {
    /// The error in each residue is strictly below its entry.
    pub errors: Vec<f64>,
    /// The length of the range of values.
    pub range: f64,
}

impl RealBounds {
    /// The bound on errors, if it is the same for every residue.
    pub fn common_error(&self) -> Option<f64> {
        self.errors.iter().copied().all_equal_value().ok()
    }
}

impl fmt::Display for RealBounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, dynamic_range={:?})", max_error_argument(&self.errors), self.range)
    }
}

/// The keyword argument that gives `errors` in Python, for messages.
pub fn max_error_argument(errors: &[f64]) -> String {
    if errors.iter().all_equal() {
        format!("max_error={:?}", errors[0])
    } else {
        format!("max_error={errors:?}")
    }
}
