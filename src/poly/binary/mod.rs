//! Polynomials over GF(2), 64 coefficients to a word.

mod product;
mod registers;

use smallvec::{SmallVec, smallvec};

use super::Poly;
use crate::field::Field;
use crate::simd::Multiplier;
use crate::work::{Threshold, checkpoint};

/// From this drop in degree, half-gcd beats Lehmer's method. It was chosen by timing both at sizes
/// on either side.
const BINARY_HALF_GCD: Threshold = Threshold::new("BINARY_HALF_GCD", 1024);

/// Small polynomials, the usual ones in single calls, need no allocation.
type Words = SmallVec<[u64; 4]>;

/// Bit `i` is the coefficient of x^i, and the last word is not zero.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct BinaryPoly(Words);

impl Clone for BinaryPoly {
    #[inline]
    fn clone(&self) -> Self {
        match *self.0 {
            [word] => Self::from_word(word),
            _ => Self(Words::from_slice(&self.0)),
        }
    }
}

impl BinaryPoly {
    pub(super) fn from_words(words: impl Iterator<Item = u64>) -> Self {
        Self::trimmed(words.collect())
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    fn trimmed(words: Words) -> Self {
        let mut poly = Self(words);
        poly.trim();
        poly
    }

    #[inline]
    fn from_pair(lower: u64, upper: u64) -> Self {
        let len = if upper != 0 { 2 } else { usize::from(lower != 0) };
        Self(Words::from_buf_and_len([lower, upper, 0, 0], len))
    }

    #[inline]
    fn from_word(word: u64) -> Self {
        Self::from_pair(word, 0)
    }

    /// Pads with zeros to at least `len` words. The caller trims.
    #[inline]
    fn grow(&mut self, len: usize) {
        if self.0.is_empty() {
            self.0 = Words::from_elem(0, len);
        } else if self.0.len() < len {
            self.0.resize(len, 0);
        }
    }

    #[inline]
    fn trim(&mut self) {
        let len = self.0.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        self.0.truncate(len);
    }

    /// The first `count` bits of `words`, which holds no word past them.
    #[inline]
    fn masked(mut words: Words, count: usize) -> Self {
        if let Some(last) = words.get_mut(count / 64) {
            *last &= (1 << (count % 64)) - 1;
        }
        Self::trimmed(words)
    }
}

/// The word that starts `bit` bits into `low` and runs on into `high`.
#[inline(always)]
fn funnel(low: u64, high: u64, bit: usize) -> u64 {
    low >> bit | high << 1 << (63 - bit)
}

impl Poly for BinaryPoly {
    const COEFF_BITS: usize = 1;

    #[inline]
    fn zero(_: Field) -> Self {
        Self::default()
    }

    fn from_coeffs(_: Field, coeffs: Vec<u64>) -> Self {
        let pack = |bits: &[u64]| bits.iter().rfold(0, |word, bit| word << 1 | bit);
        Self::trimmed(coeffs.chunks(64).map(pack).collect())
    }

    fn from_row(_: Field, row: &[u8], width: usize) -> Self {
        let mut words: Words = smallvec![0; width.div_ceil(64)];
        let len = width.div_ceil(8);
        bytemuck::cast_slice_mut(&mut words)[..len].copy_from_slice(&row[..len]);
        Self::masked(words, width)
    }

    fn write_row(&self, row: &mut [u8]) {
        let (used, rest) = row.split_at_mut(self.size().div_ceil(8));
        used.copy_from_slice(&bytemuck::cast_slice(&self.0)[..used.len()]);
        rest.fill(0);
    }

    #[inline]
    fn field(&self) -> Field {
        Field::BINARY
    }

    #[inline]
    fn size(&self) -> usize {
        self.0.last().map_or(0, |last| 64 * self.0.len() - last.leading_zeros() as usize)
    }

    #[inline]
    fn coeff(&self, index: usize) -> u64 {
        self.0.get(index / 64).map_or(0, |word| word >> (index % 64) & 1)
    }

