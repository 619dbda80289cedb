//! What Euclid's algorithm asks of dense polynomials: when to leap, and a step without an inverse.

use super::is_narrow;
use crate::field::{Field, Prime};
use crate::work::{Threshold, checkpoint};

// Each of these thresholds was chosen by timing both methods at sizes on either side of it.

/// Over a narrow prime, half-gcd beats single steps from this drop in degree.
const NARROW_HALF_GCD: Threshold = Threshold::new("NARROW_HALF_GCD", 128);
/// Over a wide prime, half-gcd beats single steps from this drop in degree.
const WIDE_HALF_GCD: Threshold = Threshold::new("WIDE_HALF_GCD", 64);
/// Over an extension, half-gcd beats single steps from this drop in degree.
const EXTENSION_HALF_GCD: Threshold = Threshold::new("EXTENSION_HALF_GCD", 48);

/// Over a narrow prime, steps without an inverse are fastest up to this many coefficients.
const NARROW_INVERSE_FREE: Threshold = Threshold::new("NARROW_INVERSE_FREE", 128);
/// Over a wide prime, steps without an inverse are fastest up to this many coefficients.
const WIDE_INVERSE_FREE: Threshold = Threshold::new("WIDE_INVERSE_FREE", 1024);

/// The least drop in degree that half-gcd should take on.
#[inline]
pub fn half_gcd_crossover(field: Field) -> usize {
    match field.extension() {
        Some(_) => EXTENSION_HALF_GCD.get(),
        None if is_narrow(field.prime()) => NARROW_HALF_GCD.get(),
        None => WIDE_HALF_GCD.get(),
    }
}

/// The most coefficients at which a gcd should go on in steps without an inverse.
#[inline]
pub fn inverse_free_crossover(field: Field) -> usize {
    if !has_inverse_free_steps(field) {
        0
    } else if is_narrow(field.prime()) {
        NARROW_INVERSE_FREE.get()
    } else {
        WIDE_INVERSE_FREE.get()
    }
}

/// A step without an inverse gives a sum of three products to Montgomery's reduction. That needs an
/// odd prime with 3p^2 < p * 2^64, which holds below 2^62.
#[inline]
fn has_inverse_free_steps(field: Field) -> bool {
    field.extension().is_none() && (3..1 << 62).contains(&field.characteristic())
}

/// Replaces `a` by a non-zero multiple of its remainder modulo `b` without an inverse, and says
/// whether it could. The quotient must be linear, p odd, and three products below p * 2^64.
pub fn scaled_remainder(field: Prime, a: &mut Vec<u64>, b: &[u64]) -> bool {
    let n = b.len() - 1;
    if n == 0 || a.len() != n + 2 || !(3..1 << 62).contains(&field.p()) {
        return false;
    }
    checkpoint(3 * n);
    // Each reduction divides by 2^64, which is only another constant factor.
    let times = |x: u64, y: u64| u128::from(x) * u128::from(y);
    let (lead, negated) = (b[n], field.neg(b[n]));
    let scale = field.shift_out_word(times(lead, lead));
    let linear = field.shift_out_word(times(negated, a[n + 1]));
    let constant = field.shift_out_word(times(negated, a[n]) + times(a[n + 1], b[n - 1]));
    a.truncate(n);
    let mut below = 0;
    for (a, &b) in a.iter_mut().zip(b) {
        *a = field.shift_out_word(times(scale, *a) + times(constant, b) + times(linear, below));
        below = b;
    }
    true
}
