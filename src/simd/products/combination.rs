//! Sums of many multiples modulo p, reduced once for each coefficient.

#![allow(unsafe_code)]

use crate::field::Prime;
use crate::simd::isa::{Backend, Simd};
use crate::simd::memory::{Lane, load, store};

/// The terms that share one pass over the sums.
const GROUP: usize = 8;

/// Adds `scale * values` from `shift` on, for each of `terms`. p is below 2^31, and
/// the values have 16 or 32 bits.
pub fn add_combination<L: Lane>(field: Prime, sums: &mut [u64], terms: &[(u64, usize, &[L])]) {
    let (backend, largest) = (Backend::current(), field.p() - 1);
    // The terms that a reduced sum can take without a carry: at least four.
    let room = ((u64::MAX - largest) / (largest * largest)).min(1 << 20) as usize;
    for part in terms.chunks(room) {
        let (groups, rest) = part.as_chunks::<GROUP>();
        dispatch!(backend, |simd| {
            for group in groups {
                add_group(simd, sums, group);
            }
            for &term in rest {
                add_group(simd, sums, &[term]);
            }
        });
        sums.iter_mut().for_each(|sum| *sum = field.reduce_product((*sum).into()));
    }
}

#[inline(always)]
fn add_group<S: Simd, L: Lane, const N: usize>(
    s: S,
    sums: &mut [u64],
    terms: &[(u64, usize, &[L]); N],
) {
    let lanes = S::BYTES / 8;
    // Vectors cover the stretch where all the terms overlap.
    let start = terms.iter().map(|term| term.1).max().unwrap_or(0);
    let len =
        terms.iter().map(|term| term.1 + term.2.len()).min().unwrap_or(0).saturating_sub(start)
            / lanes
            * lanes;
    let (mut scales, mut shared) = ([s.zero(); N], [&[][..]; N]);
    for (i, &(scale, shift, values)) in terms.iter().enumerate() {
        let (before, rest) = values.split_at((start - shift).min(values.len()));
        (scales[i], shared[i]) = (s.splat64(scale), &rest[..len]);
        sums[shift..]
            .iter_mut()
            .zip(before)
            .for_each(|(sum, &value)| *sum += scale * value.to_word());
        sums[start + len..]
            .iter_mut()
            .zip(&rest[len..])
            .for_each(|(sum, &value)| *sum += scale * value.to_word());
    }
    let sums = &mut sums[start..][..len];
    for at in (0..len / lanes).map(|vector| vector * lanes) {
        let mut total = load(&sums[at..]);
        for i in 0..N {
            // SAFETY: each of `shared` has `len` values, and `at + lanes` is at most that.
            let values = load_wide(s, unsafe { shared[i].get_unchecked(at..at + lanes) });
            total = s.add64(total, s.mul_halves(scales[i], values));
        }
        store(&mut sums[at..], total);
    }
}

/// The first of `values`, in 64 bits each.
#[inline(always)]
fn load_wide<S: Simd, L: Lane>(s: S, values: &[L]) -> S::V {
    let (mut vector, lanes) = (s.zero(), S::BYTES / 8);
    bytemuck::bytes_of_mut(&mut vector)[..lanes * size_of::<L>()]
        .copy_from_slice(bytemuck::cast_slice(&values[..lanes]));
    s.widen32_to64(if size_of::<L>() == 2 { s.widen16_to32(vector) } else { vector })
}
