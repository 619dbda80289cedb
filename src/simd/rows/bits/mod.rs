//! A linear map over GF(2): gather the input bits that matter, and look them up eight at a time.
//!
//! Rows are either packed, or have a byte for each coefficient, of which only the low bit counts.

#![allow(unsafe_code)]

mod gather;
mod strip;
mod tables;

use self::gather::{SEGMENT, Segment};
use self::strip::{Form, Strip};
use self::tables::{Tables, strip_words};
use super::{ColumnRun, Matrix, Workspace};
use crate::simd::memory::{Block, BlockMut, ROW_GROUP, RowFormat};

pub struct BitTables {
    base: usize,
    segments: Vec<Segment>,
    /// The segment and the byte within it of each look-up.
    digits: Vec<(usize, usize)>,
    outputs: Vec<Tables>,
}

impl BitTables {
    /// The runs of the base input must come last.
    pub fn new(base: usize, runs: &[ColumnRun], matrices: &[Matrix]) -> Self {
        let (mut segments, mut digits, mut places) =
            (Vec::<Segment>::new(), Vec::new(), Vec::new());
        for (input, column) in
            runs.iter().flat_map(|run| run.columns.clone().map(|c| (run.input, c)))
        {
            let fits = |last: &Segment| {
                (last.input == input || input == base)
                    && (last.start + last.own..last.start + SEGMENT).contains(&column)
            };
            if !segments.last().is_some_and(fits) {
                segments.push(Segment { input, start: column, own: 0 });
            }
            let index = segments.len() - 1;
            let bit = column - segments[index].start;
            if input != base {
                segments[index].own = bit + 1;
            }
            if digits.last() != Some(&(index, bit / 8)) {
                digits.push((index, bit / 8));
            }
            places.push((digits.len() - 1, bit % 8));
        }
        let outputs =
            matrices.iter().map(|matrix| Tables::new(matrix, digits.len(), &places)).collect();
        Self { base, segments, digits, outputs }
    }

    /// Maps `rows` rows. Whatever an input holds past its width is ignored.
    pub fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        format: RowFormat,
        workspace: &mut Workspace,
    ) {
        let (Workspace { backend, next, scratch, .. }, packed) = (workspace, format.packed);
        // This kernel mostly moves unaligned bytes, and 64 of them nearly always straddle two cache
        // lines. On a Cascade Lake Xeon, that makes AVX-512 up to twice as slow as AVX2.
        let backend = *backend;
        let (base, plane) = (inputs[self.base], rows.next_multiple_of(ROW_GROUP));
        let planes: &mut [u32] =
            bytemuck::cast_slice_mut(scratch.at_least(4 * plane * self.segments.len()));
        for (&segment, bits) in self.segments.iter().zip(planes.chunks_mut(plane)) {
            let own = inputs[segment.input];
            if packed {
                dispatch!(backend.narrowed(), |_| segment.gather_packed(own, base, bits));
            } else {
                dispatch!(backend.narrowed(), |simd| segment.gather_bytes(simd, own, base, bits));
            }
        }
        let count = |output: &Tables| output.width.div_ceil(64 * strip_words(output.width));
        let ticks = |output: &Tables| {
            let each_row = !packed && strip_words(output.width) == 4;
            count(output) * if each_row { ROW_GROUP } else { 1 }
        };
        next.spread_over(self.outputs.iter().map(ticks).sum::<usize>() * plane / ROW_GROUP);
        let digits: smallvec::SmallVec<[*const u8; 32]> = (self.digits.iter())
            .map(|&(segment, byte)| {
                planes[segment * plane..][..plane].as_ptr().cast::<u8>().wrapping_add(byte)
            })
            .collect();
        for (output, target) in self.outputs.iter().zip(outputs) {
            // The last strip spills into the first of the next row, so the first is written last.
            for index in (0..count(output)).rev() {
                let first = index * 64 * strip_words(output.width);
                let (offset, carried) =
                    (format.row_bytes(first), output.carried.saturating_sub(first));
                let spread = output.spread.as_ref().filter(|_| !packed);
                let tables = spread.unwrap_or(&output.tables).bytes();
                let strip = Strip {
                    digits: &digits,
                    tables: &bytemuck::cast_slice(tables)[first / 64 * digits.len() * 256..],
                    width: output.width - first,
                    carried,
                    base: base.cursor(
                        rows,
                        format.row_bytes(output.carried),
                        if carried > 0 { offset } else { 0 },
                    ),
                    target: target.cursor(rows, format.row_bytes(output.width), offset),
                    groups: plane / ROW_GROUP,
                };
                let form = match spread {
                    Some(_) => Form::Spread,
                    None if packed => Form::Packed,
                    None => Form::Unpacking,
                };
                // SAFETY: the cursors checked their blocks, and a plane has every group.
                unsafe {
                    match strip_words(if spread.is_some() {
                        8 * output.width
                    } else {
                        output.width
                    }) {
                        1 => strip.run::<1>(backend, form, next),
                        2 => strip.run::<2>(backend, form, next),
                        _ => strip.run::<4>(backend, form, next),
                    }
                }
            }
        }
    }
}
