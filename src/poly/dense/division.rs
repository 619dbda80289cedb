//! Chooses between long division and Newton's method for a quotient of dense polynomials.
//!
//! A prime is *narrow* if it is odd and below 2^31, and *wide* otherwise. The *size* of a
//! polynomial is its degree plus one, and 0 for zero. `extension.rs` describes Kronecker's product.

use super::{DensePoly, classical, extension, is_narrow};
use crate::field::Field;
use crate::poly::Poly;
use crate::work::Threshold;

// Each of these thresholds was chosen by timing both methods at sizes on either side of it.

/// Over a narrow prime, Newton's method wins once the quotient and the divisor both have this many
/// coefficients.
const NARROW_NEWTON: Threshold = Threshold::new("NARROW_NEWTON", 96);
/// Over a wide prime, Newton's method wins once the quotient and the divisor both have this many
/// coefficients.
const WIDE_NEWTON: Threshold = Threshold::new("WIDE_NEWTON", 512);
/// Over an extension, Newton's method wins from this many times the size at which Kronecker's
/// product does.
const EXTENSION_NEWTON_RATIO: Threshold = Threshold::new("EXTENSION_NEWTON_RATIO", 6);

/// The size of the shorter of quotient and divisor from which Newton's method beats long division.
#[inline]
pub fn newton_crossover(field: Field) -> usize {
    match field.extension() {
        Some(_) => EXTENSION_NEWTON_RATIO.get() * extension::kronecker_crossover(field),
        None if is_narrow(field.prime()) => NARROW_NEWTON.get(),
        None => WIDE_NEWTON.get(),
    }
}

/// The quotient by a `divisor` of no higher degree, or `None` if Newton's method is faster.
#[inline]
pub fn classical_quotient(dividend: &DensePoly, divisor: &DensePoly) -> Option<DensePoly> {
    debug_assert!(dividend.size() >= divisor.size());
    let field = dividend.field;
    let quotient_size = dividend.size() + 1 - divisor.size();
    if quotient_size.min(divisor.size()) >= newton_crossover(field) {
        return None;
    }
    let coeffs = match field.extension() {
        None => classical::quotient(field.prime(), &dividend.coeffs, &divisor.coeffs),
        Some(tables) => extension::quotient(tables, &dividend.coeffs, &divisor.coeffs),
    };
    // The leading coefficient is a ratio of two that are not zero, so there is nothing to trim.
    Some(DensePoly { field, coeffs })
}
