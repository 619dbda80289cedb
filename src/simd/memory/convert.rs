//! Moving coefficients between integer widths, and between bytes and bits.

use super::Lane;
use crate::simd::isa::{Backend, Simd};

impl Backend {
    /// Whether no value is above `limit`, which `L` must hold.
    pub fn all_at_most<L: Lane>(self, values: &[L], limit: u64) -> bool {
        let limit = L::from_word(limit);
        dispatch!(self, |_| match size_of::<L>() {
            // AVX2 has no maximum of 64-bit lanes.
            8 => values.iter().map(|&value| u64::from(value > limit)).sum::<u64>() == 0,
            _ => values.iter().fold(L::zeroed(), |high, &value| high.max(value)) <= limit,
        })
    }

    /// Whether some bit is set in both, as far as both reach.
    pub fn any_shared_bit(self, a: &[u8], b: &[u8]) -> bool {
        dispatch!(self, |_| a.iter().zip(b).fold(0, |any, (x, y)| any | x & y) != 0)
    }

    /// Copies `from` to `to`, truncating or extending each value.
    pub fn resize<A: Lane, B: Lane>(self, from: &[A], to: &mut [B]) {
        dispatch!(self, |_| {
            for (slot, &value) in to.iter_mut().zip(from) {
                *slot = B::from_word(value.to_word());
            }
        });
    }

    /// Fills `bits` with the lowest bit of each of `bytes`.
    pub fn pack_bits(self, bytes: &[u8], bits: &mut [u8]) {
        dispatch!(self, |simd| pack(simd, bytes, bits));
    }

    /// Fills `bytes` with the first of `bits`.
    pub fn unpack_bits(self, bits: &[u8], bytes: &mut [u8]) {
        dispatch!(self, |simd| unpack(simd, bits, bytes));
    }
}

#[inline(always)]
fn pack<S: Simd>(simd: S, bytes: &[u8], bits: &mut [u8]) {
    for (from, to) in bytes.chunks_exact(S::BYTES).zip(bits.chunks_exact_mut(S::BYTES / 8)) {
        let word = simd.bytes_to_bits(bytemuck::pod_read_unaligned(from));
        to.copy_from_slice(&word.to_le_bytes()[..S::BYTES / 8]);
    }
    let done = bytes.len() / S::BYTES * S::BYTES;
    let (rest, mut last) = (&bytes[done..], simd.zero());
    bytemuck::bytes_of_mut(&mut last)[..rest.len()].copy_from_slice(rest);
    let word = simd.bytes_to_bits(last).to_le_bytes();
    bits[done / 8..]
        .iter_mut()
        .zip(&word[..rest.len().div_ceil(8)])
        .for_each(|(to, from)| *to = *from);
}

#[inline(always)]
fn unpack<S: Simd>(simd: S, bits: &[u8], bytes: &mut [u8]) {
    for (from, to) in bits.chunks_exact(S::BYTES / 8).zip(bytes.chunks_exact_mut(S::BYTES)) {
        let mut word = [0; 8];
        word[..S::BYTES / 8].copy_from_slice(from);
        to.copy_from_slice(bytemuck::bytes_of(&simd.bits_to_bytes(u64::from_le_bytes(word))));
    }
    let done = bytes.len() / S::BYTES * S::BYTES;
    let rest = &bits[done / 8..bytes.len().div_ceil(8)];
    let last = simd.bits_to_bytes(rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
    let rest = &mut bytes[done..];
    rest.copy_from_slice(&bytemuck::bytes_of(&last)[..rest.len()]);
}
