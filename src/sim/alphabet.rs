//! Drawing, adding and comparing rows in the row format, for bits and for lanes.
//!
//! A row is given as the rest of its padded block, so that bits can be moved in whole words.

use std::marker::PhantomData;

use bytemuck::{cast_slice, cast_slice_mut};
use rand_xoshiro::rand_core::Rng;

use crate::field::{Field, Generator};
use crate::simd::Lane;

/// A row's bytes onwards, and its width in coefficients.
pub type Row<'a> = (&'a [u8], usize);

pub trait Alphabet: Copy + Sync {
    /// Draws the first `count` of a row's `width` coefficients. The others must be zero already,
    /// and rows must be drawn in order.
    fn draw(self, row: &mut [u8], count: usize, width: usize, rng: &mut Generator);
    fn add(self, target: &mut [u8], source: &[u8]);
    /// The size of `decoded - sent`, and whether that difference is `error`.
    fn compare(self, decoded: Row<'_>, sent: Row<'_>, error: Row<'_>) -> (usize, bool);
}

#[derive(Clone, Copy)]
pub struct Bits;

/// The bits of word `index` that lie among the first `count`.
#[inline]
fn mask(count: usize, index: usize) -> u64 {
    ((1u128 << count.saturating_sub(64 * index).min(64)) - 1) as u64
}

impl Alphabet for Bits {
    #[inline]
    fn draw(self, row: &mut [u8], count: usize, width: usize, rng: &mut Generator) {
        for (index, word) in row.as_chunks_mut::<8>().0[..width.div_ceil(64)].iter_mut().enumerate()
        {
            let bits = if 64 * index < count { rng.next_u64() & mask(count, index) } else { 0 };
            *word = bits.to_le_bytes();
        }
    }

    fn add(self, target: &mut [u8], source: &[u8]) {
        target.iter_mut().zip(source).for_each(|(sum, byte)| *sum ^= byte);
    }

    #[inline]
    fn compare(self, decoded: Row<'_>, sent: Row<'_>, error: Row<'_>) -> (usize, bool) {
        let (mut size, mut equal) = (0, true);
        for index in 0..decoded.1.max(sent.1).max(error.1).div_ceil(64) {
            let word = |(bytes, width): Row<'_>| {
                bytes
                    .as_chunks()
                    .0
                    .get(index)
                    .map_or(0, |&word| u64::from_le_bytes(word) & mask(width, index))
            };
            let difference = word(decoded) ^ word(sent);
            let reach = 64 * (index + 1) - difference.leading_zeros() as usize;
            size = std::hint::select_unpredictable(difference != 0, reach, size);
            equal &= difference == word(error);
        }
        (size, equal)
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
        let per_word = (1u64 << 60).ilog(field.p()).max(1);
        let outcomes = field.p().pow(per_word);
        Self {
            field,
            per_word: per_word as usize,
            biased_below: outcomes.wrapping_neg() % outcomes,
            lane: PhantomData,
        }
    }
}

impl<L: Lane + Sync> Alphabet for Lanes<L> {
    /// Lemire's multiply and reject for the bound p^per_word, giving the result's digits in turn.
    #[inline]
    fn draw(self, row: &mut [u8], count: usize, _: usize, rng: &mut Generator) {
        let lanes: &mut [L] = cast_slice_mut(&mut row[..count * size_of::<L>()]);
        let mut done = 0;
        while done < count {
            let mut leftover = rng.next_u64();
            for index in done..done + self.per_word {
                let product = u128::from(leftover) * u128::from(self.field.p());
                leftover = product as u64;
                if let Some(lane) = lanes.get_mut(index) {
                    *lane = L::truncate((product >> 64) as u64);
                }
            }
            if leftover >= self.biased_below {
                done += self.per_word;
            }
        }
    }

    fn add(self, target: &mut [u8], source: &[u8]) {
        let p = L::truncate(self.field.p());
        for (sum, &term) in cast_slice_mut::<u8, L>(target).iter_mut().zip(cast_slice(source)) {
            *sum = sum.add_modulo(term, p);
        }
    }

    #[inline]
    fn compare(self, decoded: Row<'_>, sent: Row<'_>, error: Row<'_>) -> (usize, bool) {
        let [decoded, sent, error]: [&[L]; 3] = [decoded, sent, error]
            .map(|(bytes, width)| cast_slice(&bytes[..width * size_of::<L>()]));
        let p = L::truncate(self.field.p());
        // The usual trial succeeds, and then the error says what the difference is.
        if decoded.len() == sent.len() && error.len() <= sent.len() {
            let sums = sent.iter().zip(error).map(|(&sent, &error)| sent.add_modulo(error, p));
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
        (size, columns.all(|i| at(decoded, i) == at(sent, i).add_modulo(at(error, i), p)))
    }
}
