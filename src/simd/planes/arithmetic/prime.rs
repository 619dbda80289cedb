//! The dot product of columns modulo an odd prime below 2^32.
//!
//! The products are added as integers, and reduced once, by a quotient that is estimated in floats.

use super::factor::{Factor, STRIP_ROWS, Strip};
use crate::simd::isa::Simd;
use crate::simd::memory::{Lane, store};
use crate::simd::planes::columns::{Column, constant_column};
use crate::simd::planes::rowset::GROUP_ROWS;
use crate::simd::rounding::INTEGERS_FROM;

/// The most pairs in a dot product. Each kernel below states the sums that this allows.
pub const MAX_DOT_TERMS: usize = 1 << 13;

/// The dot product of the first `row_count` rows, modulo a prime that fits a lane of up to 16 bits.
#[inline(always)]
pub fn dot_of_integers<L: Lane>(
    modulus: FloatModulus,
    a: &[Column<L>],
    b: &[impl Factor<L>],
    row_count: usize,
) -> Column<L> {
    let mut sums = constant_column(0);
    let (strips, _) = sums.as_chunks_mut::<STRIP_ROWS>();
    for (index, strip) in strips.iter_mut().enumerate().take(row_count.div_ceil(STRIP_ROWS)) {
        let pairs = a.iter().zip(b).map(|(a, b)| [a.strip(index), b.strip(index)]);
        *strip = match size_of::<L>() {
            1 => dot_in_8_bits(modulus, pairs),
            _ => dot_in_16_bits(modulus, pairs),
        };
    }
    sums
}

/// One strip of a dot product modulo a prime below 2^8. A sum is below 2^21 times p.
#[inline(always)]
fn dot_in_8_bits<L: Lane>(
    modulus: FloatModulus,
    pairs: impl Iterator<Item = [Strip<L>; 2]>,
) -> Strip<L> {
    let mut sums = [0_i32; STRIP_ROWS];
    for [a, b] in pairs {
        for row in 0..STRIP_ROWS {
            sums[row] += i32::from(a[row].to_word() as u16 * b[row].to_word() as u16);
        }
    }
    let mut reduced = [L::zeroed(); STRIP_ROWS];
    for row in 0..STRIP_ROWS {
        reduced[row] = L::from_word(modulus.reduce_narrow(sums[row]) as u64);
    }
    reduced
}

/// One strip of a dot product modulo a prime below 2^16. A sum is below 2^45.
#[inline(always)]
fn dot_in_16_bits<L: Lane>(
    modulus: FloatModulus,
    pairs: impl Iterator<Item = [Strip<L>; 2]>,
) -> Strip<L> {
    let mut sums = [0_u64; STRIP_ROWS];
    for [a, b] in pairs {
        for row in 0..STRIP_ROWS {
            sums[row] += a[row].to_word() * b[row].to_word();
        }
    }
    let mut reduced = [L::zeroed(); STRIP_ROWS];
    for row in 0..STRIP_ROWS {
        reduced[row] = L::from_word(to_integer(modulus.reduce(to_float(sums[row]))));
    }
    reduced
}

/// The dot product of the first `row_count` rows, modulo a prime in lanes of 32 bits.
///
/// A full product reads only the low half of each 64-bit lane, so the even and the odd rows have
/// separate sums. A *run* is as many products as fit in 64 bits together. The sum of all the runs
/// is kept modulo 2^64, beside the sum of their high halves, which is below 2^45.
#[inline(always)]
pub fn dot_in_32_bits<S: Simd, L: Lane>(
    simd: S,
    modulus: FloatModulus,
    a: &[Column<L>],
    b: &[impl Factor<L>],
    row_count: usize,
) -> Column<L> {
    /// The vectors of rows that are worked on together.
    const VECTORS: usize = 2;

    let lane_count = S::BYTES / size_of::<u32>();
    let mut reduced = constant_column(0);
    for first in (0..GROUP_ROWS).step_by(VECTORS * lane_count).take_while(|&row| row < row_count) {
        let mut wrapped = [simd.zero(); 2 * VECTORS];
        let mut high = [simd.zero(); 2 * VECTORS];
        let mut run = [simd.zero(); 2 * VECTORS];
        let mut room = modulus.run_len;
        for (a, b) in a.iter().zip(b) {
            if room == 0 {
                end_run(simd, &mut run, &mut wrapped, &mut high);
                room = modulus.run_len;
            }
            room -= 1;
            for vector in 0..VECTORS {
                let a = a.vector(simd, first + vector * lane_count);
                let b = b.vector(simd, first + vector * lane_count);
                let odd = simd.mul_halves(simd.shift_down(a), simd.shift_down(b));
                run[2 * vector] = simd.add64(run[2 * vector], simd.mul_halves(a, b));
                run[2 * vector + 1] = simd.add64(run[2 * vector + 1], odd);
            }
        }
        end_run(simd, &mut run, &mut wrapped, &mut high);
        for vector in 0..VECTORS {
            let even = modulus.reduce_wide(simd, wrapped[2 * vector], high[2 * vector]);
            let odd = modulus.reduce_wide(simd, wrapped[2 * vector + 1], high[2 * vector + 1]);
            store(&mut reduced[first + vector * lane_count..], simd.xor(even, simd.shift_up(odd)));
        }
    }
    reduced
}

