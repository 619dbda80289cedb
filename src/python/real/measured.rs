//! The residues and sigmas of one call.

use std::f64::consts::TAU;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::Error;
use crate::python::Object;
use crate::python::input::{self, Given, Numbers};
use crate::python::ndarray::NdArray;
use crate::real::Measurements;
use crate::simd::Shape;

pub struct Measured<'py> {
    residues: Vec<Numbers<'py>>,
    sigmas: Vec<Numbers<'py>>,
    /// The length that a residue of 1 stands for, for each modulus.
    scales: Vec<f64>,
    threads: Option<usize>,
    pub shape: Shape,
}

impl<'py> Measured<'py> {
    pub fn new(
        moduli: &[f64],
        residues: &Object<'py>,
        sigma: Option<&Object<'py>>,
        radians: Given<'py>,
        threads: Option<&Object<'py>>,
    ) -> PyResult<Self> {
        let (radians, threads) =
            (radians.flag_or(false, &"radians")?, input::thread_count(threads)?);
        let scales: Vec<f64> =
            moduli.iter().map(|modulus| if radians { modulus / TAU } else { 1.0 }).collect();
        let residues = input::numbers_for_each(residues, moduli.len(), false, "residues")?;
        let sigmas = sigma.map(|sigma| input::numbers_for_each(sigma, moduli.len(), true, "sigma"));
        let sigmas = sigmas.transpose()?.unwrap_or_default();
        for (index, (sigma, residue)) in sigmas.iter().zip(&residues).enumerate() {
            let is_unused =
                |sigma: f64| sigma.is_nan() && residue.single().is_some_and(f64::is_nan);
            match sigma.single() {
                Some(f64::INFINITY) => {
                    return Err(PyValueError::new_err(
                        "sigma must be finite; for a lost residue, pass None",
                    ));
                }
                Some(sigma) if (sigma.is_nan() || sigma <= 0.0) && !is_unused(sigma) => {
                    return Err(
                        Error::Sigma { index, found: sigma.to_string().to_lowercase() }.into()
                    );
                }
                _ => {}
            }
        }
        let what = if sigma.is_some() { "residues and sigma" } else { "residues" };
        let shape = input::common_shape(residues.iter().chain(&sigmas).map(Numbers::shape), what)?;
        Ok(Self { residues, sigmas, scales, threads, shape })
    }

    pub fn arrays(&self) -> Vec<&NdArray<'py>> {
        self.residues.iter().chain(&self.sigmas).filter_map(Numbers::array).collect()
    }

    /// The shape must be that of an array that exists, so that its size does not overflow.
    pub fn measurements(&self) -> Measurements<'_> {
        let [residues, sigmas] =
            [(&self.residues, f64::NAN), (&self.sigmas, f64::INFINITY)].map(|(all, masked)| {
                all.iter()
                    .zip(&self.scales)
                    .map(|(numbers, &scale)| numbers.column(&self.shape, scale, masked))
                    .collect()
            });
        let is_fixed = |(sigma, scale): (&Numbers<'_>, &f64)| {
            sigma.single().is_some_and(|sigma| (sigma * scale).is_normal())
        };
        let sigmas_are_fixed = self.sigmas.iter().zip(&self.scales).all(is_fixed);
        Measurements {
            residues,
            sigmas,
            sigmas_are_fixed,
            len: self.shape.iter().product(),
            threads: self.threads,
        }
    }
}
