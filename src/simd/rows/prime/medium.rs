//! The scheme for p < 2^32: limbs of 16 bits times weights of 32, summed exactly in `f64`.
//!
//! A step takes one limb. Every product and sum is an integer below 2^53, so none is rounded.
//!
//! | value | magnitude |
//! |---|---|
//! | a limb of a difference | below 2^16 |
//! | a weight | at most p / 2, which is below 2^31 |
//! | a sum of 62 steps, and the multiple of p nearest to it | below 2^53 |
//! | the quotient of that sum by p | at most 62 · 2^16 · (p / 2) / p and a little, so below 2^21 |
//!
//! `scheme.rs` defines limb, weight, step, lane and column in its header, and line and piece just
//! below that. A *difference* is a coefficient of an input minus that of the base
//! (`simd/rows/map.rs`).

#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::cast;

use super::scheme::{
    ONLY_LINE, PIECE_BYTES, Piece, Scheme, WeightColumn, add_p_if_negative, read_line, to_float,
};
use crate::field::Prime;
use crate::simd::isa::Simd;
use crate::simd::memory::{read, write};
use crate::simd::rounding::ROUNDER;

const LIMB_BITS: usize = 16;
const LIMBS_PER_COEFFICIENT: usize = 2;
const LIMBS_PER_PIECE: usize = PIECE_BYTES / size_of::<u16>();
const MAX_STEPS: usize = 62;

// A sum starts below 2^32, a step adds less than 2^47, and the nearest multiple of p is within
// 2^32.
const _: () = assert!((1 << 32) + MAX_STEPS as u64 * (1 << 47) + (1 << 32) < 1 << 53);

/// The scheme for a prime whose coefficients lie in lanes of four bytes.
#[derive(Clone, Copy)]
pub struct MediumScheme {
    prime: Prime,
}

impl MediumScheme {
    #[inline(always)]
    pub fn new(prime: Prime) -> Self {
        debug_assert!(prime.p() < 1 << 32);
        Self { prime }
    }
}

impl Scheme for MediumScheme {
    type Lane = u32;

    const COLUMN_BYTES: usize = size_of::<f64>();
    const COEFFICIENT_BYTES: usize = LIMBS_PER_COEFFICIENT * size_of::<f64>();
    const STEP_BYTES: usize = size_of::<f64>();
    const MAX_STEPS: usize = MAX_STEPS;

    #[inline]
    fn put_weights(self, matrix_row: usize, entry: u64, column: &mut WeightColumn<'_>) {
        for limb in 0..LIMBS_PER_COEFFICIENT {
            let shifted = self.prime.reduce(entry << (LIMB_BITS * limb));
            let weight = self.prime.centered(shifted) as f64;
            let step = LIMBS_PER_COEFFICIENT * matrix_row + limb;
            column.put(step, ONLY_LINE, weight);
        }
    }

    #[inline(always)]
    unsafe fn write_limbs(self, own: Piece, base: Piece, limbs: *mut u8) {
        let own: [u16; LIMBS_PER_PIECE] = cast(own);
        let base: [u16; LIMBS_PER_PIECE] = cast(base);
        // A difference of limbs may be negative. So each pair is subtracted separately, with no
        // borrow from the next and no reduction.
        let differences: [f64; LIMBS_PER_PIECE] =
            from_fn(|i| f64::from(i32::from(own[i]) - i32::from(base[i])));
        // SAFETY: these are the limbs of one piece.
        unsafe { write(limbs, differences) }
    }

    #[inline(always)]
    fn widen<S: Simd>(simd: S, lanes: S::V) -> S::V {
        simd.widen32_to64(lanes)
    }

    #[inline(always)]
    fn narrow<S: Simd>(simd: S, first: S::V, second: S::V) -> S::V {
        simd.narrow64_to32(first, second)
    }

    #[inline(always)]
    fn start<S: Simd>(self, simd: S, _sum_index: usize, values: S::V) -> S::V {
        to_float(simd, values)
    }

    #[inline(always)]
    unsafe fn step<S: Simd>(
        simd: S,
        _sum_index: usize,
        sum: S::V,
        limbs: *const u8,
        weights: *const u8,
    ) -> S::V {
        // SAFETY: a step is one `f64`.
        let limb = simd.splat64(unsafe { read(limbs) });
        // SAFETY: a step has one line.
        let weights = unsafe { read_line::<S>(weights, ONLY_LINE) };
        simd.mul_add_f64(limb, weights, sum)
    }

    /// This scheme has one sum for a column, so it ignores the other two.
    #[inline(always)]
    fn reduce<S: Simd>(self, simd: S, [sum, ..]: [S::V; 3]) -> S::V {
        let p = self.prime.p();
        let rounder = simd.splat_f64(ROUNDER);
        let reciprocal = simd.splat_f64(1.0 / p as f64);

        // The quotient is below 2^21, so its estimate in `f64` is off by less than 2^-30. Adding
        // `ROUNDER` leaves no bits for a fraction, so adding and then subtracting `ROUNDER` rounds
        // the estimate to an integer.
        let quotient_plus_rounder = simd.mul_add_f64(sum, reciprocal, rounder);
        let quotient = simd.add_f64(quotient_plus_rounder, simd.splat_f64(-ROUNDER));
        // The remainder is exact, and -p < remainder < p.
        let float_remainder = simd.mul_add_f64(quotient, simd.splat_f64(-(p as f64)), sum);
        // The bit patterns of `ROUNDER + n` and `ROUNDER` differ by n, which converts n to an
        // `i64`.
        let remainder = simd.sub64(simd.add_f64(float_remainder, rounder), rounder);
        // The remainder is both the value to correct and the one whose sign decides.
        add_p_if_negative(simd, remainder, remainder, simd.splat64(p))
    }
}
