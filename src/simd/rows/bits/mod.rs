//! A linear map over GF(2), applied along rows by looking up eight input bits at a time.
//!
//! The plain method adds, for each input bit that is set, that bit's row of the matrix. This is the
//! method of the Four Russians instead: a table holds all 256 sums of eight rows of the matrix, so
//! one look-up adds them all. A block takes two passes:
//!
//! 1. Each [`Segment`] gathers up to 32 input bits of every row into a `u32`, which is called a
//!    word here.
//! 2. Each [`LookupStrip`] uses the bytes of those words as indices into the [`OutputTables`].
//!
//! Rows are either packed, or have a byte for each coefficient, of which only the low bit counts.
//!
//! Both passes mostly move unaligned bytes, and a vector of 64 such bytes nearly always straddles
//! two cache lines. On a Cascade Lake Xeon, that makes AVX-512 up to twice as slow as AVX2. So
//! every dispatch here uses `Backend::narrowed`, which replaces AVX-512 by AVX2.
//!
//! A *row* is one polynomial of a batch, unless it is called a row of the matrix.
//! `simd/rows/map.rs` defines column, base, run and carried columns. A *strip* is some neighbouring
//! columns of an output, few enough that their sums stay in registers. A *tick* prefetches a few
//! cache lines of the next block.

#![allow(unsafe_code)]

mod gather;
mod strip;
mod tables;

use smallvec::SmallVec;

use self::gather::{GatherPlan, Segment};
use self::strip::{LookupStrip, ticks_per_bunch};
use self::tables::OutputTables;
use super::map::{ColumnRun, Matrix};
use super::workspace::Workspace;
use crate::simd::isa::Backend;
use crate::simd::memory::{Block, BlockMut, ROW_MULTIPLE, RowFormat};

/// Where the index of each look-up lies for the first row. Up to 256 input bits need no allocation.
type IndexPointers = SmallVec<[*const u8; 32]>;

/// A linear map over GF(2), ready to be applied along rows.
pub struct BitTables {
    /// The index of the base among the inputs.
    base: usize,
    plan: GatherPlan,
    outputs: Vec<OutputTables>,
}

impl BitTables {
    /// The runs of the base must come last.
    pub fn new(base: usize, runs: &[ColumnRun], matrices: &[Matrix]) -> Self {
        debug_assert!(runs.is_sorted_by_key(|run| run.input == base));
        let (plan, index_bits) = GatherPlan::new(base, runs);
        let mut outputs = Vec::with_capacity(matrices.len());
        for matrix in matrices {
            outputs.push(OutputTables::new(matrix, plan.indices.len(), &index_bits));
        }
        Self { base, plan, outputs }
    }

    /// Maps `row_count` rows. Whatever an input holds past its width is ignored.
    pub fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        let Workspace { backend, next: prefetch, scratch, .. } = workspace;
        let backend = *backend;
        let base = inputs[self.base];
        let row_count = row_count.next_multiple_of(ROW_MULTIPLE);
        let bunch_count = row_count / ROW_MULTIPLE;

        // The words of one segment lie together, one for each row.
        let segments = &self.plan.segments;
        let word_bytes = scratch.at_least(segments.len() * row_count * size_of::<u32>());
        let words: &mut [u32] = bytemuck::cast_slice_mut(word_bytes);
        for (&segment, segment_words) in segments.iter().zip(words.chunks_mut(row_count)) {
            gather(backend, format, segment, inputs[segment.input], base, segment_words);
        }
        let indices = self.index_pointers(words, row_count);

        prefetch.spread_over(bunch_count * self.ticks_per_bunch(format));
        for (output, target) in self.outputs.iter().zip(outputs) {
            let (tables, entry_format) = output.tables_for(format);
            let output_bytes = format.row_bytes(output.width);
            let carried_bytes = format.row_bytes(output.carried);
            // The last strip may write past the end of a row, into the first strip of the next row.
            // So the strips are written from last to first.
            for index in (0..output.strip_count()).rev() {
                let first_column = index * output.strip_columns();
                let offset = format.row_bytes(first_column);
                let carried = output.carried.saturating_sub(first_column);
                let base_offset = if carried > 0 { offset } else { 0 };
                let strip = LookupStrip {
                    indices: &indices,
                    tables: tables.of_strip(index),
                    width: output.width - first_column,
                    carried,
                    base: base.cursor(row_count, carried_bytes, base_offset),
                    target: target.cursor(row_count, output_bytes, offset),
                    bunch_count,
                };
                // SAFETY: the cursors checked their blocks, and a segment has a word for each row.
                unsafe {
                    match tables.entry_words() {
                        1 => strip.run::<1>(backend, entry_format, prefetch),
                        2 => strip.run::<2>(backend, entry_format, prefetch),
                        _ => strip.run::<4>(backend, entry_format, prefetch),
                    }
                }
            }
        }
    }

    /// The place of each look-up's index among the gathered `words` of `row_count` rows.
    #[inline(always)]
    fn index_pointers(&self, words: &[u32], row_count: usize) -> IndexPointers {
        let pointers = self.plan.indices.iter().map(|index| {
            let segment_words = &words[index.segment * row_count..][..row_count];
            segment_words.as_ptr().cast::<u8>().wrapping_add(index.byte)
        });
        pointers.collect()
    }

    /// How often all strips together tick for one bunch of rows.
    #[inline(always)]
    fn ticks_per_bunch(&self, format: RowFormat) -> usize {
        let mut tick_count = 0;
        for output in &self.outputs {
            let (tables, entry_format) = output.tables_for(format);
            tick_count +=
                output.strip_count() * ticks_per_bunch(entry_format, tables.entry_words());
        }
        tick_count
    }
}

/// Fills `words` with the bits of `segment`, from one row each.
#[inline(always)]
fn gather(
    backend: Backend,
    format: RowFormat,
    segment: Segment,
    own: Block<'_>,
    base: Block<'_>,
    words: &mut [u32],
) {
    if format.packed {
        dispatch!(backend.narrowed(), |_| segment.gather_packed(own, base, words));
    } else {
        dispatch!(backend.narrowed(), |simd| segment.gather_bytes(simd, own, base, words));
    }
}
