//! Division with remainder: classical for short quotients, and by a reciprocal for long ones.

use super::Poly;
use crate::work::Lazy;

/// A small divisor still takes this many coefficients of a long quotient at a time.
const MIN_BLOCK: usize = 256;

/// The quotient and remainder of `a` by `b`, which must not be zero.
pub fn div_rem<P: Poly>(a: &P, b: &P) -> (P, P) {
    let mut rest = a.clone();
    (divide(&mut rest, b), rest)
}

/// Replaces `rest` by its remainder modulo `b`, and returns the quotient.
#[inline]
pub(super) fn divide<P: Poly>(rest: &mut P, b: &P) -> P {
    divide_classically(rest, b).unwrap_or_else(|| {
        // Two blocks at half the precision cost less than the last step of Newton's method.
        let len = rest.size() - b.degree();
        let blocks = len.div_ceil(b.size().max(MIN_BLOCK)).max(2);
        divide_in_blocks(rest, b, &reciprocal(b, len.div_ceil(blocks)))
    })
}

/// The quotient alone, which depends only on as many coefficients of `b` as it has itself.
pub fn quotient<P: Poly>(a: &P, b: &P) -> P {
    let cut = (2 * b.degree()).saturating_sub(a.size().max(b.size()) - 1);
    divide(&mut a.high(cut), &b.high(cut))
}

#[inline]
fn divide_classically<P: Poly>(rest: &mut P, b: &P) -> Option<P> {
    if rest.size() < b.size() {
        return Some(P::zero(b.field()));
    }
    let negated = rest.classical_quotient(b)?.negated();
    rest.cancel(&negated, b);
    Some(negated.negated())
}

/// The first `precision` coefficients of the series 1/b: the quotient of a power of x by `b`.
fn reciprocal<P: Poly>(b: &P, precision: usize) -> P {
    let (field, top) = (b.field(), b.high(b.size().saturating_sub(precision)));
    let power = P::monomial(field, top.degree() + precision - 1);
    power.classical_quotient(&top).unwrap_or_else(|| {
        // Newton's step: `top * rough` is a power of x and an error, which then corrects `rough`.
        let known = precision.div_ceil(2);
        let (rough, missing) = (reciprocal(&top, known), precision - known);
        let product = top.mul(&rough).low(top.degree());
        let error = match top.degree().checked_sub(missing) {
            Some(cut) => product.high(cut),
            None => product.shifted(missing - top.degree()),
        };
        rough.shifted(missing).minus(&rough.mul(&error).high(known - 1))
    })
}

/// Barrett's division, with as many coefficients of the quotient at a time as `reciprocal` has.
fn divide_in_blocks<P: Poly>(a: &mut P, b: &P, reciprocal: &P) -> P {
    let (field, block) = (b.field(), reciprocal.size());
    let mut start = a.size() - b.degree();
    let (mut quotient, mut rest) = (P::zero(field), a.high(start));
    while start > 0 {
        let len = block.min(start);
        start -= len;
        rest = rest.shifted(len).plus(&a.slice(start, start + len));
        let digits = rest.high(b.degree()).mul(&reciprocal.high(block - len)).high(len - 1);
        quotient.add_scaled(1, start, &digits);
        rest.cancel(&digits.negated(), b);
    }
    *a = rest;
    quotient
}

/// A non-zero polynomial that many others are divided by.
#[derive(Clone, Debug)]
pub struct Divisor<P> {
    poly: P,
    precision: usize,
    reciprocal: Lazy<P>,
}

impl<P: Poly> Divisor<P> {
    /// Any dividend will do, and those of up to `size` coefficients are fastest.
    pub fn new(poly: P, size: usize) -> Self {
        let len = size.saturating_sub(poly.degree());
        let precision = len.min(poly.size()).max(MIN_BLOCK);
        Self { poly, precision, reciprocal: Lazy::default() }
    }

    /// A modulus for products of two of its own remainders.
    pub(super) fn for_products(modulus: &P) -> Self {
        Self::new(modulus.clone(), 2 * modulus.size())
    }

    pub fn poly(&self) -> &P {
        &self.poly
    }

    #[inline]
    pub fn rem(&self, mut a: P) -> P {
        if divide_classically(&mut a, &self.poly).is_none() {
            let reciprocal =
                self.reciprocal.get_or_build(|| reciprocal(&self.poly, self.precision));
            divide_in_blocks(&mut a, &self.poly, reciprocal);
        }
        a
    }
}
