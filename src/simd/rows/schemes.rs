//! Three ways to sum many products modulo p in vector lanes and reduce once, by the size of p.
//!
//! Each cuts an input coefficient into limbs and gives every limb its own reduced weight, so the
//! partial products share one sum.

#![allow(unsafe_code)]

use bytemuck::{Pod, bytes_of, cast};

use crate::field::Prime;
use crate::simd::isa::Simd;
use crate::simd::memory::{Lane, read, write};

/// How inputs become digits, how a matrix becomes weights, and how their products are reduced.
///
/// A *step* multiplies `STEP_BYTES` of one row's digits by `PLANES` vectors of weights.
pub trait Scheme: Copy {
    type Lane: Lane;

    /// The bytes of one column in a vector of weights, sums or reduced values.
    const COLUMN_BYTES: usize;
    /// The bytes of digits that one input coefficient becomes.
    const DIGIT_BYTES: usize;
    const STEP_BYTES: usize;
    const PLANES: usize = 1;
    /// How many sums a column has. Each is taken by itself, so that a tile's fit in registers.
    const SUMS: usize = 1;
    /// The steps that a sum can take before it must be reduced.
    const MAX_STEPS: usize;

    /// Calls `put(step, plane, offset, bytes)` with the weights of `entry`, in matrix row `row`.
    fn weights(self, row: usize, entry: u64, put: impl FnMut(usize, usize, usize, &[u8]));
    /// Writes the digits of `a - b`, for 16 bytes of reduced coefficients.
    ///
    /// # Safety
    /// The digits of 16 bytes must be writable at `digits`.
    unsafe fn spread(self, a: [u8; 16], b: [u8; 16], digits: *mut u8);
    /// The columns for the first lanes of `raw`.
    fn widen<S: Simd>(simd: S, raw: S::V) -> S::V;
    /// The lanes for two vectors of reduced columns.
    fn narrow<S: Simd>(simd: S, a: S::V, b: S::V) -> S::V;
    /// Sum number `which`, starting at reduced `values`.
    fn start<S: Simd>(self, simd: S, which: usize, values: S::V) -> S::V;
    /// `sum` after one step, where `weight(plane)` loads the weights.
    ///
    /// # Safety
    /// `STEP_BYTES` must be readable at `digits`.
    unsafe fn step<S: Simd>(
        simd: S,
        which: usize,
        sum: S::V,
        digits: *const u8,
        weight: impl Fn(usize) -> S::V,
    ) -> S::V;
    fn reduce<S: Simd>(self, simd: S, sums: [S::V; 3]) -> S::V;
}

/// p < 2^16, in lanes `L`: byte limbs times centred 16-bit weights, summed in 32 bits.
#[derive(Clone, Copy)]
pub struct Short<L>(pub Prime, pub std::marker::PhantomData<L>);

impl<L: Lane> Scheme for Short<L> {
    type Lane = L;
    const COLUMN_BYTES: usize = 4;
    const DIGIT_BYTES: usize = 2 * size_of::<L>();
    const STEP_BYTES: usize = 4;
    // A step adds less than 2 * 255 * 2^15 in magnitude, so 128 of them stay below 2^31 - 2^16.
    const MAX_STEPS: usize = 128;

    fn weights(self, row: usize, entry: u64, mut put: impl FnMut(usize, usize, usize, &[u8])) {
        for limb in 0..size_of::<L>() {
            let weight = self.0.centered(self.0.reduce(entry << (8 * limb))) as i16;
            let digit = row * size_of::<L>() + limb;
            put(digit / 2, 0, digit % 2 * 2, bytes_of(&weight));
        }
    }

    #[inline(always)]
    unsafe fn spread(self, a: [u8; 16], b: [u8; 16], digits: *mut u8) {
        let limbs: [i16; 16] = std::array::from_fn(|i| i16::from(a[i]) - i16::from(b[i]));
        // SAFETY: these are the digits of 16 bytes.
        unsafe { write(digits, limbs) }
    }

    #[inline(always)]
    fn widen<S: Simd>(simd: S, raw: S::V) -> S::V {
        if size_of::<L>() == 1 { simd.widen8_to32(raw) } else { simd.widen16_to32(raw) }
    }

    #[inline(always)]
    fn narrow<S: Simd>(simd: S, a: S::V, b: S::V) -> S::V {
        if size_of::<L>() == 1 { simd.narrow32_to8(a, b) } else { simd.narrow32_to16(a, b) }
    }

    #[inline(always)]
    fn start<S: Simd>(self, _: S, _: usize, values: S::V) -> S::V {
        values
    }

