//! A linear map applied across the rows of a block.
//!
//! A block is mapped in *parts*. A part has as many rows as a plane has room for. A part takes
//! these steps:
//!
//! 1. The bytes that the map reads are transposed to planes.
//! 2. Over an odd extension field, their elements are split into digits.
//! 3. The [`TiledMatrix`] computes the output planes.
//! 4. Over an odd extension field, their digits are joined into elements.
//! 5. The output planes are transposed to rows.
//!
//! A *row* is one polynomial of a batch. A *plane* holds the same byte of every row, and the
//! *pitch* is the bytes from one plane to the next. A *digit* is a coordinate of an element over
//! GF(p). `simd/rows/map.rs` defines the map and its base, and `simd/memory/format.rs` defines the
//! compact format. Rows over GF(2) that have a byte for each bit are packed before these steps, and
//! unpacked after them.

use std::ops::Range;

use super::digits::ElementDigits;
use super::dot::MAX_SOURCES;
use super::layout::{PlaneLayout, digit_planes};
use super::pass::Planes;
use super::rowset::GROUP_ROWS;
use super::tiled::{TermMethod, TiledMatrix};
use super::{sums, transpose};
use crate::field::Field;
use crate::simd::isa::Backend;
use crate::simd::memory::{Block, BlockMut, Buffer, RowFormat};
use crate::simd::rows::{ColumnRun, Matrix, Workspace};
use crate::work::Threshold;

/// The target size of all planes of a part together, in bytes. It is a rough estimate of what can
/// stay in a first-level cache of 32 KB, beside the weights and the rows being transposed.
const CACHED_PLANE_BYTES: Threshold = Threshold::new("CACHED_PLANE_BYTES", 12 << 10);

/// A linear map, ready to be applied across rows.
pub struct PlaneMatrix {
    /// For each input, the bytes of a row that are read. Their planes lie in this order.
    bytes_read: Vec<Range<usize>>,
    /// For each output, the bytes of a row. Their planes lie in this order.
    bytes_written: Vec<usize>,
    /// How elements become digits, unless their bytes serve as they are.
    digits: Option<ElementDigits>,
    tiled: TiledMatrix,
    plane_counts: PlaneCounts,
}

/// How many planes each of steps 1 to 4 in the header fills.
#[derive(Clone, Copy)]
struct PlaneCounts {
    transposed: usize,
    /// This is zero if the field has no [`ElementDigits`].
    split: usize,
    sums: usize,
    /// This is zero if the field has no [`ElementDigits`].
    joined: usize,
}

impl PlaneCounts {
    #[inline]
    fn total(self) -> usize {
        self.transposed + self.split + self.sums + self.joined
    }
}

impl PlaneMatrix {
    /// About how many bytes a map from `column_count` columns to outputs of these `widths` takes,
    /// or `usize::MAX` if it has too many columns.
    pub fn size(field: Field, method: TermMethod, column_count: usize, widths: &[usize]) -> usize {
        let format = RowFormat::compact(field);
        let digits = ElementDigits::of(field);
        let source_count = digit_planes(digits, format.row_bytes(column_count));
        if source_count > MAX_SOURCES {
            return usize::MAX;
        }
        let mut output_count = 0;
        for &width in widths {
            output_count += digit_planes(digits, format.row_bytes(width));
        }
        TiledMatrix::size(method, source_count, output_count)
    }

    /// A map of `input_count` inputs, for rows in the compact format.
    pub fn new(
        field: Field,
        method: TermMethod,
        input_count: usize,
        base: usize,
        runs: &[ColumnRun],
        matrices: &[Matrix],
    ) -> Self {
        let layout = PlaneLayout::new(field, input_count, base, runs, matrices);
        let tiled = layout.tiled_matrix(method, runs, matrices);
        let PlaneLayout { bytes_read, digits, .. } = layout;
        let format = RowFormat::compact(field);
        let bytes_written: Vec<usize> =
            matrices.iter().map(|matrix| format.row_bytes(matrix.width)).collect();

        let transposed = bytes_read.iter().map(Range::len).sum();
        let mut plane_counts =
            PlaneCounts { transposed, split: 0, sums: tiled.output_planes(), joined: 0 };
        if let Some(digits) = digits {
            plane_counts.split = digits.planes_for(transposed);
            plane_counts.joined = bytes_written.iter().sum();
        }
        Self { bytes_read, bytes_written, digits, tiled, plane_counts }
    }