    #[inline]
    fn slice(&self, start: usize, end: usize) -> Self {
        let count = end.min(self.size()).saturating_sub(start);
        if count == 0 {
            return Self::default();
        }
        if count <= 64 {
            return Self::from_word(self.window(start) as u64 & u64::MAX >> (64 - count));
        }
        let (source, bit) = (&self.0[start / 64..], start % 64);
        let mut words = Words::from_slice(&source[..count.div_ceil(64)]);
        if bit > 0 {
            for (word, &next) in words.iter_mut().zip(&source[1..]) {
                *word = funnel(*word, next, bit);
            }
            if let Some(last) = words.get_mut(source.len() - 1) {
                *last >>= bit;
            }
        }
        Self::masked(words, count)
    }

    #[inline]
    fn add_scaled(&mut self, scale: u64, shift: usize, other: &Self) {
        let source = other.0.as_slice();
        let (Some(&first), Some(&last), 1) = (source.first(), source.last(), scale) else { return };
        if let ([] | [_], 1, 0) = (&*self.0, source.len(), shift) {
            *self = Self::from_word(self.window(0) as u64 ^ first);
            return;
        }
        checkpoint(source.len() + 4);
        self.grow((other.size() + shift).div_ceil(64));
        let (target, bit) = (&mut self.0[shift / 64..], shift % 64);
        if bit == 0 {
            target.iter_mut().zip(source).for_each(|(word, add)| *word ^= add);
        } else {
            target[0] ^= first << bit;
            for (word, (low, high)) in target[1..].iter_mut().zip(source.iter().zip(&source[1..])) {
                *word ^= low >> (64 - bit) | high << bit;
            }
            if let Some(word) = target.get_mut(source.len()) {
                *word ^= last >> (64 - bit);
            }
        }
        self.trim();
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        if let ([] | [_], &[x], &[y]) = (&*self.0, &*a.0, &*b.0) {
            let [lower, upper] = Multiplier::current().mul_words(x, y);
            *self = Self::from_pair(self.window(0) as u64 ^ lower, upper);
            return;
        }
        self.grow(a.0.len() + b.0.len());
        product::add_product(Multiplier::current(), &mut self.0, &a.0, &b.0);
        self.trim();
    }

    #[inline]
    fn negated(self) -> Self {
        self
    }

    #[inline]
    fn classical_quotient(&self, divisor: &Self) -> Option<Self> {
        let len = self.size() + 1 - divisor.size();
        (len <= 64).then(|| registers::quotient(self, divisor, len))
    }

    fn half_gcd_crossover(_: Field) -> usize {
        BINARY_HALF_GCD.get()
    }

    fn leading_steps(
        remainders: &[Self; 2],
        floor: usize,
        quotient_degrees: &mut Vec<usize>,
    ) -> Option<[Self; 4]> {
        registers::leading_steps(remainders, floor, quotient_degrees)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::seeded;
    use crate::poly::binary::product::{BINARY_KARATSUBA_WORDS, BINARY_VECTOR_WORDS};
    use crate::testing::any_poly;

    #[test]
    fn every_multiplier_agrees_with_shifts_and_additions() {
        let around = |words: usize| [words - 1, words, words + 1, 2 * words + 1, 4 * words + 3];
        let lens =
            [around(BINARY_VECTOR_WORDS.get()), around(BINARY_KARATSUBA_WORDS.get())].concat();
        let rng = &mut seeded(0);
        let mut cases = Vec::new();
        for (m, n) in lens.iter().flat_map(|&m| lens.iter().map(move |&n| (m, n))) {
            let random = [m, n].map(|len| any_poly(Field::BINARY, 64 * len, rng));
            for [a, b] in [random, [m, n].map(|len| BinaryPoly(smallvec![u64::MAX; len]))] {
                let mut expected = BinaryPoly::default();
                a.coeffs().enumerate().for_each(|(i, bit)| expected.add_scaled(bit, i, &b));
                cases.push((a, b, expected));
            }
        }
        Multiplier::for_each(|multiplier| {
            for (a, b, expected) in &cases {
                let mut sum = smallvec![0; a.0.len() + b.0.len()];
                product::add_product(multiplier, &mut sum, &a.0, &b.0);
                assert_eq!(&BinaryPoly::trimmed(sum), expected);
            }
        });
    }
}
