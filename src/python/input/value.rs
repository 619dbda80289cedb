//! The kinds of object that the bindings read by themselves.
//!
//! `python/input/mod.rs` defines the terms that the readers share.

use numpy::PyUntypedArray;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::python::Object;
use crate::python::classes::Polynomial;
use crate::python::ndarray::{NdArray, is_integer_scalar};
use crate::simd::Number;

/// What an argument is, or what another library's object was turned into.
pub enum Value<'py> {
    /// A polynomial of one of our classes.
    Ours(Bound<'py, Polynomial>),
    Text(Bound<'py, PyString>),
    /// `bytes` or a `bytearray`.
    Bytes(Object<'py>),
    /// An `int` of exactly that type, so that arithmetic on it runs no Python code.
    Integer(Bound<'py, PyInt>),
    Float {
        value: f64,
        /// The significant bits of the type that the float was given in.
        precision: u32,
    },
    List(PlainList<'py>),
    /// An array with at least one axis.
    Array(NdArray<'py>),
    /// Another library's polynomial, as a list or an array of ascending coefficients.
    Coefficients(Object<'py>),
    /// A function that draws an integer from one of numpy's sources of randomness.
    Entropy(Object<'py>),
    /// A collection with more items than its reader wanted, which was left alone.
    TooLong,
    /// `None`, or anything else that the reader did not want.
    Other,
}

impl<'py> Value<'py> {
    /// What `given` is, if that can be told without running Python code.
    ///
    /// Lists and arrays must have exactly their types. A subclass may have a mask or a field, so it
    /// counts as another library's object.
    pub(super) fn recognise(given: &Object<'py>) -> PyResult<Option<Self>> {
        let py = given.py();
        let value = if let Ok(integer) = given.cast_exact::<PyInt>() {
            Self::Integer(integer.clone())
        } else if let Ok(list) = given.cast_exact::<PyList>() {
            Self::List(PlainList::List(list.clone()))
        } else if let Ok(tuple) = given.cast_exact::<PyTuple>() {
            Self::List(PlainList::Tuple(tuple.clone()))
        } else if let Ok(ours) = given.cast::<Polynomial>() {
            Self::Ours(ours.clone())
        } else if let Ok(array) = given.cast_exact::<PyUntypedArray>() {
            match NdArray::new(array) {
                Some(array) if array.shape().is_empty() => Self::sole_item(&array)?,
                Some(array) => Self::Array(array),
                None => return Ok(None),
            }
        } else if let Ok(text) = given.cast::<PyString>() {
            Self::Text(text.clone())
        } else if let Ok(float) = given.cast::<PyFloat>() {
            Self::Float { value: float.value(), precision: f64::MANTISSA_DIGITS }
        } else if let Ok(truth) = given.cast::<PyBool>() {
            Self::Integer(PyInt::new(py, u8::from(truth.is_true())))
        } else if given.is_instance_of::<PyBytes>() || given.is_instance_of::<PyByteArray>() {
            Self::Bytes(given.clone())
        } else if given.is_none() {
            Self::Other
        } else if is_integer_scalar(given)
            && let Ok(integer) = given.extract::<i64>()
        {
            Self::Integer(PyInt::new(py, integer))
        } else {
            return Ok(None);
        };
        Ok(Some(value))
    }

    /// The number that an array without axes holds.
    fn sole_item(array: &NdArray<'py>) -> PyResult<Self> {
        debug_assert!(array.shape().is_empty());
        let py = array.object().py();
        let number = array.read()?.view().number(0);
        Ok(match number {
            Number::Signed(value) => Self::Integer(PyInt::new(py, value)),
            Number::Unsigned(value) => Self::Integer(PyInt::new(py, value)),
            Number::Float(value) => Self::Float { value, precision: array.item().precision() },
        })
    }
}

/// A list or a tuple of exactly that type, so that reading it runs no Python code.
pub enum PlainList<'py> {
    List(Bound<'py, PyList>),
    Tuple(Bound<'py, PyTuple>),
}

impl<'py> PlainList<'py> {
    pub fn object(&self) -> &Object<'py> {
        match self {
            Self::List(list) => list.as_any(),
            Self::Tuple(tuple) => tuple.as_any(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::List(list) => list.len(),
            Self::Tuple(tuple) => tuple.len(),
        }
    }

    /// The entry at `index`. Python code may have shortened a list since its length was taken.
    #[inline]
    pub fn get(&self, index: usize) -> PyResult<Object<'py>> {
        match self {
            Self::List(list) => list.get_item(index),
            Self::Tuple(tuple) => tuple.get_item(index),
        }
    }
}

/// The integer that a float with `precision` significant bits certainly stands for.
///
/// From 2^precision up there is none, since several integers round to the same float.
pub fn whole_number(value: f64, precision: u32) -> Option<i64> {
    debug_assert!(precision <= f64::MANTISSA_DIGITS);
    let integer = value as i64;
    let is_whole = integer as f64 == value;
    let is_certain = integer.unsigned_abs() < 1 << precision;
    (is_whole && is_certain).then_some(integer)
}
