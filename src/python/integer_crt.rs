//! The exact Chinese remainder theorem on Python's own integers.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::Object;
use super::callback::{Import, call};
use super::input::{self, Argument, Value, Wanted};
use crate::Error;

/// Whether every one of `moduli` is an integer, and none an element of some library's field.
pub fn are_integers(moduli: &[Object<'_>]) -> PyResult<bool> {
    for modulus in moduli {
        let argument = Argument::new(modulus, Wanted::NUMBER, &"moduli")?;
        if !matches!(argument.value, Value::Integer(_) | Value::Float { .. })
            || argument.declared.is_some()
        {
            return Ok(false);
        }
    }
    Ok(!moduli.is_empty())
}

fn gcd<'py>(a: &Object<'py>, b: &Object<'py>) -> PyResult<Object<'py>> {
    static GCD: Import = Import::new("math", "gcd");
    call(GCD.get(a.py())?, (a, b))
}

fn integers<'py>(entries: &[Object<'py>], name: &str) -> PyResult<Vec<Object<'py>>> {
    let read =
        |(j, entry)| input::integer(entry, &format_args!("{name}[{j}]")).map(Bound::into_any);
    entries.iter().enumerate().map(read).collect()
}

/// The least integer, not negative, that is congruent to each residue.
pub fn solve<'py>(residues: &Object<'py>, moduli: &[Object<'py>]) -> PyResult<Object<'py>> {
    let (py, given) = (residues.py(), Argument::new(residues, Wanted::ENTRIES, &"residues")?);
    let (moduli, residues) =
        (integers(moduli, "moduli")?, integers(&input::entries(&given, &"residues")?, "residues")?);
    if residues.len() != moduli.len() {
        return Err(Error::ResidueCount { expected: moduli.len(), found: residues.len() }.into());
    }
    let (mut value, mut lcm) = (PyInt::new(py, 0).into_any(), PyInt::new(py, 1).into_any());
    for (second, (residue, modulus)) in residues.iter().zip(&moduli).enumerate() {
        py.check_signals()?;
        if modulus.le(0)? {
            return Err(PyValueError::new_err(format!("moduli[{second}] must be positive")));
        }
        let (common, gap) = (gcd(&lcm, modulus)?, residue.sub(&value)?.rem(modulus)?);
        if gap.rem(&common)?.is_truthy()? {
            for first in 0..second {
                if residue.sub(&residues[first])?.rem(gcd(&moduli[first], modulus)?)?.is_truthy()? {
                    return Err(Error::NoSolution { first, second }.into());
                }
            }
        }
        let extra = modulus.floor_div(&common)?;
        let inverse = lcm.floor_div(&common)?.rem(&extra)?.pow(-1, &extra)?;
        value = value.add(gap.floor_div(&common)?.mul(inverse)?.rem(&extra)?.mul(&lcm)?)?;
        lcm = lcm.mul(extra)?;
    }
    Ok(value)
}
