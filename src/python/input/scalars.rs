//! Single integers, field elements and flags.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::argument::Argument;
use super::foreign::Wanted;
use super::value::{Value, whole_number};
use super::wording::{Name, float_text, no_element};
use crate::field::Field;
use crate::limits::MAX_DEGREE;
use crate::python::Object;
use crate::python::compute::allocating;
use crate::work::memory;

impl<'py> Argument<'py> {
    /// An integer of any size. A whole float counts as one.
    pub fn integer(&self, name: Name<'_>) -> PyResult<Bound<'py, PyInt>> {
        self.refuse_masked(name)?;
        if let Value::Integer(integer) = &self.value {
            return Ok(integer.clone());
        }
        if let Value::Float { value, precision } = self.value
            && let Some(integer) = whole_number(value, precision)
        {
            return Ok(PyInt::new(self.py(), integer));
        }
        Err(self.wrong_type(name, "an integer"))
    }

    /// An integer, or another library's element, as an element of `field`.
    ///
    /// A prime field reduces any integer. An extension field takes only those below its order.
    pub fn element(&self, field: Field, name: Name<'_>) -> PyResult<u64> {
        self.check_field(field, name)?;
        let integer = self.integer(name)?;
        if field.extension().is_none() {
            return integer.rem(field.order())?.extract();
        }
        match integer.extract::<u64>() {
            Ok(element) if element < field.order() => Ok(element),
            _ => Err(no_element(name, field)),
        }
    }
}

/// An integer of any size.
pub fn integer<'py>(value: &Object<'py>, name: Name<'_>) -> PyResult<Bound<'py, PyInt>> {
    Argument::new(value, Wanted::NUMBER, name)?.integer(name)
}

/// An integer that fits in 64 bits with its sign.
pub fn signed(value: &Object<'_>, name: Name<'_>) -> PyResult<i64> {
    let Ok(found) = integer(value, name)?.extract() else {
        return Err(PyValueError::new_err(format!(
            "{name} is far past its limit: it needs over 64 bits"
        )));
    };
    Ok(found)
}

/// An integer of `least` or more.
pub fn at_least(value: &Object<'_>, least: i64, name: Name<'_>) -> PyResult<i64> {
    let found = signed(value, name)?;
    if found < least {
        return Err(PyValueError::new_err(format!("{name} must be at least {least}, not {found}")));
    }
    Ok(found)
}

/// The degree of a polynomial, within the degree limit. The zero polynomial has the degree -1.
pub fn degree(value: &Object<'_>, name: Name<'_>) -> PyResult<i64> {
    let found = at_least(value, -1, name)?;
    if found > MAX_DEGREE as i64 {
        return Err(past_degree_limit(name, found));
    }
    Ok(found)
}

/// The number of coefficients of a polynomial whose degree is within the limit.
pub fn length(value: &Object<'_>, name: Name<'_>) -> PyResult<usize> {
    let found = at_least(value, 0, name)?;
    if found - 1 > MAX_DEGREE as i64 {
        return Err(past_degree_limit(name, found));
    }
    Ok(found as usize)
}

fn past_degree_limit(name: Name<'_>, found: i64) -> PyErr {
    PyValueError::new_err(format!(
        "{name} is {found}, past the degree limit of {MAX_DEGREE} (2^24)"
    ))
}

/// The argument `threads`. With `None`, the core chooses.
pub fn thread_count(threads: Option<&Object<'_>>) -> PyResult<Option<usize>> {
    let Some(threads) = threads else {
        return Ok(None);
    };
    let count = at_least(threads, 1, &"threads")?;
    Ok(Some(count as usize))
}

/// A truth value, which may be any integer, as in `options & 4`. Text is refused, since `"False"`
/// would be true.
pub fn flag(value: &Object<'_>, name: Name<'_>) -> PyResult<bool> {
    let argument = Argument::new(value, Wanted::NUMBER, name)?;
    argument.refuse_masked(name)?;
    match &argument.value {
        Value::Integer(integer) => integer.is_truthy(),
        _ => Err(argument.wrong_type(name, "True or False")),
    }
}

/// A truth value whose name could be taken for that of a size. So any number but 0 and 1 is
/// refused, with `advice`.
pub fn strict_flag(value: &Object<'_>, name: Name<'_>, advice: &str) -> PyResult<bool> {
    let argument = Argument::new(value, Wanted::NUMBER, name)?;
    argument.refuse_masked(name)?;
    let refusal = |shown: &str| format!("{name} must be True or False, not {shown}{advice}");
    match &argument.value {
        Value::Integer(integer) => match integer.extract::<i64>() {
            Ok(0) => Ok(false),
            Ok(1) => Ok(true),
            Ok(other) => Err(PyValueError::new_err(refusal(&other.to_string()))),
            Err(_) => Err(PyValueError::new_err(refusal("a long integer"))),
        },
        Value::Float { value, .. } => Err(PyTypeError::new_err(refusal(&float_text(*value)))),
        _ => Err(argument.wrong_type(name, "True or False")),
    }
}

/// The bytes of an integer that is not negative, lowest first and without zeros at the end.
pub fn little_endian(integer: &Object<'_>) -> PyResult<Vec<u8>> {
    let bits: usize = integer.call_method0("bit_length")?.extract()?;
    let bytes = integer.call_method1("to_bytes", (bits.div_ceil(8), "little"))?;
    let bytes: &[u8] = bytes.extract()?;
    allocating(|| memory::copy_of(bytes))
}

/// An argument whose default is not `None`, so that Python's `None` can be told from its absence.
pub struct Given<'py>(pub Option<Object<'py>>);

impl<'py> FromPyObject<'_, 'py> for Given<'py> {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(Some(value.to_owned())))
    }
}

impl Given<'_> {
    /// A truth value, or `default` if the argument is absent.
    pub fn flag_or(&self, default: bool, name: Name<'_>) -> PyResult<bool> {
        match &self.0 {
            Some(value) => flag(value, name),
            None => Ok(default),
        }
    }
}