    /// Maps `row_count` rows of reduced coefficients.
    pub fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        workspace: &mut Workspace,
    ) {
        debug_assert_eq!(inputs.len(), self.bytes_read.len());
        let Workspace { backend, next: prefetch, scratch, .. } = workspace;
        let backend = *backend;
        let pitch = self.pitch(row_count);
        let scratch_len = sums::scratch_len(&self.tiled);

        let space = scratch.at_least(self.plane_counts.total() * pitch + scratch_len);
        let (transposed, space) = space.split_at_mut(self.plane_counts.transposed * pitch);
        let (split, space) = space.split_at_mut(self.plane_counts.split * pitch);
        let (sum_planes, space) = space.split_at_mut(self.plane_counts.sums * pitch);
        let (joined, space) = space.split_at_mut(self.plane_counts.joined * pitch);
        let scratch = &mut space[..scratch_len];

        prefetch.spread_over(sums::tick_count(&self.tiled, backend, row_count));
        for first in (0..row_count).step_by(pitch) {
            let part = first..row_count.min(first + pitch);
            self.read_inputs(backend, inputs, part.clone(), transposed, pitch);

            let mut input_planes = &*transposed;
            if let Some(digits) = self.digits {
                digits.split(backend, transposed, split, pitch, part.len());
                input_planes = split;
            }

            let planes = Planes { inputs: input_planes, outputs: sum_planes, scratch, pitch };
            sums::apply(&self.tiled, backend, planes, part.len(), prefetch);

            let mut output_planes = &*sum_planes;
            if let Some(digits) = self.digits {
                digits.join(backend, sum_planes, joined, pitch, part.len());
                output_planes = joined;
            }

            self.write_outputs(backend, output_planes, pitch, outputs, part);
        }
    }

    /// Maps `row_count` rows over GF(2) that have a byte for each bit, by way of packed copies.
    pub fn apply_to_bits(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        row_count: usize,
        workspace: &mut Workspace,
    ) {
        let backend = workspace.backend;
        // The buffers are moved out of the workspace and back, since `apply` borrows all of it.
        let mut buffers = std::mem::take(&mut workspace.packed);
        buffers.resize(inputs.len() + outputs.len(), Buffer::default());
        let (input_buffers, output_buffers) = buffers.split_at_mut(inputs.len());

        let mut packed_inputs = Vec::with_capacity(inputs.len());
        for (input, buffer) in inputs.iter().zip(input_buffers) {
            let stride = input.stride.div_ceil(8);
            let mut packed = buffer.rows_mut(row_count, stride);
            for row in 0..row_count {
                backend.pack_bits(input.row(row), packed.row(row));
            }
            packed_inputs.push(buffer.rows(stride));
        }
        let mut packed_outputs = Vec::with_capacity(outputs.len());
        for (output, buffer) in outputs.iter().zip(output_buffers) {
            packed_outputs.push(buffer.rows_mut(row_count, output.stride.div_ceil(8)));
        }

        self.apply(&packed_inputs, &mut packed_outputs, row_count, workspace);

        for (output, packed) in outputs.iter_mut().zip(&mut packed_outputs) {
            for row in 0..row_count {
                backend.unpack_bits(packed.row(row), output.row(row));
            }
        }
        workspace.packed = buffers;
    }

    /// The bytes between planes, and so the rows in a part, for a block of `row_count` rows.
    #[inline]
    fn pitch(&self, row_count: usize) -> usize {
        let rows_in_cache = CACHED_PLANE_BYTES.get() / self.plane_counts.total().max(1);
        let best_rows = rows_in_cache.max(self.tiled.rows_together());
        let multiple = (best_rows / GROUP_ROWS).min(row_count.div_ceil(GROUP_ROWS));
        // A pitch that is an odd multiple of `GROUP_ROWS` spreads the planes over the cache's sets,
        // so that they do not evict one another.
        (multiple | 1) * GROUP_ROWS
    }

    /// Transposes the bytes that the map reads, in `rows` of each input, to `planes`.
    #[inline]
    fn read_inputs(
        &self,
        backend: Backend,
        inputs: &[Block<'_>],
        rows: Range<usize>,
        planes: &mut [u8],
        pitch: usize,
    ) {
        let mut first_plane = 0;
        for (&input, bytes) in inputs.iter().zip(&self.bytes_read) {
            let own_planes = &mut planes[first_plane * pitch..];
            transpose::to_planes(backend, input, rows.clone(), bytes.clone(), own_planes, pitch);
            first_plane += bytes.len();
        }
    }

    /// Transposes `planes` to `rows` of each output.
    #[inline]
    fn write_outputs(
        &self,
        backend: Backend,
        planes: &[u8],
        pitch: usize,
        outputs: &mut [BlockMut<'_>],
        rows: Range<usize>,
    ) {
        let mut first_plane = 0;
        for (output, &row_bytes) in outputs.iter_mut().zip(&self.bytes_written) {
            assert_eq!(output.stride, row_bytes);
            let own_planes = &planes[first_plane * pitch..];
            transpose::to_rows(backend, own_planes, pitch, output, rows.clone());
            first_plane += row_bytes;
        }
    }
}
