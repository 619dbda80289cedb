//! The residues, sigmas and priors of one call, read from Python and checked.
//!
//! A *prior* is what the arguments `near` and `within` say of a value before it is decoded.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::units::ResidueUnit;
use crate::python::Object;
use crate::python::input::{self, Dropped, EachOrAll, Given, Numbers, Out, ReadAs};
use crate::real::{Measurements, Reals, SampleColumn, check_sigma, check_within, loses_residue};
use crate::simd::Shape;

/// The arguments that the decoders share, as Python gives them.
pub struct GivenArguments<'a, 'py> {
    pub residues: &'a Object<'py>,
    pub sigma: Option<&'a Object<'py>>,
    pub radians: Given<'py>,
    pub full_scale: Option<&'a Object<'py>>,
    pub near: Given<'py>,
    pub within: Option<&'a Object<'py>>,
    pub threads: Option<&'a Object<'py>>,
}

/// The arguments that the decoders share, once all but their arrays are read.
pub struct SampleArguments<'a, 'py> {
    pub residues: &'a Object<'py>,
    pub sigma: Option<&'a Object<'py>>,
    pub unit: ResidueUnit,
    pub prior: Option<PriorPair<Object<'py>>>,
    pub threads: Option<usize>,
}

impl<'a, 'py> GivenArguments<'a, 'py> {
    #[inline]
    pub fn read_options(self, moduli: &[f64]) -> PyResult<SampleArguments<'a, 'py>> {
        Ok(SampleArguments {
            residues: self.residues,
            sigma: self.sigma,
            unit: ResidueUnit::new(moduli, self.radians, self.full_scale)?,
            prior: paired(self.near, self.within)?,
            threads: input::thread_count(self.threads)?,
        })
    }
}

/// The arguments `near` and `within`, which are given together or not at all.
pub struct PriorPair<T> {
    pub near: T,
    pub within: T,
}

impl<T> PriorPair<T> {
    fn both(&self) -> [&T; 2] {
        [&self.near, &self.within]
    }
}

/// The arguments `near` and `within`, unless both are absent or `None`. A `near` of `None` is a
/// value that is not known yet, as before the first frame.
#[inline]
fn paired<'py>(
    near: Given<'py>,
    within: Option<&Object<'py>>,
) -> PyResult<Option<PriorPair<Object<'py>>>> {
    match (near.0, within) {
        (Some(near), Some(within)) => Ok(Some(PriorPair { near, within: within.clone() })),
        (Some(near), None) if !near.is_none() => Err(PyValueError::new_err(
            "near needs within, which says how far from it the value can be",
        )),
        (None, Some(_)) => {
            Err(PyValueError::new_err("within needs near, which says what the value is close to"))
        }
        (_, None) => Ok(None),
    }
}

/// The arguments that the decoders share, after they are read. It keeps their arrays alive while
/// the core reads them as [`Measurements`].
pub struct MeasuredArguments<'py> {
    /// A number or an array for each modulus.
    residues: Vec<Numbers<'py>>,
    /// A number or an array for each modulus, or none if no sigma was given.
    sigmas: Vec<Numbers<'py>>,
    prior: Option<PriorPair<Numbers<'py>>>,
    /// The length that a residue of 1 stands for, for each modulus.
    scales: Reals,
    threads: Option<usize>,
    /// The shape to which all those numbers broadcast.
    pub shape: Shape,
}

impl<'py> MeasuredArguments<'py> {
    pub fn new(moduli: &[f64], arguments: &SampleArguments<'_, 'py>) -> PyResult<Self> {
        let SampleArguments { residues, sigma, unit, threads, .. } = arguments;
        let py = residues.py();
        let mut dropped = Dropped::new(unit.read_as);
        let residues = input::numbers_for_each(residues, moduli.len(), "residues", &mut dropped)?;
        let sigmas = match sigma {
            Some(sigma) => read_sigmas(sigma, &residues, &mut dropped)?,
            None => Vec::new(),
        };
        let prior = match &arguments.prior {
            Some(given) => Some(read_prior(given, &mut dropped)?),
            None => None,
        };

        let names = match (sigmas.is_empty(), prior.is_none()) {
            (true, true) => "residues",
            (false, true) => "residues and sigma",
            (true, false) => "residues, near and within",
            (false, false) => "residues, sigma, near and within",
        };
        let of_prior = prior.iter().flat_map(PriorPair::both);
        let shapes = residues.iter().chain(&sigmas).chain(of_prior).map(Numbers::shape);
        let shape = input::common_shape(shapes, names)?;

        // A unit such as degrees explains large phases, so one warning is enough.
        let has_warned_of_unit = dropped.warn()?;
        if !has_warned_of_unit {
            unit.warn_of_counts(py, &residues)?;
        }
        Ok(Self { residues, sigmas, prior, scales: unit.scales(moduli), threads: *threads, shape })
    }

