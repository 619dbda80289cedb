//! Reading the residue arrays of a batch.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::options::{BatchOptions, PerModulus};
use crate::python::Object;
use crate::python::input::{self, Out, Rows};
use crate::simd::{RowFormat, Shape};

/// The arrays of a batch of words, with `None` for those that are lost.
pub struct Words<'py> {
    pub residues: PerModulus<Option<Rows<'py>>>,
    /// The shape that the arrays share, less their columns.
    pub leading: Shape,
}

impl<'py> Words<'py> {
    /// Reads the argument called `name`, which has an entry for each of the moduli of these
    /// `degrees`.
    pub fn new(
        argument: &Object<'py>,
        degrees: &[usize],
        format: RowFormat,
        name: &str,
    ) -> PyResult<Self> {
        let entries = input::word(argument, format.field, &name)?;
        if entries.len() != degrees.len() {
            return Err(PyValueError::new_err(format!(
                "{name} has {} entries for {} moduli; give one array for each, in order",
                entries.len(),
                degrees.len()
            )));
        }

        let mut residues = PerModulus::new();
        // The position of the first array, and the shape of its rows, which the others must have
        // too.
        let mut first: Option<(usize, Shape)> = None;
        for (j, (entry, &degree)) in entries.iter().zip(degrees).enumerate() {
            if entry.is_none() {
                residues.push(None);
                continue;
            }
            let rows = read_residues(entry, degree, format, &format_args!("{name}[{j}]"))?;
            let (i, leading) = first.get_or_insert_with(|| (j, Shape::from_slice(rows.leading())));
            if rows.leading() != &leading[..] {
                return Err(PyValueError::new_err(format!(
                    "{name}[{j}] has rows of shape {:?}, but {name}[{i}] has {leading:?}; give every \
                     modulus the same rows",
                    rows.leading()
                )));
            }
            residues.push(Some(rows));
        }

        match first {
            Some((_, leading)) => Ok(Self { residues, leading }),
            None => Err(PyValueError::new_err(
                "every residue is None, and nothing can be reconstructed from nothing",
            )),
        }
    }

    /// The arrays that are not lost.
    pub fn present(&self) -> impl Iterator<Item = &Rows<'py>> {
        self.residues.iter().flatten()
    }

    /// Where results of `width` coefficients go: to the caller's `out`, or else to a new array.
    pub fn out(
        &self,
        py: Python<'py>,
        out: Option<&Object<'py>>,
        width: usize,
        options: BatchOptions,
    ) -> PyResult<Out<'py>> {
        let shape = options.shape(&self.leading, width);
        let Some(out) = out else {
            return Out::fresh(py, &shape, options.result_item(self.present()));
        };
        // The caller's `out` may overlap the inputs that are read in place.
        let inputs: PerModulus<_> = self.present().filter_map(|rows| rows.array.as_ref()).collect();
        Out::for_rows(out, &shape, options.format, &inputs)
    }
}

/// Reads the array for a modulus of this `degree`.
fn read_residues<'py>(
    entry: &Object<'py>,
    degree: usize,
    format: RowFormat,
    name: &dyn std::fmt::Display,
) -> PyResult<Rows<'py>> {
    let rows = Rows::new(entry, format, degree, name)?;
    let needed = format.columns(degree);
    if rows.columns() < needed {
        return Err(PyValueError::new_err(format!(
            "{name} has {} columns, but its modulus of degree {degree} needs {needed}; pad it with \
             zeros, or check that the residues are in the order of the moduli",
            rows.columns()
        )));
    }
    Ok(rows)
}
