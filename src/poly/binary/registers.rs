//! Division and Euclid's algorithm on the leading 128 bits, which fit in registers.

use super::BinaryPoly;
use crate::poly::Poly;
use crate::work::checkpoint;

impl BinaryPoly {
    /// The 128 coefficients from x^start up.
    #[inline]
    pub(super) fn window(&self, start: usize) -> u128 {
        let word = |i: usize| self.0.get(start / 64 + i).copied().unwrap_or(0);
        let part = |i: usize| u128::from(super::funnel(word(i), word(i + 1), start % 64));
        part(0) | part(1) << 64
    }

    /// The 64 highest coefficients, the leading one in the top bit.
    #[inline]
    fn leading_word(&self) -> u64 {
        let window = self.window(self.size().saturating_sub(64)) as u64;
        window << window.leading_zeros()
    }
}

/// The quotient of `a` by `b`, which has `len` coefficients: 1 to 64.
#[inline]
pub fn quotient(a: &BinaryPoly, b: &BinaryPoly, len: usize) -> BinaryPoly {
    let (mut rest, divisor, mut quotient) = (a.leading_word(), b.leading_word(), 0);
    for _ in 0..len {
        quotient = quotient << 1 | rest >> 63;
        rest = (rest ^ (divisor & (rest as i64 >> 63) as u64)) << 1;
    }
    BinaryPoly::from_word(quotient)
}

/// Lehmer's method: see [`Poly::leading_steps`]. It drops up to 63 degrees.
pub fn leading_steps(
    remainders: &[BinaryPoly; 2],
    floor: usize,
    quotient_degrees: &mut Vec<usize>,
) -> Option<[BinaryPoly; 4]> {
    checkpoint(512);
    let degree = remainders[0].degree();
    let (cut, floor) = (degree.saturating_sub(126), floor.max(degree.saturating_sub(63)));
    if remainders[1].size() <= floor {
        return None;
    }
    let [mut a, mut b] = remainders.each_ref().map(|remainder| remainder.window(cut));
    let (mut first, mut second) = ([1u64, 0], [0u64, 1]);
    while b >> (floor - cut) != 0 {
        quotient_degrees.push((b.leading_zeros() - a.leading_zeros()) as usize);
        while let Some(shift) = b.leading_zeros().checked_sub(a.leading_zeros()) {
            a ^= b << (shift % 64);
            first = [first[0] ^ second[0] << shift, first[1] ^ second[1] << shift];
        }
        (a, b, first, second) = (b, a, second, first);
    }
    Some([first[0], second[0], first[1], second[1]].map(BinaryPoly::from_word))
}
