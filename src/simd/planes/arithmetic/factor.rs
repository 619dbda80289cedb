//! The factors of a dot product, in the forms that its kernels read.

use crate::simd::isa::Simd;
use crate::simd::memory::{Lane, load};
use crate::simd::planes::columns::Column;

/// The kernels for primes work on a *strip* of this many rows at a time, so that its sums stay in
/// registers.
pub const STRIP_ROWS: usize = 32;

pub type Strip<L> = [L; STRIP_ROWS];

/// The second factor of a term of a dot product: a column, or one element for all the rows.
pub trait Factor<L> {
    fn at(&self, row: usize) -> L;
    /// All ones if the factor of `row` has the `bit`, and otherwise zero.
    fn mask(&self, row: usize, bit: L) -> L;
    /// The factors of a vector of rows, from `row` on. The lanes must have 32 bits.
    fn vector<S: Simd>(&self, simd: S, row: usize) -> S::V;
    /// The factors of the rows in strip number `index`.
    fn strip(&self, index: usize) -> Strip<L>;
}

impl<L: Lane> Factor<L> for Column<L> {
    #[inline(always)]
    fn at(&self, row: usize) -> L {
        self[row]
    }

    #[inline(always)]
    fn mask(&self, row: usize, bit: L) -> L {
        if self[row] & bit == L::zeroed() { L::zeroed() } else { L::from_word(u64::MAX) }
    }

    #[inline(always)]
    fn vector<S: Simd>(&self, _: S, row: usize) -> S::V {
        load(&self[row..])
    }

    #[inline(always)]
    fn strip(&self, index: usize) -> Strip<L> {
        self.as_chunks().0[index]
    }
}

impl<L: Lane> Factor<L> for L {
    #[inline(always)]
    fn at(&self, _: usize) -> L {
        *self
    }

    #[inline(always)]
    fn mask(&self, _: usize, bit: L) -> L {
        // A test would become a branch, which the CPU could not predict.
        let negative_if_set = (*self & bit).to_word().wrapping_neg() as i64;
        let copies_of_the_sign = negative_if_set >> 63;
        L::from_word(copies_of_the_sign as u64)
    }

    #[inline(always)]
    fn vector<S: Simd>(&self, simd: S, _: usize) -> S::V {
        simd.splat32(self.to_word() as u32)
    }

    #[inline(always)]
    fn strip(&self, _: usize) -> Strip<L> {
        [*self; STRIP_ROWS]
    }
}
