//! Building the tables of one output.

use crate::simd::memory::Buffer;
use crate::simd::rows::Matrix;

/// The largest tables that hold a byte for each coefficient, and so save spreading the bits.
const MAX_SPREAD_BYTES: usize = 16 << 10;

/// The tables of one output, which is cut into strips of one, two or four words.
pub struct Tables {
    pub width: usize,
    pub carried: usize,
    /// For each strip and digit, what each of the digit's 256 values adds to the strip.
    pub tables: Buffer,
    /// The same for unpacked rows, where the output is narrow enough to be one strip in bytes.
    pub spread: Option<Buffer>,
}

pub fn strip_words(width: usize) -> usize {
    width.div_ceil(64).next_power_of_two().min(4)
}

/// About how many bytes the tables from `columns` columns to an output of `width` take.
fn size(columns: usize, width: usize) -> usize {
    columns.div_ceil(8) * 256 * width.next_multiple_of(64 * strip_words(width)) / 8
}

impl Tables {
    /// `places` gives the digit and the bit of each of the matrix's rows.
    pub fn new(matrix: &Matrix, digits: usize, places: &[(usize, usize)]) -> Self {
        let &Matrix { width, carried, entries: ref matrix } = matrix;
        let narrow = width <= 32 && size(8 * digits, 8 * width) <= MAX_SPREAD_BYTES;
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
    let (words, len) = (strip_words(bits), size(8 * digits, bits));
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
