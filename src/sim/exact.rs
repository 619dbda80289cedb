//! The probability of success, from dimensions alone: result 4 of `docs/theory.md`.

use super::DrawnSizes;
use crate::crt::Code;
use crate::poly::Poly;

/// The rank of the linear conditions for a trial of `reconstruct` with only small errors to
/// succeed, which it does with probability q^-rank. It is `None` where counting does not give it.
///
/// The conditions are that `a + e_ref` is in range, and that each `e_j - e_ref` is a permitted
/// error modulo `m_j`.
pub fn success_rank<P: Poly>(code: &Code<P>, draw: &DrawnSizes) -> Option<usize> {
    let (range, reference, degrees) = (code.range(), code.reference(), code.degrees());
    let drawn = |j: usize| draw.errors[j].min(degrees[j]);
    let others = || (0..degrees.len()).filter(|&j| j != reference);
    // These conditions each have a drawn coefficient of their own.
    let own = others().map(|j| drawn(j).saturating_sub(code.noisy()[j])).sum::<usize>()
        + draw.message.saturating_sub(range);

    // Above a residue's own error and bound, the reference's error must vanish by itself.
    let cover = |j: usize| drawn(j).max(code.noisy()[j]);
    let exposed = others().filter(|&j| cover(j) < degrees[j]);
    let mut allowed = drawn(reference).min(range.max(draw.message));
    if let Some(tightest) = exposed.min_by_key(|&j| (cover(j), usize::MAX - degrees[j]))
        && cover(tightest) < allowed
    {
        // A shorter modulus would mix the error's coefficients.
        if degrees[tightest] < allowed {
            return None;
        }
        allowed = cover(tightest);
    }
    Some(own + drawn(reference) - allowed)
}
