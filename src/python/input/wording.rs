//! The parts of refusals that several readers share.

use std::fmt::Display;

use itertools::Itertools;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::field::Field;
use crate::limits::MAX_DEGREE;
use crate::simd::Shape;

/// What messages call an argument. It is written out only if one is needed.
pub type Name<'a> = &'a dyn Display;

/// `name[i, j]`, or the bare name without indices.
pub fn indexed(name: Name<'_>, indices: &[usize]) -> String {
    if indices.is_empty() {
        return name.to_string();
    }
    format!("{name}[{}]", indices.iter().join(", "))
}

pub fn unravelled(mut index: usize, shape: &[usize]) -> Shape {
    let mut indices = Shape::from_slice(shape);
    for axis in indices.iter_mut().rev() {
        (*axis, index) = (index % *axis, index / *axis);
    }
    indices
}

/// `name[i, j]` for a flat index into an array of `shape`.
pub fn place(name: Name<'_>, index: usize, shape: &[usize]) -> String {
    indexed(name, &unravelled(index, shape))
}

pub(super) fn too_many_coefficients(name: Name<'_>) -> PyErr {
    PyValueError::new_err(format!(
        "{name} has too many coefficients: the degree limit is {MAX_DEGREE} (2^24)"
    ))
}

/// The refusal of an integer outside an extension field.
pub fn no_element(name: Name<'_>, field: Field) -> PyErr {
    PyValueError::new_err(format!(
        "{name} is out of range: the elements of {field} are 0 to {}, and there is nothing to reduce \
         other integers by",
        field.order() - 1
    ))
}

/// A float as Python prints it.
pub fn shown(value: f64) -> String {
    format!("{value:?}").replace("NaN", "nan")
}