    /// The caller's array for the values. It may be `near`, as when a scene is followed from its
    /// last frame, but may overlap no residue or sigma.
    pub fn out(&self, out: &Object<'py>) -> PyResult<Out<'py>> {
        let measured: Vec<_> =
            self.residues.iter().chain(&self.sigmas).filter_map(Numbers::array).collect();
        let prior: Vec<_> =
            self.prior.iter().flat_map(PriorPair::both).filter_map(Numbers::array).collect();
        Out::for_reals(out, &self.shape, &measured)?.replacing(&prior)
    }

    /// The arguments as the core takes them. An array of their shape must have been made first,
    /// which shows that the number of samples does not overflow.
    pub fn measurements(&self) -> Measurements<'_> {
        // Either a masked residue or a masked sigma makes that residue a lost one.
        Measurements {
            residues: self.columns(&self.residues, self.scales, f64::NAN),
            sigmas: self.columns(&self.sigmas, self.scales.map(f64::abs), f64::INFINITY),
            sigmas_are_fixed: self.sigmas_are_fixed(),
            priors: self.prior_columns(),
            len: self.shape.iter().product(),
            threads: self.threads,
        }
    }

    /// The columns `near` and `within`, in which a masked entry means that nothing is known.
    fn prior_columns(&self) -> Option<[SampleColumn<'_>; 2]> {
        // A prior is in the value's unit already.
        let scale = 1.0;
        let both = self.prior.as_ref()?.both();
        Some(both.map(|numbers| numbers.column(&self.shape, scale, f64::NAN)))
    }

    /// A column for each of `all`, times its scale, where a masked entry reads as `masked`.
    fn columns<'a>(
        &self,
        all: &'a [Numbers<'py>],
        scales: Reals,
        masked: f64,
    ) -> Vec<SampleColumn<'a>> {
        let mut columns = Vec::with_capacity(all.len());
        for (numbers, scale) in all.iter().zip(scales) {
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

/// Reads the argument `sigma`, and refuses a bad one that is one number. Those in arrays are
/// checked as their samples are decoded.
fn read_sigmas<'py>(
    sigma: &Object<'py>,
    residues: &[Numbers<'py>],
    dropped: &mut Dropped<'py>,
) -> PyResult<Vec<Numbers<'py>>> {
    let EachOrAll { each, is_one_for_all } =
        input::numbers_for_each_or_all(sigma, residues.len(), "sigma", dropped)?;
    for (index, (sigma, residue)) in each.iter().zip(residues).enumerate() {
        let Some(sigma) = sigma.single() else { continue };
        if !loses_residue(sigma) {
            check_sigma(sigma, index)?;
            continue;
        }
        // One such number for all moduli would lose every residue, which cannot have been meant.
        let is_lost_anyway = residue.single().is_some_and(f64::is_nan);
        if is_one_for_all && !is_lost_anyway {
            return Err(PyValueError::new_err(
                "sigma must be positive and finite if it is one number for all moduli, and not \
                 NaN or masked; for a lost residue, pass None",
            ));
        }
    }
    Ok(each)
}

/// Reads the arguments `near` and `within`, and refuses a bad `within` that is one number. Those in
/// an array are checked as their samples are read.
fn read_prior<'py>(
    given: &PriorPair<Object<'py>>,
    dropped: &mut Dropped<'py>,
) -> PyResult<PriorPair<Numbers<'py>>> {
    dropped.read_as = ReadAs::Length;
    let near = Numbers::new(&given.near, &"near", dropped)?;
    let within = Numbers::new(&given.within, &"within", dropped)?;
    if let Some(within) = within.single() {
        check_within(within)?;
    }
    Ok(PriorPair { near, within })
}
