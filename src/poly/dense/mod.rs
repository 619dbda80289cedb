//! Polynomials over any field but GF(2), one coefficient to a word.

mod classical;
mod cyclic;
mod division;
mod extension;
mod gcd;
mod primes;
mod product;
mod transforms;
mod twiddles;

pub use self::cyclic::Spectra;
pub use self::product::shares_transforms;
#[cfg(test)]
pub(super) use self::{division::newton_crossover, product::product_crossover};
use super::{Entries, Poly, schoolbook_matrix_product};
use crate::field::{Field, Prime};
use crate::simd::{Lane, RowFormat, with_lane};
use crate::work::checkpoint;

/// Whether p is odd and below 2^31. Its schoolbook products then run in vectors, with Montgomery's
/// reduction in 32 bits. Other primes are called wide.
#[inline]
fn is_narrow(prime: Prime) -> bool {
    (3..1 << 31).contains(&prime.p())
}

/// Reduced coefficients, lowest first, and the last is not zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DensePoly {
    field: Field,
    coeffs: Vec<u64>,
}

impl DensePoly {
    /// `len` coefficients from `start` on, with zeros added as needed. The caller trims.
    #[inline]
    fn window(&mut self, start: usize, len: usize) -> &mut [u64] {
        self.coeffs.resize(self.size().max(start + len), 0);
        &mut self.coeffs[start..start + len]
    }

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
        let format = RowFormat::lanes(field);
        Self::from_coeffs(field, format.read_lanes(&row[..format.row_bytes(width)]))
    }

    fn write_row(&self, row: &mut [u8]) {
        let (used, rest) = row.split_at_mut(RowFormat::lanes(self.field).row_bytes(self.size()));
        with_lane!(RowFormat::lanes(self.field).lane_bytes(), L => {
            for (lane, &coeff) in used.chunks_exact_mut(size_of::<L>()).zip(&self.coeffs) {
                lane.copy_from_slice(&L::from_word(coeff).to_le_bytes());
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
        let (field, extension) = (self.field.prime(), self.field.extension());
        let sums = self.window(shift, other.size());
        checkpoint(other.size());
        if let Some(extension) = extension {
            extension.add_multiple(sums, scale, &other.coeffs);
            return self.trim();
        }
        let pairs = sums.iter_mut().zip(&other.coeffs);
        match scale {
            1 => pairs.for_each(|(sum, &coeff)| *sum = field.add(*sum, coeff)),
            _ if scale == field.p() - 1 => {
                pairs.for_each(|(sum, &coeff)| *sum = field.sub(*sum, coeff))
            }
            _ => classical::add_product(field, sums, &[scale], &other.coeffs),
        }
        self.trim();
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        let (short, long) = if a.size() <= b.size() { (a, b) } else { (b, a) };
        if short.is_zero() {
            return;
        }
        if let Some(tables) = a.field.extension() {
            extension::add_product(
                a.field,
                tables,
                self.window(0, a.size() + b.size() - 1),
                &short.coeffs,
                &long.coeffs,
            );
            return self.trim();
        }
        let is_long = short.size() >= transforms::transform_crossover(a.field.prime());
        match is_long.then(|| transforms::matrix_product(&[a], &[b], 1, None)).flatten() {
            Some(mut product) if self.is_zero() => *self = product.remove(0),
            Some(product) => self.add_scaled(1, 0, &product[0]),
            None => {
                let sums = self.window(0, a.size() + b.size() - 1);
                classical::add_product(a.field.prime(), sums, &short.coeffs, &long.coeffs);
                self.trim();
            }
        }
    }

    fn matrix_product(left: &[&Self], right: &[&Self], inner: usize) -> Entries<Self> {
        transforms::matrix_product(left, right, inner, None)
            .unwrap_or_else(|| schoolbook_matrix_product(left, right, inner))
    }

    fn fixed_product(
        left: &[&Self],
        right: &[&Self],
        inner: usize,
        kept: &Spectra,
    ) -> Entries<Self> {
        transforms::matrix_product(left, right, inner, Some(kept))
            .unwrap_or_else(|| schoolbook_matrix_product(left, right, inner))
    }

    fn add_fixed_product(&mut self, a: &Self, b: &Self, kept: &Spectra) {
        match transforms::matrix_product(&[a], &[b], 1, Some(kept)) {
            Some(product) => self.add_scaled(1, 0, &product[0]),
            None => self.add_product(a, b),
        }
    }

    fn product_window(&self, other: &Self, start: usize, len: usize) -> Self {
        if len >= product::product_crossover(self.field) {
            return super::window_in_blocks(self, other, start, len);
        }
        checkpoint(len * self.size());
        let coeff = |index: usize| {
            let first = (index + 1).saturating_sub(other.size()).min(self.size());
            let theirs = other.coeffs.get(index + 1 - self.size()..=index - first);
            self.field.convolve(&self.coeffs[first..], theirs.unwrap_or_default())
        };
        Self::from_coeffs(self.field, (start..start + len).map(coeff).collect())
    }

    fn negated(mut self) -> Self {
        self.coeffs.iter_mut().for_each(|coeff| *coeff = self.field.neg(*coeff));
        self
    }

    fn classical_quotient(&self, divisor: &Self) -> Option<Self> {
        division::classical_quotient(self, divisor)
    }

    fn half_gcd_crossover(field: Field) -> usize {
        gcd::half_gcd_crossover(field)
    }

    fn cancel(&mut self, negated_quotient: &Self, divisor: &Self) {
        match transforms::wrapped_remainder(self, negated_quotient, divisor) {
            Some(remainder) => *self = remainder,
            None => self.add_product(negated_quotient, divisor),
        }
    }

    fn inverse_free_crossover(field: Field) -> usize {
        gcd::inverse_free_crossover(field)
    }

    fn reduce_up_to_scale(&mut self, divisor: &Self) {
        if self.field.extension().is_some()
            || !gcd::scaled_remainder(self.field.prime(), &mut self.coeffs, &divisor.coeffs)
        {
            super::division::divide(self, divisor);
        }
        self.trim();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::seeded;
    use crate::poly::tests::plain_product;
    use crate::testing::{PRIMES, any_poly};

    #[test]
    fn a_product_past_the_longest_transform_is_split() {
        for p in PRIMES {
            let (field, rng) = (Field::of_prime(p), &mut seeded(p));
            for sizes in [[300, 20], [1, 200], [130, 131]] {
                let [a, b] = sizes.map(|size| any_poly::<DensePoly>(field, size, rng));
                assert_eq!(
                    transforms::multiply(&[&a], &[&b], 1, 64, None)[0],
                    plain_product(&a, &b)
                );
            }
        }
    }
}
