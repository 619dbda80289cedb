//! Carry-less multiplication in PCLMULQDQ and VPCLMULQDQ.
//!
//! A *token* is a value of no size that proves that the CPU has an instruction set.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::vector::Carryless;

/// The operand by which the instruction takes the lower word of both pairs.
const LOWER_WORDS: i32 = 0x00;
/// The operand by which the instruction takes the upper word of both pairs.
const UPPER_WORDS: i32 = 0x11;

token! {
    /// Proof that the CPU multiplies one pair of words at a time.
    Pclmul, is_x86_feature_detected: "avx2", "pclmulqdq"
}
token! {
    /// Proof that the CPU multiplies two pairs of words at a time.
    Vpclmul256, is_x86_feature_detected: "avx2", "pclmulqdq", "vpclmulqdq"
}
token! {
    /// Proof that the CPU multiplies four pairs of words at a time.
    Vpclmul512, is_x86_feature_detected: "avx512f", "pclmulqdq", "vpclmulqdq"
}

/// Implements [`Carryless`] for a token that proves `$xor`, `$multiply` and PCLMULQDQ.
macro_rules! carryless {
    ($token:ty, $vector:ty, $xor:ident, $multiply:ident) => {
        impl Carryless for $token {
            type V = $vector;

            #[inline(always)]
            fn splat(self, pair: [u64; 2]) -> Self::V {
                const PAIRS: usize = size_of::<$vector>() / size_of::<__m128i>();
                let pair: __m128i = cast(pair);
                cast([pair; PAIRS])
            }

            intrinsics! {
                xor(a, b) = $xor;
                mul_lower(a, b) = $multiply::<LOWER_WORDS>;
                mul_upper(a, b) = $multiply::<UPPER_WORDS>;
            }

            intrinsics! {
                fn mul_words(a: u64, b: u64) -> [u64; 2] {
                    cast(_mm_clmulepi64_si128::<LOWER_WORDS>(cast([a, 0]), cast([b, 0])))
                }
            }
        }
    };
}

carryless!(Pclmul, __m128i, _mm_xor_si128, _mm_clmulepi64_si128);
carryless!(Vpclmul256, __m256i, _mm256_xor_si256, _mm256_clmulepi64_epi128);
carryless!(Vpclmul512, __m512i, _mm512_xor_si512, _mm512_clmulepi64_epi128);
