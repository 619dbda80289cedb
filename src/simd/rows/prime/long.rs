//! The scheme for primes below 2^64.

#![allow(unsafe_code)]

use bytemuck::{Pod, bytes_of, cast};

use super::scheme::{ROUNDER, Scheme, to_float};
use crate::field::Prime;
use crate::simd::isa::Simd;
use crate::simd::memory::{read, write};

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
