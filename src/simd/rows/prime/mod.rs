//! A linear map over GF(p), applied along rows as a matrix product.
//!
//! The plain method computes column j of an output as the sum over i of `x[i] * entry[i][j]`, and
//! reduces each product modulo p. Three things make it fast:
//!
//! - A [`Scheme`] cuts each coefficient into *limbs*, small enough that many products add up in a
//!   vector lane before one reduction. A block's inputs are cut once, for all outputs.
//! - The matrix is stored as [`Weights`], in the order in which the kernel reads it.
//! - A [`ProductStrip`] keeps the sums of several rows in registers, so that those rows share each
//!   load of weights.
//!
//! A *row* is one polynomial of a batch, unless it is called a row of the matrix.
//! `simd/rows/map.rs` defines column, base, run and carried columns. A *strip* is some neighbouring
//! columns of an output, few enough that their sums stay in registers. `scheme.rs` defines step,
//! piece and weight. To *spill* is to write past the intended columns, because whole vectors or
//! pieces are stored.

#![allow(unsafe_code)]

mod long;
mod medium;
mod scheme;
mod short;
mod strip;
mod weights;

use self::long::LongScheme;
use self::medium::MediumScheme;
use self::scheme::{PIECE_BYTES, Piece, Scheme};
use self::short::ShortScheme;
use self::strip::{ProductStrip, TILE_ROWS};
use self::weights::{Weights, steps_for};
use super::map::{ColumnRun, Matrix};
use super::workspace::Workspace;
use crate::field::Prime;
use crate::simd::isa::Backend;
use crate::simd::memory::{Block, BlockMut, Cursor, ROW_MULTIPLE, read};

/// Each row of limbs starts at a multiple of this many bytes, the size of an AVX2 vector.
const LIMB_ROW_ALIGNMENT: usize = 32;

/// The offset of a cursor that points to the first byte of each row.
const ROW_START: usize = 0;

/// Runs `$body` with `$scheme` bound to the scheme for `$prime`.
macro_rules! with_scheme {
    ($prime:expr, |$scheme:ident| $body:expr) => {
        match $prime.p() {
            ..0x100 => {
                let $scheme = ShortScheme::<u8>::new($prime);
                $body
            }
            0x100..0x1_0000 => {
                let $scheme = ShortScheme::<u16>::new($prime);
                $body
            }
            0x1_0000..0x1_0000_0000 => {
                let $scheme = MediumScheme::new($prime);
                $body
            }
            _ => {
                let $scheme = LongScheme::new($prime);
                $body
            }
        }
    };
}

/// A linear map over GF(p), ready to be applied along rows.
pub struct PrimeMatrix {
    prime: Prime,
    /// The index of the base among the inputs.
    base: usize,
    runs: Vec<ColumnRun>,
    /// How many steps of the scheme it takes to read all columns of the runs.
    step_count: usize,
    outputs: Vec<Weights>,
}

impl PrimeMatrix {
    /// The bytes that the weights from `column_count` columns to an output of `width` take.
    pub fn size(prime: Prime, column_count: usize, width: usize) -> usize {
        with_scheme!(prime, |scheme| Weights::size(scheme, column_count, width))
    }

    pub fn new(prime: Prime, base: usize, runs: Vec<ColumnRun>, matrices: &[Matrix]) -> Self {
        let column_count = ColumnRun::total_columns(&runs);
        let mut outputs = Vec::with_capacity(matrices.len());
        for matrix in matrices {
            outputs.push(with_scheme!(prime, |scheme| Weights::new(scheme, column_count, matrix)));
        }
        let step_count = with_scheme!(prime, |scheme| steps_for(scheme, column_count));
        Self { prime, base, runs, step_count, outputs }
    }

