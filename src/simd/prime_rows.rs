//! A linear map over GF(p) on rows: a matrix product in register tiles, reduced late.

use std::marker::PhantomData;

use super::block::{Block, BlockMut, Buffer, Panel, Prefetch, ROW_GROUP, Run, SLACK};
use super::schemes::{Long, Medium, Scheme, Short};
use super::vector::{leading_ones, read};
use super::{Backend, Lane, Simd};
use crate::field::Field;

/// Weights are padded to whole tiles of the widest back end: two vectors of 64 bytes.
const TILE_BYTES: usize = 128;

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
    field: Field,
    base: usize,
    runs: Vec<Run>,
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
    fn new<K: Scheme>(scheme: K, columns: usize, panel: &Panel) -> Self {
        let (steps, len) = (steps_for(scheme, columns), weights_len(scheme, columns, panel.width));
        let mut buffer = Buffer::zeroed(len);
        let bytes = buffer.at_least(len);
        for (index, entry) in panel.matrix.chunks(size_of::<K::Lane>()).enumerate() {
            let entry = bytemuck::pod_read_unaligned::<K::Lane>(entry).extend();
            let (row, across) = (index / panel.width, index % panel.width * K::COLUMN_BYTES);
            scheme.weights(row, entry, |step, plane, offset, weight| {
                let line = (across / TILE_BYTES * steps + step) * K::PLANES + plane;
                let start = line * TILE_BYTES + across % TILE_BYTES + offset;
                bytes[start..][..weight.len()].copy_from_slice(weight);
            });
        }
        Self { width: panel.width, carried: panel.carried, bytes: buffer }
    }
}

impl PrimeMatrix {
    /// The bytes that the weights from `columns` columns to an output of `width` take.
    pub fn size(field: Field, columns: usize, width: usize) -> usize {
        with_scheme!(field, |scheme| weights_len(scheme, columns, width))
    }

    pub fn new(field: Field, base: usize, runs: Vec<Run>, panels: &[Panel]) -> Self {
        let columns = runs.iter().map(|run| run.columns.len()).sum();
        with_scheme!(field, |scheme| {
            let outputs = panels.iter().map(|panel| Weights::new(scheme, columns, panel)).collect();
            Self { field, base, runs, steps: steps_for(scheme, columns), outputs }
        })
    }

    /// Maps `rows` rows of reduced coefficients. `digits` is scratch space.
    pub fn apply(
        &self,
        backend: Backend,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        next: &Prefetch,
        digits: &mut Buffer,
    ) {
        with_scheme!(self.field, |scheme| {
            dispatch!(backend, |simd| {
                Product { simd, scheme, matrix: self, inputs, rows }.run(outputs, next, digits);
            });
        });
    }
}

/// One call of [`PrimeMatrix::apply`].
struct Product<'a, S, K> {
    simd: S,
    scheme: K,
    matrix: &'a PrimeMatrix,
    inputs: &'a [Block<'a>],
    rows: usize,
}

