//! One sample of plain numbers, which is decoded without any array.
//!
//! A sensor such as a rotary encoder is read one sample at a time, and the general readers would
//! cost several times what the decoding does. A *plain* number is a float, an integer of 32 bits or
//! `None`. Whatever is not plain, or would be refused or warned of, is left to the general readers.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use super::measured::{PriorPair, SampleArguments};
use crate::python::Object;
use crate::python::compute::compute;
use crate::real::{GivenSample, RealCode, RealDecoder, Reals, Sigmas, check_within};

/// With up to this many moduli, no sample takes as long as a millisecond.
const MAX_BRIEF_MODULI: usize = 6;

pub struct SingleSample {
    sample: GivenSample,
    sigmas: Sigmas,
}

impl SingleSample {
    /// The sample, if every argument is a plain number or a list of them.
    #[inline]
    pub fn read(code: &RealCode, arguments: &SampleArguments<'_, '_>) -> Option<Self> {
        let count = code.moduli().len();
        let scales = arguments.unit.scales(code.moduli());
        let mut sample = GivenSample::new(0.0);
        sample.residues = plain_numbers(arguments.residues, count)?;
        for (residue, scale) in sample.residues[..count].iter_mut().zip(scales) {
            if arguments.unit.may_be_a_count(*residue) {
                return None;
            }
            *residue *= scale;
        }
        let sigmas = match arguments.sigma {
            Some(sigma) => Sigmas::Fixed(plain_sigmas(sigma, &scales[..count])?),
            None => Sigmas::None,
        };
        if let Some(PriorPair { near, within }) = &arguments.prior {
            let within = plain_number(within)?;
            check_within(within).ok()?;
            sample.prior = code.range().prior(plain_number(near)?, within);
        }
        Some(Self { sample, sigmas })
    }

    #[inline]
    pub fn reconstruct(&self, py: Python<'_>, code: &RealCode) -> PyResult<f64> {
        let work = if code.moduli().len() <= MAX_BRIEF_MODULI { 0 } else { usize::MAX };
        let task = || RealDecoder::new(code, &self.sigmas).reconstruct_one(&self.sample);
        Ok(compute(py, work, task)??)
    }
}

/// The sigma of each modulus times its scale, if all are positive floats of full precision.
#[inline]
fn plain_sigmas(sigma: &Object<'_>, scales: &[f64]) -> Option<Reals> {
    let mut sigmas = match plain_number(sigma) {
        Some(one_for_all) => [one_for_all; _],
        None => plain_numbers(sigma, scales.len())?,
    };
    for (sigma, scale) in sigmas.iter_mut().zip(scales) {
        *sigma *= scale.abs();
        if !(f64::MIN_POSITIVE..=f64::MAX).contains(sigma) {
            return None;
        }
    }
    Some(sigmas)
}

/// The entries of a list or a tuple of `count` plain numbers.
#[inline]
fn plain_numbers(value: &Object<'_>, count: usize) -> Option<Reals> {
    if let Ok(list) = value.cast_exact::<PyList>() {
        return read_entries(list.iter(), count);
    }
    read_entries(value.cast_exact::<PyTuple>().ok()?.iter(), count)
}

#[inline]
fn read_entries<'py>(
    entries: impl ExactSizeIterator<Item = Object<'py>>,
    count: usize,
) -> Option<Reals> {
    if entries.len() != count {
        return None;
    }
    let mut numbers = Reals::default();
    for (number, entry) in numbers.iter_mut().zip(entries) {
        *number = plain_number(&entry)?;
    }
    Some(numbers)
}

/// A float, an integer of 32 bits, or NaN for `None`.
#[inline]
fn plain_number(value: &Object<'_>) -> Option<f64> {
    if let Ok(float) = value.cast::<PyFloat>() {
        return Some(float.value());
    }
    if let Ok(integer) = value.cast_exact::<PyInt>() {
        return integer.extract::<i32>().ok().map(f64::from);
    }
    value.is_none().then_some(f64::NAN)
}
