//! A linear map over GF(p) on rows: a matrix product in register tiles, reduced late.

#![allow(unsafe_code)]

mod long;
mod medium;
mod scheme;
mod short;
mod strip;

use std::marker::PhantomData;

use self::long::Long;
use self::medium::Medium;
use self::scheme::Scheme;
use self::short::Short;
use self::strip::{Strip, TILE_BYTES, TILE_ROWS};
use super::{ColumnRun, Matrix, Workspace};
use crate::field::Prime;
use crate::simd::memory::{Block, BlockMut, Buffer, Cursor, Lane, ROW_GROUP, read};

/// Runs `$body` with `$scheme` bound to the scheme for `$field`.
macro_rules! with_scheme {
    ($field:expr, |$scheme:ident| $body:expr) => {
        match $field.p() {
            ..0x100 => {
                let $scheme = Short::<u8>($field, PhantomData);
                $body
            }
            0x100..0x1_0000 => {
                let $scheme = Short::<u16>($field, PhantomData);
                $body
            }
            0x1_0000..0x1_0000_0000 => {
                let $scheme = Medium($field);
                $body
            }
            _ => {
                let $scheme = Long($field);
                $body
            }
        }
    };
}

/// The weights of one output, by tile, then step, then plane.
struct Weights {
    width: usize,
    carried: usize,
    bytes: Buffer,
}

pub struct PrimeMatrix {
    field: Prime,
    base: usize,
    runs: Vec<ColumnRun>,
    steps: usize,
    outputs: Vec<Weights>,
}

fn steps_for<K: Scheme>(_: K, columns: usize) -> usize {
    (columns * K::DIGIT_BYTES).div_ceil(K::STEP_BYTES)
}

fn weights_len<K: Scheme>(scheme: K, columns: usize, width: usize) -> usize {
    steps_for(scheme, columns) * K::PLANES * (width * K::COLUMN_BYTES).next_multiple_of(TILE_BYTES)
}

impl Weights {
    fn new<K: Scheme>(scheme: K, columns: usize, matrix: &Matrix) -> Self {
        let (steps, len) = (steps_for(scheme, columns), weights_len(scheme, columns, matrix.width));
        let mut buffer = Buffer::zeroed(len);
        let bytes = buffer.at_least(len);
        for (index, entry) in matrix.entries.chunks(size_of::<K::Lane>()).enumerate() {
            let entry = bytemuck::pod_read_unaligned::<K::Lane>(entry).to_word();
            let (row, across) = (index / matrix.width, index % matrix.width * K::COLUMN_BYTES);
            scheme.weights(row, entry, |step, plane, offset, weight| {
                let line = (across / TILE_BYTES * steps + step) * K::PLANES + plane;
                let start = line * TILE_BYTES + across % TILE_BYTES + offset;
                bytes[start..][..weight.len()].copy_from_slice(weight);
            });
        }
        Self { width: matrix.width, carried: matrix.carried, bytes: buffer }
    }
}

impl PrimeMatrix {
    /// The bytes that the weights from `columns` columns to an output of `width` take.
    pub fn size(field: Prime, columns: usize, width: usize) -> usize {
        with_scheme!(field, |scheme| weights_len(scheme, columns, width))
    }

    pub fn new(field: Prime, base: usize, runs: Vec<ColumnRun>, matrices: &[Matrix]) -> Self {
        let columns = runs.iter().map(|run| run.columns.len()).sum();
        with_scheme!(field, |scheme| {
            let outputs =
                matrices.iter().map(|matrix| Weights::new(scheme, columns, matrix)).collect();
            Self { field, base, runs, steps: steps_for(scheme, columns), outputs }
        })
    }

    /// Maps `rows` rows of reduced coefficients.
    pub fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        workspace: &mut Workspace,
    ) {
        with_scheme!(self.field, |scheme| self.multiply(scheme, inputs, outputs, rows, workspace));
    }

    fn multiply<K: Scheme>(
        &self,
        scheme: K,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        workspace: &mut Workspace,
    ) {
        let Workspace { backend, next, scratch, .. } = workspace;
        let (lane, base, steps) = (size_of::<K::Lane>(), inputs[self.base], self.steps);
        let rows = rows.next_multiple_of(ROW_GROUP);

        // A row of digits has room for the spill of its last piece.
        let stride = (steps * K::STEP_BYTES + 16 / lane * K::DIGIT_BYTES).next_multiple_of(32);
        let (mut digits, mut filled) = (scratch.rows_mut(rows, stride), 0);
        for run in &self.runs {
            for column in run.columns.clone().step_by(16 / lane) {
                let cursor =
                    |block: Block<'_>| block.cursor(rows, run.columns.end * lane, column * lane);
                let (own, base) =
                    (cursor(inputs[run.input]), (run.input != self.base).then(|| cursor(base)));
                let target = digits.cursor(
                    rows,
                    stride,
                    filled + (column - run.columns.start) * K::DIGIT_BYTES,
                );
                // SAFETY: the cursors checked their blocks, and `stride` leaves room.
                dispatch!(*backend, |_| unsafe { spread(scheme, own, base, target, rows) });
            }
            filled += run.columns.len() * K::DIGIT_BYTES;
        }
        let digits = digits.cursor(rows, stride, 0);

        let columns = 2 * backend.vector_bytes() / K::COLUMN_BYTES;
        let strips: usize =
            self.outputs.iter().map(|weights| weights.width.div_ceil(columns)).sum();
        next.spread_over(strips * rows / TILE_ROWS);
        for (weights, output) in self.outputs.iter().zip(outputs) {
            // The last strip spills into the first of the next row, so the first is written last.
            for column in (0..weights.width.div_ceil(columns)).rev().map(|strip| strip * columns) {
                let (across, len) = (column * K::COLUMN_BYTES, steps * K::PLANES * TILE_BYTES);
                let tile = &weights.bytes.bytes()[across / TILE_BYTES * len..][..len];
                let carried = weights.carried.saturating_sub(column);
                let strip = Strip {
                    scheme,
                    steps,
                    weights: tile.as_ptr().wrapping_add(across % TILE_BYTES),
                    digits,
                    carried,
                    base: base.cursor(
                        rows,
                        weights.carried * lane,
                        column.min(weights.carried) * lane,
                    ),
                    target: output.cursor(rows, weights.width * lane, column * lane),
                };
                // SAFETY: the cursors checked their blocks, and `tile` holds every step.
                unsafe {
                    if weights.width - column > columns / 2 {
                        strip.run_on::<2>(*backend, rows, next);
                    } else {
                        strip.run_on::<1>(*backend, rows, next);
                    }
                }
            }
        }
    }
}

/// Writes the digits of 16 bytes of each row: `own`, less `base` if there is one.
///
/// # Safety
/// The cursors must be for `rows` rows, and a row of `digits` must have room for these.
#[inline(always)]
unsafe fn spread<K: Scheme>(
    scheme: K,
    mut own: Cursor,
    mut base: Option<Cursor>,
    mut digits: Cursor,
    rows: usize,
) {
    for _ in 0..rows {
        // SAFETY: the reads start inside rows of padded blocks, and a row of digits has room.
        unsafe {
            let subtracted = base.as_mut().map_or([0; 16], |base| read(base.next_row()));
            scheme.spread(read(own.next_row()), subtracted, digits.next_row());
        }
    }
}
