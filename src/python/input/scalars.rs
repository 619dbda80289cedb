//! Single integers and flags.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::argument::{Argument, Wanted};
use super::value::{Value, whole};
use super::wording::{Name, no_element};
use crate::field::Field;
use crate::limits::MAX_DEGREE;
use crate::python::Object;

impl<'py> Argument<'py> {
    pub fn is_number(&self) -> bool {
        matches!(self.value, Value::Integer(_) | Value::Float(..))
    }

    /// An integer of any size.
    pub fn integer(&self, name: Name<'_>) -> PyResult<Bound<'py, PyInt>> {
        self.refuse_masked(name)?;
        let integer = match self.value {
            Value::Integer(ref integer) => Some(integer.clone()),
            Value::Float(value, precision) => {
                whole(value, precision).map(|integer| PyInt::new(self.py(), integer))
            }
            _ => None,
        };
        integer.ok_or_else(|| self.wrong_type(name, "an integer"))
    }

    /// An integer, or another library's element, as an element of `field`.
    pub fn element(&self, field: Field, name: Name<'_>) -> PyResult<u64> {
        self.check_field(field, name)?;
        let integer = self.integer(name)?;
        if field.extension().is_none() {
            return integer.rem(field.order())?.extract();
        }
        integer
            .extract()
            .ok()
            .filter(|&element| element < field.order())
            .ok_or_else(|| no_element(name, field))
    }
}

pub fn integer<'py>(value: &Object<'py>, name: Name<'_>) -> PyResult<Bound<'py, PyInt>> {
    Argument::new(value, Wanted::NUMBER, name)?.integer(name)
}

pub fn signed(value: &Object<'_>, name: Name<'_>) -> PyResult<i64> {
    let too_large =
        |_| PyValueError::new_err(format!("{name} is far past its limit: it needs over 64 bits"));
    integer(value, name)?.extract().map_err(too_large)
}

pub fn at_least(value: &Object<'_>, least: i64, name: Name<'_>) -> PyResult<i64> {
    let found = signed(value, name)?;
    if found < least {
        return Err(PyValueError::new_err(format!("{name} must be at least {least}, not {found}")));
    }
    Ok(found)
}

/// A degree, where `least` is -1, or a length, where it is 0.
pub fn degree(value: &Object<'_>, least: i64, name: Name<'_>) -> PyResult<i64> {
    let found = at_least(value, least, name)?;
    if found - least - 1 > MAX_DEGREE as i64 {
        return Err(PyValueError::new_err(format!(
            "{name} is {found}, past the degree limit of {MAX_DEGREE} (2^24)"
        )));
    }
    Ok(found)
}

pub fn thread_count(threads: Option<&Object<'_>>) -> PyResult<Option<usize>> {
    threads.map(|threads| Ok(at_least(threads, 1, &"threads")? as usize)).transpose()
}

/// A truth value. Text is refused, since `"False"` would be true.
pub fn flag(value: &Object<'_>, name: Name<'_>) -> PyResult<bool> {
    let argument = Argument::new(value, Wanted::NUMBER, name)?;
    match &argument.value {
        Value::Integer(integer) => integer.is_truthy(),
        _ => Err(argument.wrong_type(name, "True or False")),
    }
}

/// The bytes of an integer that is not negative.
pub fn little_endian(integer: &Object<'_>) -> PyResult<Vec<u8>> {
    let bits: usize = integer.call_method0("bit_length")?.extract()?;
    integer.call_method1("to_bytes", (bits.div_ceil(8), "little"))?.extract()
}

pub fn descends(order: &str) -> PyResult<bool> {
    match order {
        "asc" | "desc" => Ok(order == "desc"),
        _ => Err(PyValueError::new_err(format!("order must be 'asc' or 'desc', not {order:?}"))),
    }
}

/// An argument whose default is not `None`, so that `None` can be told from its absence.
pub struct Given<'py>(pub Option<Object<'py>>);

impl<'py> FromPyObject<'_, 'py> for Given<'py> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(Some(value.to_owned())))
    }
}

impl Given<'_> {
    pub fn flag_or(&self, default: bool, name: Name<'_>) -> PyResult<bool> {
        self.0.as_ref().map_or(Ok(default), |value| flag(value, name))
    }
}
