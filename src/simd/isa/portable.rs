//! The vector operations for any CPU, on the 128-bit vectors that its baseline has.

use std::array::from_fn;

use bytemuck::{Pod, cast, cast_slice, cast_slice_mut};
use wide::{f32x4, f64x2, i8x16, i16x8, i32x4, u8x16, u32x4, u64x2};

use super::vector::{Carryless, Part, Simd};

/// Vectors of `PARTS` times 128 bits.
#[derive(Clone, Copy, Debug)]
pub struct Portable<const PARTS: usize>;

/// The vector whose lane `i` is `lane(i)`.
#[inline(always)]
fn build<T: Pod, const PARTS: usize>(lane: impl Fn(usize) -> T) -> [u32x4; PARTS] {
    let mut vector = [u32x4::splat(0); PARTS];
    for (i, slot) in cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *slot = lane(i);
    }
    vector
}

/// Lane `i` of `vectors` laid end to end, or zero past them.
#[inline(always)]
fn lane<T: Pod, const PARTS: usize>(vectors: &[[u32x4; PARTS]], i: usize) -> T {
    cast_slice(vectors.as_flattened()).get(i).copied().unwrap_or(T::zeroed())
}

/// Defines operations that treat each part by itself, viewed as `$part`.
macro_rules! partwise {
    ($($name:ident($($arg:ident),+): $part:ty = $value:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: Self::V),+) -> Self::V {
            let mut parts = [u32x4::splat(0); PARTS];
            for (i, part) in parts.iter_mut().enumerate() {
                $(let $arg: $part = cast($arg[i]);)+
                *part = cast($value);
            }
            parts
        }
    )+};
}

#[inline(always)]
fn even_lanes([first, _, third, _]: [u64; 4]) -> u64x2 {
    u64x2::new([first, third])
}

impl<const PARTS: usize> Simd for Portable<PARTS> {
    type V = [u32x4; PARTS];

