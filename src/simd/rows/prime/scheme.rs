//! The interface of a *scheme*, which is a way to sum many products modulo p in vector lanes.
//!
//! A product of two coefficients fills a lane by itself, or overflows it. So a scheme cuts an input
//! coefficient x into *limbs* of b bits, x = x_0 + 2^b x_1, and for a matrix entry e it gives limb
//! i the *weight* w_i = 2^(b i) e modulo p. Then x e = x_0 w_0 + x_1 w_1 modulo p. These products
//! are smaller, and need no shifts, so they all go into one sum that is reduced once.
//!
//! A weight is *centred*: it is the representative nearest to zero, so |w| <= p / 2.
//!
//! A *row* is one polynomial of a batch, unless it is called a row of the matrix. In a row, a
//! coefficient lies in a *lane*: the narrowest unsigned integer that holds it. In a vector, a
//! coefficient takes a *column*, which may be wider. A *step* adds the products of a few limbs to a
//! sum. `simd/rows/map.rs` defines base and run, and `strip.rs` defines strip and tile.

#![allow(unsafe_code)]

use bytemuck::{Pod, bytes_of};

use crate::simd::isa::{MAX_VECTOR_BYTES, Simd};
use crate::simd::memory::{Lane, read};
use crate::simd::rounding::ROUNDER;

/// The bytes of a row that are cut into limbs at a time.
pub const PIECE_BYTES: usize = 16;
pub type Piece = [u8; PIECE_BYTES];

/// The bytes in a *line*, which holds a weight for each of some neighbouring columns. It is the
/// widest strip of any back end: two of the widest vectors.
pub const LINE_BYTES: usize = 2 * MAX_VECTOR_BYTES;

/// The index of the line in a step that has only one.
pub const ONLY_LINE: usize = 0;

/// How inputs become limbs, how a matrix becomes weights, and how their products are reduced.
///
/// A *step* multiplies `STEP_BYTES` of one row's limbs by `LINES` lines of weights.
pub trait Scheme: Copy {
    /// The integer that holds a coefficient in a row.
    type Lane: Lane;

    const LANE_BYTES: usize = size_of::<Self::Lane>();
    /// The coefficients in a [`Piece`].
    const PIECE_COLUMNS: usize = PIECE_BYTES / Self::LANE_BYTES;
    /// The bytes of one column in a vector of weights, sums or reduced values.
    const COLUMN_BYTES: usize;
    /// The bytes that the limbs of one input coefficient take.
    const COEFFICIENT_BYTES: usize;
    /// The bytes of limbs that one step reads.
    const STEP_BYTES: usize;
    /// The lines of weights that one step has.
    const LINES: usize = 1;
    /// How many sums a column has: one or three. Each sum is computed in a pass of its own, so that
    /// the sums of a tile fit in registers.
    const SUMS: usize = 1;
    /// The steps that a sum can take before it must be reduced.
    const MAX_STEPS: usize;

    /// Stores the weights of `entry`, which is in row `matrix_row` of the matrix, in its `column`.
    fn put_weights(self, matrix_row: usize, entry: u64, column: &mut WeightColumn<'_>);

    /// Writes the limbs of `own - base`, coefficient by coefficient.
    ///
    /// A piece may hold garbage past its run of columns, so this must accept any bytes.
    ///
    /// # Safety
    /// The limbs of a whole piece must be writable at `limbs`.
    unsafe fn write_limbs(self, own: Piece, base: Piece, limbs: *mut u8);

    /// The first lanes of a row, each widened to a column.
    fn widen<S: Simd>(simd: S, lanes: S::V) -> S::V;

    /// Two vectors of reduced columns, as the lanes of a row. It is called only if a lane is
    /// narrower than a column.
    fn narrow<S: Simd>(simd: S, first: S::V, second: S::V) -> S::V;

    /// The initial value of sum number `sum_index`, such that the sums stand for the reduced
    /// `values`.
    fn start<S: Simd>(self, simd: S, sum_index: usize, values: S::V) -> S::V;

    /// Sum number `sum_index` after one more step.
    ///
    /// # Safety
    /// `STEP_BYTES` must be readable at `limbs`, and a vector in each of `LINES` lines at
    /// `weights`.
    unsafe fn step<S: Simd>(
        simd: S,
        sum_index: usize,
        sum: S::V,
        limbs: *const u8,
        weights: *const u8,
    ) -> S::V;

    /// The values in 0..p that the first `SUMS` of `sums` stand for, after at most `MAX_STEPS`
    /// steps.
    fn reduce<S: Simd>(self, simd: S, sums: [S::V; 3]) -> S::V;
}

/// The place of one output column in the lines of every step, while the weights are stored.
pub struct WeightColumn<'a> {
    /// The weights, from this column's place in the first line of the first step.
    pub bytes: &'a mut [u8],
    pub lines_per_step: usize,
}

impl WeightColumn<'_> {
    /// Stores a `weight` that fills the column, in one line of one step.
    #[inline(always)]
    pub fn put(&mut self, step: usize, line: usize, weight: impl Pod) {
        let only_slot = 0;
        self.put_in_slot(step, line, only_slot, weight);
    }

    /// Stores `weight` in one line of one step, where several weights of its size lie side by side
    /// in the column. `slot` is its index among them.
    #[inline(always)]
    pub fn put_in_slot(&mut self, step: usize, line: usize, slot: usize, weight: impl Pod) {
        debug_assert!(line < self.lines_per_step);
        let weight = bytes_of(&weight);
        let start = (step * self.lines_per_step + line) * LINE_BYTES + slot * weight.len();
        self.bytes[start..][..weight.len()].copy_from_slice(weight);
    }
}

/// The vector that lies `line` lines after `weights`.
///
/// # Safety
/// A vector must be readable there.
#[inline(always)]
pub unsafe fn read_line<S: Simd>(weights: *const u8, line: usize) -> S::V {
    // SAFETY: the caller vouches for the place.
    unsafe { read(weights.add(line * LINE_BYTES)) }
}

/// Converts integers below 2^51 to `f64`. AVX2 has no instruction for this.
#[inline(always)]
pub fn to_float<S: Simd>(simd: S, integers: S::V) -> S::V {
    let plus_rounder = simd.add64(integers, simd.splat_f64(ROUNDER));
    simd.add_f64(plus_rounder, simd.splat_f64(-ROUNDER))
}

/// The 64-bit values in 0..p that equal `remainder` modulo p, for a remainder between -p and p. The
/// top bit of `sign` must be set in exactly the lanes whose remainder is negative.
#[inline(always)]
pub fn add_p_if_negative<S: Simd>(simd: S, remainder: S::V, sign: S::V, p: S::V) -> S::V {
    let is_negative = simd.sign64(sign);
    simd.add64(remainder, simd.and(is_negative, p))
}
