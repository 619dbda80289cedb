//! Arrays with a flag for each residue of each row of a batch.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::argument::{Argument, Wanted};
use super::shapes::common_shape;
use super::value::Value;
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::Reading;
use crate::simd::Item;

/// A flag for each residue of each row, which must broadcast to `shape`.
pub fn flags<'py>(value: &Object<'py>, shape: &[usize], name: &str) -> PyResult<Reading<'py>> {
    static AS_ARRAY: Import = Import::new("numpy", "asarray");
    let mut argument = Argument::new(value, Wanted { polynomials: false, ..Wanted::BATCH }, &name)?;
    argument.refuse_masked(&name)?;
    if let Value::List(list) = &argument.value {
        argument = Argument::new(&call(AS_ARRAY.get(value.py())?, (list,))?, Wanted::BATCH, &name)?;
    }
    // Integers could as well be the indices of the residues.
    let array = match &argument.value {
        Value::Array(array) if array.item() == Item::BOOL => array,
        _ => {
            return Err(PyTypeError::new_err(format!(
                "{name} must be an array of bools, with one for each modulus on its last axis"
            )));
        }
    };
    let fits = common_shape([shape, array.shape()].into_iter(), name)
        .is_ok_and(|common| *common == *shape);
    if !fits || array.shape().last() != shape.last() {
        return Err(PyValueError::new_err(format!(
            "{name} has shape {:?}, but the rows and moduli make {shape:?}",
            array.shape()
        )));
    }
    array.read()
}
