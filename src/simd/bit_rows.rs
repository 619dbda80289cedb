//! A linear map over GF(2) on packed rows: one table look-up for each input byte that matters.

use super::Backend;
use super::block::{Block, BlockMut, Buffer, Panel, Prefetch, ROW_GROUP, Run};
use super::vector::{read, write};

/// One input byte, less the base input's if it is `relative`.
#[derive(Clone, Copy, PartialEq)]
struct Digit {
    input: usize,
    byte: usize,
    relative: bool,
}

/// The tables of one output, which is cut into stripes of `words` words.
struct Stripes {
    row_bytes: usize,
    words: usize,
    /// For each stripe and digit, what each of the digit's 256 values adds to the stripe.
    tables: Buffer,
    /// The bits of the base input that are added, for as many stripes as have any.
    carried: Vec<u64>,
}

pub struct BitTables {
    base: usize,
    digits: Vec<Digit>,
    outputs: Vec<Stripes>,
}

/// Rows whose sums are kept in registers together.
const TILE_ROWS: usize = 4;

fn stripe_words(width: usize) -> usize {
    if width <= 64 { 1 } else { 4 }
}

impl BitTables {
    /// About how many bytes the tables from `columns` columns to an output of `width` take.
    pub fn size(columns: usize, width: usize) -> usize {
        columns.div_ceil(8) * 256 * width.next_multiple_of(64 * stripe_words(width)) / 8
    }

    pub fn new(base: usize, runs: &[Run], panels: &[Panel]) -> Self {
        let mut digits: Vec<Digit> = Vec::new();
        let mut places = Vec::new();
        for run in runs {
            for column in run.columns.clone() {
                let digit = Digit { input: run.input, byte: column / 8, relative: run.relative };
                if digits.last() != Some(&digit) {
                    digits.push(digit);
                }
                places.push((digits.len() - 1, column % 8));
            }
        }
        let outputs = panels.iter().map(|panel| Stripes::new(panel, digits.len(), &places));
        Self { base, outputs: outputs.collect(), digits }
    }

    /// Maps `rows` rows. Input bits past a row's width are ignored.
    pub fn apply(
        &self,
        backend: Backend,
        inputs: &[Block<'_>],
        outputs: &mut [BlockMut<'_>],
        rows: usize,
        next: &Prefetch,
    ) {
        let base = inputs[self.base];
        let sources: smallvec::SmallVec<[Source; 32]> = (self.digits.iter())
            .map(|digit| Source {
                own: Column::of(inputs[digit.input], rows, digit.byte),
                base: digit.relative.then(|| Column::of(base, rows, digit.byte)),
            })
            .collect();
        let idle = Prefetch::default();
        for (index, (stripes, output)) in self.outputs.iter().zip(outputs).enumerate() {
            let next = if index == 0 { next } else { &idle };
            match stripes.words {
                1 => dispatch!(backend, |_| stripes.apply::<1>(&sources, base, output, rows, next)),
                _ => dispatch!(backend, |_| stripes.apply::<4>(&sources, base, output, rows, next)),
            }
        }
    }
}

/// One byte of every row of a padded block.
#[derive(Clone, Copy)]
struct Column {
    first: *const u8,
    stride: usize,
}

impl Column {
    #[inline(always)]
    fn of(block: Block<'_>, rows: usize, byte: usize) -> Self {
        Self { first: block.checked(rows, byte + 1).wrapping_add(byte), stride: block.stride }
    }

    #[inline(always)]
    fn at(self, row: usize) -> *const u8 {
        self.first.wrapping_add(row * self.stride)
    }
}

struct Source {
    own: Column,
    base: Option<Column>,
}

impl Stripes {
    /// `places` gives the digit and the bit of each of the matrix's rows.
    fn new(panel: &Panel, digits: usize, places: &[(usize, usize)]) -> Self {
        let (row_bytes, words) = (panel.width.div_ceil(8), stripe_words(panel.width));
        let entry = 8 * words;
        let len = row_bytes.div_ceil(entry) * digits * 256 * entry;
        let mut tables = Buffer::zeroed(len);
        let bytes = &mut tables.at_least(len)[..len];
        for (row, &(digit, bit)) in panel.matrix.chunks(row_bytes.max(1)).zip(places) {
            for (stripe, part) in row.chunks(entry).enumerate() {
                let start = ((stripe * digits + digit) * 256 + (1 << bit)) * entry;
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
        let carried = (0..panel.carried.div_ceil(64).next_multiple_of(words))
            .map(|word| ((1u128 << panel.carried.saturating_sub(64 * word).min(64)) - 1) as u64)
            .collect();
        Self { row_bytes, words, tables, carried }
    }

    #[inline(always)]
    fn apply<const WORDS: usize>(
        &self,
        sources: &[Source],
        base: Block<'_>,
        output: &mut BlockMut<'_>,
        rows: usize,
        next: &Prefetch,
    ) {
        let target = output.checked(rows, self.row_bytes);
        let tables: &[[[u64; WORDS]; 256]] = bytemuck::cast_slice(self.tables.bytes());
        let stripes = self.row_bytes.div_ceil(8 * WORDS);
        // The last stripe spills into the first of the next row, so the first is written last.
        for stripe in (0..stripes).rev() {
            let offset = stripe * 8 * WORDS;
            let tables = &tables[stripe * sources.len()..][..sources.len()];
            let (mask, carried) = match self.carried.as_chunks::<WORDS>().0.get(stripe) {
                Some(&mask) => (mask, Column::of(base, rows, offset)),
                None => ([0; WORDS], Column::of(base, rows, 0)),
            };
            for tile in 0..rows.div_ceil(TILE_ROWS) {
                let first = tile * TILE_ROWS;
                if stripe == 0 && first.is_multiple_of(4 * ROW_GROUP) {
                    next.rows(first, 4 * ROW_GROUP);
                }
                // SAFETY: every access starts inside a row of a block that was checked to be
                // padded, and reaches at most a stripe further.
                unsafe {
                    let mut sums = [[0u64; WORDS]; TILE_ROWS];
                    for (row, sum) in sums.iter_mut().enumerate() {
                        let words: [u64; WORDS] = read(carried.at(first + row));
                        *sum = std::array::from_fn(|w| words[w] & mask[w]);
                    }
                    for (source, table) in sources.iter().zip(tables) {
                        for (row, sum) in sums.iter_mut().enumerate() {
                            let mut digit = usize::from(*source.own.at(first + row));
                            if let Some(base) = source.base {
                                digit ^= usize::from(*base.at(first + row));
                            }
                            *sum = std::array::from_fn(|w| sum[w] ^ table[digit][w]);
                        }
                    }
                    for (row, &sum) in sums.iter().enumerate() {
                        write(target.add((first + row) * self.row_bytes + offset), sum);
                    }
                }
            }
        }
    }
}
