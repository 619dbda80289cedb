//! What a call takes besides its rows, and the shapes and types of a batch's results.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use smallvec::SmallVec;

use crate::field::Field;
use crate::linear::{Array, ArrayMut, Batch};
use crate::python::Object;
use crate::python::input::{self, Given, Rows, place};
use crate::python::ndarray::{NdArray, Writing};
use crate::simd::{Item, RowFormat, Shape};

pub type Few<T> = SmallVec<[T; 4]>;

#[derive(Clone, Copy)]
pub struct Options {
    pub format: RowFormat,
    threads: Option<usize>,
}

impl Options {
    pub fn new(field: Field, packed: Given<'_>, threads: Option<&Object<'_>>) -> PyResult<Self> {
        let packed = packed.flag_or(false, &"packed")?;
        if packed && !field.is_binary() {
            let message = format!("packed=True is for GF(2), not {field}; leave it out");
            return Err(PyValueError::new_err(message));
        }
        Ok(Self { format: RowFormat { field, packed }, threads: input::thread_count(threads)? })
    }

    pub fn shape(self, leading: &[usize], width: usize) -> Shape {
        leading.iter().copied().chain([self.format.columns(width)]).collect()
    }

    pub fn result_item<'a, 'py: 'a>(self, inputs: impl IntoIterator<Item = &'a Rows<'py>>) -> Item {
        let kept =
            inputs.into_iter().filter_map(|rows| rows.array.as_ref().filter(|(_, kept)| *kept));
        input::result_item(kept.map(|(array, _)| array.item()), self.format)
    }

    pub fn batch<'a>(
        self,
        inputs: &'a [Array<'a>],
        outputs: &'a mut [(&NdArray<'_>, Writing<'_>)],
        rows: usize,
    ) -> Batch<'a> {
        let outputs = outputs.iter_mut().map(|(array, writing)| ArrayMut {
            bytes: writing.bytes(),
            item_bytes: array.item().bytes,
            columns: array.shape()[array.shape().len() - 1],
        });
        let Self { format, threads } = self;
        Batch {
            format,
            inputs,
            outputs: outputs.collect(),
            valid: None,
            mending: None,
            wrong: &mut [],
            rows,
            threads,
        }
    }
}

pub fn no_element(
    name: &dyn std::fmt::Display,
    row: usize,
    leading: &[usize],
    field: Field,
) -> PyErr {
    input::no_element(&format_args!("an item of {}", place(name, row, leading)), field)
}

/// The argument `radius`, which by default sets no limit.
pub fn read_radius(radius: Option<&Object<'_>>) -> PyResult<usize> {
    radius.map_or(Ok(usize::MAX), |radius| Ok(input::at_least(radius, 0, &"radius")? as usize))
}
