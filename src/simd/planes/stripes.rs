//! A small matrix times long *stripes*, which are runs of elements that lie next to one another.
//!
//! Element i of output stripe j is the sum over s of `entry[s][j]` times element i of input stripe
//! s. So the stripes are planes that need no transposing, and they are read and written where they
//! lie. Nothing is touched past their ends.
//!
//! In a field of characteristic 2 whose elements are bytes, each term is two look-ups, as in
//! `lookup.rs`, if the back end can look up bytes. Every other case, and the ragged end of the
//! stripes, goes through `arithmetic` a column at a time.

use bytemuck::{bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};

use super::arithmetic::ColumnField;
use super::columns::Columns;
use super::rowset::GROUP_ROWS;
use crate::field::Field;
use crate::simd::isa::{Backend, MAX_VECTOR_BYTES, Simd};
use crate::simd::memory::{Buffer, Lane, RowFormat, load, request_at, store, with_lane};
use crate::simd::products::{NibbleTables, nibble_tables};
use crate::work::{Threshold, checkpoint};

/// A *tile* is this many outputs, whose sums stay in registers and share each load of an input.
const TILE_STRIPES: usize = 4;
/// The vectors of a stripe that share each load of a table.
const VECTORS: usize = 2;
/// Look-ups cover whole *pieces* of a stripe, of this many bytes each. A piece fills [`VECTORS`] of
/// the widest vectors, so every back end can step through it evenly.
const PIECE_BYTES: usize = VECTORS * MAX_VECTOR_BYTES;
/// How far ahead of the look-ups each stripe is requested from memory. The CPU does not follow so
/// many streams by itself. It comes from timing, and anything from 256 to 4,096 does as well.
const STRIPE_LEAD_BYTES: Threshold = Threshold::new("STRIPE_LEAD_BYTES", 512);

pub struct StripeMatrix {
    field: Field,
    input_count: usize,
    output_count: usize,
    /// For each output, its entry for each input, in lanes.
    entries: Buffer,
    /// For each tile and then each input, the tables of the tile's entries. It is empty unless the
    /// field is one of bytes in characteristic 2.
    tables: Vec<[NibbleTables; TILE_STRIPES]>,
}

impl StripeMatrix {
    /// The matrix that adds `images[s][j]` times input s to output j. There is at least one input.
    pub fn new(field: Field, images: &[Vec<u64>]) -> Self {
        let input_count = images.len();
        let output_count = images[0].len();
        let lane_bytes = RowFormat::lanes(field).lane_bytes();
        let mut entries = Buffer::default();
        let bytes = entries.at_least(output_count * input_count * lane_bytes);
        with_lane!(lane_bytes, L => {
            let lanes: &mut [L] = cast_slice_mut(bytes);
            for (input, image) in images.iter().enumerate() {
                for (output, &entry) in image.iter().enumerate() {
                    lanes[output * input_count + input] = L::from_word(entry);
                }
            }
        });
        let has_tables = field.characteristic() == 2 && lane_bytes == 1;
        let tables = if has_tables { tiled_tables(field, images) } else { Vec::new() };
        Self { field, input_count, output_count, entries, tables }
    }

    pub fn output_count(&self) -> usize {
        self.output_count
    }

    /// Fills all the `outputs`. The stripes are bytes of reduced lanes, and have one length. The
    /// last inputs may be left out if they are zero.
    pub fn apply(&self, backend: Backend, inputs: &[&[u8]], outputs: &mut [&mut [u8]]) {
        let len = outputs[0].len();
        debug_assert!(inputs.len() <= self.input_count);
        debug_assert!(inputs.iter().all(|input| input.len() == len));
        checkpoint(len * inputs.len() * outputs.len() / MAX_VECTOR_BYTES);

        let mut done = 0;
        if !self.tables.is_empty() && backend.looks_up_bytes() {
            done = len - len % PIECE_BYTES;
            dispatch!(backend, |simd| self.look_up(simd, inputs, outputs, done));
        }
        if done < len {
            with_lane!(RowFormat::lanes(self.field).lane_bytes(), L => {
                self.multiply_columns::<L>(backend, inputs, outputs, done);
            });
        }
    }

