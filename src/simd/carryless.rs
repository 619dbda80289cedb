//! Schoolbook products in GF(2)[x], on whichever carry-less multiplier the CPU has.

use bytemuck::Pod;

use super::Backend;
#[cfg(target_arch = "x86_64")]
use super::pclmul::{Pclmul, Vpclmul256, Vpclmul512};
use super::vector::{read, store};

/// The most words that a factor of [`Multiplier::schoolbook`] may have.
pub const SCHOOLBOOK_WORDS: usize = 64;
/// The words in the widest vector.
const MAX_WIDTH: usize = 8;

/// A vector of *pairs*: two words, the lower first.
pub trait Carryless: Copy {
    type V: Pod;

    fn splat(self, pair: [u64; 2]) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// For each pair, the product of the lower words.
    fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V;
    /// For each pair, the product of the upper words.
    fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_words(self, a: u64, b: u64) -> [u64; 2];
}

/// Carry-less products from integer ones.
#[derive(Clone, Copy, Debug)]
pub struct Integers;

impl Carryless for Integers {
    type V = [u64; 2];

    #[inline(always)]
    fn splat(self, pair: [u64; 2]) -> Self::V {
        pair
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        [a[0] ^ b[0], a[1] ^ b[1]]
    }

    #[inline(always)]
    fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V {
        self.mul_words(a[0], b[0])
    }

    #[inline(always)]
    fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V {
        self.mul_words(a[1], b[1])
    }

    /// Keeps every fifth bit of each factor. At most 13 terms then meet in a column of the integer
    /// product, so their carries end in the four unused bits above it.
    #[inline(always)]
    fn mul_words(self, a: u64, b: u64) -> [u64; 2] {
        const FIFTHS: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
        let part = |word: u64, phase: usize| u128::from(word & (FIFTHS << phase) as u64);
        let mut product = 0;
        for phase in 0..5 {
            let sum = (0..5).fold(0, |sum, i| sum ^ (part(a, i) * part(b, (phase + 5 - i) % 5)));
            product |= sum & FIFTHS << phase;
        }
        [product as u64, (product >> 64) as u64]
    }
}

/// A carry-less multiplier, with the proof that this CPU has it.
#[derive(Clone, Copy, Debug)]
pub enum Multiplier {
    Portable(Integers),
    #[cfg(target_arch = "x86_64")]
    Pclmul(Pclmul),
    #[cfg(target_arch = "x86_64")]
    Vpclmul256(Vpclmul256),
    #[cfg(target_arch = "x86_64")]
    Vpclmul512(Vpclmul512),
}

/// Like `dispatch!`, for a [`Multiplier`].
macro_rules! with_multiplier {
    ($multiplier:expr, |$token:pat_param| $body:expr) => {
        match $multiplier {
            Multiplier::Portable($token) => $body,
            #[cfg(target_arch = "x86_64")]
            Multiplier::Pclmul(token) => vectorized!(token, |$token| $body),
            #[cfg(target_arch = "x86_64")]
            Multiplier::Vpclmul256(token) => vectorized!(token, |$token| $body),
            #[cfg(target_arch = "x86_64")]
            Multiplier::Vpclmul512(token) => vectorized!(token, |$token| $body),
        }
    };
}

impl Multiplier {
    /// The best one that the current back end allows.
    #[inline]
    pub fn current() -> Self {
        let accelerated = match Backend::current() {
            Backend::Portable(_) => None,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) if Vpclmul512::is_available() => {
                Vpclmul512::try_new().map(Self::Vpclmul512)
            }
            #[cfg(target_arch = "x86_64")]
            _ => Vpclmul256::try_new()
                .map(Self::Vpclmul256)
                .or_else(|| Pclmul::try_new().map(Self::Pclmul)),
            #[cfg(all(test, not(target_arch = "x86_64")))]
            _ => None,
        };
        accelerated.unwrap_or(Self::Portable(Integers))
    }

    /// Runs `test` with each multiplier of this CPU, and names them.
    #[cfg(test)]
    pub fn for_each(test: impl Fn(Self)) {
        let all = [
            ("portable", Some(Self::Portable(Integers))),
            #[cfg(target_arch = "x86_64")]
            ("pclmulqdq", Pclmul::try_new().map(Self::Pclmul)),
            #[cfg(target_arch = "x86_64")]
            ("vpclmulqdq at 256 bits", Vpclmul256::try_new().map(Self::Vpclmul256)),
            #[cfg(target_arch = "x86_64")]
            ("vpclmulqdq at 512 bits", Vpclmul512::try_new().map(Self::Vpclmul512)),
        ];
        let run = |(name, multiplier): (_, Option<Self>)| multiplier.map(&test).map(|()| name);
        crate::testing::report_run_on(&all.into_iter().filter_map(run).collect::<Vec<_>>());
    }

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
        assert!(a.len() == b.len() && a.len() <= SCHOOLBOOK_WORDS && product.len() == 2 * a.len());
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
