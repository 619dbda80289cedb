//! How a row of coefficients lies in memory.
//!
//! Coefficients ascend, each in a *lane*: the narrowest unsigned integer that holds every element.
//! Over GF(2) only the low bit of a lane counts, and a row may be *packed* instead, with x^i in bit
//! i % 8 of byte i / 8. The *compact* format of a field is packed where it can be.

use super::lane::{Lane, with_lane};
use crate::field::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowFormat {
    pub field: Field,
    pub packed: bool,
}

impl RowFormat {
    #[inline]
    pub fn compact(field: Field) -> Self {
        Self { field, packed: field.is_binary() }
    }

    #[inline]
    pub fn lanes(field: Field) -> Self {
        Self { field, packed: false }
    }

    /// Whether each bit has a byte of its own.
    pub fn spreads_bits(self) -> bool {
        self.field.is_binary() && !self.packed
    }

    #[inline]
    pub fn lane_bytes(self) -> usize {
        ((self.field.order() - 1).ilog2() as usize / 8 + 1).next_power_of_two()
    }

    /// The lanes that `width` coefficients take.
    #[inline]
    pub fn columns(self, width: usize) -> usize {
        if self.packed { width.div_ceil(8) } else { width }
    }

    #[inline]
    pub fn row_bytes(self, width: usize) -> usize {
        self.columns(width) * self.lane_bytes()
    }

    /// The coefficients of a row that is not packed.
    #[inline]
    pub fn read_lanes(self, row: &[u8]) -> Vec<u64> {
        with_lane!(self.lane_bytes(), L => {
            row.chunks_exact(size_of::<L>()).map(|lane| bytemuck::pod_read_unaligned::<L>(lane).to_word()).collect()
        })
    }

    /// The bits of a row of `bytes` bytes that hold coefficients past the first `width`.
    pub fn spare_bits(self, width: usize, bytes: usize) -> Vec<u8> {
        let mut bits = vec![if self.spreads_bits() { 1 } else { 0xFF }; bytes];
        let (whole, spare) =
            if self.packed { (width / 8, width % 8) } else { (self.row_bytes(width), 0) };
        bits[..whole].fill(0);
        bits[whole] <<= spare;
        bits
    }
}
