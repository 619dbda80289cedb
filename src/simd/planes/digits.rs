//! Planes of elements of an odd extension field, to and from planes of their digits.

use crate::simd::isa::Backend;

/// The rows that are converted together. A pitch is a multiple of it.
const RUN: usize = 128;

/// How an element is stored.
#[derive(Clone, Copy)]
pub struct Digits {
    pub p: u16,
    pub count: usize,
    /// The planes of one element: its low bytes, and perhaps its high ones.
    pub lane_bytes: usize,
}

impl Digits {
    pub fn split(
        self,
        backend: Backend,
        elements: &[u8],
        digits: &mut [u8],
        pitch: usize,
        rows: usize,
    ) {
        let (Self { p, count, lane_bytes }, reciprocal) =
            (self, (0x1_0000 / u32::from(self.p)) as u16);
        dispatch!(backend, |_| {
            for (element, digits) in elements
                .chunks_exact(lane_bytes * pitch)
                .zip(digits.chunks_exact_mut(count * pitch))
            {
                for first in (0..rows).step_by(RUN) {
                    let mut rest = [0u16; RUN];
                    for plane in (0..lane_bytes).rev() {
                        let bytes = &element[plane * pitch + first..][..RUN];
                        (0..RUN).for_each(|i| rest[i] = rest[i] << 8 | u16::from(bytes[i]));
                    }
                    for plane in 0..count - 1 {
                        let digits = &mut digits[plane * pitch + first..][..RUN];
                        for i in 0..RUN {
                            // The estimate is the quotient, or one less.
                            let estimate =
                                ((u32::from(rest[i]) * u32::from(reciprocal)) >> 16) as u16;
                            let left = rest[i].wrapping_sub(estimate.wrapping_mul(p));
                            let digit = left.min(left.wrapping_sub(p));
                            (digits[i], rest[i]) =
                                (digit as u8, estimate + u16::from(digit != left));
                        }
                    }
                    let highest = &mut digits[(count - 1) * pitch + first..][..RUN];
                    (0..RUN).for_each(|i| highest[i] = rest[i] as u8);
                }
            }
        });
    }

    pub fn join(
        self,
        backend: Backend,
        digits: &[u8],
        elements: &mut [u8],
        pitch: usize,
        rows: usize,
    ) {
        let Self { p, count, lane_bytes } = self;
        dispatch!(backend, |_| {
            for (element, digits) in elements
                .chunks_exact_mut(lane_bytes * pitch)
                .zip(digits.chunks_exact(count * pitch))
            {
                for first in (0..rows).step_by(RUN) {
                    let mut value = [0u16; RUN];
                    for plane in (0..count).rev() {
                        let digits = &digits[plane * pitch + first..][..RUN];
                        (0..RUN).for_each(|i| {
                            value[i] = value[i].wrapping_mul(p).wrapping_add(digits[i].into())
                        });
                    }
                    for plane in 0..lane_bytes {
                        let bytes = &mut element[plane * pitch + first..][..RUN];
                        (0..RUN)
                            .for_each(|i| (bytes[i], value[i]) = (value[i] as u8, value[i] >> 8));
                    }
                }
            }
        });
    }
}