    /// Fills the first `len` bytes of the outputs, which are whole pieces.
    #[inline(always)]
    fn look_up<S: Simd>(&self, simd: S, inputs: &[&[u8]], outputs: &mut [&mut [u8]], len: usize) {
        for start in (0..len).step_by(VECTORS * S::BYTES) {
            let ahead = start + STRIPE_LEAD_BYTES.get();
            for input in inputs {
                request_at(input, ahead, VECTORS * S::BYTES);
            }
            let tile_tables = self.tables.chunks_exact(self.input_count);
            for (tile, tables) in outputs.chunks_mut(TILE_STRIPES).zip(tile_tables) {
                let mut sums = [[simd.zero(); VECTORS]; TILE_STRIPES];
                for (input, tables) in inputs.iter().zip(tables) {
                    add_terms(simd, &mut sums, load(&input[start..]), tables);
                }
                for (index, sum) in sums.into_iter().enumerate() {
                    if let Some(output) = tile.get_mut(index) {
                        request_at(output, ahead, VECTORS * S::BYTES);
                        store(&mut output[start..], sum);
                    }
                }
            }
        }
    }

    /// Fills the outputs from byte `first` on.
    fn multiply_columns<L: Lane>(
        &self,
        backend: Backend,
        inputs: &[&[u8]],
        outputs: &mut [&mut [u8]],
        first: usize,
    ) {
        let column_bytes = GROUP_ROWS * size_of::<L>();
        let len = outputs[0].len();
        let entries: &[L] = cast_slice(self.entries.bytes());
        let mut columns = Columns::<L>::zeros(inputs.len());
        let mut field = ColumnField::new(self.field, backend, GROUP_ROWS);
        for start in (first..len).step_by(column_bytes) {
            let byte_count = column_bytes.min(len - start);
            if byte_count < column_bytes {
                field = ColumnField::new(self.field, backend, byte_count / size_of::<L>());
            }
            for (column, input) in columns.iter_mut().zip(inputs) {
                bytes_of_mut(column)[..byte_count].copy_from_slice(&input[start..][..byte_count]);
                if self.field.is_binary() {
                    // Only the low bit of a lane counts.
                    *column = column.map(|lane| lane & L::from_word(1));
                }
            }
            for (output, weights) in outputs.iter_mut().zip(entries.chunks(self.input_count)) {
                let sums = field.dot(&columns, weights);
                output[start..][..byte_count].copy_from_slice(&bytes_of(&sums)[..byte_count]);
            }
        }
    }
}

/// The tables of [`StripeMatrix::tables`]. Those that fill the last tile are zero.
fn tiled_tables(field: Field, images: &[Vec<u64>]) -> Vec<[NibbleTables; TILE_STRIPES]> {
    let multiples = nibble_tables(field);
    let mut tables = Vec::new();
    for first in (0..images[0].len()).step_by(TILE_STRIPES) {
        for image in images {
            tables.push(std::array::from_fn(|index| {
                multiples[image.get(first + index).map_or(0, |&entry| entry as usize)]
            }));
        }
    }
    tables
}

/// Adds the terms of one input to the sums of a tile.
#[inline(always)]
fn add_terms<S: Simd>(
    simd: S,
    sums: &mut [[S::V; VECTORS]; TILE_STRIPES],
    elements: [S::V; VECTORS],
    tables: &[NibbleTables; TILE_STRIPES],
) {
    let nibbles = [simd.nibbles(elements[0]), simd.nibbles(elements[1])];
    for (sum, &[of_low, of_high]) in sums.iter_mut().zip(tables) {
        for (vector, [low, high]) in nibbles.into_iter().enumerate() {
            let from_low = simd.lookup(simd.splat_part(of_low), low);
            let from_high = simd.lookup(simd.splat_part(of_high), high);
            sum[vector] = simd.xor(sum[vector], simd.xor(from_low, from_high));
        }
    }
}
