//! A set of some of the rows of a *group*, which is [`GROUP_ROWS`] rows that are worked on
//! together.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::simd::isa::{BIT_J_IN_BYTE_J, MAX_VECTOR_BYTES, spread_bits};

/// The rows in a group. The kernels on planes are best run on multiples of this many rows, since
/// so many bytes fill two of the widest vectors.
pub const GROUP_ROWS: usize = 2 * MAX_VECTOR_BYTES;

/// A word whose byte j has only bit 7 - j set. Multiplying it by a word whose bytes are 0 or 1
/// puts byte j of that word in bit j of the product's top byte.
const BIT_GATHERER: u64 = BIT_J_IN_BYTE_J.swap_bytes();

/// Bit i tells whether row i is in the set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RowSet(u128);

impl RowSet {
    pub const EMPTY: Self = Self(0);

    /// The first `count` rows, from 1 up to a whole group.
    #[inline]
    pub fn first(count: usize) -> Self {
        debug_assert!((1..=GROUP_ROWS).contains(&count));
        Self(u128::MAX >> (GROUP_ROWS - count))
    }

    /// The rows of a whole group that pass the test. The compiler can run the tests in vectors.
    #[inline(always)]
    pub fn of(is_member: impl Fn(usize) -> bool) -> Self {
        Self::of_first(GROUP_ROWS, is_member)
    }

    /// The rows among the first `count` that pass the test. No other row is tested.
    #[inline(always)]
    pub fn of_first(count: usize, is_member: impl Fn(usize) -> bool) -> Self {
        let mut flags = [0_u8; GROUP_ROWS];
        for (row, flag) in flags[..count].iter_mut().enumerate() {
            *flag = u8::from(is_member(row));
        }
        let mut bytes = [0; size_of::<Self>()];
        for (byte, &eight) in bytes.iter_mut().zip(flags.as_chunks().0) {
            *byte = (u64::from_le_bytes(eight).wrapping_mul(BIT_GATHERER) >> 56) as u8;
        }
        Self(u128::from_le_bytes(bytes))
    }

    /// The rows of this set that pass the test, which is run on every row of the group.
    #[inline(always)]
    pub fn filter(self, keeps: impl Fn(usize) -> bool) -> Self {
        self & Self::of(keeps)
    }

    /// For each row, 1 if it is in the set and 0 if not.
    #[inline(always)]
    pub fn flags(self) -> [u8; GROUP_ROWS] {
        let mut flags = [0; GROUP_ROWS];
        for (eight, byte) in flags.as_chunks_mut().0.iter_mut().zip(self.0.to_le_bytes()) {
            *eight = spread_bits(byte).to_le_bytes();
        }
        flags
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The rows of the set, in ascending order.
    #[inline(always)]
    pub fn rows(self) -> impl Iterator<Item = usize> {
        // Machine words are quicker to take apart than the whole set.
        let mut rest = self.0 as u64;
        let mut upper = (self.0 >> u64::BITS) as u64;
        let mut first = 0;
        std::iter::from_fn(move || {
            if rest == 0 {
                rest = std::mem::take(&mut upper);
                first = u64::BITS;
            }
            let row = (rest != 0).then(|| (first + rest.trailing_zeros()) as usize);
            rest &= rest.wrapping_sub(1);
            row
        })
    }
}

impl BitAnd for RowSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for RowSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for RowSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// The rows of the first set that are not in the second.
impl Sub for RowSet {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
