//! Values whose polynomial type is known only at run time. GF(2) is always bit-packed.

use crate::crt::Code;
use crate::field::Field;
use crate::poly::{BinaryPoly, DensePoly, Poly};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ByField<B, D> {
    Binary(B),
    Dense(D),
}

pub type AnyPoly = ByField<BinaryPoly, DensePoly>;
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
    /// What `any` holds, if it is over `field`.
    fn within(any: &AnyPoly, field: Field) -> Option<&Self>;

    /// The words that it takes in memory, as a measure of work.
    fn words(&self) -> usize {
        self.size() * Self::COEFF_BITS / 64 + 1
    }
}

impl Stored for BinaryPoly {
    fn into_any(self) -> AnyPoly {
        ByField::Binary(self)
    }

    fn within(any: &AnyPoly, _: Field) -> Option<&Self> {
        if let ByField::Binary(poly) = any { Some(poly) } else { None }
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
        either!(self, |code| code.field())
    }

    pub fn degrees(&self) -> &[usize] {
        either!(self, |code| code.degrees())
    }
}
