//! Seeds, and the generators that they start.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::argument::Argument;
use super::foreign::Wanted;
use super::value::Value;
use crate::field::{Generator, seeded};
use crate::python::Object;
use crate::python::callback::{Import, call};

/// An integer of any size that is not negative.
pub struct Seed<'py>(pub Bound<'py, PyInt>);

impl<'py> Seed<'py> {
    /// The integer that is given, one drawn from a source of numpy's, or for `None` a fresh one.
    pub fn new(py: Python<'py>, seed: Option<&Object<'py>>) -> PyResult<Self> {
        let Some(seed) = seed else {
            return Self::fresh(py);
        };
        let argument = Argument::new(seed, Wanted::NUMBER, &"seed")?;
        let integer = match &argument.value {
            Value::Entropy(draw) => call(draw, ())?.cast_into()?,
            _ => argument.integer(&"seed")?,
        };
        if integer.lt(0)? {
            return Err(PyValueError::new_err("seed must not be negative"));
        }
        Ok(Self(integer))
    }

    /// A seed from the operating system's randomness.
    fn fresh(py: Python<'py>) -> PyResult<Self> {
        static URANDOM: Import = Import::new("os", "urandom");
        let bytes = call(URANDOM.get(py)?, (size_of::<u64>(),))?.extract()?;
        Ok(Self(PyInt::new(py, u64::from_le_bytes(bytes))))
    }

    /// The 64 bits that stand for the seed: the seed itself if it fits, and otherwise its hash.
    pub fn word(&self) -> PyResult<u64> {
        static DIGEST: Import = Import::new("robust_crt._foreign", "digest");
        let Self(integer) = self;
        match integer.extract() {
            Ok(word) => Ok(word),
            Err(_) => call(DIGEST.get(integer.py())?, (integer,))?.extract(),
        }
    }
}

/// The generator that the argument `seed` starts.
pub fn generator<'py>(py: Python<'py>, seed: Option<&Object<'py>>) -> PyResult<Generator> {
    let word = Seed::new(py, seed)?.word()?;
    Ok(seeded(word))
}
