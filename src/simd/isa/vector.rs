//! The operations that an instruction set must provide.

use bytemuck::Pod;

/// Sixteen bytes of a vector.
pub type Part = wide::u8x16;

/// One vector register, viewed as whichever lanes an operation's name says. Integers wrap.
pub trait Simd: Copy {
    type V: Pod;
    const BYTES: usize = size_of::<Self::V>();

    fn splat32(self, value: u32) -> Self::V;
    fn splat64(self, value: u64) -> Self::V;
    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;

    fn add32(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub32(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul32(self, a: Self::V, b: Self::V) -> Self::V;
    /// The unsigned minimum.
    fn min32(self, a: Self::V, b: Self::V) -> Self::V;
    /// Each 32-bit lane gets the sum of the products of its two signed 16-bit halves.
    fn dot16(self, a: Self::V, b: Self::V) -> Self::V;
    /// Signed 32-bit `a` times the `f32` in `scale`, rounded. The result must be below 2^22.
    fn scale32(self, a: Self::V, scale: Self::V) -> Self::V;

    fn add64(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub64(self, a: Self::V, b: Self::V) -> Self::V;
    /// The full products of the low halves of the 64-bit lanes.
    fn mul_halves(self, a: Self::V, b: Self::V) -> Self::V;
    /// Each 64-bit lane shifted down by 32.
    fn shift_down(self, a: Self::V) -> Self::V;
    /// Each 64-bit lane shifted up by 32.
    fn shift_up(self, a: Self::V) -> Self::V;
    /// All ones in each 64-bit lane whose top bit is set, and zero elsewhere.
    fn sign64(self, a: Self::V) -> Self::V;

    fn add_f64(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub_f64(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_f64(self, a: Self::V, b: Self::V) -> Self::V;
    fn div_f64(self, a: Self::V, b: Self::V) -> Self::V;
    /// The result is unspecified if either is NaN, as it is for `max_f64`.
    fn min_f64(self, a: Self::V, b: Self::V) -> Self::V;
    fn max_f64(self, a: Self::V, b: Self::V) -> Self::V;
    /// All ones where `a < b`, and zero elsewhere.
    fn less_f64(self, a: Self::V, b: Self::V) -> Self::V;
    /// `a * b + c`. Callers must not depend on whether the product is rounded first.
    fn mul_add_f64(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V;

    fn sub16(self, a: Self::V, b: Self::V) -> Self::V;
    fn add8(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub8(self, a: Self::V, b: Self::V) -> Self::V;
    /// The unsigned minimum.
    fn min8(self, a: Self::V, b: Self::V) -> Self::V;
    /// Each 64-bit lane shifted down by 4.
    fn shift_nibble(self, a: Self::V) -> Self::V;

    // These treat each *part* of 16 bytes by itself.

    /// The byte of `table` at each of `indices`, which must be below 16.
    fn lookup(self, table: Self::V, indices: Self::V) -> Self::V;
    /// The bytes of `a` and `b` in turn.
    fn zip8(self, a: Self::V, b: Self::V) -> [Self::V; 2];
    /// The 32-bit lanes of four vectors, which must be below 2^8, as bytes.
    fn pack_parts(self, lanes: [Self::V; 4]) -> Self::V;
    /// The vector whose parts are the first of `parts`.
    fn join(self, parts: [Part; 4]) -> Self::V;
    /// The inverse of [`Simd::join`].
    fn part(self, a: Self::V, index: usize) -> Part;

    #[inline(always)]
    fn splat8(self, value: u8) -> Self::V {
        self.splat32(u32::from(value) * 0x0101_0101)
    }

    /// Each byte less `bound`, unless that would be negative.
    #[inline(always)]
    fn fold8(self, a: Self::V, bound: Self::V) -> Self::V {
        self.min8(a, self.sub8(a, bound))
    }

    /// The low and the high four bits of each byte.
    #[inline(always)]
    fn nibbles(self, a: Self::V) -> [Self::V; 2] {
        [self.and(a, self.splat8(15)), self.and(self.shift_nibble(a), self.splat8(15))]
    }

    /// The lowest bit of each byte.
    fn bytes_to_bits(self, a: Self::V) -> u64;
    /// One byte, 0 or 1, for each of the lowest `BYTES` bits.
    fn bits_to_bytes(self, bits: u64) -> Self::V;

    /// The first quarter of `a`, each byte extended to 32 bits.
    fn widen8_to32(self, a: Self::V) -> Self::V;
    /// The first half of `a`, each 16 bits extended to 32.
    fn widen16_to32(self, a: Self::V) -> Self::V;
    /// The first half of `a`, each 32 bits extended to 64.
    fn widen32_to64(self, a: Self::V) -> Self::V;
    /// The 32-bit lanes of `a` and then `b`, which must be below 2^8, as the first half's bytes.
    fn narrow32_to8(self, a: Self::V, b: Self::V) -> Self::V;
    /// The 32-bit lanes of `a` and then `b`, which must be below 2^16, in 16 bits each.
    fn narrow32_to16(self, a: Self::V, b: Self::V) -> Self::V;
    /// The low halves of the 64-bit lanes of `a` and then `b`.
    fn narrow64_to32(self, a: Self::V, b: Self::V) -> Self::V;
    /// The 32-bit lanes of `a` and `b` in turn.
    fn zip32(self, a: Self::V, b: Self::V) -> [Self::V; 2];

    /// The inverse of [`Simd::zip32`].
    #[inline(always)]
    fn unzip32(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        [self.narrow64_to32(a, b), self.narrow64_to32(self.shift_down(a), self.shift_down(b))]
    }

    /// The high halves of the 64-bit lanes of `even` and `odd` in turn.
    #[inline(always)]
    fn high_halves(self, even: Self::V, odd: Self::V) -> Self::V {
        self.xor(self.shift_down(even), self.and(odd, self.splat64(u64::MAX << 32)))
    }

    /// Each 32-bit lane less `bound`, unless that would be negative.
    #[inline(always)]
    fn fold32(self, a: Self::V, bound: Self::V) -> Self::V {
        self.min32(a, self.sub32(a, bound))
    }

    #[inline(always)]
    fn zero(self) -> Self::V {
        self.splat64(0)
    }

    #[inline(always)]
    fn splat_f64(self, value: f64) -> Self::V {
        self.splat64(value.to_bits())
    }
}

/// A vector of *pairs*: two words, the lower first.
pub trait Carryless: Copy {
    type V: Pod;

    fn splat(self, pair: [u64; 2]) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// For each pair, the product of the lower words.
    fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V;
    /// For each pair, the product of the upper words.
    fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_words(self, a: u64, b: u64) -> [u64; 2];
}
