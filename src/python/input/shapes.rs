//! numpy's rule for broadcasting shapes together.

use itertools::Itertools;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::simd::Shape;

/// The shape to which all of `arrays` broadcast.
pub fn common_shape<'a>(
    arrays: impl Iterator<Item = &'a [usize]> + Clone,
    what: &str,
) -> PyResult<Shape> {
    let mut shape = Shape::from_elem(1, arrays.clone().map(<[usize]>::len).max().unwrap_or(0));
    for own in arrays.clone() {
        for (len, &other) in shape.iter_mut().rev().zip(own.iter().rev()) {
            if *len != 1 && other != 1 && *len != other {
                let mut shapes = arrays.map(|shape| format!("({})", shape.iter().join(", ")));
                return Err(PyValueError::new_err(format!(
                    "{what} have shapes that do not broadcast together: {}",
                    shapes.join(", ")
                )));
            }
            *len = if other == 1 { *len } else { other };
        }
    }
    Ok(shape)
}
