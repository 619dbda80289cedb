//! Planes of elements of an odd extension field, to and from planes of their digits.
//!
//! An element is a number below 2^16, whose digits in base p are its coordinates over GF(p). The
//! plain method splits it by repeated division, and joins it by Horner's rule. Here each step of
//! either method is a loop over a fixed number of rows in 16-bit integers, which the compiler
//! vectorises, and a division is a multiplication by a reciprocal.
//!
//! A *row* is one polynomial of a batch. A *plane* holds the same byte, or digit, of every row, and
//! planes lie `pitch` bytes apart. Past its last row, a plane holds garbage.

use super::rowset::GROUP_ROWS;
use crate::field::Field;
use crate::simd::isa::Backend;
use crate::simd::memory::RowFormat;

/// A number for each of the rows that are converted together.
type RowValues = [u16; GROUP_ROWS];

/// How the elements of a field are written as digits.
#[derive(Clone, Copy)]
pub struct ElementDigits {
    p: u16,
    /// The digits of an element, which is the degree of the field.
    digit_count: usize,
    /// The planes of one element: its low bytes, and perhaps its high ones.
    lane_bytes: usize,
}

impl ElementDigits {
    /// The digits of `field`, or `None` if its bytes need no conversion. In a prime field each byte
    /// is a digit, and in characteristic 2 each bit is a digit.
    pub fn of(field: Field) -> Option<Self> {
        let p = field.characteristic() as u16;
        let digit_count = field.degree();
        if p == 2 || digit_count == 1 {
            return None;
        }
        Some(Self { p, digit_count, lane_bytes: RowFormat::lanes(field).lane_bytes() })
    }

    /// The planes of digits that stand for `byte_count` bytes of a row.
    pub fn planes_for(self, byte_count: usize) -> usize {
        debug_assert!(byte_count.is_multiple_of(self.lane_bytes));
        byte_count / self.lane_bytes * self.digit_count
    }

    /// Appends the digits of one `element` to `digits`, the lowest first.
    #[inline]
    pub fn append(self, mut element: u16, digits: &mut Vec<u8>) {
        for _ in 0..self.digit_count {
            digits.push((element % self.p) as u8);
            element /= self.p;
        }
    }

    /// Fills the first `row_count` rows of the planes of `digits` from the planes of `elements`.
    pub fn split(
        self,
        backend: Backend,
        elements: &[u8],
        digits: &mut [u8],
        pitch: usize,
        row_count: usize,
    ) {
        debug_assert!(row_count <= pitch && pitch.is_multiple_of(GROUP_ROWS));
        let Self { p, digit_count, lane_bytes } = self;
        let reciprocal = ((1 << 16) / u32::from(p)) as u16;
        dispatch!(backend, |_| {
            let elements = elements.chunks_exact(lane_bytes * pitch);
            for (element, digits) in elements.zip(digits.chunks_exact_mut(digit_count * pitch)) {
                for first in (0..row_count).step_by(GROUP_ROWS) {
                    let mut values = [0; GROUP_ROWS];
                    for plane in (0..lane_bytes).rev() {
                        push_bytes(&mut values, &element[plane * pitch + first..]);
                    }
                    for plane in 0..digit_count - 1 {
                        pop_digits(
                            &mut values,
                            p,
                            reciprocal,
                            &mut digits[plane * pitch + first..],
                        );
                    }
                    // What is left is below p, so it is the highest digit.
                    copy_low_bytes(&values, &mut digits[(digit_count - 1) * pitch + first..]);
                }
            }
        });
    }

    /// Fills the first `row_count` rows of the planes of `elements` from the planes of `digits`.
    pub fn join(
        self,
        backend: Backend,
        digits: &[u8],
        elements: &mut [u8],
        pitch: usize,
        row_count: usize,
    ) {
        debug_assert!(row_count <= pitch && pitch.is_multiple_of(GROUP_ROWS));
        let Self { p, digit_count, lane_bytes } = self;
        dispatch!(backend, |_| {
            let elements = elements.chunks_exact_mut(lane_bytes * pitch);
            for (element, digits) in elements.zip(digits.chunks_exact(digit_count * pitch)) {
                for first in (0..row_count).step_by(GROUP_ROWS) {
                    let mut values = [0; GROUP_ROWS];
                    for plane in (0..digit_count).rev() {
                        push_digits(&mut values, p, &digits[plane * pitch + first..]);
                    }
                    for plane in 0..lane_bytes {
                        pop_bytes(&mut values, &mut element[plane * pitch + first..]);
                    }
                }
            }
        });
    }
}

/// Shifts value i up by a byte, and makes `bytes[i]` its lowest byte.
#[inline(always)]
fn push_bytes(values: &mut RowValues, bytes: &[u8]) {
    let bytes = &bytes[..GROUP_ROWS];
    for row in 0..GROUP_ROWS {
        values[row] = (values[row] << 8) | u16::from(bytes[row]);
    }
}

/// Writes the lowest byte of value i to `bytes[i]`, and shifts the value down by a byte.
#[inline(always)]
fn pop_bytes(values: &mut RowValues, bytes: &mut [u8]) {
    let bytes = &mut bytes[..GROUP_ROWS];
    for row in 0..GROUP_ROWS {
        bytes[row] = values[row] as u8;
        values[row] >>= 8;
    }
}

/// Copies the lowest byte of value i to `bytes[i]`.
#[inline(always)]
fn copy_low_bytes(values: &RowValues, bytes: &mut [u8]) {
    let bytes = &mut bytes[..GROUP_ROWS];
    for row in 0..GROUP_ROWS {
        bytes[row] = values[row] as u8;
    }
}

/// Multiplies value i by p, and adds `digits[i]` as its lowest digit.
#[inline(always)]
fn push_digits(values: &mut RowValues, p: u16, digits: &[u8]) {
    let digits = &digits[..GROUP_ROWS];
    for row in 0..GROUP_ROWS {
        // Only the garbage past the last row can wrap.
        values[row] = values[row].wrapping_mul(p).wrapping_add(digits[row].into());
    }
}

/// Divides value i by p in place, and writes the remainder to `digits[i]`. `reciprocal` is 2^16 /
/// p, rounded down.
#[inline(always)]
fn pop_digits(values: &mut RowValues, p: u16, reciprocal: u16, digits: &mut [u8]) {
    let digits = &mut digits[..GROUP_ROWS];
    for row in 0..GROUP_ROWS {
        let value = values[row];
        // The reciprocal is short by less than 1, so the estimate is the quotient or one less, and
        // the remainder is in 0..2p.
        let estimate = ((u32::from(value) * u32::from(reciprocal)) >> 16) as u16;
        let remainder = value.wrapping_sub(estimate.wrapping_mul(p));
        // Subtracting p from less than p wraps, so the minimum is the candidate in 0..p.
        let digit = remainder.min(remainder.wrapping_sub(p));
        digits[row] = digit as u8;
        values[row] = estimate + u16::from(digit != remainder);
    }
}
