//! The probability of success, from dimensions alone: result 4 of `docs/theory.md`.

use std::cmp::Reverse;

use super::channel::DrawnSizes;
use crate::crt::Code;
use crate::poly::Poly;

/// The rank of the linear conditions for a trial of `reconstruct` with only small errors to
/// succeed, which it does with probability q^-rank. It is `None` where counting does not give it.
///
/// Let `e_L` be the reference's error. The conditions are that `a + e_L` is in range, and that each
/// other `e_j - e_L` is a permitted error modulo `m_j`.
pub fn success_rank<P: Poly>(code: &Code<P>, drawn: &DrawnSizes) -> Option<usize> {
    let degrees = code.system().degrees();
    let reference = code.system().reference();

    // Each drawn coefficient past the range or past a bound is in one condition, and in no other.
    let mut rank = drawn.message.saturating_sub(code.system().range());
    let mut covers = Vec::new();
    for (j, &degree) in degrees.iter().enumerate() {
        if j == reference {
            continue;
        }
        let error_size = drawn.errors[j].min(degree);
        let permitted_size = code.system().noisy()[j];
        rank += error_size.saturating_sub(permitted_size);

        let size = error_size.max(permitted_size);
        if size < degree {
            covers.push(Cover { size, degree });
        }
    }

    // The other conditions fall on `e_L` alone, and say that its size is at most the result's U.
    let reference_size = drawn.errors[reference].min(degrees[reference]);
    let mut allowed_size = reference_size.min(code.system().range().max(drawn.message));
    let tightest = covers.iter().min_by_key(|cover| (cover.size, Reverse(cover.degree)));
    if let Some(tightest) = tightest
        && tightest.size < allowed_size
    {
        // A modulus that is shorter than `e_L` would mix its coefficients.
        if tightest.degree < allowed_size {
            return None;
        }
        allowed_size = tightest.size;
    }
    Some(rank + reference_size - allowed_size)
}

/// The low coefficients of a residue in which its own error or its bound can hide the reference's
/// error. Above them, the reference's error must vanish by itself.
struct Cover {
    size: usize,
    /// The degree of the residue's modulus, which is more than `size`.
    degree: usize,
}
