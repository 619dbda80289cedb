//! A code's batches: their shapes, their results, and the messages for rows at fault.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use smallvec::SmallVec;

use crate::crt::positions;
use crate::field::Field;
use crate::linear::{Array, ArrayMut, Batch, Problem, RowFault, RowMap};
use crate::python::Object;
use crate::python::compute::compute_long;
use crate::python::errors::InconsistentResiduesError;
use crate::python::input::{self, Given, Out, Rows, place};
use crate::python::ndarray::{NdArray, Writing};
use crate::python::stored::AnyCode;
use crate::simd::{Item, RowFormat, Shape};

type Few<T> = SmallVec<[T; 4]>;

/// What every batch takes besides its rows.
#[derive(Clone, Copy)]
pub struct Options {
    format: RowFormat,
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

    fn shape(self, leading: &[usize], width: usize) -> Shape {
        leading.iter().copied().chain([self.format.columns(width)]).collect()
    }

    fn result_item<'a, 'py: 'a>(self, inputs: impl IntoIterator<Item = &'a Rows<'py>>) -> Item {
        let kept =
            inputs.into_iter().filter_map(|rows| rows.array.as_ref().filter(|(_, kept)| *kept));
        input::result_item(kept.map(|(array, _)| array.item()), self.format)
    }

    fn batch<'a>(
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
        Batch { format, inputs, outputs: outputs.collect(), valid: None, rows, threads }
    }
}

fn no_element(name: &dyn std::fmt::Display, row: usize, leading: &[usize], field: Field) -> PyErr {
    input::no_element(&format_args!("an item of {}", place(name, row, leading)), field)
}

pub fn encode<'py>(
    code: &AnyCode,
    messages: &Object<'py>,
    options: Options,
) -> PyResult<Bound<'py, PyTuple>> {
    let (py, range) = (messages.py(), either!(code, |code| code.bounds().range));
    let messages = Rows::new(messages, options.format, range, &"messages")?;
    let (leading, item) = (messages.leading(), options.result_item([&messages]));
    let mut residues = Few::new();
    for &degree in code.degrees() {
        residues.push(NdArray::empty(py, &options.shape(leading, degree), item)?);
    }
    let mut outputs = Few::new();
    for array in &residues {
        outputs.push((array, array.write()?));
    }
    let view = messages.view();
    let holds_bytes = view.item() == Item::BYTE && !options.format.packed;
    let (inputs, rows) = ([Array::new(view).watched(holds_bytes)], leading.iter().product());
    let batch = options.batch(&inputs, &mut outputs, rows);
    let outcome = compute_long(py, || {
        let run = |map: &dyn RowMap| batch.run(map);
        either!(code, |code| code.with_encoder(range, rows, run))
    })?;
    if let Err(RowFault::Input { row, problem: Problem::NoElement, .. }) = outcome {
        return Err(no_element(&"messages", row, leading, options.format.field));
    }
    if let Err(fault) = outcome {
        return Err(PyValueError::new_err(format!(
            "{} has degree {range} or more, but must be below dynamic_range={range}; coefficients \
             ascend",
            place(&"messages", fault.row(), leading)
        )));
    }
    if inputs[0].was_reduced() {
        input::warn_of_bytes(py, options.format.field, &"messages")?;
    }
    PyTuple::new(py, residues.iter().map(NdArray::object))
}

/// The arrays of a batch of words, with `None` for those that are lost.
struct Words<'py> {
    residues: Few<Option<Rows<'py>>>,
    /// The shape that the arrays share, less their columns.
    leading: Shape,
}

