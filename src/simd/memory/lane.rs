//! The unsigned integer types that hold coefficients.

use bytemuck::Pod;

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
