//! Three ways to sum many products modulo p in vector lanes and reduce once, by the size of p.
//!
//! Each cuts an input coefficient into limbs and gives every limb its own reduced weight, so the
//! partial products share one sum.

#![allow(unsafe_code)]

use crate::simd::isa::Simd;
use crate::simd::memory::Lane;

/// How inputs become digits, how a matrix becomes weights, and how their products are reduced.
///
/// A *step* multiplies `STEP_BYTES` of one row's digits by `PLANES` vectors of weights.
pub trait Scheme: Copy {
    type Lane: Lane;

    /// The bytes of one column in a vector of weights, sums or reduced values.
    const COLUMN_BYTES: usize;
    /// The bytes of digits that one input coefficient becomes.
    const DIGIT_BYTES: usize;
    const STEP_BYTES: usize;
    const PLANES: usize = 1;
    /// How many sums a column has. Each is taken by itself, so that a tile's fit in registers.
    const SUMS: usize = 1;
    /// The steps that a sum can take before it must be reduced.
    const MAX_STEPS: usize;

    /// Calls `put(step, plane, offset, bytes)` with the weights of `entry`, in matrix row `row`.
    fn weights(self, row: usize, entry: u64, put: impl FnMut(usize, usize, usize, &[u8]));
    /// Writes the digits of `a - b`, for 16 bytes of reduced coefficients.
    ///
    /// # Safety
    /// The digits of 16 bytes must be writable at `digits`.
    unsafe fn spread(self, a: [u8; 16], b: [u8; 16], digits: *mut u8);
    /// The columns for the first lanes of `raw`.
    fn widen<S: Simd>(simd: S, raw: S::V) -> S::V;
    /// The lanes for two vectors of reduced columns.
    fn narrow<S: Simd>(simd: S, a: S::V, b: S::V) -> S::V;
    /// Sum number `which`, starting at reduced `values`.
    fn start<S: Simd>(self, simd: S, which: usize, values: S::V) -> S::V;
    /// `sum` after one step, where `weight(plane)` loads the weights.
    ///
    /// # Safety
    /// `STEP_BYTES` must be readable at `digits`.
    unsafe fn step<S: Simd>(
        simd: S,
        which: usize,
        sum: S::V,
        digits: *const u8,
        weight: impl Fn(usize) -> S::V,
    ) -> S::V;
    fn reduce<S: Simd>(self, simd: S, sums: [S::V; 3]) -> S::V;
}

/// Adding this to an `f64` below 2^51 rounds it, and leaves the integer in the low bits.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// Integers below 2^51 as `f64`.
#[inline(always)]
pub fn to_float<S: Simd>(simd: S, integers: S::V) -> S::V {
    simd.add_f64(simd.add64(integers, simd.splat_f64(ROUNDER)), simd.splat_f64(-ROUNDER))
}