    #[inline(always)]
    unsafe fn step<S: Simd>(
        simd: S,
        _: usize,
        sum: S::V,
        digits: *const u8,
        weight: impl Fn(usize) -> S::V,
    ) -> S::V {
        // SAFETY: a step is 4 bytes.
        simd.add32(sum, simd.dot16(simd.splat32(unsafe { read(digits) }), weight(0)))
    }

    #[inline(always)]
    fn reduce<S: Simd>(self, simd: S, [sum, ..]: [S::V; 3]) -> S::V {
        // The quotient is below 2^16, so `f32` misses it by far less than 1/2: |rest| < p.
        let p = self.0.p() as u32;
        let quotient = simd.scale32(sum, simd.splat32((1.0 / p as f32).to_bits()));
        let rest = simd.sub32(sum, simd.mul32(quotient, simd.splat32(p)));
        simd.min32(rest, simd.add32(rest, simd.splat32(p)))
    }
}

/// Adding this to an `f64` below 2^51 rounds it, and leaves the integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Integers below 2^51 as `f64`.
#[inline(always)]
fn to_float<S: Simd>(simd: S, integers: S::V) -> S::V {
    simd.add_f64(simd.add64(integers, simd.splat_f64(ROUNDER)), simd.splat_f64(-ROUNDER))
}

/// p < 2^32: 16-bit limbs times centred weights, summed exactly in `f64`.
#[derive(Clone, Copy)]
pub struct Medium(pub Prime);

impl Scheme for Medium {
    type Lane = u32;
    const COLUMN_BYTES: usize = 8;
    const DIGIT_BYTES: usize = 16;
    const STEP_BYTES: usize = 8;
    // A step adds less than 2^47 in magnitude, so the sum and its multiple of p stay below 2^53.
    const MAX_STEPS: usize = 62;

    fn weights(self, row: usize, entry: u64, mut put: impl FnMut(usize, usize, usize, &[u8])) {
        for limb in 0..2 {
            let weight = self.0.centered(self.0.reduce(entry << (16 * limb))) as f64;
            put(2 * row + limb, 0, 0, bytes_of(&weight));
        }
    }

    #[inline(always)]
    unsafe fn spread(self, a: [u8; 16], b: [u8; 16], digits: *mut u8) {
        let (a, b): ([u16; 8], [u16; 8]) = (cast(a), cast(b));
        let limbs: [f64; 8] = std::array::from_fn(|i| f64::from(i32::from(a[i]) - i32::from(b[i])));
        // SAFETY: these are the digits of 16 bytes.
        unsafe { write(digits, limbs) }
    }

    #[inline(always)]
    fn widen<S: Simd>(simd: S, raw: S::V) -> S::V {
        simd.widen32_to64(raw)
    }

    #[inline(always)]
    fn narrow<S: Simd>(simd: S, a: S::V, b: S::V) -> S::V {
        simd.narrow64_to32(a, b)
    }

    #[inline(always)]
    fn start<S: Simd>(self, simd: S, _: usize, values: S::V) -> S::V {
        to_float(simd, values)
    }

    #[inline(always)]
    unsafe fn step<S: Simd>(
        simd: S,
        _: usize,
        sum: S::V,
        digits: *const u8,
        weight: impl Fn(usize) -> S::V,
    ) -> S::V {
        // SAFETY: a step is 8 bytes.
        simd.mul_add_f64(simd.splat64(unsafe { read(digits) }), weight(0), sum)
    }

    #[inline(always)]
    fn reduce<S: Simd>(self, simd: S, [sum, ..]: [S::V; 3]) -> S::V {
        let (p, rounder) = (self.0.p(), simd.splat_f64(ROUNDER));
        let rounded = simd.mul_add_f64(sum, simd.splat_f64(1.0 / p as f64), rounder);
        let quotient = simd.add_f64(rounded, simd.splat_f64(-ROUNDER));
        // Exact, and below p in magnitude.
        let rest = simd.mul_add_f64(quotient, simd.splat_f64(-(p as f64)), sum);
        let rest = simd.sub64(simd.add_f64(rest, rounder), rounder);
        simd.add64(rest, simd.and(simd.sign64(rest), simd.splat64(p)))
    }
}

/// p < 2^64: 32-bit limbs. The sum is kept modulo 2^64, and `f64` estimates its quotient by p.
///
/// The three sums hold the products with the weights' low halves; those with their high halves,
/// modulo 2^32 and side by side for the two limbs; and the estimate.
#[derive(Clone, Copy)]
pub struct Long(pub Prime);

#[derive(Clone, Copy, Pod, bytemuck::Zeroable)]
#[repr(C)]
struct LongDigits {
    limbs: [u32; 2],
    floats: [f64; 2],
}

impl Scheme for Long {
    type Lane = u64;

