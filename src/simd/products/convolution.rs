//! Schoolbook products modulo p, reduced once for each coefficient.

#![allow(unsafe_code)]

use smallvec::SmallVec;

use crate::field::Prime;
use crate::simd::isa::{Backend, Simd};
use crate::simd::memory::{load, read, store};

/// Fewer sums than this do not pay for the vector kernel's set-up.
const VECTOR_SUMS: usize = 12;

/// The vectors of sums that share each broadcast of a tap.
const UNROLL: usize = 4;

/// Adds to `sums[k]` the dot product of `taps`, last first, with `window[k..]`.
pub fn add_convolution(field: Prime, sums: &mut [u64], taps: &[u64], window: &[u64]) {
    assert!(!taps.is_empty() && window.len() + 1 == sums.len() + taps.len());
    let done = match field.p() {
        3..0x8000_0000 if sums.len() >= VECTOR_SUMS => {
            let weights: SmallVec<[u32; 64]> =
                taps.iter().rev().map(|&tap| field.reduce(tap << 32) as u32).collect();
            dispatch!(Backend::current(), |simd| match *weights {
                [x] => in_vectors::<_, 1>(simd, field, sums, &[x], window),
                _ => {
                    let at = in_vectors::<_, UNROLL>(simd, field, sums, &weights, window);
                    at + in_vectors::<_, 1>(simd, field, &mut sums[at..], &weights, &window[at..])
                }
            })
        }
        _ => 0,
    };
    let (sums, window) = (&mut sums[done..], &window[done..]);
    match (taps, field.p()) {
        (&[x], 3..) => with_few_taps(field, sums, [x], window),
        (&[x, y], 3..0x8000_0000_0000_0000) => with_few_taps(field, sums, [y, x], window),
        _ => {
            for (sum, values) in sums.iter_mut().zip(window.windows(taps.len())) {
                *sum = field.add(*sum, field.convolve(taps, values));
            }
        }
    }
}

/// `sums += (taps[0] + taps[1] * x) * factor`, for an odd p below 2^31. Euclid's algorithm is made
/// of these, so the ragged ends share the vectors' weights.
#[inline]
pub fn add_linear_multiple(field: Prime, sums: &mut [u64], taps: [u64; 2], factor: &[u64]) {
    assert!(!factor.is_empty() && sums.len() == factor.len() + 1);
    let [constant, linear] = taps.map(|tap| field.reduce_product(u128::from(tap) << 32));
    let (weights, inner) = ([linear as u32, constant as u32], &mut sums[1..factor.len()]);
    let done = dispatch!(Backend::current(), |simd| in_vectors::<_, 1>(
        simd, field, inner, &weights, factor
    ));
    let add = |sum: &mut u64, total: u64| {
        *sum = field.add(*sum, field.shift_out_word(u128::from(total) << 32))
    };
    add(&mut sums[0], constant * factor[0]);
    for (sum, pair) in sums[done + 1..].iter_mut().zip(factor[done..].windows(2)) {
        add(sum, linear * pair[0] + constant * pair[1]);
    }
    add(&mut sums[factor.len()], linear * factor[factor.len() - 1]);
}

/// One Montgomery reduction for each sum, so p must be odd and `N * p` below 2^64.
#[inline(always)]
fn with_few_taps<const N: usize>(field: Prime, sums: &mut [u64], taps: [u64; N], window: &[u64]) {
    let weights = taps.map(|tap| field.reduce_product(u128::from(tap) << 64));
    for (sum, values) in sums.iter_mut().zip(window.windows(N)) {
        let total = (0..N).map(|i| u128::from(weights[i]) * u128::from(values[i])).sum();
        *sum = field.add(*sum, field.shift_out_word(total));
    }
}

/// Does the sums that fill whole runs of `N` vectors, and counts them. `weights` are the taps times
/// 2^32, which one Montgomery reduction divides out, so p must be odd and below 2^31.
#[inline(always)]
fn in_vectors<S: Simd, const N: usize>(
    simd: S,
    field: Prime,
    sums: &mut [u64],
    weights: &[u32],
    window: &[u64],
) -> usize {
    assert!(window.len() + 1 >= sums.len() + weights.len());
    let lanes = S::BYTES / 8;
    let (modulus, inverse) = (simd.splat64(field.p()), simd.splat64(field.word_inverse()));
    // A total stays below p * 2^32, and a group of products adds no more than that again.
    let (ceiling, group) = (simd.shift_up(modulus), (u32::MAX / field.p() as u32).max(2) as usize);
    for (i, run) in sums.chunks_exact_mut(N * lanes).enumerate() {
        let mut totals = [simd.zero(); N];
        for (k, total) in totals.iter_mut().enumerate() {
            *total = simd.shift_up(load(&run[k * lanes..]));
        }
        let mut room = group;
        for (j, &weight) in weights.iter().enumerate() {
            for (k, total) in totals.iter_mut().enumerate() {
                // SAFETY: the window has a value for each sum and each further tap.
                let values = unsafe { read(window.as_ptr().add((i * N + k) * lanes + j).cast()) };
                *total = simd.add64(*total, simd.mul_halves(simd.splat32(weight), values));
            }
            room -= 1;
            if room == 0 || j + 1 == weights.len() {
                room = group;
                for total in &mut totals {
                    *total = simd.fold32(*total, ceiling);
                }
            }
        }
        for (k, &total) in totals.iter().enumerate() {
            let multiple = simd.mul_halves(simd.mul_halves(total, inverse), modulus);
            let signed = simd.shift_down(simd.sub64(total, multiple));
            store(&mut run[k * lanes..], simd.min32(signed, simd.add32(signed, modulus)));
        }
    }
    sums.len() - sums.len() % (N * lanes)
}
