//! The probability of success, from dimensions alone.

use super::Draw;
use crate::crt::Code;
use crate::poly::Poly;

/// The rank of the linear conditions for a trial of `reconstruct` with only small errors to
/// succeed, which it does with probability q^-rank.
///
/// The conditions are that `a + e_ref` is in range, and that each `e_j - e_ref` is a permitted
/// error modulo `m_j`. Each has a drawn coefficient of its own, so counting them gives the rank.
pub fn success_rank<P: Poly>(code: &Code<P>, draw: &Draw) -> usize {
    let (range, reference) = (code.range(), code.reference());
    let conditions = |(position, degree): (usize, usize)| match draw.errors[position].min(degree) {
        error if position == reference => error.max(draw.message).saturating_sub(range),
        error => error.saturating_sub(code.noisy()[position]),
    };
    code.degrees().iter().copied().enumerate().map(conditions).sum()
}
