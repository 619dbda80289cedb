//! A few coefficients from the middle of a product, without the rest.

use super::Poly;
use crate::work::Threshold;

/// The fewest words in a block. It equals `BINARY_VECTOR_WORDS`, so that over GF(2) the products of
/// blocks are long enough for the vector kernel.
const WINDOW_BLOCK_WORDS: Threshold = Threshold::new("WINDOW_BLOCK_WORDS", 14);

/// [`Poly::product_window`]: each block of `a` meets only a short stretch of `b`.
pub fn window_in_blocks<P: Poly>(a: &P, b: &P, start: usize, len: usize) -> P {
    let block = len.max(64 * WINDOW_BLOCK_WORDS.get() / P::COEFF_BITS).min(start);
    let parts = |gap: usize| {
        // The block of `a` ends `gap` below `start`. The lowest may be short, and is moved up.
        let own = a.slice((start - gap).saturating_sub(block), start - gap);
        (own.shifted(block.saturating_sub(start - gap)), b.slice(gap + 1, gap + block + len))
    };
    let (left, right): (Vec<P>, Vec<P>) = (0..start).step_by(block).map(parts).unzip();
    let (left, right): (Vec<&P>, Vec<&P>) = (left.iter().collect(), right.iter().collect());
    P::matrix_product(&left, &right, left.len())[0].slice(block - 1, block - 1 + len)
}
