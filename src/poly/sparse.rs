//! Remainders modulo a polynomial with few terms, such as x^n - c, without a long division.
//!
//! The divisor's *head* is a few of its highest terms, and its *gap* is the run of zeros below
//! them. A block of the quotient that is no longer than the gap depends on the head alone. So it is
//! a quotient by a short polynomial, and as a rule by 1. Subtracting that block times the divisor
//! takes one pass for each term.

use super::Poly;
use crate::work::Threshold;

/// A divisor with more terms than this takes an ordinary division. It comes from timing both.
const MAX_SPARSE_TERMS: Threshold = Threshold::new("MAX_SPARSE_TERMS", 16);
/// A block takes about one pass for each term and each coefficient of the head, and every pass has
/// a cost to set up. The gap must be this long for each pass. It comes from timing both.
const GAP_PER_PASS: Threshold = Threshold::new("GAP_PER_PASS", 3);
/// Over GF(2) an ordinary division works on packed bits, so the gap must be this many times as
/// long.
const BINARY_GAP_RATIO: usize = 4;
/// The most coefficients of a head. A head of this size about halves the time over GF(256) or a
/// wide prime, but can double it over a prime with transforms of its own. It comes from timing
/// both.
const MAX_HEAD_SIZE: Threshold = Threshold::new("MAX_HEAD_SIZE", 8);
/// A divisor of a lower degree takes an ordinary division. The value is a rough estimate.
pub(super) const LEAST_SPARSE_DEGREE: usize = 32;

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
    /// The terms and head of a non-zero `divisor`, if the terms are few and a short head has a long
    /// gap.
    pub fn of(divisor: &P) -> Option<Self> {
        let all_terms = divisor.coeffs().enumerate().rev().filter(|&(_, coeff)| coeff != 0);
        let terms: Vec<_> = all_terms.take(MAX_SPARSE_TERMS.get() + 1).collect();
        if terms.len() > MAX_SPARSE_TERMS.get() {
            return None;
        }
        let (head_start, gap) = choose_head(&terms, divisor.field().is_binary())?;
        Some(Self { terms, head: divisor.high(head_start), head_start, gap })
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

/// The lowest exponent of the shortest head whose gap repays the passes, and that gap.
fn choose_head(terms: &[(usize, u64)], is_binary: bool) -> Option<(usize, usize)> {
    // Over GF(2), dividing by any head but 1 is about as slow as dividing by the whole divisor.
    let max_head_size = if is_binary { 1 } else { MAX_HEAD_SIZE.get() };
    let gap_ratio = if is_binary { BINARY_GAP_RATIO } else { 1 };
    let (degree, _) = terms[0];
    for (index, &(head_start, _)) in terms.iter().enumerate() {
        let head_size = degree - head_start + 1;
        if head_size > max_head_size {
            break;
        }
        let gap = terms.get(index + 1).map_or(usize::MAX, |&(next, _)| head_start - next);
        let passes = terms.len() + head_size;
        if gap >= passes * GAP_PER_PASS.get() * gap_ratio {
            return Some((head_start, gap));
        }
    }
    None
}
