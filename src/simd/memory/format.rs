//! How a row of coefficients lies in memory.
//!
//! Coefficients ascend, each in a *lane*: the narrowest unsigned integer that holds every element.
//! Over GF(2) only the low bit of a lane counts, and a row may be *packed* instead, with x^i in bit
//! i % 8 of byte i / 8. The *compact* format of a field is packed where it can be.

use bytemuck::Pod;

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
        super::with_lane!(self.lane_bytes(), L => {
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

/// An unsigned integer type that holds coefficients.
pub trait Lane: Pod + Ord {
    fn to_word(self) -> u64;
    fn from_word(value: u64) -> Self;
    /// The sum of reduced values, in a form that compilers vectorise.
    fn add_modulo(self, other: Self, p: Self) -> Self;
}

macro_rules! lanes {
    ($($lane:ty),+) => {$(
        impl Lane for $lane {
            #[inline(always)]
            fn to_word(self) -> u64 {
                self.into()
            }

            #[inline(always)]
            fn from_word(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn add_modulo(self, other: Self, p: Self) -> Self {
                let room = p.wrapping_sub(other);
                self.wrapping_sub(room).wrapping_add(if self < room { p } else { 0 })
            }
        }
    )+};
}
lanes!(u8, u16, u32, u64);

/// Runs `$body` with `$lane` as the [`Lane`] type of `$bytes` bytes.
macro_rules! with_lane {
    ($bytes:expr, $lane:ident => $body:expr) => {
        match $bytes {
            1 => {
                type $lane = u8;
                $body
            }
            2 => {
                type $lane = u16;
                $body
            }
            4 => {
                type $lane = u32;
                $body
            }
            _ => {
                type $lane = u64;
                $body
            }
        }
    };
}
pub(crate) use with_lane;
