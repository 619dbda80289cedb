//! The vector operations in AVX2, with FMA.

use std::arch::x86_64::__m256i;

use bytemuck::cast;

use super::Simd;

pulp::simd_type!({
    /// Proof that the CPU has AVX2 and the extensions that every such CPU has.
    pub struct Avx2 {
        avx: f!("avx"),
        avx2: f!("avx2"),
        fma: f!("fma"),
        bmi1: f!("bmi1"),
        bmi2: f!("bmi2"),
        lzcnt: f!("lzcnt"),
        pclmulqdq: f!("pclmulqdq"),
    }
});

impl Simd for Avx2 {
    type V = __m256i;

    one_instruction! {
        and(a, b) = avx2._mm256_and_si256;
        xor(a, b) = avx2._mm256_xor_si256;
        add32(a, b) = avx2._mm256_add_epi32;
        sub32(a, b) = avx2._mm256_sub_epi32;
        mul32(a, b) = avx2._mm256_mullo_epi32;
        min32(a, b) = avx2._mm256_min_epu32;
        dot16(a, b) = avx2._mm256_madd_epi16;
        add64(a, b) = avx2._mm256_add_epi64;
        sub64(a, b) = avx2._mm256_sub_epi64;
        mul_halves(a, b) = avx2._mm256_mul_epu32;
        shift_down(a) = avx2._mm256_srli_epi64::<32>;
        shift_up(a) = avx2._mm256_slli_epi64::<32>;
        add_f64(a, b) = avx._mm256_add_pd;
        mul_add_f64(a, b, c) = fma._mm256_fmadd_pd;
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::V {
        self.avx._mm256_set1_epi32(value as i32)
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> Self::V {
        self.avx._mm256_set1_epi64x(value as i64)
    }

    #[inline(always)]
    fn scale32(self, a: Self::V, scale: Self::V) -> Self::V {
        let scaled = self.avx._mm256_mul_ps(self.avx._mm256_cvtepi32_ps(a), cast(scale));
        self.avx._mm256_cvtps_epi32(scaled)
    }

    #[inline(always)]
    fn sign64(self, a: Self::V) -> Self::V {
        self.avx2._mm256_cmpgt_epi64(self.zero(), a)
    }

    #[inline(always)]
    fn bytes_to_bits(self, a: Self::V) -> u64 {
        u64::from(self.avx2._mm256_movemask_epi8(self.avx2._mm256_slli_epi64::<7>(a)) as u32)
    }

    #[inline(always)]
    fn bits_to_bytes(self, bits: u64) -> Self::V {
        const ONES: u64 = 0x0101_0101_0101_0101;
        let source_byte = cast([0, ONES, 2 * ONES, 3 * ONES]);
        let copies = self.avx2._mm256_shuffle_epi8(self.splat32(bits as u32), source_byte);
        let kept = self.and(copies, self.splat64(0x8040_2010_0804_0201));
        self.avx2._mm256_min_epu8(kept, self.splat64(ONES))
    }

    #[inline(always)]
    fn widen8_to32(self, a: Self::V) -> Self::V {
        self.avx2._mm256_cvtepu8_epi32(self.avx._mm256_castsi256_si128(a))
    }

    #[inline(always)]
    fn widen16_to32(self, a: Self::V) -> Self::V {
        self.avx2._mm256_cvtepu16_epi32(self.avx._mm256_castsi256_si128(a))
    }

    #[inline(always)]
    fn widen32_to64(self, a: Self::V) -> Self::V {
        self.avx2._mm256_cvtepu32_epi64(self.avx._mm256_castsi256_si128(a))
    }

    #[inline(always)]
    fn narrow32_to8(self, a: Self::V, b: Self::V) -> Self::V {
        let words = self.avx2._mm256_packus_epi32(a, b);
        let bytes = self.avx2._mm256_packus_epi16(words, words);
        self.avx2._mm256_permutevar8x32_epi32(bytes, cast([0u32, 4, 1, 5, 0, 4, 1, 5]))
    }

    #[inline(always)]
    fn narrow32_to16(self, a: Self::V, b: Self::V) -> Self::V {
        self.avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(self.avx2._mm256_packus_epi32(a, b))
    }

    #[inline(always)]
    fn narrow64_to32(self, a: Self::V, b: Self::V) -> Self::V {
        let halves = self.avx._mm256_shuffle_ps::<0b10_00_10_00>(cast(a), cast(b));
        self.avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(cast(halves))
    }

    #[inline(always)]
    fn zip32(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        let (low, high) =
            (self.avx2._mm256_unpacklo_epi32(a, b), self.avx2._mm256_unpackhi_epi32(a, b));
        [
            self.avx2._mm256_permute2x128_si256::<0x20>(low, high),
            self.avx2._mm256_permute2x128_si256::<0x31>(low, high),
        ]
    }
}
