//! The scheme for p < 2^64: limbs of 32 bits times weights of 64, with an estimated quotient.
//!
//! The true sum has over a hundred bits, and no lane holds it. But its remainder is sum - q p for
//! the quotient q, and is small. So it is enough to know the sum modulo 2^64, and to estimate q in
//! `f64` from the weights divided by p. A step takes both limbs of one coefficient.
//!
//! | value | magnitude |
//! |---|---|
//! | a limb of a reduced difference | below 2^32 |
//! | a weight divided by p | at most 1/2 |
//! | the estimate after 128 steps | below 2^39 |
//! | the error of the estimate | below 1/16: under 1,024 roundings of at most 2^-14 each |
//! | the remainder, once the estimate is rounded to an integer | below (1/2 + 1/16) p |
//!
//! `scheme.rs` defines limb, weight, step, line, piece, lane and column. A *difference* is a
//! coefficient of an input minus that of the base (`simd/rows/map.rs`).

#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::{Pod, Zeroable, cast};

use super::scheme::{
    PIECE_BYTES, Piece, Scheme, WeightColumn, add_p_if_negative, read_line, to_float,
};
use crate::field::Prime;
use crate::simd::isa::Simd;
use crate::simd::memory::{read, write};
use crate::simd::rounding::ROUNDER;

/// What the upper limb of a coefficient is worth.
const LIMB_BASE: u64 = 1 << 32;
const COEFFICIENTS_PER_PIECE: usize = PIECE_BYTES / size_of::<u64>();
const MAX_STEPS: usize = 128;

// The estimate starts below 1, and a step adds two products, each below (2^32 - 1) / 2.
const _: () = assert!(MAX_STEPS as u64 * (LIMB_BASE - 1) < 1 << 39);

/// The sum of the products with the weights' low halves, modulo 2^64.
const LOW_SUM: usize = 0;
/// The sums of the products with the weights' high halves, side by side for the two limbs. They are
/// worth 2^32 each, so they are needed only modulo 2^32.
const HIGH_SUM: usize = 1;
/// The estimate of the true sum divided by p.
const ESTIMATE: usize = 2;

/// The line that holds the low halves of both limbs' weights, side by side.
const LOW_LINE: usize = 0;
/// The line that holds the high halves of both limbs' weights, side by side.
const HIGH_LINE: usize = 1;
/// For each limb, the line that holds its weight divided by p.
const RATIO_LINES: [usize; 2] = [2, 3];

/// How much the top bit of a remainder counts in deciding its sign. It must be more than the error
/// of the estimate, 1/16, and less than 1/2 - 1/16. This is halfway between the two.
const TOP_BIT_VOTE: f64 = 0.25;

/// The scheme for a prime whose coefficients lie in lanes of eight bytes.
#[derive(Clone, Copy)]
pub struct LongScheme {
    prime: Prime,
}

/// The two limbs of one coefficient, the lower first, in both of the forms that a step needs.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LongLimbs {
    integers: [u32; 2],
    floats: [f64; 2],
}

impl LongLimbs {
    #[inline(always)]
    fn new(coefficient: u64) -> Self {
        let lower = coefficient as u32;
        let upper = (coefficient >> 32) as u32;
        Self { integers: [lower, upper], floats: [f64::from(lower), f64::from(upper)] }
    }
}

impl LongScheme {
    #[inline(always)]
    pub fn new(prime: Prime) -> Self {
        debug_assert!(prime.p() > LIMB_BASE);
        Self { prime }
    }

    /// An estimate of `values / p`.
    #[inline(always)]
    fn divide_by_p<S: Simd>(self, simd: S, values: S::V) -> S::V {
        let reciprocal = 1.0 / self.prime.p() as f64;
        let lower = to_float(simd, simd.and(values, simd.splat64(LIMB_BASE - 1)));
        let upper = to_float(simd, simd.shift_down(values));
        let whole = simd.mul_add_f64(upper, simd.splat_f64(LIMB_BASE as f64), lower);
        simd.mul_add_f64(whole, simd.splat_f64(reciprocal), simd.zero())
    }
}

impl Scheme for LongScheme {
    type Lane = u64;

    const COLUMN_BYTES: usize = size_of::<u64>();
    const COEFFICIENT_BYTES: usize = size_of::<LongLimbs>();
    const STEP_BYTES: usize = size_of::<LongLimbs>();
    const LINES: usize = 4;
    const SUMS: usize = 3;
    const MAX_STEPS: usize = MAX_STEPS;

    #[inline]
    fn put_weights(self, matrix_row: usize, entry: u64, column: &mut WeightColumn<'_>) {
        // A step takes one input coefficient, and so one row of the matrix.
        let step = matrix_row;
        let shifted_entries = [entry, self.prime.mul(entry, LIMB_BASE)];
        for (limb, shifted) in shifted_entries.into_iter().enumerate() {
            let weight = self.prime.centered(shifted);
            column.put_in_slot(step, LOW_LINE, limb, weight as u32);
            column.put_in_slot(step, HIGH_LINE, limb, (weight >> 32) as u32);
            column.put(step, RATIO_LINES[limb], weight as f64 / self.prime.p() as f64);
        }
    }

