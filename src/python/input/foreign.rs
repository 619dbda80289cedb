//! Objects of other libraries, which `robust_crt._foreign` turns into values that we can read.
//!
//! `python/input/mod.rs` defines the terms that the readers share.

use machine_prime::is_prime;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use super::value::Value;
use super::wording::Name;
use crate::field::Field;
use crate::limits::{MAX_DEGREE, MAX_MODULI};
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::NdArray;

/// What a reader can use besides numbers, so that nothing else is converted, computed or used up.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub polynomials: bool,
    pub collections: bool,
    /// The most items of a collection, or coefficients of a polynomial.
    pub limit: usize,
    /// Whether nested lists may pass the limit together, as long as each stays within it.
    pub limits_each_list: bool,
}

/// The most items that are taken from an iterable for a batch. A list of so many pointers takes
/// half a gibibyte, so an endless generator of rows is given up before it takes a whole one.
const MAX_BATCH_ITEMS: usize = 1 << 26;

impl Wanted {
    pub const NUMBER: Self =
        Self { polynomials: false, collections: false, limit: 0, limits_each_list: false };
    /// One polynomial, or its coefficients.
    pub const POLYNOMIAL: Self =
        Self { polynomials: true, collections: true, limit: MAX_DEGREE + 1, ..Self::NUMBER };
    /// The other side of an operator, where a collection does not stand for a polynomial.
    pub const OPERAND: Self = Self { collections: false, ..Self::POLYNOMIAL };
    /// A list with an entry for each modulus.
    pub const ENTRIES: Self = Self { collections: true, limit: MAX_MODULI, ..Self::NUMBER };
    /// Any number of rows, each of which may be a polynomial.
    pub const BATCH: Self =
        Self { limit: MAX_BATCH_ITEMS, limits_each_list: true, ..Self::POLYNOMIAL };
    /// Numbers in any shape.
    pub const ARRAY: Self = Self { polynomials: false, ..Self::BATCH };
}

/// The finite ring that another library's object says it is over. Its integers may have any size.
#[derive(Clone, FromPyObject)]
pub struct DeclaredRing<'py> {
    pub order: Object<'py>,
    /// For an extension field, the integer whose digits are the coefficients of its irreducible.
    pub irreducible: Option<Object<'py>>,
    /// Without an irreducible, whether the ring is known to be the integers modulo its order.
    is_modular: bool,
}

impl DeclaredRing<'_> {
    /// Whether the ring is `field`, with the same integer for each element.
    pub fn is(&self, field: Field) -> bool {
        if !equals(&self.order, field.order()) {
            return false;
        }
        match (&self.irreducible, field.extension()) {
            (None, None) => true,
            (Some(irreducible), Some(extension)) => equals(irreducible, extension.modulus()),
            _ => false,
        }
    }

    /// What a refusal calls the ring. Only a field is written as GF(q).
    pub fn name(&self) -> String {
        let order = &self.order;
        match &self.irreducible {
            Some(irreducible) => format!("GF({order}) with irreducible={irreducible}"),
            None if order.extract().is_ok_and(|order| is_prime(order)) => format!("GF({order})"),
            None if self.is_modular => format!("the integers modulo {order}"),
            None => format!("another library's ring of {order} elements"),
        }
    }
}

fn equals(integer: &Object<'_>, word: u64) -> bool {
    integer.extract::<u64>().ok() == Some(word)
}

/// `robust_crt._foreign.converted.Converted`, whose docstring explains the fields.
#[derive(FromPyObject)]
pub struct Converted<'py> {
    kind: PyBackedStr,
    value: Object<'py>,
    pub ring: Option<DeclaredRing<'py>>,
    mask: Option<Object<'py>>,
    pub has_dtype: bool,
    pub tags: Option<Object<'py>>,
    sole_item: Option<(Object<'py>,)>,
}

impl<'py> Converted<'py> {
    /// Has Python convert `given`, as far as it is `wanted`.
    pub fn new(given: &Object<'py>, wanted: Wanted, name: Name<'_>) -> PyResult<Self> {
        static CONVERT: Import = Import::new("robust_crt._foreign", "convert");
        let Wanted { polynomials, collections, limit, .. } = wanted;
        let request = (given, name.to_string(), polynomials, collections, limit);
        call(CONVERT.get(given.py())?, request)?.extract()
    }

    pub fn value(&self) -> PyResult<Value<'py>> {
        Ok(match &*self.kind {
            "plain" => Value::recognise(&self.value)?.unwrap_or(Value::Other),
            "coefficients" => Value::Coefficients(self.value.clone()),
            "entropy" => Value::Entropy(self.value.clone()),
            "too long" => Value::TooLong,
            _ => Value::Other,
        })
    }

    pub fn sole_item(&self) -> Option<&Object<'py>> {
        let (item,) = self.sole_item.as_ref()?;
        Some(item)
    }

    pub fn mask(&self) -> Option<NdArray<'py>> {
        let mask = self.mask.as_ref()?;
        NdArray::new(mask.cast().ok()?)
    }
}
