//! The arithmetic of any field on columns, in which every row has factors of its own.
//!
//! The one kernel is a *dot product*: for each row, the sum of the products of some pairs of its
//! elements. The plain method does that one row at a time, and serves every field. The methods in
//! `binary.rs` and `prime.rs` work on many rows of a group at once, in vectors.
//!
//! `planes/columns.rs` defines *column*, and `planes/rowset.rs` defines *group*.

mod factor;

mod binary;
mod prime;

#[cfg(test)]
mod tests;

use self::binary::dot_by_shifts;
use self::factor::Factor;
pub use self::prime::MAX_DOT_TERMS;
use self::prime::{FloatModulus, dot_in_32_bits, dot_of_integers};
use super::columns::{Column, constant_column};
use super::rowset::GROUP_ROWS;
use crate::field::Field;
use crate::simd::isa::Backend;
use crate::simd::memory::Lane;

/// A field whose elements are in columns.
#[derive(Clone, Copy)]
pub struct ColumnField {
    field: Field,
    backend: Backend,
    method: DotMethod,
    /// Only the first `row_count` rows of a result are sure to be right. Each later row holds some
    /// element of the field, provided that the arguments hold elements there.
    row_count: usize,
}

#[derive(Clone, Copy)]
enum DotMethod {
    /// The bits of `modulus` are the coefficients of the field's polynomial, of this `degree`.
    Shifts {
        degree: usize,
        modulus: u64,
    },
    Integers(FloatModulus),
    Plain,
}

impl ColumnField {
    /// The arithmetic for the first `row_count` rows of a group.
    pub fn new(field: Field, backend: Backend, row_count: usize) -> Self {
        debug_assert!(row_count <= GROUP_ROWS);
        let method = match (field.characteristic(), field.extension()) {
            _ if !Self::has_vectors(field) => DotMethod::Plain,
            (2, Some(extension)) => {
                DotMethod::Shifts { degree: extension.degree(), modulus: extension.modulus() }
            }
            // GF(2) is the polynomials over itself modulo x.
            (2, None) => DotMethod::Shifts { degree: 1, modulus: 0b10 },
            (p, _) => DotMethod::Integers(FloatModulus::new(p)),
        };
        Self { field, backend, method, row_count }
    }

    /// Whether the dot product over `field` runs in vectors.
    pub fn has_vectors(field: Field) -> bool {
        let is_prime = field.extension().is_none();
        field.characteristic() == 2 || (is_prime && field.order() < 1 << 32)
    }

    /// The sum of `a[i] * b[i]`, over the length of the shorter slice.
    pub fn dot<L: Lane>(&self, a: &[Column<L>], b: &[impl Factor<L>]) -> Column<L> {
        debug_assert!(a.len().min(b.len()) <= MAX_DOT_TERMS);
        // The tests of the lane's size only keep code that cannot run from being compiled.
        match self.method {
            DotMethod::Shifts { degree, modulus } if size_of::<L>() <= 2 => {
                dispatch!(self.backend, |_| dot_by_shifts(degree, L::from_word(modulus), a, b))
            }
            DotMethod::Integers(modulus) if size_of::<L>() == 4 => {
                dispatch!(self.backend, |simd| dot_in_32_bits(simd, modulus, a, b, self.row_count))
            }
            DotMethod::Integers(modulus) if size_of::<L>() <= 2 => {
                dispatch!(self.backend, |_| dot_of_integers(modulus, a, b, self.row_count))
            }
            _ => self.plain_dot(a, b),
        }
    }

    /// Sets each `sums[i]` to `scales[0] * a[i] + scales[1] * b[i]`.
    pub fn combine<L: Lane>(
        &self,
        scales: &[Column<L>; 2],
        a: &[Column<L>],
        b: &[Column<L>],
        sums: &mut [Column<L>],
    ) {
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum = self.dot(scales, &[a[i], b[i]]);
        }
    }

    /// Sets each `differences[i]` to `a[i] - b[i]`.
    pub fn subtract<L: Lane>(
        &self,
        a: &[Column<L>],
        b: &[Column<L>],
        differences: &mut [Column<L>],
    ) {
        let signs = [1, self.field.neg(1)].map(L::from_word);
        for (i, difference) in differences.iter_mut().enumerate() {
            *difference = self.dot(&[a[i], b[i]], &signs);
        }
    }

    pub fn mul<L: Lane>(&self, a: &Column<L>, b: &Column<L>) -> Column<L> {
        self.dot(std::slice::from_ref(a), std::slice::from_ref(b))
    }

    pub fn neg<L: Lane>(&self, a: &Column<L>) -> Column<L> {
        self.dot(std::slice::from_ref(a), &[L::from_word(self.field.neg(1))])
    }

    /// The inverse of each element, none of which may be zero.
    pub fn inv<L: Lane>(&self, a: &Column<L>) -> Column<L> {
        let mut inverses = constant_column(0);
        for row in 0..self.row_count {
            inverses[row] = L::from_word(self.field.inv(a[row].to_word()));
        }
        inverses
    }

    /// The dot product by the plain method, which the others are tested against.
    fn plain_dot<L: Lane>(&self, a: &[Column<L>], b: &[impl Factor<L>]) -> Column<L> {
        let field = self.field;
        let mut sums = constant_column::<L>(0);
        for (a, b) in a.iter().zip(b) {
            for row in 0..self.row_count {
                let product = field.mul(a[row].to_word(), b.at(row).to_word());
                sums[row] = L::from_word(field.add(sums[row].to_word(), product));
            }
        }
        sums
    }
}
