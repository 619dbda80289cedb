//! Moving coefficients between integer widths, and between bytes and bits.

use bytemuck::Pod;

use super::block::{Block, BlockMut, ROW_GROUP};
use super::vector::{read, write};
use super::{Backend, Simd};

/// An unsigned integer type that holds coefficients.
pub trait Lane: Pod + Ord {
    fn extend(self) -> u64;
    fn truncate(value: u64) -> Self;
}

macro_rules! lanes {
    ($($lane:ty),+) => {$(
        impl Lane for $lane {
            #[inline(always)]
            fn extend(self) -> u64 {
                self.into()
            }

            #[inline(always)]
            fn truncate(value: u64) -> Self {
                value as Self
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

impl Backend {
    /// Whether no value is above `limit`, which `L` must hold.
    pub fn all_at_most<L: Lane>(self, values: &[L], limit: u64) -> bool {
        let limit = L::truncate(limit);
        dispatch!(self, |_| match size_of::<L>() {
            // AVX2 has no maximum of 64-bit lanes.
            8 => values.iter().map(|&value| u64::from(value > limit)).sum::<u64>() == 0,
            _ => values.iter().fold(L::zeroed(), |high, &value| high.max(value)) <= limit,
        })
    }

    /// Copies `from` to `to`, truncating or extending each value.
    pub fn resize<A: Lane, B: Lane>(self, from: &[A], to: &mut [B]) {
        dispatch!(self, |_| {
            for (slot, &value) in to.iter_mut().zip(from) {
                *slot = B::truncate(value.extend());
            }
        });
    }

    /// Packs the lowest bits of each row's first `width` bytes. Bits past `width` are garbage.
    pub fn pack_rows(self, from: Block<'_>, to: BlockMut<'_>, rows: usize, width: usize) {
        dispatch!(self, |simd| pack(simd, from, to, rows, width));
    }

    /// Spreads each row's first `width` bits into bytes.
    pub fn unpack_rows(self, from: Block<'_>, to: BlockMut<'_>, rows: usize, width: usize) {
        dispatch!(self, |simd| unpack(simd, from, to, rows, width));
    }
}

/// Calls `step(row, column)` for each vector of each row. A step may spill into the next row's
/// first vector, so within a group of rows that vector is visited last.
#[inline(always)]
fn for_each_vector<S: Simd>(rows: usize, width: usize, mut step: impl FnMut(usize, usize)) {
    for group in 0..rows.div_ceil(ROW_GROUP) {
        for vector in (0..width.div_ceil(S::BYTES)).rev() {
            for row in 0..ROW_GROUP {
                step(group * ROW_GROUP + row, vector * S::BYTES);
            }
        }
    }
}

#[inline(always)]
fn pack<S: Simd>(simd: S, from: Block<'_>, mut to: BlockMut<'_>, rows: usize, width: usize) {
    let (source, target) = (from.checked(rows, width), to.checked(rows, width.div_ceil(8)));
    let (source_stride, target_stride) = (from.stride, to.stride);
    for_each_vector::<S>(
        rows,
        width,
        #[inline(always)]
        |row, column| {
            // SAFETY: both accesses start inside a row of a padded block.
            unsafe {
                let bits = simd.bytes_to_bits(read(source.add(row * source_stride + column)));
                let target = target.add(row * target_stride + column / 8);
                target.copy_from_nonoverlapping(bits.to_le_bytes().as_ptr(), S::BYTES / 8);
            }
        },
    );
}

#[inline(always)]
fn unpack<S: Simd>(simd: S, from: Block<'_>, mut to: BlockMut<'_>, rows: usize, width: usize) {
    let (source, target) = (from.checked(rows, width.div_ceil(8)), to.checked(rows, width));
    let source_stride = from.stride;
    for_each_vector::<S>(
        rows,
        width,
        #[inline(always)]
        |row, column| {
            // SAFETY: both accesses start inside a row of a padded block.
            unsafe {
                let bits = read(source.add(row * source_stride + column / 8));
                write(target.add(row * width + column), simd.bits_to_bytes(bits));
            }
        },
    );
}
