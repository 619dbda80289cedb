//! Division with remainder: classical for short quotients, and by a reciprocal for long ones.
//!
//! The plain method is long division, which finds one coefficient of the quotient at a time and
//! takes quadratic time. A long quotient is found by products instead. Newton's method gives the
//! first coefficients of the series 1/divisor, and Barrett's method multiplies by them.
//!
//! The *size* of a polynomial is its degree plus one, and 0 for zero. A *precision* is the number
//! of coefficients of that series that are found.

use super::Poly;
use super::sparse::{LEAST_SPARSE_DEGREE, SparseDivisor};
use crate::work::{Lazy, Threshold};

/// However small the divisor, a long quotient may be found this many coefficients at a time, so
/// that the set-up of each block is spread over many. The value is a rough estimate.
const QUOTIENT_BLOCK: Threshold = Threshold::new("QUOTIENT_BLOCK", 256);

/// The quotient and remainder of `dividend` by `divisor`, which must not be zero.
pub fn div_rem<P: Poly>(dividend: &P, divisor: &P) -> (P, P) {
    let mut rest = dividend.clone();
    let quotient = divide_in_place(&mut rest, divisor);
    (quotient, rest)
}

/// The quotient alone, by a `divisor` that is not zero.
pub fn quotient<P: Poly>(dividend: &P, divisor: &P) -> P {
    // A quotient depends on only as many leading coefficients of the divisor as it has itself.
    let quotient_degree = dividend.size().saturating_sub(divisor.size());
    let cut = divisor.degree().saturating_sub(quotient_degree);
    divide_in_place(&mut dividend.high(cut), &divisor.high(cut))
}

/// Replaces `rest` by its remainder modulo `divisor`, and returns the quotient.
#[inline]
pub(super) fn divide_in_place<P: Poly>(rest: &mut P, divisor: &P) -> P {
    match divide_classically(rest, divisor) {
        Some(quotient) => quotient,
        None => divide_by_newton(rest, divisor),
    }
}

/// [`divide_in_place`] by long division. If Newton's method is faster, it returns `None` and does
/// not change `rest`.
#[inline]
fn divide_classically<P: Poly>(rest: &mut P, divisor: &P) -> Option<P> {
    debug_assert!(!divisor.is_zero());
    if rest.size() < divisor.size() {
        return Some(P::zero(divisor.field()));
    }
    // Negating in place, and back again, saves a copy of the quotient.
    let negated_quotient = rest.classical_quotient(divisor)?.negated();
    rest.cancel(&negated_quotient, divisor);
    Some(negated_quotient.negated())
}

/// Replaces `rest` by its remainder and returns the quotient, by a reciprocal that is made for this
/// one division.
fn divide_by_newton<P: Poly>(rest: &mut P, divisor: &P) -> P {
    let quotient_size = rest.size() - divisor.degree();
    let max_block_size = divisor.size().max(QUOTIENT_BLOCK.get());
    // Two blocks at half the precision cost less than the last step of Newton's method.
    let block_count = quotient_size.div_ceil(max_block_size).max(2);
    let precision = quotient_size.div_ceil(block_count);
    divide_in_blocks(rest, divisor, &reciprocal(divisor, precision))
}

