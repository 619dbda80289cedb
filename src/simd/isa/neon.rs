//! The vector operations in NEON, and carry-less multiplication in PMULL.

#![allow(unsafe_code)]

use std::arch::aarch64::*;

use bytemuck::cast;

use super::vector::{Carryless, Part, Simd};

token! {
    /// Proof that the CPU has NEON.
    Neon, is_aarch64_feature_detected: "neon"
}
token! {
    /// Proof that the CPU multiplies words without carries. The feature `aes` includes PMULL.
    Pmull, is_aarch64_feature_detected: "neon", "aes"
}

/// Byte j of each half holds bit j.
const BIT_OF_BYTE: [u64; 2] = [0x8040_2010_0804_0201; 2];

impl Simd for Neon {
    type V = uint8x16_t;

    intrinsics! {
        and(a, b) = vandq_u8;
        xor(a, b) = veorq_u8;
        add32(a, b) = vaddq_u32;
        sub32(a, b) = vsubq_u32;
        mul32(a, b) = vmulq_u32;
        min32(a, b) = vminq_u32;
        sub16(a, b) = vsubq_u16;
        add8(a, b) = vaddq_u8;
        sub8(a, b) = vsubq_u8;
        min8(a, b) = vminq_u8;
        shift_nibble(a) = vshrq_n_u64::<4>;
        lookup(table, indices) = vqtbl1q_u8;
        add64(a, b) = vaddq_u64;
        sub64(a, b) = vsubq_u64;
        shift_down(a) = vshrq_n_u64::<32>;
        shift_up(a) = vshlq_n_u64::<32>;
        sign64(a) = vcltzq_s64;
        add_f64(a, b) = vaddq_f64;
        sub_f64(a, b) = vsubq_f64;
        mul_f64(a, b) = vmulq_f64;
        div_f64(a, b) = vdivq_f64;
        min_f64(a, b) = vminq_f64;
        max_f64(a, b) = vmaxq_f64;
        less_f64(a, b) = vcltq_f64;
        narrow32_to16(a, b) = vuzp1q_u16;
        narrow64_to32(a, b) = vuzp1q_u32;
    }

    intrinsics! {
        fn splat32(value: u32) -> Self::V {
            cast(vdupq_n_u32(value))
        }

        fn splat64(value: u64) -> Self::V {
            cast(vdupq_n_u64(value))
        }

        fn dot16(a: Self::V, b: Self::V) -> Self::V {
            let low = vmull_s16(vget_low_s16(cast(a)), vget_low_s16(cast(b)));
            cast(vpaddq_s32(low, vmull_high_s16(cast(a), cast(b))))
        }

        fn scale32(a: Self::V, scale: Self::V) -> Self::V {
            cast(vcvtnq_s32_f32(vmulq_f32(vcvtq_f32_s32(cast(a)), cast(scale))))
        }

        fn mul_halves(a: Self::V, b: Self::V) -> Self::V {
            cast(vmull_u32(vmovn_u64(cast(a)), vmovn_u64(cast(b))))
        }

        fn mul_add_f64(a: Self::V, b: Self::V, c: Self::V) -> Self::V {
            cast(vfmaq_f64(cast(c), cast(a), cast(b)))
        }

        fn zip8(a: Self::V, b: Self::V) -> [Self::V; 2] {
            [vzip1q_u8(a, b), vzip2q_u8(a, b)]
        }

        fn zip32(a: Self::V, b: Self::V) -> [Self::V; 2] {
            [cast(vzip1q_u32(cast(a), cast(b))), cast(vzip2q_u32(cast(a), cast(b)))]
        }

        fn bytes_to_bits(a: Self::V) -> u64 {
            let bits = vandq_u8(vtstq_u8(a, vdupq_n_u8(1)), cast(BIT_OF_BYTE));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }

        fn bits_to_bytes(bits: u64) -> Self::V {
            let copies = vcombine_u8(vdup_n_u8(bits as u8), vdup_n_u8((bits >> 8) as u8));
            vminq_u8(vandq_u8(copies, cast(BIT_OF_BYTE)), vdupq_n_u8(1))
        }

        fn widen8_to32(a: Self::V) -> Self::V {
            cast(vmovl_u16(vget_low_u16(vmovl_u8(vget_low_u8(a)))))
        }

        fn widen16_to32(a: Self::V) -> Self::V {
            cast(vmovl_u16(vget_low_u16(cast(a))))
        }

        fn widen32_to64(a: Self::V) -> Self::V {
            cast(vmovl_u32(vget_low_u32(cast(a))))
        }

        fn narrow32_to8(a: Self::V, b: Self::V) -> Self::V {
            let halves = cast(vuzp1q_u16(cast(a), cast(b)));
            vuzp1q_u8(halves, halves)
        }

        fn pack_parts(lanes: [Self::V; 4]) -> Self::V {
            let low = vuzp1q_u16(cast(lanes[0]), cast(lanes[1]));
            vuzp1q_u8(cast(low), cast(vuzp1q_u16(cast(lanes[2]), cast(lanes[3]))))
        }
    }

    #[inline(always)]
    fn join(self, parts: [Part; 4]) -> Self::V {
        cast(parts[0])
    }

    #[inline(always)]
    fn part(self, a: Self::V, _: usize) -> Part {
        cast(a)
    }
}

/// The intrinsic is inlined only into a function that names its features.
#[target_feature(enable = "neon,aes")]
#[inline]
fn pmull(a: u64, b: u64) -> u128 {
    vmull_p64(a, b)
}

impl Carryless for Pmull {
    type V = uint64x2_t;

    #[inline(always)]
    fn splat(self, pair: [u64; 2]) -> Self::V {
        cast(pair)
    }

    intrinsics! {
        xor(a, b) = veorq_u64;
    }

    intrinsics! {
        fn mul_lower(a: Self::V, b: Self::V) -> Self::V {
            cast(pmull(vgetq_lane_u64::<0>(a), vgetq_lane_u64::<0>(b)))
        }

        fn mul_upper(a: Self::V, b: Self::V) -> Self::V {
            cast(pmull(vgetq_lane_u64::<1>(a), vgetq_lane_u64::<1>(b)))
        }

        fn mul_words(a: u64, b: u64) -> [u64; 2] {
            cast(pmull(a, b))
        }
    }
}