    #[inline(always)]
    unsafe fn write_limbs(self, own: Piece, base: Piece, limbs: *mut u8) {
        let own: [u64; COEFFICIENTS_PER_PIECE] = cast(own);
        let base: [u64; COEFFICIENTS_PER_PIECE] = cast(base);
        // These limbs are unsigned, so the difference is reduced before it is cut.
        let differences: [LongLimbs; COEFFICIENTS_PER_PIECE] =
            from_fn(|i| LongLimbs::new(self.prime.sub(own[i], base[i])));
        // SAFETY: these are the limbs of one piece.
        unsafe { write(limbs, differences) }
    }

    #[inline(always)]
    fn widen<S: Simd>(_: S, lanes: S::V) -> S::V {
        lanes
    }

    fn narrow<S: Simd>(_: S, _: S::V, _: S::V) -> S::V {
        unreachable!("64-bit columns are stored as they are")
    }

    #[inline(always)]
    fn start<S: Simd>(self, simd: S, sum_index: usize, values: S::V) -> S::V {
        match sum_index {
            LOW_SUM => values,
            HIGH_SUM => simd.zero(),
            _ => self.divide_by_p(simd, values),
        }
    }

    #[inline(always)]
    unsafe fn step<S: Simd>(
        simd: S,
        sum_index: usize,
        sum: S::V,
        limbs: *const u8,
        weights: *const u8,
    ) -> S::V {
        // SAFETY: a step is one `LongLimbs`, and has all four lines.
        unsafe {
            let LongLimbs { integers, floats } = read(limbs);
            match sum_index {
                LOW_SUM => {
                    let halves = read_line::<S>(weights, LOW_LINE);
                    let lower = simd.mul_halves(simd.splat32(integers[0]), halves);
                    let upper = simd.mul_halves(simd.splat32(integers[1]), simd.shift_down(halves));
                    simd.add64(sum, simd.add64(lower, upper))
                }
                HIGH_SUM => {
                    let both_limbs = simd.splat64(cast(integers));
                    let halves = read_line::<S>(weights, HIGH_LINE);
                    simd.add32(sum, simd.mul32(both_limbs, halves))
                }
                _ => {
                    let lower_ratios = read_line::<S>(weights, RATIO_LINES[0]);
                    let sum = simd.mul_add_f64(simd.splat_f64(floats[0]), lower_ratios, sum);
                    let upper_ratios = read_line::<S>(weights, RATIO_LINES[1]);
                    simd.mul_add_f64(simd.splat_f64(floats[1]), upper_ratios, sum)
                }
            }
        }
    }

    #[inline(always)]
    fn reduce<S: Simd>(self, simd: S, sums: [S::V; 3]) -> S::V {
        let p = simd.splat64(self.prime.p());
        let rounder = simd.splat_f64(ROUNDER);
        let quotient_plus_rounder = simd.add_f64(sums[ESTIMATE], rounder);
        let quotient = simd.sub64(quotient_plus_rounder, rounder);

        // The true remainder is within 9p/16 of zero, and this is its value modulo 2^64.
        let remainder = subtract_multiple(simd, sums[LOW_SUM], sums[HIGH_SUM], quotient, p);

        // What was rounded off the estimate is within 1/16 of the true remainder divided by p.
        let float_quotient = simd.add_f64(quotient_plus_rounder, simd.splat_f64(-ROUNDER));
        let fraction = simd.mul_add_f64(float_quotient, simd.splat_f64(-1.0), sums[ESTIMATE]);

        let sign = sign_of_remainder(simd, remainder, fraction);
        add_p_if_negative(simd, remainder, sign, p)
    }
}

/// The sum that `low_sum` and `high_sum` stand for, minus `quotient * p`, modulo 2^64.
#[inline(always)]
fn subtract_multiple<S: Simd>(
    simd: S,
    low_sum: S::V,
    high_sum: S::V,
    quotient: S::V,
    p: S::V,
) -> S::V {
    // The product of the two high halves is worth 2^64, so it drops out.
    let high_times_low = simd.mul_halves(simd.shift_down(quotient), p);
    let low_times_high = simd.mul_halves(quotient, simd.shift_down(p));
    let cross_products = simd.add64(high_times_low, low_times_high);

    // Only the low 32 bits of `high` matter, since it is shifted up.
    let both_limbs = simd.add64(high_sum, simd.shift_down(high_sum));
    let high = simd.sub64(both_limbs, cross_products);
    let low = simd.sub64(low_sum, simd.mul_halves(quotient, p));
    simd.add64(low, simd.shift_up(high))
}

/// A float whose sign is that of the true remainder, given the `remainder` modulo 2^64 and an
/// estimate of it as a `fraction` of p.
///
/// If p is near 2^64, neither argument gives the sign alone. The top bit of `remainder` is right
/// while the true remainder is below p / 2 in magnitude, and the sign of `fraction` is right while
/// that magnitude is above p / 16. So the top bit gets a vote, which outweighs a wrong `fraction`
/// and loses to a large `fraction`.
#[inline(always)]
fn sign_of_remainder<S: Simd>(simd: S, remainder: S::V, fraction: S::V) -> S::V {
    let top_bit = simd.and(remainder, simd.splat64(1 << 63));
    let vote = simd.xor(top_bit, simd.splat_f64(TOP_BIT_VOTE));
    simd.add_f64(fraction, vote)
}