    partwise! {
        and(a, b): u32x4 = a & b;
        xor(a, b): u32x4 = a ^ b;
        add32(a, b): u32x4 = a + b;
        sub32(a, b): u32x4 = a - b;
        mul32(a, b): u32x4 = a * b;
        min32(a, b): u32x4 = a.min(b);
        dot16(a, b): i16x8 = a.dot(b);
        scale32(a, scale): f32x4 = (f32x4::from_i32x4(cast(a)) * scale).fast_round_int();
        sub16(a, b): i16x8 = a - b;
        add8(a, b): u8x16 = a + b;
        sub8(a, b): u8x16 = a - b;
        min8(a, b): u8x16 = a.min(b);
        shift_nibble(a): u64x2 = a >> 4u32;
        lookup(table, indices): u8x16 = table.shuffle(indices);
        add64(a, b): u64x2 = a + b;
        sub64(a, b): u64x2 = a - b;
        mul_halves(a, b): u32x4 = even_lanes(a.widening_mul(b).to_array());
        shift_down(a): u64x2 = a >> 32u32;
        shift_up(a): u64x2 = a << 32u32;
        sign64(a): u64x2 = u64x2::splat(0) - (a >> 63u32);
        add_f64(a, b): f64x2 = a + b;
        sub_f64(a, b): f64x2 = a - b;
        mul_f64(a, b): f64x2 = a * b;
        div_f64(a, b): f64x2 = a / b;
        min_f64(a, b): f64x2 = a.fast_min(b);
        max_f64(a, b): f64x2 = a.fast_max(b);
        less_f64(a, b): f64x2 = a.simd_lt(b);
        mul_add_f64(a, b, c): f64x2 = a * b + c;
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::V {
        [u32x4::splat(value); PARTS]
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> Self::V {
        [cast(u64x2::splat(value)); PARTS]
    }

    #[inline(always)]
    fn zip8(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        [
            from_fn(|i| cast(u8x16::unpack_low(cast(a[i]), cast(b[i])))),
            from_fn(|i| cast(u8x16::unpack_high(cast(a[i]), cast(b[i])))),
        ]
    }

    #[inline(always)]
    fn pack_parts(self, lanes: [Self::V; 4]) -> Self::V {
        let words =
            |a: u32x4, b: u32x4| i16x8::from_i32x8_saturate(cast([cast::<_, i32x4>(a), cast(b)]));
        from_fn(|i| {
            cast(u8x16::narrow_i16x8(
                words(lanes[0][i], lanes[1][i]),
                words(lanes[2][i], lanes[3][i]),
            ))
        })
    }

    #[inline(always)]
    fn join(self, parts: [Part; 4]) -> Self::V {
        from_fn(|i| cast(parts[i]))
    }

    #[inline(always)]
    fn part(self, a: Self::V, index: usize) -> Part {
        cast(a[index])
    }

    #[inline(always)]
    fn bytes_to_bits(self, a: Self::V) -> u64 {
        let part = |i: usize| u64::from(cast::<_, i8x16>(a[i] << 7u32).to_bitmask());
        (0..PARTS).fold(0, |bits, i| bits | part(i) << (16 * i))
    }

    #[inline(always)]
    fn bits_to_bytes(self, bits: u64) -> Self::V {
        // Byte j keeps bit j of a copy; adding 0x7F then carries any bit into its top.
        build(|i| {
            let kept = ((bits >> (8 * i) & 0xFF) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            (kept + 0x7F7F_7F7F_7F7F_7F7F) >> 7 & 0x0101_0101_0101_0101
        })
    }

    #[inline(always)]
    fn widen8_to32(self, a: Self::V) -> Self::V {
        build(|i| u32::from(lane::<u8, PARTS>(&[a], i)))
    }

    #[inline(always)]
    fn widen16_to32(self, a: Self::V) -> Self::V {
        build(|i| u32::from(lane::<u16, PARTS>(&[a], i)))
    }

    #[inline(always)]
    fn widen32_to64(self, a: Self::V) -> Self::V {
        build(|i| u64::from(lane::<u32, PARTS>(&[a], i)))
    }

    #[inline(always)]
    fn narrow32_to8(self, a: Self::V, b: Self::V) -> Self::V {
        build(|i| lane::<u32, PARTS>(&[a, b], i) as u8)
    }

    #[inline(always)]
    fn narrow32_to16(self, a: Self::V, b: Self::V) -> Self::V {
        build(|i| lane::<u32, PARTS>(&[a, b], i) as u16)
    }

    #[inline(always)]
    fn narrow64_to32(self, a: Self::V, b: Self::V) -> Self::V {
        build(|i| lane::<u64, PARTS>(&[a, b], i) as u32)
    }

    #[inline(always)]
    fn zip32(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        let zipped = |i: usize| lane::<u32, PARTS>(&[a, b], i % 2 * 4 * PARTS + i / 2);
        [build(zipped), build(|i| zipped(4 * PARTS + i))]
    }
}

/// Carry-less products from integer ones.
#[derive(Clone, Copy, Debug)]
pub struct Integers;

impl Carryless for Integers {
    type V = [u64; 2];

    #[inline(always)]
    fn splat(self, pair: [u64; 2]) -> Self::V {
        pair
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        [a[0] ^ b[0], a[1] ^ b[1]]
    }

    #[inline(always)]
    fn mul_lower(self, a: Self::V, b: Self::V) -> Self::V {
        self.mul_words(a[0], b[0])
    }

    #[inline(always)]
    fn mul_upper(self, a: Self::V, b: Self::V) -> Self::V {
        self.mul_words(a[1], b[1])
    }

    /// Keeps every fifth bit of each factor. At most 13 terms then meet in a column of the integer
    /// product, so their carries end in the four unused bits above it.
    #[inline(always)]
    fn mul_words(self, a: u64, b: u64) -> [u64; 2] {
        const FIFTHS: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
        let part = |word: u64, phase: usize| u128::from(word & (FIFTHS << phase) as u64);
        let mut product = 0;
        for phase in 0..5 {
            let sum = (0..5).fold(0, |sum, i| sum ^ (part(a, i) * part(b, (phase + 5 - i) % 5)));
            product |= sum & FIFTHS << phase;
        }
        [product as u64, (product >> 64) as u64]
    }
}
