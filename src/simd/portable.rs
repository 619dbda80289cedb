//! The vector operations as plain loops: the reference, and the back end of any other CPU.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::Simd;

/// Vectors of `WORDS` 64-bit words, which the compiler maps to whatever it may use.
#[derive(Clone, Copy, Debug)]
pub struct Portable<const WORDS: usize>;

/// The vector whose lane `i` is `lane(i)`.
#[inline(always)]
fn build<T: Pod, const WORDS: usize>(lane: impl Fn(usize) -> T) -> [u64; WORDS] {
    let mut vector = [0; WORDS];
    for (i, slot) in cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *slot = lane(i);
    }
    vector
}

#[inline(always)]
fn lane<T: Pod>(vector: &[u64], i: usize) -> T {
    cast_slice(vector)[i]
}

/// Lane `i` of `a` followed by `b`, or zero past both.
#[inline(always)]
fn joined<T: Pod, const WORDS: usize>(a: [u64; WORDS], b: [u64; WORDS], i: usize) -> T {
    cast_slice([a, b].as_flattened()).get(i).copied().unwrap_or(T::zeroed())
}

/// Defines operations that treat each lane of type `$lane` by itself.
macro_rules! lanewise {
    ($($name:ident($($arg:ident),+): $lane:ty = $value:expr;)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: Self::V),+) -> Self::V {
            build(|i| {
                $(let $arg: $lane = lane(&$arg, i);)+
                $value
            })
        }
    )+};
}

/// Adding this to a small `f32` rounds it, and leaves the integer in the low bits.
const ROUNDER: f32 = 12_582_912.0;

impl<const WORDS: usize> Simd for Portable<WORDS> {
    type V = [u64; WORDS];

    lanewise! {
        and(a, b): u64 = a & b;
        xor(a, b): u64 = a ^ b;
        add32(a, b): u32 = a.wrapping_add(b);
        sub32(a, b): u32 = a.wrapping_sub(b);
        mul32(a, b): u32 = a.wrapping_mul(b);
        min32(a, b): u32 = a.min(b);
        dot16(a, b): [i16; 2] =
            (i32::from(a[0]) * i32::from(b[0])).wrapping_add(i32::from(a[1]) * i32::from(b[1]));
        scale32(a, scale): u32 = (a as i32 as f32 * f32::from_bits(scale) + ROUNDER)
            .to_bits()
            .wrapping_sub(ROUNDER.to_bits());
        add64(a, b): u64 = a.wrapping_add(b);
        sub64(a, b): u64 = a.wrapping_sub(b);
        mul_halves(a, b): u64 = u64::from(a as u32) * u64::from(b as u32);
        shift_down(a): u64 = a >> 32;
        shift_up(a): u64 = a << 32;
        sign64(a): i64 = a >> 63;
        add_f64(a, b): f64 = a + b;
        mul_add_f64(a, b, c): f64 = a * b + c;
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::V {
        build(|_| value)
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> Self::V {
        [value; WORDS]
    }

    #[inline(always)]
    fn bytes_to_bits(self, a: Self::V) -> u64 {
        // The product sends bit 8i to bit 56 + i, and no two of its terms collide.
        let gather = |word: u64| (word & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080);
        (0..WORDS).fold(0, |bits, i| bits | (gather(a[i]) >> 56) << (8 * i))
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
        build(|i| u32::from(lane::<u8>(&a, i)))
    }

    #[inline(always)]
    fn widen16_to32(self, a: Self::V) -> Self::V {
        build(|i| u32::from(lane::<u16>(&a, i)))
    }

    #[inline(always)]
    fn widen32_to64(self, a: Self::V) -> Self::V {
        build(|i| u64::from(lane::<u32>(&a, i)))
    }

    #[inline(always)]
    fn narrow32_to8(self, a: Self::V, b: Self::V) -> Self::V {
        build(|i| joined::<u32, WORDS>(a, b, i) as u8)
    }

    #[inline(always)]
    fn narrow32_to16(self, a: Self::V, b: Self::V) -> Self::V {
        build(|i| joined::<u32, WORDS>(a, b, i) as u16)
    }

    #[inline(always)]
    fn narrow64_to32(self, a: Self::V, b: Self::V) -> Self::V {
        build(|i| joined::<u64, WORDS>(a, b, i) as u32)
    }
}