    const COLUMN_BYTES: usize = 8;
    const DIGIT_BYTES: usize = size_of::<LongDigits>();
    const STEP_BYTES: usize = size_of::<LongDigits>();
    const PLANES: usize = 4;
    const SUMS: usize = 3;
    // The estimate stays below 2^39 and is rounded at most 1,024 times: it is off by under 1/16.
    const MAX_STEPS: usize = 128;

    fn weights(self, row: usize, entry: u64, mut put: impl FnMut(usize, usize, usize, &[u8])) {
        for (limb, weight) in [entry, self.0.mul(entry, 1 << 32)].into_iter().enumerate() {
            let weight = self.0.centered(weight);
            put(row, 0, 4 * limb, bytes_of(&(weight as u32)));
            put(row, 1, 4 * limb, bytes_of(&((weight >> 32) as u32)));
            put(row, 2 + limb, 0, bytes_of(&(weight as f64 / self.0.p() as f64)));
        }
    }

    #[inline(always)]
    unsafe fn spread(self, a: [u8; 16], b: [u8; 16], digits: *mut u8) {
        let (a, b): ([u64; 2], [u64; 2]) = (cast(a), cast(b));
        let both: [LongDigits; 2] = std::array::from_fn(|i| {
            let value = self.0.sub(a[i], b[i]);
            let limbs = [value as u32, (value >> 32) as u32];
            LongDigits { limbs, floats: limbs.map(f64::from) }
        });
        // SAFETY: these are the digits of 16 bytes.
        unsafe { write(digits, both) }
    }

    #[inline(always)]
    fn widen<S: Simd>(_: S, raw: S::V) -> S::V {
        raw
    }

    fn narrow<S: Simd>(_: S, _: S::V, _: S::V) -> S::V {
        unreachable!("64-bit columns are stored as they are")
    }

    #[inline(always)]
    fn start<S: Simd>(self, simd: S, which: usize, values: S::V) -> S::V {
        if which < 2 {
            return if which == 0 { values } else { simd.zero() };
        }
        let unit = 1.0 / self.0.p() as f64;
        let low = to_float(simd, simd.and(values, simd.splat64(u32::MAX.into())));
        let high = to_float(simd, simd.shift_down(values));
        let whole = simd.mul_add_f64(high, simd.splat_f64((1u64 << 32) as f64), low);
        simd.mul_add_f64(whole, simd.splat_f64(unit), simd.zero())
    }

    #[inline(always)]
    unsafe fn step<S: Simd>(
        simd: S,
        which: usize,
        sum: S::V,
        digits: *const u8,
        weight: impl Fn(usize) -> S::V,
    ) -> S::V {
        // SAFETY: a step is one `LongDigits`.
        let LongDigits { limbs, floats } = unsafe { read(digits) };
        match which {
            0 => {
                let first = simd.mul_halves(simd.splat32(limbs[0]), weight(0));
                let second = simd.mul_halves(simd.splat32(limbs[1]), simd.shift_down(weight(0)));
                simd.add64(sum, simd.add64(first, second))
            }
            1 => simd.add32(sum, simd.mul32(simd.splat64(cast(limbs)), weight(1))),
            _ => {
                let sum = simd.mul_add_f64(simd.splat_f64(floats[0]), weight(2), sum);
                simd.mul_add_f64(simd.splat_f64(floats[1]), weight(3), sum)
            }
        }
    }

    #[inline(always)]
    fn reduce<S: Simd>(self, simd: S, [low, high, estimate]: [S::V; 3]) -> S::V {
        let (p, rounder) = (simd.splat64(self.0.p()), simd.splat_f64(ROUNDER));
        let rounded = simd.add_f64(estimate, rounder);
        let quotient = simd.sub64(rounded, rounder);
        // rest = sum - quotient * p modulo 2^64. Its true value is within 9p/16 of zero.
        let crossed = simd.add64(
            simd.mul_halves(simd.shift_down(quotient), p),
            simd.mul_halves(quotient, simd.shift_down(p)),
        );
        let high = simd.sub64(simd.add64(high, simd.shift_down(high)), crossed);
        let low = simd.sub64(low, simd.mul_halves(quotient, p));
        let rest = simd.add64(low, simd.shift_up(high));
        // Near 2^64 the top bit of `rest` is its sign only while it is small, and the estimate's
        // fraction only while it is large. The top bit gets a vote of 1/4 against the fraction.
        let whole = simd.add_f64(rounded, simd.splat_f64(-ROUNDER));
        let fraction = simd.mul_add_f64(whole, simd.splat_f64(-1.0), estimate);
        let vote = simd.xor(simd.and(rest, simd.splat_f64(-0.0)), simd.splat_f64(0.25));
        simd.add64(rest, simd.and(simd.sign64(simd.add_f64(fraction, vote)), p))
    }
}
