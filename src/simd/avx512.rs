//! The vector operations in AVX-512.

use std::arch::x86_64::__m512i;
use std::array;

use bytemuck::cast;

use super::Simd;

pulp::simd_type!({
    /// Proof that the CPU has the AVX-512 subsets that Skylake introduced.
    pub struct Avx512 {
        avx512f: f!("avx512f"),
        avx512bw: f!("avx512bw"),
        avx512dq: f!("avx512dq"),
        avx512vl: f!("avx512vl"),
        bmi1: f!("bmi1"),
        bmi2: f!("bmi2"),
        lzcnt: f!("lzcnt"),
        pclmulqdq: f!("pclmulqdq"),
    }
});

impl Avx512 {
    /// The vector whose 32-bit lane `i` is lane `source(i)` of `a` followed by `b`.
    #[inline(always)]
    fn pick32(self, a: __m512i, b: __m512i, source: impl Fn(u32) -> u32) -> __m512i {
        let indices: [u32; 16] = array::from_fn(|i| source(i as u32));
        self.avx512f._mm512_permutex2var_epi32(a, cast(indices), b)
    }
}

impl Simd for Avx512 {
    type V = __m512i;

    one_instruction! {
        and(a, b) = avx512f._mm512_and_si512;
        xor(a, b) = avx512f._mm512_xor_si512;
        add32(a, b) = avx512f._mm512_add_epi32;
        sub32(a, b) = avx512f._mm512_sub_epi32;
        mul32(a, b) = avx512f._mm512_mullo_epi32;
        min32(a, b) = avx512f._mm512_min_epu32;
        dot16(a, b) = avx512bw._mm512_madd_epi16;
        add64(a, b) = avx512f._mm512_add_epi64;
        sub64(a, b) = avx512f._mm512_sub_epi64;
        mul_halves(a, b) = avx512f._mm512_mul_epu32;
        shift_down(a) = avx512f._mm512_srli_epi64::<32>;
        shift_up(a) = avx512f._mm512_slli_epi64::<32>;
        sign64(a) = avx512f._mm512_srai_epi64::<63>;
        add_f64(a, b) = avx512f._mm512_add_pd;
        mul_add_f64(a, b, c) = avx512f._mm512_fmadd_pd;
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::V {
        self.avx512f._mm512_set1_epi32(value as i32)
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> Self::V {
        self.avx512f._mm512_set1_epi64(value as i64)
    }

    #[inline(always)]
    fn scale32(self, a: Self::V, scale: Self::V) -> Self::V {
        let scaled = self.avx512f._mm512_mul_ps(self.avx512f._mm512_cvtepi32_ps(a), cast(scale));
        self.avx512f._mm512_cvtps_epi32(scaled)
    }

    #[inline(always)]
    fn bytes_to_bits(self, a: Self::V) -> u64 {
        self.avx512bw._mm512_test_epi8_mask(a, self.splat32(0x0101_0101))
    }

    #[inline(always)]
    fn bits_to_bytes(self, bits: u64) -> Self::V {
        self.avx512bw._mm512_maskz_mov_epi8(bits, self.splat32(0x0101_0101))
    }

    #[inline(always)]
    fn widen8_to32(self, a: Self::V) -> Self::V {
        self.avx512f._mm512_cvtepu8_epi32(self.avx512f._mm512_castsi512_si128(a))
    }

    #[inline(always)]
    fn widen16_to32(self, a: Self::V) -> Self::V {
        self.avx512f._mm512_cvtepu16_epi32(self.avx512f._mm512_castsi512_si256(a))
    }

    #[inline(always)]
    fn widen32_to64(self, a: Self::V) -> Self::V {
        self.avx512f._mm512_cvtepu32_epi64(self.avx512f._mm512_castsi512_si256(a))
    }

    #[inline(always)]
    fn narrow32_to8(self, a: Self::V, b: Self::V) -> Self::V {
        let words = self.avx512bw._mm512_packus_epi32(a, b);
        let bytes = self.avx512bw._mm512_packus_epi16(words, words);
        // Each 128-bit lane starts with four bytes of `a` and four of `b`.
        self.pick32(bytes, bytes, |i| i % 4 * 4 + i / 4)
    }

    #[inline(always)]
    fn narrow32_to16(self, a: Self::V, b: Self::V) -> Self::V {
        // Each 128-bit lane holds four values of `a` and four of `b`.
        let words = self.avx512bw._mm512_packus_epi32(a, b);
        self.avx512f._mm512_permutexvar_epi64(cast([0u64, 2, 4, 6, 1, 3, 5, 7]), words)
    }

    #[inline(always)]
    fn narrow64_to32(self, a: Self::V, b: Self::V) -> Self::V {
        self.pick32(a, b, |i| 2 * i)
    }

    #[inline(always)]
    fn zip32(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        [self.pick32(a, b, |i| i % 2 * 16 + i / 2), self.pick32(a, b, |i| i % 2 * 16 + i / 2 + 8)]
    }
}
