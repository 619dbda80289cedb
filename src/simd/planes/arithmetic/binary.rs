//! The dot product of columns in characteristic 2.
//!
//! A product is a sum of shifted copies of one factor, with a copy for each set bit of the other.
//! Horner's rule on those bits shares each shift among all the pairs.

use super::factor::Factor;
use crate::simd::memory::Lane;
use crate::simd::planes::columns::{Column, constant_column};
use crate::simd::planes::rowset::GROUP_ROWS;

/// The dot product in characteristic 2, by Horner's rule on the bits of `b`. From the highest bit
/// down, the sum is multiplied by x and reduced, and then each `a[i]` whose `b[i]` has that bit is
/// added to it.
///
/// If the top bit of the `modulus` is past the lane, it is left out, and a shift drops the bit that
/// it would cancel.
#[inline(always)]
pub fn dot_by_shifts<L: Lane>(
    degree: usize,
    modulus: L,
    a: &[Column<L>],
    b: &[impl Factor<L>],
) -> Column<L> {
    let zero = L::zeroed();
    let top_bit = L::from_word(1 << (degree - 1));
    let mut sums = constant_column::<L>(0);
    // Two bits share each load of the factors. A bit past the degree is zero, and adds nothing.
    for pair in (0..degree.div_ceil(2)).rev() {
        let low_bit = L::from_word(1 << (2 * pair));
        let high_bit = low_bit << 1;
        let mut low_terms = constant_column::<L>(0);
        let mut high_terms = constant_column::<L>(0);
        for (a, b) in a.iter().zip(b) {
            for row in 0..GROUP_ROWS {
                low_terms[row] = low_terms[row] ^ (a[row] & b.mask(row, low_bit));
                high_terms[row] = high_terms[row] ^ (a[row] & b.mask(row, high_bit));
            }
        }
        for terms in [high_terms, low_terms] {
            for (sum, term) in sums.iter_mut().zip(terms) {
                let times_x = (*sum << 1) ^ if *sum & top_bit == zero { zero } else { modulus };
                *sum = times_x ^ term;
            }
        }
    }
    sums
}
