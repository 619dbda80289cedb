//! Values whose polynomial type is known only at run time. GF(2) is always bit-packed.

use crate::crt::Code;
use crate::field::Field;
use crate::poly::{BinaryPoly, DensePoly, Poly};

/// Something that is built on the polynomial type of a field: `B` over GF(2), and otherwise `D`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ByField<B, D> {
    Binary(B),
    Dense(D),
}

/// A polynomial over any field.
pub type AnyPoly = ByField<BinaryPoly, DensePoly>;
/// A code over any field.
pub type AnyCode = ByField<Code<BinaryPoly>, Code<DensePoly>>;

/// Runs `$body` with `$value` bound to what a [`ByField`] holds.
macro_rules! either {
    ($by_field:expr, |$value:ident| $body:expr) => {
        match $by_field {
            $crate::python::stored::ByField::Binary($value) => $body,
            $crate::python::stored::ByField::Dense($value) => $body,
        }
    };
}

/// Builds a [`ByField`] from `$body`, with `$poly` as the polynomial type of `$field`.
macro_rules! by_field {
    ($field:expr, $poly:ident => $body:expr) => {
        if $field.is_binary() {
            type $poly = $crate::poly::BinaryPoly;
            $crate::python::stored::ByField::Binary($body)
        } else {
            type $poly = $crate::poly::DensePoly;
            $crate::python::stored::ByField::Dense($body)
        }
    };
}

/// A polynomial type that [`AnyPoly`] can hold.
pub trait Stored: Poly {
    fn into_any(self) -> AnyPoly;

    /// The polynomial in `any`, if it is over `field`, whose polynomial type must be `Self`.
    fn within(any: &AnyPoly, field: Field) -> Option<&Self>;

    /// About how many 64-bit words the polynomial takes in memory, as a measure of work.
    fn words(&self) -> usize {
        let bits = self.size() * Self::COEFF_BITS;
        bits / u64::BITS as usize + 1
    }
}

impl Stored for BinaryPoly {
    fn into_any(self) -> AnyPoly {
        ByField::Binary(self)
    }

    fn within(any: &AnyPoly, field: Field) -> Option<&Self> {
        debug_assert!(field.is_binary());
        match any {
            ByField::Binary(poly) => Some(poly),
            ByField::Dense(_) => None,
        }
    }
}

impl Stored for DensePoly {
    fn into_any(self) -> AnyPoly {
        ByField::Dense(self)
    }

    fn within(any: &AnyPoly, field: Field) -> Option<&Self> {
        match any {
            ByField::Dense(poly) if poly.field() == field => Some(poly),
            _ => None,
        }
    }
}

impl AnyCode {
    pub fn field(&self) -> Field {
        either!(self, |code| code.system().field())
    }

    /// The degree of each modulus.
    pub fn degrees(&self) -> &[usize] {
        either!(self, |code| code.system().degrees())
    }

    /// The number of coefficients of a message.
    pub fn range(&self) -> usize {
        either!(self, |code| code.system().range())
    }
}
