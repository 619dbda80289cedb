//! Schoolbook products in GF(2)[x], on whichever carry-less multiplier the CPU has.

#![allow(unsafe_code)]

use bytemuck::Pod;

use crate::simd::isa::{Carryless, Multiplier};
use crate::simd::memory::{read, store};

/// The most words that a factor of [`Multiplier::schoolbook`] may have.
pub const SCHOOLBOOK_WORDS: usize = 64;
/// The words in the widest vector.
const MAX_WIDTH: usize = 8;

impl Multiplier {
    /// Runs `task`, which must be `#[inline(always)]`, compiled for this multiplier's vectors.
    #[inline]
    pub fn vectorize(self, task: impl FnOnce()) {
        with_multiplier!(self, |_| task())
    }

    /// The product of two words, the lower word first.
    #[inline]
    pub fn mul_words(self, a: u64, b: u64) -> [u64; 2] {
        with_multiplier!(self, |token| token.mul_words(a, b))
    }

    /// `sum += short * long`, a word at a time. `sum` has as many words as both together.
    #[inline]
    pub fn add_product(self, sum: &mut [u64], short: &[u64], long: &[u64]) {
        with_multiplier!(self, |token| {
            for (i, &factor) in short.iter().enumerate() {
                let mut carry = 0;
                for (word, &other) in sum[i..].iter_mut().zip(long) {
                    let [lower, upper] = token.mul_words(factor, other);
                    *word ^= lower ^ std::mem::replace(&mut carry, upper);
                }
                sum[i + long.len()] ^= carry;
            }
        })
    }

    /// `product = a * b`, for factors of one length, up to [`SCHOOLBOOK_WORDS`].
    pub fn schoolbook(self, product: &mut [u64], a: &[u64], b: &[u64]) {
        with_multiplier!(self, |token| schoolbook(token, product, a, b))
    }
}

/// A factor between zeros, and for each of its pairs the sum of the two words, twice.
struct Factor {
    words: [u64; SCHOOLBOOK_WORDS + 2 * MAX_WIDTH],
    sums: [u64; SCHOOLBOOK_WORDS + 2 * MAX_WIDTH],
}

impl Factor {
    #[inline(always)]
    fn new(factor: &[u64]) -> Self {
        let mut words = [0; SCHOOLBOOK_WORDS + 2 * MAX_WIDTH];
        words[MAX_WIDTH..][..factor.len()].copy_from_slice(factor);
        Self { sums: std::array::from_fn(|i| words[i] ^ words[i ^ 1]), words }
    }

    /// The words and the sums from word `at` of the padded arrays on.
    ///
    /// # Safety
    /// A `T` that starts there must end within the arrays.
    #[inline(always)]
    unsafe fn read<T: Pod>(&self, at: usize) -> [T; 2] {
        // SAFETY: the caller vouches for the range.
        unsafe {
            [read(self.words.as_ptr().add(at).cast()), read(self.sums.as_ptr().add(at).cast())]
        }
    }
}

/// Sums each vector of the product in registers, with Karatsuba's three products for two pairs.
#[inline(always)]
fn schoolbook<C: Carryless>(token: C, product: &mut [u64], a: &[u64], b: &[u64]) {
    assert!(a.len() == b.len() && a.len() <= SCHOOLBOOK_WORDS && product.len() == 2 * a.len());
    let (width, len) = (size_of::<C::V>() / 8, a.len().next_multiple_of(2));
    let (a, b) = (Factor::new(a), Factor::new(b));
    // The three parts of the product, each stored at the word where it is to be added.
    let mut parts = [[0u64; 2 * SCHOOLBOOK_WORDS + 2 * MAX_WIDTH]; 3];
    for k in (0..2 * len).step_by(width) {
        let [mut lower, mut middle, mut upper] = [token.splat([0, 0]); 3];
        for pair in (k + 2).saturating_sub(len) / 2..len.min(k + width) / 2 {
            // SAFETY: 2 * pair < len, and -width < k - 2 * pair < len; the padding covers the rest.
            let ([x, x_sum], [y, y_sum]) =
                unsafe { (a.read(MAX_WIDTH + 2 * pair), b.read(MAX_WIDTH + k - 2 * pair)) };
            lower = token.xor(lower, token.mul_lower(token.splat(x), y));
            upper = token.xor(upper, token.mul_upper(token.splat(x), y));
            middle = token.xor(middle, token.mul_lower(token.splat(x_sum), y_sum));
        }
        let sums = [lower, token.xor(middle, token.xor(lower, upper)), upper];
        for (shift, (part, sum)) in parts.iter_mut().zip(&sums).enumerate() {
            store(&mut part[k + shift..], *sum);
        }
    }
    let [lower, middle, upper] = &parts;
    for (word, (x, (y, z))) in product.iter_mut().zip(lower.iter().zip(middle.iter().zip(upper))) {
        *word = x ^ y ^ z;
    }
}
