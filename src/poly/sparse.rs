//! Remainders modulo a polynomial with few terms, such as x^n - c, without a long division.
//!
//! The divisor's *head* is its highest terms, down to the first long run of zeros, which is its
//! *gap*. A block of the quotient that is no longer than the gap depends on the head alone. So it
//! is a quotient by a short polynomial, and as a rule by 1. Subtracting that block times the
//! divisor takes one pass for each term.

use super::Poly;
use crate::work::Threshold;

/// A divisor with more terms than this takes an ordinary division. The value is a rough estimate.
const MAX_SPARSE_TERMS: Threshold = Threshold::new("MAX_SPARSE_TERMS", 16);
/// The least gap. A shorter one leaves blocks too short for vectors. The value is a rough estimate.
pub(super) const LEAST_GAP: Threshold = Threshold::new("LEAST_GAP", 32);

#[derive(Clone, Debug)]
pub(super) struct SparseDivisor<P> {
    /// Each exponent with its coefficient, from the highest down.
    terms: Vec<(usize, u64)>,
    /// The head, divided by x^`head_start`.
    pub head: P,
    head_start: usize,
    /// The head's lowest exponent minus that of the next term, or `usize::MAX` if no term follows.
    gap: usize,
}

impl<P: Poly> SparseDivisor<P> {
    /// The terms and head of a non-zero `divisor`, if the terms are few and the head is short.
    pub fn of(divisor: &P) -> Option<Self> {
        let all_terms = divisor.coeffs().enumerate().rev().filter(|&(_, coeff)| coeff != 0);
        let terms: Vec<_> = all_terms.take(MAX_SPARSE_TERMS.get() + 1).collect();
        if terms.len() > MAX_SPARSE_TERMS.get() {
            return None;
        }
        let mut head_start = divisor.degree();
        let mut gap = usize::MAX;
        for &(exponent, _) in &terms {
            if head_start - exponent >= LEAST_GAP.get() {
                gap = head_start - exponent;
                break;
            }
            head_start = exponent;
        }
        let head = divisor.high(head_start);
        (head.size() <= LEAST_GAP.get()).then_some(Self { terms, head, head_start, gap })
    }

    /// Replaces `rest` by its remainder. `divide_by_head` gives the quotient of its argument by the
    /// head.
    pub fn reduce(&self, rest: &mut P, divide_by_head: impl Fn(P) -> P) {
        let field = rest.field();
        let (degree, _) = self.terms[0];
        while rest.size() > degree {
            // The block is the quotient's coefficients from x^start up.
            let start = (rest.size() - degree).saturating_sub(self.gap);
            let block = divide_by_head(rest.high(start + self.head_start));
            for &(exponent, coeff) in &self.terms {
                rest.add_scaled(field.neg(coeff), start + exponent, &block);
            }
        }
    }
}
