//! Real moduli, read exactly.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::argument::{Argument, Wanted};
use crate::limits::MAX_PERIODS;
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::real::{EXACT_BITS, MAX_RATIO_BITS, Periods};

/// The moduli as integers, fractions or floats, and as the core takes them.
pub fn periods<'py>(moduli: &Object<'py>) -> PyResult<(Bound<'py, PyTuple>, Periods)> {
    static IN_UNITS: Import = Import::new("robust_crt._numbers", "in_units");
    let argument = Argument::new(moduli, Wanted::ENTRIES, &"moduli")?;
    let entries = argument.entries(MAX_PERIODS, &"moduli", "a list of numbers")?;
    let Some(entries) = entries.filter(|entries| entries.len() >= 2) else {
        return Err(PyValueError::new_err(format!(
            "moduli must hold 2 to {MAX_PERIODS} numbers, which is the limit"
        )));
    };
    let request = (entries.into_vec(), EXACT_BITS, MAX_RATIO_BITS);
    let (kept, given, unit, rounded): (_, Vec<(f64, i128)>, _, _) =
        call(IN_UNITS.get(moduli.py())?, request)?.extract()?;
    Ok((kept, Periods::new(&given, unit, rounded)))
}
