//! Drawing, adding and comparing blocks of rows in the compact format, for bits and for lanes.

use std::marker::PhantomData;

use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

use crate::field::{Field, Generator};
use crate::simd::{Backend, Block, BlockMut, Lane, with_lane};

/// The size of `decoded - sent` in one trial, and whether that difference is the reference's error.
pub type Verdict = (usize, bool);

pub trait Alphabet: Sync {
    /// Draws the first `count` coefficients of a row from each generator. The others must be zero
    /// already.
    fn draw(&self, block: BlockMut<'_>, count: usize, generators: &mut [Generator]);
    fn add(&self, target: &mut [u8], source: &[u8]);
    /// Adds an element to one coefficient of a row.
    fn add_at(&self, row: &mut [u8], place: usize, element: u64);
    /// Judges the rows of the decoded messages, the sent ones and the reference's errors, each a
    /// padded block with its width in coefficients.
    fn compare(&self, blocks: [(Block<'_>, usize); 3], verdicts: &mut [Verdict]);
}

/// Bits move in whole words, one column of words at a time.
#[derive(Clone, Copy)]
pub struct Bits;

/// The bits of word `index` that lie among the first `count`.
fn mask(count: usize, index: usize) -> u64 {
    ((1u128 << count.saturating_sub(64 * index).min(64)) - 1) as u64
}

/// Whether rows of this stride are plain integers, which go through vectors.
fn fills_a_lane(stride: usize) -> bool {
    matches!(stride, 1 | 2 | 4 | 8)
}

impl Alphabet for Bits {
    fn draw(&self, block: BlockMut<'_>, count: usize, generators: &mut [Generator]) {
        if count > 0 && fills_a_lane(block.stride) {
            let mask = mask(count, 0);
            return with_lane!(block.stride, L => {
                let rows: &mut [L] = cast_slice_mut(&mut block.bytes[..generators.len() * block.stride]);
                Backend::current().vectorize(#[inline(always)] || {
                    for (row, rng) in rows.iter_mut().zip(generators) {
                        *row = L::from_word(rng.next_u64() & mask);
                    }
                })
            });
        }
        // A row's last word spills zeros into the next row's first, so the first is written last.
        for index in (0..count.div_ceil(64)).rev() {
            let mask = mask(count, index);
            for (row, rng) in generators.iter_mut().enumerate() {
                let word = (rng.next_u64() & mask).to_le_bytes();
                block.bytes[row * block.stride + 8 * index..][..8].copy_from_slice(&word);
            }
        }
    }

    fn add(&self, target: &mut [u8], source: &[u8]) {
        target.iter_mut().zip(source).for_each(|(sum, byte)| *sum ^= byte);
    }

    fn add_at(&self, row: &mut [u8], place: usize, element: u64) {
        row[place / 8] ^= (element as u8) << (place % 8);
    }

    fn compare(&self, blocks: [(Block<'_>, usize); 3], verdicts: &mut [Verdict]) {
        let count = blocks.iter().map(|(_, width)| width.div_ceil(64)).max().unwrap_or(0);
        let (backend, mut words) = (Backend::current(), [[0; CHUNK]; 3]);
        verdicts.fill((0, true));
        for (chunk, verdicts) in verdicts.chunks_mut(CHUNK).enumerate() {
            for index in 0..count {
                for (words, &block) in words.iter_mut().zip(&blocks) {
                    read_words(backend, block, chunk * CHUNK, index, &mut words[..verdicts.len()]);
                }
                // Counting leading zeros is several times slower in the baseline instruction set.
                backend.vectorize(
                    #[inline(always)]
                    || {
                        compare_words(
                            &words,
                            blocks.map(|(_, width)| mask(width, index)),
                            index,
                            verdicts,
                        )
                    },
                );
            }
        }
    }
}

/// The rows whose words are compared together.
const CHUNK: usize = 256;

/// Word `index` of each row from `first` on, with any bits past the width.
fn read_words(
    backend: Backend,
    (Block { bytes, stride }, width): (Block<'_>, usize),
    first: usize,
    index: usize,
    words: &mut [u64],
) {
    if 64 * index >= width {
        return;
    }
    let bytes = &bytes[first * stride + 8 * index..];
    if fills_a_lane(stride) {
        let rows = &bytes[..words.len() * stride];
        return with_lane!(stride, L => backend.resize::<L, u64>(cast_slice(rows), words));
    }
    for (row, word) in words.iter_mut().enumerate() {
        *word = pod_read_unaligned(&bytes[row * stride..][..8]);
    }
}

/// Adds to `verdicts` what word `index` of each row says, in the bits of `masks`.
#[inline(always)]
fn compare_words(
    words: &[[u64; CHUNK]; 3],
    masks: [u64; 3],
    index: usize,
    verdicts: &mut [Verdict],
) {
    let [decoded, sent, error] = words;
    for (((size, right), decoded), (sent, error)) in
        verdicts.iter_mut().zip(decoded).zip(sent.iter().zip(error))
    {
        let difference = decoded & masks[0] ^ sent & masks[1];
        let reach = 64 * (index + 1) - difference.leading_zeros() as usize;
        *size = std::hint::select_unpredictable(difference != 0, reach, *size);
        *right &= difference == error & masks[2];
    }
}

#[derive(Clone, Copy)]
pub struct Lanes<L> {
    field: Field,
    /// How many elements one random word gives, and the leftovers for which it is drawn again.
    per_word: usize,
    biased_below: u64,
    lane: PhantomData<L>,
}

impl<L> Lanes<L> {
    pub fn new(field: Field) -> Self {
        // Staying below 2^60 keeps redraws rare.
        let per_word = (1u64 << 60).ilog(field.order()).max(1);
        let outcomes = field.order().pow(per_word);
        Self {
            field,
            per_word: per_word as usize,
            biased_below: outcomes.wrapping_neg() % outcomes,
            lane: PhantomData,
        }
    }
}

impl<L: Lane + Sync> Alphabet for Lanes<L> {
    fn draw(&self, mut block: BlockMut<'_>, count: usize, generators: &mut [Generator]) {
        for (row, rng) in generators.iter_mut().enumerate() {
            self.draw_row(&mut cast_slice_mut(block.row(row))[..count], rng);
        }
    }

    fn add(&self, target: &mut [u8], source: &[u8]) {
        for (sum, &term) in cast_slice_mut::<u8, L>(target).iter_mut().zip(cast_slice(source)) {
            *sum = self.sum(*sum, term);
        }
    }

    fn add_at(&self, row: &mut [u8], place: usize, element: u64) {
        let coeff = &mut cast_slice_mut::<u8, L>(row)[place];
        *coeff = self.sum(*coeff, L::from_word(element));
    }

    fn compare(&self, blocks: [(Block<'_>, usize); 3], verdicts: &mut [Verdict]) {
        for (row, verdict) in verdicts.iter_mut().enumerate() {
            *verdict =
                self.compare_row(blocks.map(|(block, width)| &cast_slice(block.row(row))[..width]));
        }
    }
}

impl<L: Lane> Lanes<L> {
    #[inline(always)]
    fn sum(self, a: L, b: L) -> L {
        match (self.field.extension(), self.field.characteristic()) {
            (None, p) => a.add_modulo(b, L::from_word(p)),
            (_, 2) => L::from_word(a.to_word() ^ b.to_word()),
            (Some(tables), _) => L::from_word(tables.add(a.to_word(), b.to_word())),
        }
    }

    /// Lemire's multiply and reject for the bound p^per_word, giving the result's digits in turn.
    #[inline]
    fn draw_row(self, lanes: &mut [L], rng: &mut Generator) {
        let mut done = 0;
        while done < lanes.len() {
            let mut leftover = rng.next_u64();
            for index in done..done + self.per_word {
                let product = u128::from(leftover) * u128::from(self.field.order());
                leftover = product as u64;
                if let Some(lane) = lanes.get_mut(index) {
                    *lane = L::from_word((product >> 64) as u64);
                }
            }
            if leftover >= self.biased_below {
                done += self.per_word;
            }
        }
    }

    #[inline]
    fn compare_row(self, [decoded, sent, error]: [&[L]; 3]) -> Verdict {
        // The usual trial succeeds, and then the error says what the difference is.
        if decoded.len() == sent.len() && error.len() <= sent.len() {
            let sums = sent.iter().zip(error).map(|(&sent, &error)| self.sum(sent, error));
            let low =
                sums.zip(decoded).fold(true, |equal, (sum, &decoded)| equal & (sum == decoded));
            if low && decoded[error.len()..] == sent[error.len()..] {
                return (
                    error.iter().rposition(|&lane| lane != L::zeroed()).map_or(0, |i| i + 1),
                    true,
                );
            }
        }
        let at = |row: &[L], i: usize| row.get(i).copied().unwrap_or(L::zeroed());
        let mut columns = 0..decoded.len().max(sent.len()).max(error.len());
        let size = columns.clone().rfind(|&i| at(decoded, i) != at(sent, i)).map_or(0, |i| i + 1);
        (size, columns.all(|i| at(decoded, i) == self.sum(at(sent, i), at(error, i))))
    }
}
