//! A linear map applied to planes.

use std::ops::Range;

use super::digits::Digits;
use super::pass::{PLANE_ROWS, Planes};
use super::tiled::{MAX_SOURCES, Source, Start, Sums};
use super::transpose;
use crate::field::Field;
use crate::simd::memory::{Block, BlockMut, Buffer, RowFormat};
use crate::simd::rows::{ColumnRun, Matrix, Workspace};
use crate::work::checkpoint;

/// About the bytes of all planes together, so that they stay in the first cache.
const CACHED_BYTES: usize = 12 << 10;

pub struct PlaneMatrix {
    /// For each input, the bytes of a row that are read. Their planes lie in this order.
    columns: Vec<Range<usize>>,
    output_bytes: Vec<usize>,
    /// How elements become digits, unless each byte is fit as it is.
    digits: Option<Digits>,
    sums: Sums,
}

fn digits_of(field: Field) -> Option<Digits> {
    let (p, count, lane_bytes) =
        (field.characteristic() as u16, field.degree(), RowFormat::lanes(field).lane_bytes());
    (p > 2 && count > 1).then_some(Digits { p, count, lane_bytes })
}

/// The digit planes that stand for `bytes` bytes of a row.
fn digit_planes(digits: Option<Digits>, bytes: usize) -> usize {
    digits.map_or(bytes, |digits| bytes / digits.lane_bytes * digits.count)
}

impl PlaneMatrix {
    /// About how many bytes a map from `columns` columns to outputs of these `widths` takes.
    pub fn size(field: Field, columns: usize, widths: &[usize]) -> usize {
        let planes = |width: usize| {
            digit_planes(digits_of(field), RowFormat::compact(field).row_bytes(width))
        };
        if planes(columns) > MAX_SOURCES {
            return usize::MAX;
        }
        Sums::size(field, planes(columns), widths.iter().map(|&width| planes(width)).sum())
    }

    /// For rows in the compact format.
    pub fn new(
        field: Field,
        inputs: usize,
        base: usize,
        runs: &[ColumnRun],
        matrices: &[Matrix],
    ) -> Self {
        let (format, digits) = (RowFormat::compact(field), digits_of(field));
        let bytes_of = |columns: &Range<usize>| {
            format.row_bytes(columns.start + 1) - format.lane_bytes()..format.row_bytes(columns.end)
        };
        let mut columns = vec![0..0; inputs];
        let carried = matrices
            .iter()
            .filter(|matrix| matrix.carried > 0)
            .map(|matrix| (base, 0..matrix.carried));
        for (input, used) in runs
            .iter()
            .flat_map(|run| [(run.input, run.columns.clone()), (base, run.columns.clone())])
            .chain(carried)
        {
            let (known, used) = (&mut columns[input], bytes_of(&used));
            *known = if known.start == known.end {
                used
            } else {
                known.start.min(used.start)..known.end.max(used.end)
            };
        }
        let firsts: Vec<usize> = columns
            .iter()
            .scan(0, |next, bytes| Some(std::mem::replace(next, *next + bytes.len())))
            .collect();
        let plane = |input: usize, byte: usize| {
            digit_planes(digits, firsts[input] + byte - columns[input].start)
        };

        // Each source, and for each of its digits the row of the matrices and the unit that it is.
        let (mut sources, mut units) =
            (Vec::<Source>::new(), Vec::<[Option<(usize, u64)>; 8]>::new());
        let per_plane = if field.characteristic() == 2 { 8 } else { 1 };
        for (row, (input, column)) in runs
            .iter()
            .flat_map(|run| run.columns.clone().map(|column| (run.input, column)))
            .enumerate()
        {
            let (byte, shift) =
                (bytes_of(&(column..column + 1)).start, if format.packed { column % 8 } else { 0 });
            for digit in 0..field.degree() {
                let own = plane(input, byte) + digit / per_plane;
                if sources.last().is_none_or(|last| last.own != own) {
                    sources.push(Source {
                        own,
                        base: (input != base).then(|| plane(base, byte) + digit / per_plane),
                    });
                    units.push([None; 8]);
                }
                units[sources.len() - 1][shift + digit % per_plane] =
                    Some((row, field.characteristic().pow(digit as u32)));
            }
        }

        let mut starts = Vec::new();
        for matrix in matrices {
            let carried = digit_planes(digits, format.row_bytes(matrix.carried));
            let start = |i: usize| match format.packed && i + 1 == carried && matrix.carried % 8 > 0
            {
                _ if i >= carried => Start::default(),
                true => Start { plane: plane(base, 0) + i, mask: (1 << (matrix.carried % 8)) - 1 },
                false => Start { plane: plane(base, 0) + i, mask: 0xFF },
            };
            starts.extend((0..digit_planes(digits, format.row_bytes(matrix.width))).map(start));
        }
        let image = |source: usize, digit: usize| {
            units[source][digit]
                .map_or(Vec::new(), |(row, unit)| image(format, matrices, row, unit))
        };
        let sums = Sums::new(field, sources, starts, image);
        let output_bytes = matrices.iter().map(|matrix| format.row_bytes(matrix.width)).collect();
        Self { columns, output_bytes, digits, sums }
    }

