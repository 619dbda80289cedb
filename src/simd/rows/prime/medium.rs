//! The scheme for primes below 2^32.

#![allow(unsafe_code)]

use bytemuck::{bytes_of, cast};

use super::scheme::{ROUNDER, Scheme, to_float};
use crate::field::Prime;
use crate::simd::isa::Simd;
use crate::simd::memory::{read, write};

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
