//! The residues and sigmas of one call, read from Python and checked.

use std::f64::consts::TAU;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::python::Object;
use crate::python::input::{self, Given, Numbers};
use crate::python::ndarray::NdArray;
use crate::real::{Column, Measurements, check_sigma};
use crate::simd::Shape;

/// The arguments that `reconstruct` and `candidates` share. It keeps their arrays alive while the
/// core reads them as [`Measurements`].
pub struct MeasuredArguments<'py> {
    /// A number or an array for each modulus.
    residues: Vec<Numbers<'py>>,
    /// A number or an array for each modulus, or none if no sigma was given.
    sigmas: Vec<Numbers<'py>>,
    /// The length that a residue of 1 stands for, for each modulus.
    scales: Vec<f64>,
    threads: Option<usize>,
    /// The shape to which all residues and sigmas broadcast.
    pub shape: Shape,
}

impl<'py> MeasuredArguments<'py> {
    pub fn new(
        moduli: &[f64],
        residues: &Object<'py>,
        sigma: Option<&Object<'py>>,
        radians: Given<'py>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Self> {
        let scales = if radians.flag_or(false, &"radians")? {
            moduli.iter().map(|modulus| modulus / TAU).collect()
        } else {
            vec![1.0; moduli.len()]
        };
        let threads = input::thread_count(threads)?;
        let residues = input::numbers_for_each(residues, moduli.len(), "residues")?;
        let sigmas = match sigma {
            Some(sigma) => input::numbers_for_each_or_all(sigma, moduli.len(), "sigma")?,
            None => Vec::new(),
        };
        check_single_sigmas(&sigmas, &residues)?;

        let names = if sigma.is_some() { "residues and sigma" } else { "residues" };
        let shapes = residues.iter().chain(&sigmas).map(Numbers::shape);
        let shape = input::common_shape(shapes, names)?;
        Ok(Self { residues, sigmas, scales, threads, shape })
    }

    /// The arrays that the call reads, which its output may overlap.
    pub fn arrays(&self) -> Vec<&NdArray<'py>> {
        self.residues.iter().chain(&self.sigmas).filter_map(Numbers::array).collect()
    }

    /// The arguments as the core takes them. An array of their shape must have been made first,
    /// which shows that the number of samples does not overflow.
    pub fn measurements(&self) -> Measurements<'_> {
        // Either a masked residue or a masked sigma makes that residue a lost one.
        Measurements {
            residues: self.columns(&self.residues, f64::NAN),
            sigmas: self.columns(&self.sigmas, f64::INFINITY),
            sigmas_are_fixed: self.sigmas_are_fixed(),
            len: self.shape.iter().product(),
            threads: self.threads,
        }
    }

    /// A column for each modulus, in the value's unit, where a masked entry reads as `masked`.
    fn columns<'a>(&self, for_each_modulus: &'a [Numbers<'py>], masked: f64) -> Vec<Column<'a>> {
        let mut columns = Vec::with_capacity(for_each_modulus.len());
        for (numbers, &scale) in for_each_modulus.iter().zip(&self.scales) {
            columns.push(numbers.column(&self.shape, scale, masked));
        }
        columns
    }

    /// Whether every sigma is one number, which neither overflows nor vanishes in the value's unit.
    fn sigmas_are_fixed(&self) -> bool {
        for (sigma, scale) in self.sigmas.iter().zip(&self.scales) {
            match sigma.single() {
                Some(sigma) if (sigma * scale).is_normal() => {}
                _ => return false,
            }
        }
        true
    }
}

/// Refuses a bad sigma that is one number. Those in arrays are checked as their samples are
/// decoded.
fn check_single_sigmas(sigmas: &[Numbers<'_>], residues: &[Numbers<'_>]) -> PyResult<()> {
    for (index, (sigma, residue)) in sigmas.iter().zip(residues).enumerate() {
        let Some(sigma) = sigma.single() else { continue };
        if sigma == f64::INFINITY {
            return Err(PyValueError::new_err(
                "sigma must be finite; for a lost residue, pass None",
            ));
        }
        // A residue that is lost in every sample may have a lost sigma too.
        let is_unused = sigma.is_nan() && residue.single().is_some_and(f64::is_nan);
        if !is_unused {
            check_sigma(sigma, index)?;
        }
    }
    Ok(())
}
