//! Carry-less multiplication in PCLMULQDQ and VPCLMULQDQ, which `pulp` detects but does not wrap.

use std::arch::x86_64::{
    __m128i, __m256i, __m512i, _mm_clmulepi64_si128, _mm256_clmulepi64_epi128,
    _mm512_clmulepi64_epi128,
};

use bytemuck::cast;

use super::carryless::Carryless;

pulp::simd_type!({
    /// Proof that the CPU multiplies one pair of words at a time.
    pub struct Pclmul {
        sse2: f!("sse2"),
        avx2: f!("avx2"),
        pclmulqdq: f!("pclmulqdq"),
    }

    /// Proof that the CPU multiplies two pairs of words at a time.
    pub struct Vpclmul256 {
        avx2: f!("avx2"),
        pclmulqdq: f!("pclmulqdq"),
        vpclmulqdq: f!("vpclmulqdq"),
    }

    /// Proof that the CPU multiplies four pairs of words at a time.
    pub struct Vpclmul512 {
        avx512f: f!("avx512f"),
        pclmulqdq: f!("pclmulqdq"),
        vpclmulqdq: f!("vpclmulqdq"),
    }
});

/// Implements [`Carryless`] for a token that proves `$multiply` and PCLMULQDQ.
macro_rules! carryless {
    ($token:ty, $vector:ty, $feature:ident.$xor:ident, $multiply:ident) => {
        impl Carryless for $token {
            type V = $vector;

            #[inline(always)]
            fn splat(self, pair: [u64; 2]) -> Self::V {
                cast([cast::<_, __m128i>(pair); size_of::<$vector>() / 16])
            }

            #[inline(always)]
            fn xor(self, a: Self::V, b: Self::V) -> Self::V {
                self.$feature.$xor(a, b)
            }

            #[inline(always)]
            fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V {
                // SAFETY: `self` proves the instruction.
                unsafe { $multiply::<0x00>(a, b) }
            }

            #[inline(always)]
            fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V {
                // SAFETY: `self` proves the instruction.
                unsafe { $multiply::<0x11>(a, b) }
            }

            #[inline(always)]
            fn mul_words(self, a: u64, b: u64) -> [u64; 2] {
                // SAFETY: `self` proves PCLMULQDQ.
                cast(unsafe { _mm_clmulepi64_si128::<0x00>(cast([a, 0]), cast([b, 0])) })
            }
        }
    };
}

carryless!(Pclmul, __m128i, sse2._mm_xor_si128, _mm_clmulepi64_si128);
carryless!(Vpclmul256, __m256i, avx2._mm256_xor_si256, _mm256_clmulepi64_epi128);
carryless!(Vpclmul512, __m512i, avx512f._mm512_xor_si512, _mm512_clmulepi64_epi128);
