//! The parts of refusals that several readers share.
//!
//! `python/input/mod.rs` defines the terms that the readers share.

use std::fmt::{self, Display};

use itertools::Itertools;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::field::Field;
use crate::limits::MAX_DEGREE;
use crate::simd::Shape;

/// What a refusal or a warning calls an argument. It is written out only if one is needed.
pub type Name<'a> = &'a dyn Display;

/// A part of an argument. It is written as `name[i, j]`, or without indices as the bare name.
pub struct IndexedName<'a> {
    pub name: Name<'a>,
    pub indices: &'a [usize],
}

impl Display for IndexedName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.indices.is_empty() {
            return write!(f, "{}", self.name);
        }
        write!(f, "{}[{}]", self.name, self.indices.iter().format(", "))
    }
}

/// The index along each axis of the item at `flat_index`, in C order, of an array of `shape`.
pub fn unravel(flat_index: usize, shape: &[usize]) -> Shape {
    let mut indices = Shape::from_elem(0, shape.len());
    let mut rest = flat_index;
    for axis in (0..shape.len()).rev() {
        indices[axis] = rest % shape[axis];
        rest /= shape[axis];
    }
    indices
}

/// `name[i, j]` for the item at `flat_index` of an array of `shape`.
pub fn place(name: Name<'_>, flat_index: usize, shape: &[usize]) -> String {
    IndexedName { name, indices: &unravel(flat_index, shape) }.to_string()
}

/// A shape in parentheses, such as `(2, 3)`.
pub fn shape_text(shape: &[usize]) -> String {
    format!("({})", shape.iter().format(", "))
}

/// A float with its point, and with Python's spelling of `nan`.
pub fn float_text(value: f64) -> String {
    format!("{value:?}").replace("NaN", "nan")
}

/// The refusal of a polynomial that is past the degree limit.
pub fn too_many_coefficients(name: Name<'_>) -> PyErr {
    PyValueError::new_err(format!(
        "{name} has too many coefficients: the degree limit is {MAX_DEGREE} (2^24)"
    ))
}

/// The refusal of an integer outside an extension field.
pub fn no_element(name: Name<'_>, field: Field) -> PyErr {
    let highest = field.order() - 1;
    PyValueError::new_err(format!(
        "{name} is out of range: the elements of {field} are 0 to {highest}, and there is nothing \
         to reduce other integers by"
    ))
}
