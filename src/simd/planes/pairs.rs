//! Sums of products of bytes, in 32 bits.

use crate::simd::isa::Simd;

/// Sums in the order of [`widen`], modulo p, as a plane. Each must be below 2^21 p in size.
#[inline(always)]
pub fn reduce<S: Simd>(s: S, mut sums: [S::V; 4], p: u8) -> S::V {
    let (reciprocal, p) = (s.splat32((1.0 / f32::from(p)).to_bits()), s.splat32(p.into()));
    for sum in &mut sums {
        // `f32` misses such a quotient by less than 1/2, so |rest| < p.
        let rest = s.sub32(*sum, s.mul32(s.scale32(*sum, reciprocal), p));
        *sum = s.min32(rest, s.add32(rest, p));
    }
    s.pack_parts(sums)
}

/// The bytes of two planes side by side in 16 bits each, in the order that `pack_parts` undoes.
#[inline(always)]
pub fn widen<S: Simd>(s: S, [a, b]: [S::V; 2]) -> [S::V; 4] {
    let [low, high] = s.zip8(a, b);
    let ([first, second], [third, fourth]) = (s.zip8(low, s.zero()), s.zip8(high, s.zero()));
    [first, second, third, fourth]
}
