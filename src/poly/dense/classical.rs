//! The quadratic algorithms on coefficient slices.

use crate::field::Prime;
use crate::simd::{add_convolution, add_linear_multiple};
use crate::work::checkpoint;

/// With more taps than this, padding the other factor costs less than its ragged ends would.
const MAX_UNPADDED_TAPS: usize = 4;
/// The sums between two checkpoints.
const STRIDE: usize = 1 << 14;

/// `sums += short * long`, where `sums` is as long as the product.
pub fn add_product(field: Prime, sums: &mut [u64], short: &[u64], long: &[u64]) {
    if let (&[constant, linear], 3..0x8000_0000) = (short, field.p()) {
        checkpoint(2 * long.len() + 16);
        return add_linear_multiple(field, sums, [constant, linear], long);
    }
    let edge = short.len() - 1;
    if short.len() > MAX_UNPADDED_TAPS && field.p() < 1 << 31 {
        let mut padded = vec![0; long.len() + 2 * edge];
        padded[edge..][..long.len()].copy_from_slice(long);
        return convolve(field, sums, short, &padded);
    }
    convolve(field, &mut sums[edge..long.len()], short, long);
    checkpoint(edge * edge);
    for k in 0..edge {
        sums[k] = field.add(sums[k], field.convolve(&short[..=k], &long[..=k]));
        let (last, ends) = (long.len() + k, (&short[k + 1..], &long[long.len() - edge + k..]));
        sums[last] = field.add(sums[last], field.convolve(ends.0, ends.1));
    }
}

fn convolve(field: Prime, sums: &mut [u64], taps: &[u64], window: &[u64]) {
    for (i, sums) in sums.chunks_mut(STRIDE).enumerate() {
        checkpoint(sums.len() * taps.len() + 16);
        add_convolution(field, sums, taps, &window[i * STRIDE..][..sums.len() + taps.len() - 1]);
    }
}

/// The quotient of `a` by `b`, each coefficient from those above it.
pub fn quotient(field: Prime, a: &[u64], b: &[u64]) -> Vec<u64> {
    let (&lead, tail) = b.split_last().expect("the divisor is not zero");
    let (inverse, mut quotient) = (field.inv(lead), a[tail.len()..].to_vec());
    if let ([constant, linear], Some(&next)) = (quotient.as_mut_slice(), tail.last()) {
        // Nearly every step of Euclid's algorithm.
        *linear = field.mul(*linear, inverse);
        *constant = field.mul(field.sub(*constant, field.mul(*linear, next)), inverse);
        return quotient;
    }
    for k in (0..quotient.len()).rev() {
        let known = tail.len().min(quotient.len() - 1 - k);
        checkpoint(known + 16);
        let taken = field.convolve(&quotient[k + 1..][..known], &tail[tail.len() - known..]);
        quotient[k] = field.mul(field.sub(quotient[k], taken), inverse);
    }
    quotient
}
