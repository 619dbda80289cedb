//! A code's batches.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::options::{Few, Options, no_element};
use super::words::{Words, unfit_row};
use crate::crt::{Code, Mender, positions};
use crate::linear::{Array, Batch, Mending, Problem, RowFault, RowMap};
use crate::poly::Poly;
use crate::python::Object;
use crate::python::compute::compute_long;
use crate::python::input::{self, Rows, place};
use crate::python::ndarray::{NdArray, Writing};
use crate::python::stored::AnyCode;
use crate::simd::{Item, Shape, Strided};

pub fn encode<'py>(
    code: &AnyCode,
    messages: &Object<'py>,
    options: Options,
) -> PyResult<Bound<'py, PyTuple>> {
    let (py, range) = (messages.py(), either!(code, |code| code.range()));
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

/// What a batch is to do with the rows that are not simply right.
#[derive(Clone, Copy)]
pub enum Decoding {
    Raise,
    Flag,
    Correct { radius: usize },
}

/// The messages, and unless a failed row raises, which rows are valid, and if they are corrected,
/// which residues were wrong.
pub fn decode<'py>(
    code: &AnyCode,
    residues: &Object<'py>,
    lost: Option<&Object<'py>>,
    out: Option<&Object<'py>>,
    decoding: Decoding,
    options: Options,
) -> PyResult<(Object<'py>, Option<Object<'py>>, Option<Object<'py>>)> {
    let (py, range) = (residues.py(), either!(code, |code| code.range()));
    let words = Words::new(residues, code.degrees(), options.format, "residues")?;
    let each_residue: Shape = words.leading.iter().copied().chain([code.degrees().len()]).collect();
    let lost = lost.map(|lost| input::flags(lost, &each_residue, "lost")).transpose()?;
    let out = words.out(py, out, range, options)?;
    let radius = if let Decoding::Correct { radius } = decoding { Some(radius) } else { None };
    let flags = |wanted: bool, shape: &[usize]| {
        wanted.then(|| NdArray::empty(py, shape, Item::BOOL)).transpose()
    };
    let (valid, wrong) = (
        flags(!matches!(decoding, Decoding::Raise), &words.leading)?,
        flags(radius.is_some(), &each_residue)?,
    );
    {
        let inputs: Few<_> = words.present().map(|rows| Array::new(rows.view())).collect();
        let (present, rows) = (positions(&words.residues), words.leading.iter().product());
        let mut outputs = [(&out.target, out.target.write()?)];
        let mut writings = [
            valid.as_ref().map(NdArray::write).transpose()?,
            wrong.as_ref().map(NdArray::write).transpose()?,
        ];
        let [valid, wrong] =
            writings.each_mut().map(|writing| writing.as_mut().map(Writing::bytes));
        let batch = Batch {
            valid,
            wrong: wrong.unwrap_or_default(),
            ..options.batch(&inputs, &mut outputs, rows)
        };
        let lost = lost.as_ref().map(|lost| lost.broadcast(&each_residue));
        let outcome =
            compute_long(py, || either!(code, |code| run(code, batch, &present, lost, radius)))??;
        outcome.map_err(|fault| words.error(fault, code))?;
    }
    let [valid, wrong] = [valid, wrong].map(|flags| flags.map(|flags| flags.object().clone()));
    Ok((out.finish()?, valid, wrong))
}

fn run<P: Poly>(
    code: &Code<P>,
    batch: Batch<'_>,
    present: &[usize],
    lost: Option<Strided<'_>>,
    radius: Option<usize>,
) -> crate::Result<Result<(), RowFault>> {
    let (mender, moduli) = (Mender::new(code, present, radius), code.degrees().len());
    if !mender.reaches(present, 0)? {
        batch.refuse_all();
        return Ok(Ok(()));
    }
    if lost.is_none() && radius.is_none() {
        return code.with_decoder(present, batch.rows, |map| batch.run(map));
    }
    let batch = Batch {
        mending: Some(Mending { mender: &mender, positions: present, moduli, lost }),
        ..batch
    };
    mender.with_first_pass(batch.rows, |map| batch.run(map))
}

/// The products of two sets of residues, channel by channel. Where either is lost, so is the product.
pub fn multiply<'py>(
    code: &AnyCode,
    factors: [&Object<'py>; 2],
    options: Options,
) -> PyResult<Bound<'py, PyTuple>> {
    const NAMES: [&str; 2] = ["a", "b"];
    let (py, read) = (factors[0].py(), |i: usize| {
        Words::new(factors[i], code.degrees(), options.format, NAMES[i])
    });
    let (a, b) = (read(0)?, read(1)?);
    let leading =
        input::common_shape([&a.leading[..], &b.leading].into_iter(), "the rows of a and b")?;
    let (item, mut products) = (options.result_item(a.present().chain(b.present())), Few::new());
    for (j, pair) in a.residues.iter().zip(&b.residues).enumerate() {
        let (Some(left), Some(right)) = pair else {
            products.push(py.None().into_bound(py));
            continue;
        };
        let product = NdArray::empty(py, &options.shape(&leading, code.degrees()[j]), item)?;
        let inputs = [left, right].map(|rows| Array::new(rows.broadcast(&leading)));
        let mut outputs = [(&product, product.write()?)];
        let batch = options.batch(&inputs, &mut outputs, leading.iter().product());
        let outcome = compute_long(py, || {
            let run = |map: &dyn RowMap| batch.run(map);
            either!(code, |code| code.with_multiplier(j, run))
        })?;
        if let Err(RowFault::Input { input, row, problem }) = outcome {
            return Err(unfit_row(
                problem,
                &format_args!("{}[{j}]", NAMES[input]),
                row,
                &leading,
                code,
                j,
            ));
        }
        products.push(product.object().clone());
    }
    PyTuple::new(py, products)
}
