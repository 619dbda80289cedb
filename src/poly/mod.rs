//! Polynomials over a finite field: one trait, two representations, and the algorithms over it.

mod binary;
mod crossovers;
mod dense;
mod division;
mod euclid;
mod factor;
mod frobenius;
mod irreducible;
mod matrix;
mod narrow;
mod power;
#[cfg(test)]
mod tests;
mod text;
mod window;

use std::fmt::Debug;

pub use binary::BinaryPoly;
pub use crossovers::{BATCHED_COLUMNS, LATTICE_FREE_WORK, halving_pays, rounding_crossover};
pub use dense::{DensePoly, Spectra, shares_transforms};
pub use division::{Divisor, div_rem, quotient};
pub use euclid::{Euclid, checked_lcm, gcd, gcd_and_cofactor, inverse_mod, lcm, xgcd};
pub use factor::{factor, roots};
pub use irreducible::{is_irreducible, random_irreducible};
pub use matrix::Entries;
pub use narrow::Narrow;
pub use power::{pow, pow_mod, product};
pub use text::{parse, to_latex, to_short_latex, to_text};

use self::matrix::schoolbook_matrix_product;
use self::window::window_in_blocks;
use crate::field::{Field, Generator};
use crate::work::checkpoint;

/// A polynomial with no leading zeros. The operands of one call must share a field.
pub trait Poly: Clone + Debug + Eq + Send + Sync + 'static {
    /// The bits that one coefficient takes in memory.
    const COEFF_BITS: usize;

    fn zero(field: Field) -> Self;
    /// The polynomial with these reduced coefficients, lowest first.
    fn from_coeffs(field: Field, coeffs: Vec<u64>) -> Self;
    /// The first `width` coefficients of a row in the compact format.
    fn from_row(field: Field, row: &[u8], width: usize) -> Self;
    /// Fills `row`, which must be long enough, in the compact format.
    fn write_row(&self, row: &mut [u8]);

    fn field(&self) -> Field;
    /// The degree plus one, which is 0 for zero.
    fn size(&self) -> usize;
    fn coeff(&self, index: usize) -> u64;
    /// The coefficients from `start` up to but not including `end`, moved down to x^0.
    fn slice(&self, start: usize, end: usize) -> Self;

    /// `self += scale * x^shift * other`, in time proportional to `other`.
    fn add_scaled(&mut self, scale: u64, shift: usize, other: &Self);
    /// `self += a * b`.
    fn add_product(&mut self, a: &Self, b: &Self);
    fn negated(self) -> Self;

    /// The quotient by a `divisor` of no higher degree, unless Newton's method is faster.
    fn classical_quotient(&self, divisor: &Self) -> Option<Self>;
    /// The least drop in degree that half-gcd should take on.
    fn half_gcd_crossover(field: Field) -> usize;

    /// `self += negated_quotient * divisor`, which is known to be a remainder of that divisor.
    #[inline]
    fn cancel(&mut self, negated_quotient: &Self, divisor: &Self) {
        self.add_product(negated_quotient, divisor);
    }

    /// The most coefficients at which a gcd should go on by [`Poly::reduce_up_to_scale`].
    fn inverse_free_crossover(_field: Field) -> usize {
        0
    }

    /// Replaces `self` by a non-zero multiple of its remainder modulo `divisor`.
    fn reduce_up_to_scale(&mut self, divisor: &Self) {
        division::divide(self, divisor);
    }

    /// Some of Euclid's next steps, if the representation finds several as cheaply as one: the
    /// matrix that takes `remainders` past them. No divisor has degree below `floor`.
    fn leading_steps(
        _remainders: &[Self; 2],
        _floor: usize,
        _quotient_degrees: &mut Vec<usize>,
    ) -> Option<[Self; 4]> {
        None
    }

    /// The `len` coefficients of `self * other` from `start` on, where `self` has at most `start`.
    fn product_window(&self, other: &Self, start: usize, len: usize) -> Self {
        window_in_blocks(self, other, start, len)
    }

    /// The product of a matrix with `inner` columns and one with `inner` rows. Neither is empty.
    #[inline]
    fn matrix_product(left: &[&Self], right: &[&Self], inner: usize) -> Entries<Self> {
        schoolbook_matrix_product(left, right, inner)
    }

    /// The same for a `right` that is always used with `kept`, which holds what it can of the work.
    #[inline]
    fn fixed_product(
        left: &[&Self],
        right: &[&Self],
        inner: usize,
        _kept: &Spectra,
    ) -> Entries<Self> {
        Self::matrix_product(left, right, inner)
    }

    /// [`Poly::add_product`], likewise.
    #[inline]
    fn add_fixed_product(&mut self, a: &Self, b: &Self, _kept: &Spectra) {
        self.add_product(a, b);
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.field());
        product.add_product(self, other);
        product
    }

    fn constant(field: Field, value: u64) -> Self {
        Self::from_coeffs(field, vec![value])
    }

    fn one(field: Field) -> Self {
        Self::constant(field, 1)
    }

    /// `x^exponent`.
    fn monomial(field: Field, exponent: usize) -> Self {
        Self::one(field).shifted(exponent)
    }

    /// The sum of `(exponent, reduced coefficient)` terms, which may repeat an exponent.
    fn from_terms(field: Field, terms: &[(usize, u64)]) -> Self {
        let mut coeffs = vec![0; terms.iter().map(|term| term.0 + 1).max().unwrap_or(0)];
        for &(exponent, coeff) in terms {
            coeffs[exponent] = field.add(coeffs[exponent], coeff);
        }
        Self::from_coeffs(field, coeffs)
    }

    /// A uniform polynomial of exactly this degree.
    fn random(field: Field, degree: usize, rng: &mut Generator) -> Self {
        let mut coeffs: Vec<u64> = (0..=degree).map(|_| field.random(rng)).collect();
        coeffs[degree] = field.random_unit(rng);
        Self::from_coeffs(field, coeffs)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.size() == 0
    }

    /// The degree of a polynomial that is not zero.
    #[inline]
    fn degree(&self) -> usize {
        self.size() - 1
    }

    /// The leading coefficient, which is 0 for zero.
    #[inline]
    fn lead(&self) -> u64 {
        self.coeff(self.size().saturating_sub(1))
    }

    fn coeffs(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
        (0..self.size()).map(|index| self.coeff(index))
    }

    /// `self mod x^count`.
    #[inline]
    fn low(&self, count: usize) -> Self {
        self.slice(0, count)
    }

    /// `self div x^count`.
    #[inline]
    fn high(&self, count: usize) -> Self {
        self.slice(count, usize::MAX)
    }

    /// `self * scale`.
    fn scaled(&self, scale: u64) -> Self {
        let mut result = Self::zero(self.field());
        result.add_scaled(scale, 0, self);
        result
    }

    /// `self * x^shift`.
    fn shifted(&self, shift: usize) -> Self {
        let mut result = Self::zero(self.field());
        result.add_scaled(1, shift, self);
        result
    }

    #[inline]
    fn plus(mut self, other: &Self) -> Self {
        self.add_scaled(1, 0, other);
        self
    }

    #[inline]
    fn minus(mut self, other: &Self) -> Self {
        self.add_scaled(self.field().neg(1), 0, other);
        self
    }

    /// The multiple whose leading coefficient is 1, or zero.
    fn monic(&self) -> Self {
        if self.is_zero() { self.clone() } else { self.scaled(self.field().inv(self.lead())) }
    }

    fn derivative(&self) -> Self {
        let field = self.field();
        let terms = self.coeffs().zip(0..).skip(1);
        Self::from_coeffs(
            field,
            terms.map(|(c, power)| field.mul(c, field.prime().reduce(power))).collect(),
        )
    }

    fn evaluate(&self, point: u64) -> u64 {
        let field = self.field();
        checkpoint(8 * self.size() + 1);
        self.coeffs().rfold(0, |value, coeff| field.add(field.mul(value, point), coeff))
    }
}