/// The first `precision` coefficients of the series 1/divisor in falling powers of x. They are the
/// quotient of a power of x by `divisor`.
///
/// Long division gives a few coefficients, and each of Newton's steps doubles their number.
fn reciprocal<P: Poly>(divisor: &P, precision: usize) -> P {
    debug_assert!(precision > 0);
    // The lower coefficients of the divisor cannot change the result.
    let top = divisor.high(divisor.size().saturating_sub(precision));
    let power_of_x = P::monomial(divisor.field(), top.degree() + precision - 1);
    if let Some(quotient) = power_of_x.classical_quotient(&top) {
        return quotient;
    }

    let known_count = precision.div_ceil(2);
    let missing_count = precision - known_count;
    let rough = reciprocal(&top, known_count);
    // With d the degree of `top`, top * rough = x^(d + known_count - 1) + error, and the error has
    // degree below d. The result is therefore x^missing_count * (rough - error / top).
    let error = top.mul(&rough).low(top.degree());
    // For the missing coefficients, 1/top may be taken as rough / x^(d + known_count - 1).
    let aligned_error = if top.degree() >= missing_count {
        error.high(top.degree() - missing_count)
    } else {
        error.shifted(missing_count - top.degree())
    };
    let correction = rough.mul(&aligned_error).high(known_count - 1);
    rough.shifted(missing_count).minus(&correction)
}

/// Replaces `dividend` by its remainder and returns the quotient, by Barrett's method. It is long
/// division in which one digit is a block of as many coefficients as `reciprocal` has.
fn divide_in_blocks<P: Poly>(dividend: &mut P, divisor: &P, reciprocal: &P) -> P {
    debug_assert!(dividend.size() >= divisor.size());
    let precision = reciprocal.size();
    let mut quotient = P::zero(divisor.field());
    // `rest` is the remainder of the dividend's coefficients from x^start up.
    let mut start = dividend.size() - divisor.degree();
    let mut rest = dividend.high(start);
    while start > 0 {
        let block_size = precision.min(start);
        start -= block_size;
        let brought_down = dividend.slice(start, start + block_size);
        rest = rest.shifted(block_size).plus(&brought_down);

        let rest_top = rest.high(divisor.degree());
        let reciprocal_top = reciprocal.high(precision - block_size);
        let block = rest_top.mul(&reciprocal_top).high(block_size - 1);
        quotient.add_shifted(start, &block);
        // This subtracts `block * divisor` from `rest`.
        rest.cancel(&block.negated(), divisor);
    }
    *dividend = rest;
    quotient
}

/// A non-zero polynomial that many others are divided by. It keeps its reciprocal.
#[derive(Clone, Debug)]
pub struct Divisor<P> {
    poly: P,
    /// The number of coefficients in `reciprocal`.
    precision: usize,
    /// The reciprocal is built by the first division that is too long for the classical method.
    reciprocal: Lazy<P>,
    /// The first division finds out whether the polynomial is sparse.
    sparse: Lazy<Option<SparseDivisor<P>>>,
}

impl<P: Poly> Divisor<P> {
    /// Any dividend will do, but dividends of up to `dividend_size` coefficients are fastest.
    pub fn new(poly: P, dividend_size: usize) -> Self {
        let quotient_size = dividend_size.saturating_sub(poly.degree());
        let precision = quotient_size.min(poly.size()).max(QUOTIENT_BLOCK.get());
        Self { poly, precision, reciprocal: Lazy::default(), sparse: Lazy::default() }
    }

    /// A modulus for products of two of its own remainders.
    pub(super) fn for_products(modulus: &P) -> Self {
        Self::new(modulus.clone(), 2 * modulus.size())
    }

    pub fn poly(&self) -> &P {
        &self.poly
    }

    /// The remainder of `dividend`.
    #[inline]
    pub fn rem(&self, mut dividend: P) -> P {
        if self.poly.degree() >= LEAST_SPARSE_DEGREE
            && let Some(sparse) = self.sparse.get_or_build(|| SparseDivisor::of(&self.poly))
        {
            let head = &sparse.head;
            let is_one = head.size() == 1 && head.lead() == 1;
            sparse.reduce(&mut dividend, |mut top| {
                if is_one { top } else { divide_in_place(&mut top, head) }
            });
        } else if divide_classically(&mut dividend, &self.poly).is_none() {
            let reciprocal =
                self.reciprocal.get_or_build(|| reciprocal(&self.poly, self.precision));
            divide_in_blocks(&mut dividend, &self.poly, reciprocal);
        }
        dividend
    }
}