impl<'py> Words<'py> {
    fn new(
        residues: &Object<'py>,
        degrees: &[usize],
        format: RowFormat,
        name: &str,
    ) -> PyResult<Self> {
        let refuse = |message: String| Err(PyValueError::new_err(message));
        let given = input::word(residues, format.field, &name)?;
        if given.len() != degrees.len() {
            return refuse(format!(
                "{name} has {} entries for {} moduli; give one array for each, in order",
                given.len(),
                degrees.len()
            ));
        }
        let (mut residues, mut first) = (Few::new(), None);
        for (j, (entry, &degree)) in given.iter().zip(degrees).enumerate() {
            if entry.is_none() {
                residues.push(None);
                continue;
            }
            let rows = Rows::new(entry, format, degree, &format_args!("{name}[{j}]"))?;
            if rows.columns() < format.columns(degree) {
                return refuse(format!(
                    "{name}[{j}] has {} columns, but its modulus of degree {degree} needs {}; pad it \
                     with zeros, or check that the residues are in the order of the moduli",
                    rows.columns(),
                    format.columns(degree)
                ));
            }
            let (i, leading) = first.get_or_insert_with(|| (j, Shape::from_slice(rows.leading())));
            if rows.leading() != &leading[..] {
                return refuse(format!(
                    "{name}[{j}] has rows of shape {:?}, but {name}[{i}] has {leading:?}; give every \
                     modulus the same rows",
                    rows.leading()
                ));
            }
            residues.push(Some(rows));
        }
        match first {
            Some((_, leading)) => Ok(Self { residues, leading }),
            None => refuse(
                "every residue is None, and nothing can be reconstructed from nothing".into(),
            ),
        }
    }

    fn present(&self) -> impl Iterator<Item = &Rows<'py>> {
        self.residues.iter().flatten()
    }

    fn out(
        &self,
        py: Python<'py>,
        out: Option<&Object<'py>>,
        width: usize,
        options: Options,
    ) -> PyResult<Out<'py>> {
        let shape = options.shape(&self.leading, width);
        let Some(out) = out else {
            return Out::fresh(py, &shape, options.result_item(self.present()));
        };
        let inputs: Few<_> =
            self.present().flat_map(|rows| &rows.array).map(|(array, _)| array).collect();
        Out::for_rows(out, &shape, options.format, &inputs)
    }

    fn error(&self, fault: RowFault, code: &AnyCode) -> PyErr {
        match fault {
            RowFault::FailedCheck { row } => {
                let row = if self.leading.len() > 1 {
                    place(&"", row, &self.leading)
                } else {
                    row.to_string()
                };
                InconsistentResiduesError::new_err(format!(
                    "row {row} fails a check: no message in range explains it with errors of degree \
                     at most max_error_degree; pass return_valid=True to flag such rows instead"
                ))
            }
            RowFault::Input { input, row, problem: Problem::NoElement } => no_element(
                &format_args!("residues[{}]", positions(&self.residues)[input]),
                row,
                &self.leading,
                code.field(),
            ),
            RowFault::Input { input, row, .. } => {
                let j = positions(&self.residues)[input];
                PyValueError::new_err(format!(
                    "{} has degree {} or more, so it is not below its modulus; check that the \
                     residues are in the order of the moduli",
                    place(&format_args!("residues[{j}]"), row, &self.leading),
                    code.degrees()[j]
                ))
            }
        }
    }
}

pub fn reconstruct<'py>(
    code: &AnyCode,
    residues: &Object<'py>,
    out: Option<&Object<'py>>,
    return_valid: bool,
    options: Options,
) -> PyResult<Object<'py>> {
    let (py, range) = (residues.py(), either!(code, |code| code.bounds().range));
    let words = Words::new(residues, code.degrees(), options.format, "residues")?;
    let out = words.out(py, out, range, options)?;
    let valid = return_valid.then(|| NdArray::empty(py, &words.leading, Item::BOOL)).transpose()?;
    {
        let inputs: Few<_> = words.present().map(|rows| Array::new(rows.view())).collect();
        let (present, rows) = (positions(&words.residues), words.leading.iter().product());
        let mut outputs = [(&out.target, out.target.write()?)];
        let mut flags = valid.as_ref().map(NdArray::write).transpose()?;
        let valid = flags.as_mut().map(Writing::bytes);
        let batch = Batch { valid, ..options.batch(&inputs, &mut outputs, rows) };
        let outcome = compute_long(py, || {
            let run = |map: &dyn RowMap| batch.run(map);
            either!(code, |code| code.with_decoder(&present, rows, run))
        })??;
        outcome.map_err(|fault| words.error(fault, code))?;
    }
    match valid {
        Some(valid) => (out.finish()?, valid.object()).into_bound_py_any(py),
        None => out.finish(),
    }
}
