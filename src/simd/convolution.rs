//! Schoolbook products modulo p, reduced once for each coefficient.

use smallvec::SmallVec;

use super::vector::{load, read, store};
use super::{Backend, Simd};
use crate::field::Field;

/// Fewer sums than this do not pay for the vector kernel's set-up.
const VECTOR_SUMS: usize = 12;

/// Adds to `sums[k]` the dot product of `taps`, last first, with `window[k..]`.
pub fn add_convolution(field: Field, sums: &mut [u64], taps: &[u64], window: &[u64]) {
    assert!(!taps.is_empty() && window.len() + 1 == sums.len() + taps.len());
    let done = match field.p() {
        3..0x8000_0000 if sums.len() >= VECTOR_SUMS => {
            let weights: SmallVec<[u32; 64]> =
                taps.iter().rev().map(|&tap| field.reduce(tap << 32) as u32).collect();
            let p = field.p() as u32;
            dispatch!(Backend::current(), |simd| match *weights {
                [x] => in_vectors(simd, p, sums, &[x], window),
                [x, y] => in_vectors(simd, p, sums, &[x, y], window),
                _ => in_vectors(simd, p, sums, &weights, window),
            })
        }
        _ => 0,
    };
    let (sums, window) = (&mut sums[done..], &window[done..]);
    match *taps {
        [x] => in_words(field, sums, &[x], window),
        [x, y] => in_words(field, sums, &[x, y], window),
        _ => in_words(field, sums, taps, window),
    }
}

#[inline(always)]
fn in_words(field: Field, sums: &mut [u64], taps: &[u64], window: &[u64]) {
    for (sum, values) in sums.iter_mut().zip(window.windows(taps.len())) {
        *sum = field.add(*sum, field.dot(taps.iter().rev().copied().zip(values.iter().copied())));
    }
}

/// Does the sums that fill whole vectors, and counts them. `weights` are the taps times 2^32, which
/// one Montgomery reduction divides out, so p must be odd and below 2^31.
#[inline(always)]
fn in_vectors<S: Simd>(
    simd: S,
    p: u32,
    sums: &mut [u64],
    weights: &[u32],
    window: &[u64],
) -> usize {
    let lanes = S::BYTES / 8;
    let (modulus, inverse) = (simd.splat64(p.into()), simd.splat32(word_inverse(p)));
    // A total stays below p * 2^32, and a group of products adds no more than that again.
    let (ceiling, group) = (simd.shift_up(modulus), (u32::MAX / p).max(2) as usize);
    for (i, slot) in sums.chunks_exact_mut(lanes).enumerate() {
        let mut total = simd.shift_up(load(slot));
        let (mut at, mut rest) = (i * lanes, weights);
        while !rest.is_empty() {
            let (now, later) = rest.split_at(group.min(rest.len()));
            for (j, &weight) in now.iter().enumerate() {
                // SAFETY: the window has a value for each sum and each further tap.
                let values = unsafe { read(window.as_ptr().add(at + j).cast()) };
                total = simd.add64(total, simd.mul_halves(simd.splat32(weight), values));
            }
            total = simd.fold32(total, ceiling);
            (at, rest) = (at + now.len(), later);
        }
        let multiple = simd.mul_halves(simd.mul_halves(total, inverse), modulus);
        let signed = simd.shift_down(simd.sub64(total, multiple));
        store(slot, simd.min32(signed, simd.add32(signed, modulus)));
    }
    sums.len() - sums.len() % lanes
}

/// The inverse of an odd number modulo 2^32. Each step doubles the 3 bits that are right at first.
#[inline]
pub(super) fn word_inverse(odd: u32) -> u32 {
    (0..4).fold(odd, |x, _| x.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(x))))
}