    /// [`Self::apply`] to rows over GF(2) that have a byte for each bit, by packing them.
    pub fn apply_to_bits(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        workspace: &mut Workspace,
    ) {
        let (backend, mut buffers) = (workspace.backend, std::mem::take(&mut workspace.packed));
        buffers.resize(inputs.len() + outputs.len(), Buffer::default());
        let strides =
            inputs.iter().map(|block| block.stride).chain(outputs.iter().map(|block| block.stride));
        let mut packed: Vec<_> = buffers
            .iter_mut()
            .zip(strides)
            .map(|(buffer, stride)| buffer.rows_mut(rows, stride.div_ceil(8)))
            .collect();
        let (read, written) = packed.split_at_mut(inputs.len());
        for (input, bits) in inputs.iter().zip(&mut *read) {
            (0..rows).for_each(|row| backend.pack_bits(input.row(row), bits.row(row)));
        }
        self.apply(&read.iter().map(BlockMut::view).collect::<Vec<_>>(), written, rows, workspace);
        for (output, bits) in outputs.iter_mut().zip(written) {
            (0..rows).for_each(|row| backend.unpack_bits(bits.row(row), output.row(row)));
        }
        workspace.packed = buffers;
    }

    /// Maps `rows` rows of reduced coefficients.
    pub fn apply(
        &self,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        workspace: &mut Workspace,
    ) {
        let (Workspace { backend, next, scratch, .. }, digits) = (workspace, self.digits);
        let (backend, read, written) =
            (*backend, self.columns.iter().map(Range::len).sum(), self.output_bytes.iter().sum());
        let converted =
            if digits.is_some() { [digit_planes(digits, read), written] } else { [0; 2] };
        let counts = [read, converted[0], self.sums.outputs(), converted[1]];
        let total: usize = counts.iter().sum();
        // An odd multiple keeps the planes out of one another's cache sets.
        let cached = (CACHED_BYTES / total.max(1)).max(self.sums.rows_together());
        let pitch = PLANE_ROWS * ((cached / PLANE_ROWS).min(rows.div_ceil(PLANE_ROWS)) | 1);
        let mut space = scratch.at_least(total * pitch + self.sums.scratch_len());
        let [raw, split, sums, joined] =
            counts.map(|count| space.split_off_mut(..count * pitch).unwrap_or_default());
        let scratch = &mut space[..self.sums.scratch_len()];
        next.spread_over(self.sums.ticks(backend, rows));

        for first in (0..rows).step_by(pitch) {
            let (part, mut done) = (first..rows.min(first + pitch), 0);
            for (&block, columns) in inputs.iter().zip(&self.columns) {
                transpose::to_planes(
                    backend,
                    block,
                    part.clone(),
                    columns.clone(),
                    &mut raw[done * pitch..],
                    pitch,
                );
                done += columns.len();
            }
            if let Some(digits) = digits {
                digits.split(backend, raw, split, pitch, part.len());
            }
            let inputs = if digits.is_some() { &*split } else { &*raw };
            self.sums.apply(
                backend,
                Planes { inputs, outputs: sums, scratch, pitch },
                part.len(),
                next,
            );
            if let Some(digits) = digits {
                digits.join(backend, sums, joined, pitch, part.len());
            }
            let mut results = if digits.is_some() { &*joined } else { &*sums };
            for (output, &bytes) in outputs.iter_mut().zip(&self.output_bytes) {
                assert_eq!(output.stride, bytes);
                transpose::to_rows(backend, results, pitch, output, part.clone());
                results = &results[bytes * pitch..];
            }
        }
    }
}

/// The output planes' bytes for `unit` times one row of the matrices.
fn image(format: RowFormat, matrices: &[Matrix], row: usize, unit: u64) -> Vec<u8> {
    let (field, mut planes) = (format.field, Vec::new());
    for matrix in matrices {
        let entries = &matrix.entries[row * format.row_bytes(matrix.width)..]
            [..format.row_bytes(matrix.width)];
        checkpoint(8 * entries.len());
        if field.extension().is_none() {
            planes.extend(entries);
            continue;
        }
        for entry in entries.chunks(format.lane_bytes()) {
            let product = field
                .mul(entry.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)), unit)
                as u16;
            match digits_of(field) {
                Some(Digits { p, count, .. }) => {
                    planes.extend((0..count as u32).map(|i| (product / p.pow(i) % p) as u8))
                }
                None => planes.extend(&product.to_le_bytes()[..entry.len()]),
            }
        }
    }
    planes
}
