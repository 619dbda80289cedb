//! The residue arrays of a batch, and the messages for rows at fault.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::options::{Few, Options, no_element};
use crate::crt::positions;
use crate::linear::{Problem, RowFault};
use crate::python::Object;
use crate::python::errors::InconsistentResiduesError;
use crate::python::input::{self, Out, Rows, place};
use crate::python::stored::AnyCode;
use crate::simd::{RowFormat, Shape};

/// The arrays of a batch of words, with `None` for those that are lost.
pub struct Words<'py> {
    pub residues: Few<Option<Rows<'py>>>,
    /// The shape that the arrays share, less their columns.
    pub leading: Shape,
}

impl<'py> Words<'py> {
    pub fn new(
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

    pub fn present(&self) -> impl Iterator<Item = &Rows<'py>> {
        self.residues.iter().flatten()
    }

    pub fn out(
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

    pub fn error(&self, fault: RowFault, code: &AnyCode) -> PyErr {
        match fault {
            RowFault::Refused { error, .. } => (*error).into(),
            RowFault::FailedCheck { row } => {
                let row = if self.leading.len() > 1 {
                    place(&"", row, &self.leading)
                } else {
                    row.to_string()
                };
                InconsistentResiduesError::new_err(format!(
                    "row {row} fails a check: no message in range explains it with errors of degree \
                     at most max_error_degree, or it has lost too many residues; pass return_valid=True to flag such rows instead"
                ))
            }
            RowFault::Input { input, row, problem } => {
                let j = positions(&self.residues)[input];
                unfit_row(problem, &format_args!("residues[{j}]"), row, &self.leading, code, j)
            }
        }
    }
}

/// The refusal of a row of the residues at `position`.
pub fn unfit_row(
    problem: Problem,
    name: &dyn std::fmt::Display,
    row: usize,
    leading: &[usize],
    code: &AnyCode,
    position: usize,
) -> PyErr {
    if problem == Problem::NoElement {
        return no_element(name, row, leading, code.field());
    }
    PyValueError::new_err(format!(
        "{} has degree {} or more, so it is not below its modulus; check that the residues are in \
         the order of the moduli",
        place(name, row, leading),
        code.degrees()[position]
    ))
}
