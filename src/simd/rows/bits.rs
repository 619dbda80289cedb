//! A linear map over GF(2): gather the input bits that matter, and look them up eight at a time.
//!
//! Rows are either packed, or have a byte for each coefficient, of which only the low bit counts.

#![allow(unsafe_code)]

use super::{ColumnRun, Matrix, Workspace};
use crate::simd::isa::{Backend, Simd};
use crate::simd::memory::{
    Block, BlockMut, Buffer, Cursor, Prefetch, ROW_GROUP, RowFormat, leading_ones, read, write,
};

/// The columns that are gathered into one `u32`.
const SEGMENT: usize = 32;
/// The largest tables that hold a byte for each coefficient, and so save spreading the bits.
const MAX_SPREAD_BYTES: usize = 16 << 10;

/// Columns from `start`: the base input's, plus the first `own` of `input`'s.
#[derive(Clone, Copy)]
struct Segment {
    input: usize,
    start: usize,
    own: usize,
}

/// The tables of one output, which is cut into strips of one, two or four words.
struct Tables {
    width: usize,
    carried: usize,
    /// For each strip and digit, what each of the digit's 256 values adds to the strip.
    tables: Buffer,
    /// The same for unpacked rows, where the output is narrow enough to be one strip in bytes.
    spread: Option<Buffer>,
}

pub struct BitTables {
    base: usize,
    segments: Vec<Segment>,
    /// The segment and the byte within it of each look-up.
    digits: Vec<(usize, usize)>,
    outputs: Vec<Tables>,
}

fn strip_words(width: usize) -> usize {
    width.div_ceil(64).next_power_of_two().min(4)
}

impl BitTables {
    /// About how many bytes the tables from `columns` columns to an output of `width` take.
    fn size(columns: usize, width: usize) -> usize {
        columns.div_ceil(8) * 256 * width.next_multiple_of(64 * strip_words(width)) / 8
    }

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

impl Segment {
    #[inline(always)]
    fn gather_packed(self, own: Block<'_>, base: Block<'_>, bits: &mut [u32]) {
        let (byte, mask) = (self.start / 8, ((1u64 << self.own) - 1) << (self.start % 8));
        let [mut own, mut base] = [own, base].map(|block| block.cursor(bits.len(), byte + 1, byte));
        for slot in bits {
            // SAFETY: both reads start inside a row of a padded block.
            let (own, base): (u64, u64) = unsafe { (read(own.next_row()), read(base.next_row())) };
            *slot = ((own & mask ^ base) >> (self.start % 8)) as u32;
        }
    }

    #[inline(always)]
    fn gather_bytes<S: Simd>(self, simd: S, own: Block<'_>, base: Block<'_>, bits: &mut [u32]) {
        let [mut own, mut base] =
            [own, base].map(|block| block.cursor(bits.len(), self.start + 1, self.start));
        let masks: [S::V; 2] =
            [leading_ones(self.own), leading_ones(self.own.saturating_sub(S::BYTES))];
        for group in bits.as_chunks_mut::<ROW_GROUP>().0 {
            for slot in group {
                let (own, base, mut word) = (own.next_row(), base.next_row(), 0);
                for (vector, &mask) in masks[..SEGMENT.div_ceil(S::BYTES)].iter().enumerate() {
                    let column = vector * S::BYTES;
                    // SAFETY: both reads end within two vectors of a row of a padded block.
                    let (own, base) = unsafe { (read(own.add(column)), read(base.add(column))) };
                    word |= simd.bytes_to_bits(simd.xor(simd.and(own, mask), base)) << column;
                }
                *slot = word as u32;
            }
        }
    }
}

impl Tables {
    /// `places` gives the digit and the bit of each of the matrix's rows.
    fn new(matrix: &Matrix, digits: usize, places: &[(usize, usize)]) -> Self {
        let &Matrix { width, carried, entries: ref matrix } = matrix;
        let narrow = width <= 32 && BitTables::size(8 * digits, 8 * width) <= MAX_SPREAD_BYTES;
        let spread = narrow.then(|| {
            let rows = matrix.chunks(width.div_ceil(8).max(1));
            let bytes: Vec<u8> =
                rows.flat_map(|row| (0..width).map(|i| row[i / 8] >> (i % 8) & 1)).collect();
            tables(&bytes, 8 * width, digits, places)
        });
        Self { width, carried, tables: tables(matrix, width, digits, places), spread }
    }
}

/// The tables of a matrix whose rows have `bits` bits.
fn tables(matrix: &[u8], bits: usize, digits: usize, places: &[(usize, usize)]) -> Buffer {
    let (words, len) = (strip_words(bits), BitTables::size(8 * digits, bits));
    let mut tables = Buffer::zeroed(len);
    let bytes = tables.at_least(len);
    for (row, &(digit, bit)) in matrix.chunks(bits.div_ceil(8).max(1)).zip(places) {
        for (strip, part) in row.chunks(8 * words).enumerate() {
            let start = ((strip * digits + digit) * 256 + (1 << bit)) * 8 * words;
            bytes[start..][..part.len()].copy_from_slice(part);
        }
    }
    for table in bytemuck::cast_slice_mut::<u8, u64>(bytes).chunks_mut(256 * words) {
        for value in (1..256usize).filter(|value| !value.is_power_of_two()) {
            let rest = value & (value - 1);
            for w in 0..words {
                table[value * words + w] =
                    table[rest * words + w] ^ table[(value - rest) * words + w];
            }
        }
    }
    tables
}

/// How the entries of a table relate to the rows.
#[derive(Clone, Copy)]
enum Form {
    /// Both hold bits.
    Packed,
    /// Both hold bytes.
    Spread,
    /// Entries hold bits, and rows bytes.
    Unpacking,
}

/// The work on one strip of one block. Columns count from the strip's first.
///
/// To run, it must be *sound*: its cursors and digits are for all `groups` of rows.
#[derive(Clone, Copy)]
struct Strip<'a> {
    /// Each digit's byte in the first row. Rows are a `u32` apart.
    digits: &'a [*const u8],
    tables: &'a [u64],
    width: usize,
    carried: usize,
    base: Cursor,
    target: Cursor,
    groups: usize,
}

