//! The scheme for primes below 2^16.

#![allow(unsafe_code)]

use bytemuck::bytes_of;

use super::scheme::Scheme;
use crate::field::Prime;
use crate::simd::isa::Simd;
use crate::simd::memory::{Lane, read, write};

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
