//! Carry-less multiplication in PCLMULQDQ and VPCLMULQDQ.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::vector::Carryless;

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
                cast([cast::<_, __m128i>(pair); size_of::<$vector>() / 16])
            }

            intrinsics! {
                xor(a, b) = $xor;
                mul_lower(a, b) = $multiply::<0x00>;
                mul_upper(a, b) = $multiply::<0x11>;
            }

            intrinsics! {
                fn mul_words(a: u64, b: u64) -> [u64; 2] {
                    cast(_mm_clmulepi64_si128::<0x00>(cast([a, 0]), cast([b, 0])))
                }
            }
        }
    };
}

carryless!(Pclmul, __m128i, _mm_xor_si128, _mm_clmulepi64_si128);
carryless!(Vpclmul256, __m256i, _mm256_xor_si256, _mm256_clmulepi64_epi128);
carryless!(Vpclmul512, __m512i, _mm512_xor_si512, _mm512_clmulepi64_epi128);