impl<S: Simd, K: Scheme> Product<'_, S, K> {
    const LANE: usize = size_of::<K::Lane>();
    /// The columns in one vector.
    const COLUMNS: usize = S::BYTES / K::COLUMN_BYTES;

    #[inline(always)]
    fn run(&self, outputs: &mut [BlockMut<'_>], next: &Prefetch, digits: &mut Buffer) {
        let stride = (self.matrix.steps * K::STEP_BYTES + SLACK).next_multiple_of(64);
        let digits = &mut digits.at_least(ROW_GROUP * stride)[..ROW_GROUP * stride];
        for first in (0..self.rows).step_by(ROW_GROUP) {
            next.rows(first, ROW_GROUP);
            self.spread(first, digits.as_mut_ptr(), stride);
            let digits = Block { bytes: digits, stride };
            for (weights, output) in self.matrix.outputs.iter().zip(&mut *outputs) {
                // The last tile spills into the first of the next row, which is written after it.
                for tile in (0..weights.width.div_ceil(2 * Self::COLUMNS)).rev() {
                    self.tiles(weights, 2 * Self::COLUMNS * tile, digits, first, output);
                }
            }
        }
    }

    /// Writes the digits of a group of rows, `stride` bytes apart.
    #[inline(always)]
    fn spread(&self, first: usize, mut digits: *mut u8, stride: usize) {
        let base = self.inputs[self.matrix.base];
        for run in &self.matrix.runs {
            let (start, end) = (run.columns.start * Self::LANE, run.columns.end * Self::LANE);
            let input = self.inputs[run.input];
            let own = input.checked(self.rows, end);
            let (other, other_stride) = match run.relative {
                true => (base.checked(self.rows, end), base.stride),
                false => (std::ptr::null(), 0),
            };
            for piece in 0..(end - start).div_ceil(16) {
                let (byte, offset) = (start + 16 * piece, 16 * piece / Self::LANE * K::DIGIT_BYTES);
                for row in 0..ROW_GROUP {
                    // SAFETY: the reads start inside rows of padded blocks. A row of digits has
                    // room for every run, and `SLACK` more for the spill of a last piece.
                    unsafe {
                        let a = read(own.add((first + row) * input.stride + byte));
                        let digits = digits.add(row * stride + offset);
                        if run.relative {
                            let b = read(other.add((first + row) * other_stride + byte));
                            self.scheme.spread(a, b, digits);
                        } else {
                            self.scheme.spread(a, [0; 16], digits);
                        }
                    }
                }
            }
            digits = digits.wrapping_add(run.columns.len() * K::DIGIT_BYTES);
        }
    }

    /// Computes two vectors of columns, from `column`, for a group of rows.
    #[inline(always)]
    fn tiles(
        &self,
        weights: &Weights,
        column: usize,
        digits: Block<'_>,
        first: usize,
        output: &mut BlockMut<'_>,
    ) {
        let (simd, scheme, steps) = (self.simd, self.scheme, self.matrix.steps);
        let base = self.inputs[self.matrix.base];
        let carried = base.checked(self.rows, weights.carried * Self::LANE);
        let target = output.checked(self.rows, weights.width * Self::LANE);
        let across = column * K::COLUMN_BYTES;
        let tile = across / TILE_BYTES * steps * K::PLANES * TILE_BYTES + across % TILE_BYTES;
        let tile = weights.bytes.bytes().as_ptr().wrapping_add(tile);

        for top in (0..ROW_GROUP).step_by(K::TILE_ROWS) {
            let mut values = [[simd.zero(); 2]; 4];
            if column < weights.carried {
                for half in 0..2 {
                    let column = column + half * Self::COLUMNS;
                    let mask =
                        leading_ones(weights.carried.saturating_sub(column) * K::COLUMN_BYTES);
                    for (row, value) in values[..K::TILE_ROWS].iter_mut().enumerate() {
                        let offset = (first + top + row) * base.stride + column * Self::LANE;
                        // SAFETY: this ends within two vectors of a row of a padded block.
                        let raw = unsafe { read(carried.add(offset)) };
                        value[half] = simd.and(K::widen(simd, raw), mask);
                    }
                }
            }
            let mut done = 0;
            while done < steps {
                let mut sums = [[scheme.start(simd, simd.zero()); 2]; 4];
                for row in 0..K::TILE_ROWS {
                    sums[row] =
                        [scheme.start(simd, values[row][0]), scheme.start(simd, values[row][1])];
                }
                let until = steps.min(done + K::MAX_STEPS);
                for step in done..until {
                    for half in 0..2 {
                        for (row, sum) in sums[..K::TILE_ROWS].iter_mut().enumerate() {
                            // SAFETY: the digits hold `steps` steps for each row of the group, and
                            // the weights hold them for each plane of each tile.
                            sum[half] = unsafe {
                                let digits = digits.bytes.as_ptr().add((top + row) * digits.stride);
                                let line =
                                    tile.add(step * K::PLANES * TILE_BYTES + half * S::BYTES);
                                let weight = |plane| read(line.add(plane * TILE_BYTES));
                                K::step(simd, sum[half], digits.add(step * K::STEP_BYTES), weight)
                            };
                        }
                    }
                }
                for row in 0..K::TILE_ROWS {
                    values[row] =
                        [scheme.reduce(simd, sums[row][0]), scheme.reduce(simd, sums[row][1])];
                }
                done = until;
            }
            for (row, &[a, b]) in values[..K::TILE_ROWS].iter().enumerate() {
                let lanes =
                    if Self::LANE == K::COLUMN_BYTES { [a, b] } else { [K::narrow(simd, a, b); 2] };
                let offset = (first + top + row) * output.stride + column * Self::LANE;
                let len = 2 * Self::COLUMNS * Self::LANE;
                // SAFETY: this starts inside a row of a padded block, and is two vectors at most.
                unsafe { target.add(offset).copy_from_nonoverlapping(lanes.as_ptr().cast(), len) };
            }
        }
    }
}
