//! Polynomials over GF(p), one coefficient to a word.

mod classical;

use super::Poly;
use crate::field::Field;
use crate::simd::{Lane, with_lane};

/// Reduced coefficients, lowest first, and the last is not zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DensePoly {
    field: Field,
    coeffs: Vec<u64>,
}

impl DensePoly {
    #[inline]
    fn trim(&mut self) {
        let len = self.coeffs.iter().rposition(|&coeff| coeff != 0).map_or(0, |last| last + 1);
        self.coeffs.truncate(len);
    }
}

impl Poly for DensePoly {
    const COEFF_BITS: usize = 64;

    fn zero(field: Field) -> Self {
        Self { field, coeffs: Vec::new() }
    }

    fn from_coeffs(field: Field, coeffs: Vec<u64>) -> Self {
        let mut poly = Self { field, coeffs };
        poly.trim();
        poly
    }

    fn from_row(field: Field, row: &[u8], width: usize) -> Self {
        let coeffs = with_lane!(field.lane_bytes(), L => {
            let lanes = row[..width * size_of::<L>()].chunks_exact(size_of::<L>());
            lanes.map(|lane| bytemuck::pod_read_unaligned::<L>(lane).extend()).collect()
        });
        Self::from_coeffs(field, coeffs)
    }

    fn write_row(&self, row: &mut [u8]) {
        let (used, rest) = row.split_at_mut(self.field.row_bytes(self.size()));
        with_lane!(self.field.lane_bytes(), L => {
            for (lane, &coeff) in used.chunks_exact_mut(size_of::<L>()).zip(&self.coeffs) {
                lane.copy_from_slice(&L::truncate(coeff).to_le_bytes());
            }
        });
        rest.fill(0);
    }

    #[inline]
    fn field(&self) -> Field {
        self.field
    }

    #[inline]
    fn size(&self) -> usize {
        self.coeffs.len()
    }

    #[inline]
    fn coeff(&self, index: usize) -> u64 {
        self.coeffs.get(index).copied().unwrap_or(0)
    }

    fn slice(&self, start: usize, end: usize) -> Self {
        let part = self.coeffs.get(start..end.min(self.size())).unwrap_or_default();
        Self::from_coeffs(self.field, part.to_vec())
    }

    fn add_scaled(&mut self, scale: u64, shift: usize, other: &Self) {
        if scale == 0 || other.is_zero() {
            return;
        }
        let end = shift + other.size();
        if self.size() < end {
            self.coeffs.resize(end, 0);
        }
        classical::add_scaled(self.field, &mut self.coeffs[shift..end], scale, &other.coeffs);
        self.trim();
    }

    fn mul(&self, other: &Self) -> Self {
        Self::from_coeffs(self.field, classical::mul(self.field, &self.coeffs, &other.coeffs))
    }
}
