//! Borrowing the arrays that `robust_crt._batch` has prepared, for a run without the GIL.

use numpy::{PyArray1, PyArrayMethods, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::compute::compute_long;
use crate::linear::{Array, ArrayMut, Layout, RowFault, RowMap, run_batch};

/// The bytes of an aligned C-contiguous array, and the fields of its [`Layout`].
#[derive(FromPyObject)]
pub struct Rows<'py>(Bound<'py, PyArray1<u8>>, usize, bool, usize, bool);

/// The row that stopped a batch, after the input that overflowed or `None` for a failed check.
pub type Fault = (Option<usize>, usize);

type Outcome = Result<(), RowFault>;

impl<'py> Rows<'py> {
    fn layout(&self) -> Layout {
        let &Self(_, item_bytes, signed, columns, packed) = self;
        Layout { item_bytes, signed, columns, packed }
    }

    fn borrow_mut(&self) -> PyResult<PyReadwriteArray1<'py, u8>> {
        self.0.try_readwrite().map_err(in_use)
    }
}

fn in_use(_: numpy::BorrowError) -> PyErr {
    PyValueError::new_err(
        "an array is both written and used by running calls; give each thread its own out",
    )
}

/// Runs the map that `with_map` passes to its argument.
pub fn run(
    py: Python<'_>,
    inputs: &[Rows<'_>],
    outputs: &[Rows<'_>],
    valid: Option<Rows<'_>>,
    rows: usize,
    threads: Option<usize>,
    with_map: impl FnOnce(Box<dyn FnOnce(&dyn RowMap) -> Outcome + '_>) -> crate::Result<Outcome> + Send,
) -> PyResult<Option<Fault>> {
    let reading = inputs.iter().map(|rows| rows.0.try_readonly().map_err(in_use));
    let reading = reading.collect::<PyResult<Vec<_>>>()?;
    let mut writing = outputs.iter().map(Rows::borrow_mut).collect::<PyResult<Vec<_>>>()?;
    let mut flags = valid.as_ref().map(Rows::borrow_mut).transpose()?;

    let mut sources = Vec::new();
    for (array, rows) in reading.iter().zip(inputs) {
        sources.push(Array { bytes: array.as_slice()?, layout: rows.layout() });
    }
    let mut targets = Vec::new();
    for (array, rows) in writing.iter_mut().zip(outputs) {
        targets.push(ArrayMut { bytes: array.as_slice_mut()?, layout: rows.layout() });
    }
    let flags = flags.as_mut().map(|flags| flags.as_slice_mut()).transpose()?;

    let outcome = compute_long(py, || {
        with_map(Box::new(|map| run_batch(map, &sources, targets, flags, rows, threads)))
    })??;
    Ok(outcome.err().map(|fault| match fault {
        RowFault::Overflow { input, row } => (Some(input), row),
        RowFault::FailedCheck { row } => (None, row),
    }))
}