    /// Maps `row_count` rows of reduced coefficients.
    pub fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        workspace: &mut Workspace,
    ) {
        with_scheme!(self.prime, |scheme| self
            .multiply(scheme, inputs, outputs, row_count, workspace));
    }

    /// Does [`Self::apply`] with the scheme for this prime: cuts the inputs into limbs, and then
    /// runs every strip of every output.
    fn multiply<K: Scheme>(
        &self,
        scheme: K,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        workspace: &mut Workspace,
    ) {
        let Workspace { backend, next: prefetch, scratch, .. } = workspace;
        let backend = *backend;
        let base = inputs[self.base];
        let row_count = row_count.next_multiple_of(ROW_MULTIPLE);

        let limb_stride = self.limb_stride::<K>();
        let mut limbs = scratch.rows_mut(row_count, limb_stride);
        self.cut_inputs(scheme, backend, inputs, &mut limbs, row_count);
        let limbs = limbs.cursor(row_count, limb_stride, ROW_START);

        let vector_columns = backend.vector_bytes() / K::COLUMN_BYTES;
        let strip_columns = 2 * vector_columns;
        prefetch.spread_over(self.strip_count(strip_columns) * row_count / TILE_ROWS);

        for (weights, output) in self.outputs.iter().zip(outputs) {
            let output_bytes = weights.width * K::LANE_BYTES;
            let carried_bytes = weights.carried * K::LANE_BYTES;
            // The last strip may write past the end of a row, into the first strip of the next row.
            // So the strips are written from last to first.
            for index in (0..weights.width.div_ceil(strip_columns)).rev() {
                let first_column = index * strip_columns;
                let offset = first_column * K::LANE_BYTES;
                let strip = ProductStrip {
                    scheme,
                    step_count: self.step_count,
                    weights: weights.starting_at::<K>(first_column, self.step_count),
                    limbs,
                    carried: weights.carried.saturating_sub(first_column),
                    base: base.cursor(row_count, carried_bytes, offset.min(carried_bytes)),
                    target: output.cursor(row_count, output_bytes, offset),
                };
                let columns_left = weights.width - first_column;
                // SAFETY: the cursors checked their blocks, a row of limbs holds every step, and
                // `starting_at` checked that the weights do.
                unsafe {
                    // The const argument is the width of the strip, in vectors.
                    if columns_left > vector_columns {
                        strip.run::<2>(backend, row_count, prefetch);
                    } else {
                        strip.run::<1>(backend, row_count, prefetch);
                    }
                }
            }
        }
    }

    /// The strips of all outputs together.
    #[inline]
    fn strip_count(&self, strip_columns: usize) -> usize {
        self.outputs.iter().map(|weights| weights.width.div_ceil(strip_columns)).sum()
    }

    /// The bytes in a row of limbs: those of every step, and room for the last piece to spill.
    #[inline]
    fn limb_stride<K: Scheme>(&self) -> usize {
        let spill = K::PIECE_COLUMNS * K::COEFFICIENT_BYTES;
        (self.step_count * K::STEP_BYTES + spill).next_multiple_of(LIMB_ROW_ALIGNMENT)
    }

    /// Fills each row of `limbs` with the limbs of all columns of the runs, end to end.
    ///
    /// The last piece of a run may extend past the run. The next run overwrites the limbs that
    /// spill. After the last run, any spilled limb that the last step reads has a weight of zero.
    #[inline(always)]
    fn cut_inputs<K: Scheme>(
        &self,
        scheme: K,
        backend: Backend,
        inputs: &[Block<'_>],
        limbs: &mut BlockMut<'_>,
        row_count: usize,
    ) {
        let limb_stride = limbs.stride;
        debug_assert_eq!(limb_stride, self.limb_stride::<K>());
        let mut columns_before = 0;
        for run in &self.runs {
            let end = run.columns.end * K::LANE_BYTES;
            for column in run.columns.clone().step_by(K::PIECE_COLUMNS) {
                let offset = column * K::LANE_BYTES;
                let own = inputs[run.input].cursor(row_count, end, offset);
                let base = if run.input == self.base {
                    None
                } else {
                    Some(inputs[self.base].cursor(row_count, end, offset))
                };
                let position = columns_before + (column - run.columns.start);
                let target = limbs.cursor(row_count, limb_stride, position * K::COEFFICIENT_BYTES);
                // SAFETY: the cursors checked their blocks, and the stride has room for a spill.
                dispatch!(backend, |_| unsafe { cut_pieces(scheme, own, base, target, row_count) });
            }
            columns_before += run.columns.len();
        }
    }
}

/// Writes the limbs of one piece of each row: `own` minus `base`, or `own` alone if there is no
/// base.
///
/// # Safety
/// The cursors must be for `row_count` rows, and each row of `limbs` must have room for a piece's
/// limbs.
#[inline(always)]
unsafe fn cut_pieces<K: Scheme>(
    scheme: K,
    mut own: Cursor,
    mut base: Option<Cursor>,
    mut limbs: Cursor,
    row_count: usize,
) {
    for _ in 0..row_count {
        // SAFETY: the reads start inside rows of padded blocks, and a row of limbs has room.
        unsafe {
            let base_piece: Piece = match &mut base {
                Some(base) => read(base.next_row()),
                None => [0; PIECE_BYTES],
            };
            let own_piece: Piece = read(own.next_row());
            scheme.write_limbs(own_piece, base_piece, limbs.next_row());
        }
    }
}
