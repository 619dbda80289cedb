//! numpy's rule for broadcasting shapes together.

use itertools::Itertools;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::wording::shape_text;
use crate::simd::Shape;

/// The shape to which all of `shapes` broadcast. A refusal calls their arrays `what`.
pub fn common_shape<'a>(
    shapes: impl Iterator<Item = &'a [usize]> + Clone,
    what: &str,
) -> PyResult<Shape> {
    let axes = shapes.clone().map(<[usize]>::len).max().unwrap_or(0);
    let mut common = Shape::from_elem(1, axes);
    for shape in shapes.clone() {
        // Shapes are aligned at their last axes, and a length of 1 stretches to any other.
        let trailing = &mut common[axes - shape.len()..];
        for (common_len, &len) in trailing.iter_mut().zip(shape) {
            if *common_len == 1 {
                *common_len = len;
            } else if len != 1 && len != *common_len {
                let listed = shapes.map(shape_text).join(", ");
                return Err(PyValueError::new_err(format!(
                    "{what} have shapes that do not broadcast together: {listed}"
                )));
            }
        }
    }
    Ok(common)
}

/// Whether an array of `shape` can be repeated to fill `target`.
pub fn broadcasts_to(shape: &[usize], target: &[usize]) -> bool {
    let Some(missing_axes) = target.len().checked_sub(shape.len()) else {
        return false;
    };
    let mut pairs = shape.iter().zip(&target[missing_axes..]);
    pairs.all(|(&len, &target_len)| len == 1 || len == target_len)
}
