//! Karatsuba's method on words.

use crate::simd::{Multiplier, SCHOOLBOOK_WORDS};
use crate::work::{Threshold, checkpoint};

/// From this many words in the shorter factor, the vector kernel beats single words. It was chosen
/// by timing both at sizes on either side.
pub const BINARY_VECTOR_WORDS: Threshold = Threshold::new("BINARY_VECTOR_WORDS", 14);

/// From this many words, Karatsuba's method takes over from the vector kernel. It is the first
/// length that the kernel cannot take, so a higher value changes nothing.
pub const BINARY_KARATSUBA_WORDS: Threshold =
    Threshold::new("BINARY_KARATSUBA_WORDS", SCHOOLBOOK_WORDS + 1);

/// Whether factors of `len` words go to the vector kernel whole.
#[inline]
fn is_base_case(len: usize) -> bool {
    len < BINARY_KARATSUBA_WORDS.get() && len <= SCHOOLBOOK_WORDS
}

/// `sum += a * b`, where `sum` has at least as many words as both together.
#[inline]
pub fn add_product(multiplier: Multiplier, sum: &mut [u64], a: &[u64], b: &[u64]) {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() < BINARY_VECTOR_WORDS.get() {
        checkpoint(2 * short.len() * long.len() + 8);
        multiplier.add_product(sum, short, long);
    } else {
        add_squares(multiplier, sum, short, long);
    }
}

/// Cuts `long` into pieces as long as `short`.
fn add_squares(multiplier: Multiplier, sum: &mut [u64], short: &[u64], long: &[u64]) {
    let len = short.len();
    let mut space = smallvec::SmallVec::<[u64; 64]>::from_elem(0, 2 * len + scratch_len(len));
    let (product, scratch) = space.split_at_mut(2 * len);
    for (i, piece) in long.chunks(len).enumerate() {
        if piece.len() < len {
            return add_product(multiplier, &mut sum[i * len..], piece, short);
        }
        karatsuba(multiplier, product, short, piece, scratch);
        sum[i * len..].iter_mut().zip(&*product).for_each(|(word, add)| *word ^= add);
    }
}

/// Where a factor is cut. Whole vectors in the lower half waste no lanes further down.
fn lower_half(len: usize) -> usize {
    len.div_ceil(2).next_multiple_of(2)
}

fn scratch_len(len: usize) -> usize {
    if is_base_case(len) { 0 } else { 4 * lower_half(len) + scratch_len(lower_half(len)) }
}

/// `product = a * b`, for factors of one length.
fn karatsuba(
    multiplier: Multiplier,
    product: &mut [u64],
    a: &[u64],
    b: &[u64],
    scratch: &mut [u64],
) {
    if is_base_case(a.len()) {
        checkpoint(a.len() * a.len());
        return multiplier.schoolbook(product, a, b);
    }
    let half = lower_half(a.len());
    let (own, scratch) = scratch.split_at_mut(4 * half);
    let (sums, middle) = own.split_at_mut(2 * half);
    let ((a_sum, b_sum), (lower, upper)) =
        (sums.split_at_mut(half), product.split_at_mut(2 * half));
    multiplier.vectorize(
        #[inline(always)]
        || {
            add_halves(a_sum, a);
            add_halves(b_sum, b);
        },
    );
    karatsuba(multiplier, lower, &a[..half], &b[..half], scratch);
    karatsuba(multiplier, upper, &a[half..], &b[half..], scratch);
    karatsuba(multiplier, middle, a_sum, b_sum, scratch);
    multiplier.vectorize(
        #[inline(always)]
        || add_middle(lower, upper, middle),
    );
}

#[inline(always)]
fn add_halves(sum: &mut [u64], factor: &[u64]) {
    let (lower, upper) = factor.split_at(sum.len());
    let (both, rest) = sum.split_at_mut(upper.len());
    both.iter_mut().zip(lower.iter().zip(upper)).for_each(|(word, (x, y))| *word = x ^ y);
    rest.iter_mut().zip(&lower[upper.len()..]).for_each(|(word, x)| *word = *x);
}

/// Adds `lower + middle + upper` across the seam between `lower` and `upper`.
#[inline(always)]
fn add_middle(lower: &mut [u64], upper: &mut [u64], middle: &[u64]) {
    let half = lower.len() / 2;
    let ((l0, l1), (u0, u1)) = (lower.split_at_mut(half), upper.split_at_mut(half));
    let (l1, m0, m1) = (&mut l1[..half], &middle[..half], &middle[half..][..half]);
    for i in 0..half {
        let seam = l1[i] ^ u0[i];
        (l1[i], u0[i]) = (seam ^ l0[i] ^ m0[i], seam ^ m1[i]);
    }
    u0.iter_mut().zip(&*u1).for_each(|(word, add)| *word ^= add);
}