impl Strip<'_> {
    /// # Safety
    /// The strip must be sound.
    unsafe fn run<const WORDS: usize>(self, backend: Backend, form: Form, next: &mut Prefetch) {
        let mask: [u64; WORDS] = std::array::from_fn(|w| {
            let ones = |bits: usize| ((1u128 << bits.saturating_sub(64 * w).min(64)) - 1) as u64;
            match form {
                Form::Spread => ones(8 * self.carried) & 0x0101_0101_0101_0101,
                _ => ones(self.carried),
            }
        });
        // SAFETY: the caller vouches for the strip.
        unsafe {
            match form {
                Form::Unpacking => {
                    dispatch!(backend.narrowed(), |simd| self.unpack::<_, WORDS>(simd, next))
                }
                _ => dispatch!(backend.narrowed(), |_| self.copy(mask, next)),
            }
        }
    }

    /// The sums of the look-ups for one group of rows.
    ///
    /// # Safety
    /// The strip must be sound, and have this group.
    #[inline(always)]
    unsafe fn sums<const WORDS: usize>(self, group: usize) -> [[u64; WORDS]; ROW_GROUP] {
        let tables = self.tables.as_chunks::<WORDS>().0.as_chunks::<256>().0;
        let mut sums = [[0u64; WORDS]; ROW_GROUP];
        for (digit, table) in self.digits.iter().zip(tables) {
            for (row, sum) in sums.iter_mut().enumerate() {
                // SAFETY: a digit's plane has a `u32` for each row of each group.
                let entry =
                    &table[usize::from(unsafe { *digit.add(4 * (group * ROW_GROUP + row)) })];
                *sum = std::array::from_fn(|w| sum[w] ^ entry[w]);
            }
        }
        sums
    }

    /// Writes the sums as they are, plus the bits of the base input that are in `mask`.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn copy<const WORDS: usize>(mut self, mask: [u64; WORDS], next: &mut Prefetch) {
        for group in 0..self.groups {
            next.tick();
            // SAFETY: the strip is sound, and has this group.
            for sum in unsafe { self.sums::<WORDS>(group) } {
                // SAFETY: both accesses start inside a row of a padded block.
                unsafe {
                    let base: [u64; WORDS] = read(self.base.next_row());
                    let row: [u64; WORDS] = std::array::from_fn(|w| sum[w] ^ base[w] & mask[w]);
                    write(self.target.next_row(), row);
                }
            }
        }
    }

    /// Writes the sums with a byte for each bit, plus the carried columns.
    ///
    /// # Safety
    /// The strip must be sound.
    #[inline(always)]
    unsafe fn unpack<S: Simd, const WORDS: usize>(mut self, simd: S, next: &mut Prefetch) {
        let mut masks = [simd.splat32(0x0101_0101); 16];
        for (vector, mask) in masks[..64 * WORDS / S::BYTES].iter_mut().enumerate() {
            *mask = simd.and(*mask, leading_ones(self.carried.saturating_sub(vector * S::BYTES)));
        }
        for group in 0..self.groups {
            // SAFETY: the strip is sound, and has this group.
            let sums = unsafe { self.sums::<WORDS>(group) };
            for (row, sum) in sums.iter().enumerate() {
                if WORDS == 4 || row == 0 {
                    next.tick();
                }
                let (base, target) = (self.base.next_row(), self.target.next_row());
                for (vector, &mask) in masks[..64 * WORDS / S::BYTES].iter().enumerate() {
                    let column = vector * S::BYTES;
                    if column >= self.width {
                        break;
                    }
                    let mut bytes = simd.bits_to_bytes(sum[column / 64] >> (column % 64));
                    // SAFETY: both accesses start inside a row of a padded block.
                    unsafe {
                        if column < self.carried {
                            bytes = simd.xor(bytes, simd.and(read(base.add(column)), mask));
                        }
                        write(target.add(column), bytes);
                    }
                }
            }
        }
    }
}
