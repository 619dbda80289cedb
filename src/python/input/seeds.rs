//! Seeds, and the generators that they start.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::argument::{Argument, Wanted};
use super::value::Value;
use crate::field::{Generator, seeded};
use crate::python::Object;
use crate::python::callback::{Import, call};

/// An integer of any size that is not negative: as given, drawn from a numpy source, or fresh.
pub struct Seed<'py>(pub Bound<'py, PyInt>);

impl<'py> Seed<'py> {
    pub fn new(py: Python<'py>, seed: Option<&Object<'py>>) -> PyResult<Self> {
        static URANDOM: Import = Import::new("os", "urandom");
        let Some(seed) = seed else {
            let fresh = u64::from_le_bytes(call(URANDOM.get(py)?, (8,))?.extract()?);
            return Ok(Self(PyInt::new(py, fresh)));
        };
        let argument = Argument::new(seed, Wanted::NUMBER, &"seed")?;
        let number = match &argument.value {
            Value::Entropy(draw) => call(draw, ())?.cast_into()?,
            _ => argument.integer(&"seed")?,
        };
        if number.lt(0)? {
            return Err(PyValueError::new_err("seed must not be negative"));
        }
        Ok(Self(number))
    }

    /// The 64 bits that stand for it.
    pub fn word(&self) -> PyResult<u64> {
        static DIGEST: Import = Import::new("robust_crt._foreign", "digest");
        self.0.extract().or_else(|_| call(DIGEST.get(self.0.py())?, (&self.0,))?.extract())
    }
}

pub fn generator<'py>(py: Python<'py>, seed: Option<&Object<'py>>) -> PyResult<Generator> {
    Ok(seeded(Seed::new(py, seed)?.word()?))
}
