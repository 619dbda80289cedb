//! The kinds of object that the bindings read by themselves.

use numpy::PyUntypedArray;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::python::Object;
use crate::python::classes::Polynomial;
use crate::python::ndarray::{NdArray, is_integer_scalar};
use crate::simd::Number;

pub enum Value<'py> {
    Ours(Bound<'py, Polynomial>),
    Text(Bound<'py, PyString>),
    /// `bytes` or a `bytearray`.
    Bytes(Object<'py>),
    Integer(Bound<'py, PyInt>),
    /// A float, and the bits of precision that its type has.
    Float(f64, u32),
    /// A list or a tuple.
    List(Object<'py>),
    /// It has at least one axis.
    Array(NdArray<'py>),
    /// Another library's polynomial, as a list or an array of ascending coefficients.
    Coefficients(Object<'py>),
    /// A function that draws an integer from one of numpy's sources of randomness.
    Entropy(Object<'py>),
    /// More than `Wanted::limit` items, which were left alone.
    TooLong,
    Other,
}

impl<'py> Value<'py> {
    /// What `given` is, if that can be told without running Python code.
    pub(super) fn of(given: &Object<'py>) -> PyResult<Option<Self>> {
        let py = given.py();
        let value = if let Ok(integer) = given.cast_exact::<PyInt>() {
            Self::Integer(integer.clone())
        } else if given.is_exact_instance_of::<PyList>() || given.is_exact_instance_of::<PyTuple>()
        {
            Self::List(given.clone())
        } else if let Ok(ours) = given.cast::<Polynomial>() {
            Self::Ours(ours.clone())
        } else if let Ok(array) = given.cast_exact::<PyUntypedArray>() {
            return NdArray::new(array).map(Self::of_array).transpose();
        } else if let Ok(text) = given.cast::<PyString>() {
            Self::Text(text.clone())
        } else if let Ok(float) = given.cast::<PyFloat>() {
            Self::Float(float.value(), f64::MANTISSA_DIGITS)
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

    fn of_array(array: NdArray<'py>) -> PyResult<Self> {
        if !array.shape().is_empty() {
            return Ok(Self::Array(array));
        }
        let py = array.object().py();
        Ok(match array.read()?.view().number(0) {
            Number::Signed(value) => Self::Integer(PyInt::new(py, value)),
            Number::Unsigned(value) => Self::Integer(PyInt::new(py, value)),
            Number::Float(value) => Self::Float(value, array.item().precision()),
        })
    }
}

/// The integer that a float with `precision` bits certainly stands for. From 2^precision up, it no
/// longer tells neighbours apart.
pub fn whole(value: f64, precision: u32) -> Option<i64> {
    let integer = value as i64;
    (integer as f64 == value && integer.unsigned_abs() < 1 << precision).then_some(integer)
}