/// Adds the sums of a `run` to the two totals of [`dot_in_32_bits`], and starts a new run.
#[inline(always)]
fn end_run<S: Simd, const N: usize>(
    simd: S,
    run: &mut [S::V; N],
    wrapped: &mut [S::V; N],
    high: &mut [S::V; N],
) {
    for i in 0..N {
        wrapped[i] = simd.add64(wrapped[i], run[i]);
        high[i] = simd.add64(high[i], simd.shift_down(run[i]));
        run[i] = simd.zero();
    }
}

/// An odd prime below 2^32, in the forms that reduce a sum by a quotient estimated in floats.
#[derive(Clone, Copy)]
pub struct FloatModulus {
    p: f64,
    reciprocal: f64,
    integer: u32,
    /// How many products of two elements fit in 64 bits together.
    run_len: usize,
}

impl FloatModulus {
    pub fn new(p: u64) -> Self {
        let run_len = (u64::MAX / ((p - 1) * (p - 1))).min(MAX_DOT_TERMS as u64) as usize;
        Self { p: p as f64, reciprocal: 1.0 / p as f64, integer: p as u32, run_len }
    }

    /// In each 64-bit lane, a sum of [`dot_in_32_bits`] modulo p, in 0..p. The prime must be above
    /// 2^16.
    #[inline(always)]
    fn reduce_wide<S: Simd>(self, simd: S, wrapped: S::V, high: S::V) -> S::V {
        const HALF_WORD: f64 = (1_u64 << 32) as f64;

        // The high halves and the low halves each add up to less than 2^45, so both become floats
        // as in `to_float`. The quotient is below 2^45 too, so its estimate is off by far less than
        // a half before the last sum rounds it to an integer.
        let offset = simd.splat_f64(INTEGERS_FROM);
        let low = simd.sub64(wrapped, simd.shift_up(high));
        let low = simd.sub_f64(simd.xor(low, offset), offset);
        let high = simd.sub_f64(simd.xor(high, offset), offset);
        let sum = simd.mul_add_f64(high, simd.splat_f64(HALF_WORD), low);
        let quotient = simd.mul_add_f64(sum, simd.splat_f64(self.reciprocal), offset);
        let quotient = simd.xor(quotient, offset);

        // So -p < remainder < p, and it is enough to work modulo 2^64.
        let p = simd.splat64(self.integer.into());
        let upper_multiple = simd.shift_up(simd.mul_halves(simd.shift_down(quotient), p));
        let multiple = simd.add64(simd.mul_halves(quotient, p), upper_multiple);
        let remainder = simd.sub64(wrapped, multiple);
        simd.add64(remainder, simd.and(simd.sign64(remainder), p))
    }

    /// `value` modulo p, in 0..p. The prime must be below 2^8, and `value` from 0 to 2^21 times p.
    #[inline(always)]
    fn reduce_narrow(self, value: i32) -> i32 {
        /// The floats of 32 bits from here to 2^24 are the integers.
        const NARROW_INTEGERS_FROM: f32 = (1 << 23) as f32;

        // Three roundings move the estimate by less than a half, and the sum rounds it to an
        // integer. So -p < remainder < p.
        let shifted = value as f32 * self.reciprocal as f32 + NARROW_INTEGERS_FROM;
        let quotient = (shifted.to_bits() ^ NARROW_INTEGERS_FROM.to_bits()) as i32;
        let p = self.integer as i32;
        let remainder = value - quotient * p;
        remainder + if remainder < 0 { p } else { 0 }
    }

    /// `value` modulo p, in 0..p. The value must be a whole number from 0 to 2^51.
    #[inline(always)]
    fn reduce(self, value: f64) -> f64 {
        // The estimate is within a quarter of the true quotient, and the sum rounds it to an
        // integer. So -p < remainder < p, and no other step rounds at all.
        let quotient = (value * self.reciprocal + INTEGERS_FROM) - INTEGERS_FROM;
        let remainder = value - quotient * self.p;
        remainder + if remainder < 0.0 { self.p } else { 0.0 }
    }
}

/// An integer below 2^52 as a float. Unlike a cast, every instruction set does this in vectors.
#[inline(always)]
fn to_float(integer: u64) -> f64 {
    f64::from_bits(integer | INTEGERS_FROM.to_bits()) - INTEGERS_FROM
}

/// The inverse of [`to_float`].
#[inline(always)]
fn to_integer(float: f64) -> u64 {
    (float + INTEGERS_FROM).to_bits() ^ INTEGERS_FROM.to_bits()
}
