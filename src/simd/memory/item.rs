//! The types of the items in a caller's array, and their values.

use std::fmt;

use super::lane::{Lane, with_lane};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Unsigned,
    Signed,
    Float,
}

/// The type of an array's items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    pub kind: Kind,
    /// 1, 2, 4 or 8.
    pub bytes: usize,
    /// Whether the bytes are in the other order than the CPU's.
    pub swapped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Unsigned(u64),
    Signed(i64),
    Float(f64),
}

impl Number {
    #[inline]
    pub fn to_float(self) -> f64 {
        match self {
            Self::Unsigned(value) => value as f64,
            Self::Signed(value) => value as f64,
            Self::Float(value) => value,
        }
    }

    #[inline]
    pub(super) fn to_exact_float(self) -> f64 {
        match self {
            Self::Unsigned(value) if value > 1 << 53 => f64::INFINITY,
            Self::Signed(value) if value.unsigned_abs() > 1 << 53 => f64::INFINITY,
            _ => self.to_float(),
        }
    }
}

impl Item {
    pub const BOOL: Self = Self { kind: Kind::Bool, ..Self::BYTE };
    pub const FLOAT: Self = Self { kind: Kind::Float, ..Self::unsigned(8) };
    pub const BYTE: Self = Self::unsigned(1);

    pub const fn unsigned(bytes: usize) -> Self {
        Self { kind: Kind::Unsigned, bytes, swapped: false }
    }

    /// The highest value of an integer type.
    pub fn highest(self) -> u64 {
        u64::MAX >> (64 - 8 * self.bytes + usize::from(self.kind == Kind::Signed))
    }

    /// The significant bits of a float type.
    pub fn precision(self) -> u32 {
        match self.bytes {
            2 => 11,
            4 => f32::MANTISSA_DIGITS,
            _ => f64::MANTISSA_DIGITS,
        }
    }

    /// The item at the start of `bytes`.
    #[inline(always)]
    pub(super) fn decode(self, bytes: &[u8]) -> Number {
        let spare = 64 - 8 * self.bytes;
        let mut bits: u64 = with_lane!(self.bytes, L => {
            bytemuck::pod_read_unaligned::<L>(&bytes[..size_of::<L>()]).to_word()
        });
        if self.swapped {
            bits = bits.swap_bytes() >> spare;
        }
        match (self.kind, self.bytes) {
            (Kind::Bool, _) => Number::Unsigned(u64::from(bits != 0)),
            (Kind::Unsigned, _) => Number::Unsigned(bits),
            (Kind::Signed, _) => Number::Signed((bits << spare) as i64 >> spare),
            (Kind::Float, 2) => Number::Float(half_to_float(bits as u16)),
            (Kind::Float, 4) => Number::Float(f32::from_bits(bits as u32).into()),
            (Kind::Float, _) => Number::Float(f64::from_bits(bits)),
        }
    }
}

fn half_to_float(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

/// As numpy names it.
impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let family = match self.kind {
            Kind::Bool => return f.write_str("bool"),
            Kind::Unsigned => "uint",
            Kind::Signed => "int",
            Kind::Float => "float",
        };
        write!(f, "{family}{}", 8 * self.bytes)
    }
}
