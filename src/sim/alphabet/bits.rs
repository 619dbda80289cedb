//! The alphabet of GF(2), whose rows are packed bits.
//!
//! The plain method takes one row after another. Rows are often only a word or two long, so here
//! the outer loop is over the words of a row, and the inner one runs down the rows, in vectors
//! where it can. A whole word is moved even where a row ends inside it, which a padded block
//! allows.

use std::hint::select_unpredictable;

use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

use super::{Alphabet, Compared, SizedBlock, Verdict};
use crate::field::Generator;
use crate::simd::{Backend, Block, BlockMut, Lane, with_lane};

const WORD_BITS: usize = u64::BITS as usize;
const WORD_BYTES: usize = size_of::<u64>();
/// The rows that are compared together. Their three columns of words take 6 KiB of the stack.
const COMPARED_ROWS: usize = 256;

/// The word at one index of each of some rows.
type WordColumn = [u64; COMPARED_ROWS];

pub struct BitAlphabet;

impl Alphabet for BitAlphabet {
    fn draw(&self, block: BlockMut<'_>, count: usize, generators: &mut [Generator]) {
        if count > 0 && fills_a_lane(block.stride) {
            draw_lanes(block, count, generators);
        } else {
            draw_words(block, count, generators);
        }
    }

    fn add(&self, target: &mut [u8], source: &[u8]) {
        for (sum, byte) in target.iter_mut().zip(source) {
            *sum ^= byte;
        }
    }

    fn add_at(&self, row: &mut [u8], place: usize, element: u64) {
        debug_assert!(element <= 1);
        row[place / 8] ^= (element as u8) << (place % 8);
    }

    fn compare(&self, blocks: Compared<SizedBlock<'_>>, verdicts: &mut [Verdict]) {
        let Compared { decoded, sent, error } = blocks;
        let widest = decoded.width.max(sent.width).max(error.width);
        let backend = Backend::current();
        let zeros = [0; COMPARED_ROWS];
        let mut words = Compared { decoded: zeros, sent: zeros, error: zeros };

        verdicts.fill(Verdict { size: 0, is_recovered: true });
        for (chunk, verdicts) in verdicts.chunks_mut(COMPARED_ROWS).enumerate() {
            let first_row = chunk * COMPARED_ROWS;
            let rows = verdicts.len();
            for index in 0..widest.div_ceil(WORD_BITS) {
                read_words(backend, decoded, first_row, index, &mut words.decoded[..rows]);
                read_words(backend, sent, first_row, index, &mut words.sent[..rows]);
                read_words(backend, error, first_row, index, &mut words.error[..rows]);
                let masks = Compared {
                    decoded: word_mask(decoded.width, index),
                    sent: word_mask(sent.width, index),
                    error: word_mask(error.width, index),
                };
                // Counting leading zeros is several times slower in the baseline instruction set.
                backend.vectorize(
                    #[inline(always)]
                    || compare_words(&words, masks, index, verdicts),
                );
            }
        }
    }
}

/// The bits of word `index` of a row that lie among the row's first `count` bits.
fn word_mask(count: usize, index: usize) -> u64 {
    let bits = count.saturating_sub(WORD_BITS * index).min(WORD_BITS);
    ((1u128 << bits) - 1) as u64
}

/// Whether rows of this stride are plain integers, which go through vectors.
fn fills_a_lane(stride: usize) -> bool {
    matches!(stride, 1 | 2 | 4 | 8)
}

/// Draws rows that are each one integer.
fn draw_lanes(block: BlockMut<'_>, count: usize, generators: &mut [Generator]) {
    let mask = word_mask(count, 0);
    let bytes = &mut block.bytes[..generators.len() * block.stride];
    with_lane!(block.stride, L => {
        let rows: &mut [L] = cast_slice_mut(bytes);
        Backend::current().vectorize(#[inline(always)] || {
            for (row, rng) in rows.iter_mut().zip(generators) {
                *row = L::from_word(rng.next_u64() & mask);
            }
        })
    })
}

/// Draws rows of any stride.
fn draw_words(block: BlockMut<'_>, count: usize, generators: &mut [Generator]) {
    // A row's last word spills zeros into the next row's first, so the first is written last.
    for index in (0..count.div_ceil(WORD_BITS)).rev() {
        let mask = word_mask(count, index);
        for (row, rng) in generators.iter_mut().enumerate() {
            let word = rng.next_u64() & mask;
            let offset = row * block.stride + WORD_BYTES * index;
            block.bytes[offset..][..WORD_BYTES].copy_from_slice(&word.to_le_bytes());
        }
    }
}

/// Fills `words` with word `index` of each row from `first_row` on. Bits past the width are
/// garbage, and so are whole words past it, which are not read at all.
fn read_words(
    backend: Backend,
    source: SizedBlock<'_>,
    first_row: usize,
    index: usize,
    words: &mut [u64],
) {
    if WORD_BITS * index >= source.width {
        return;
    }
    let Block { bytes, stride } = source.block;
    let bytes = &bytes[first_row * stride + WORD_BYTES * index..];
    if fills_a_lane(stride) {
        let rows = &bytes[..words.len() * stride];
        return with_lane!(stride, L => backend.resize::<L, u64>(cast_slice(rows), words));
    }
    for (row, word) in words.iter_mut().enumerate() {
        *word = pod_read_unaligned(&bytes[row * stride..][..WORD_BYTES]);
    }
}

/// Brings `verdicts` up to date with word `index` of each row, of which only the bits in `masks`
/// count. The words must come in ascending order, since the last that differs gives the size.
#[inline(always)]
fn compare_words(
    words: &Compared<WordColumn>,
    masks: Compared<u64>,
    index: usize,
    verdicts: &mut [Verdict],
) {
    let rows = words.decoded.iter().zip(&words.sent).zip(&words.error);
    for (verdict, ((decoded, sent), error)) in verdicts.iter_mut().zip(rows) {
        let difference = (decoded & masks.decoded) ^ (sent & masks.sent);
        let size = WORD_BITS * (index + 1) - difference.leading_zeros() as usize;
        verdict.size = select_unpredictable(difference != 0, size, verdict.size);
        verdict.is_recovered &= difference == (error & masks.error);
    }
}
