//! Carry-less multiplication in PCLMULQDQ and VPCLMULQDQ, which `pulp` detects but does not wrap.

use std::arch::x86_64::{__m128i, __m256i, _mm_clmulepi64_si128, _mm256_clmulepi64_epi128};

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
    pub struct Vpclmul {
        avx2: f!("avx2"),
        pclmulqdq: f!("pclmulqdq"),
        vpclmulqdq: f!("vpclmulqdq"),
    }
});

impl Carryless for Pclmul {
    type V = __m128i;

    #[inline(always)]
    fn splat(self, pair: [u64; 2]) -> Self::V {
        cast(pair)
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        self.sse2._mm_xor_si128(a, b)
    }

    #[inline(always)]
    fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe { _mm_clmulepi64_si128::<0x00>(a, b) }
    }

    #[inline(always)]
    fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves PCLMULQDQ.
        unsafe { _mm_clmulepi64_si128::<0x11>(a, b) }
    }

    #[inline(always)]
    fn mul_words(self, a: u64, b: u64) -> [u64; 2] {
        cast(self.mul_lower(cast([a, 0]), cast([b, 0])))
    }
}

impl Carryless for Vpclmul {
    type V = __m256i;

    #[inline(always)]
    fn splat(self, pair: [u64; 2]) -> Self::V {
        self.avx2._mm256_broadcastsi128_si256(cast(pair))
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        self.avx2._mm256_xor_si256(a, b)
    }

    #[inline(always)]
    fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves VPCLMULQDQ.
        unsafe { _mm256_clmulepi64_epi128::<0x00>(a, b) }
    }

    #[inline(always)]
    fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves VPCLMULQDQ.
        unsafe { _mm256_clmulepi64_epi128::<0x11>(a, b) }
    }

    #[inline(always)]
    fn mul_words(self, a: u64, b: u64) -> [u64; 2] {
        // SAFETY: `self` proves PCLMULQDQ.
        cast(unsafe { _mm_clmulepi64_si128::<0x00>(cast([a, 0]), cast([b, 0])) })
    }
}
