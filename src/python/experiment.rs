//! What `robust_crt._experiments` needs from the core: its arguments read, and its trials run.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::Object;
use super::code::RobustCrt;
use super::compute::compute_long;
use super::input::{self, Argument, Dropped, Given, Pairing, ReadAs, Seed, Wanted};
use super::real::{RealCrt, ResidueUnit};
use crate::sim::{
    self, Channel, DecoderChoice, Distribution, DrawnSizes, Noise, OutcomeCounts, Rates, Trials,
};

/// An integer of at least 1.
#[pyfunction]
pub fn read_count(value: &Object<'_>, name: &str) -> PyResult<i64> {
    input::at_least(value, 1, &name)
}

/// A degree, which is -1 for the zero polynomial.
#[pyfunction]
pub fn read_degree(value: &Object<'_>, name: &str) -> PyResult<i64> {
    input::degree(value, &name)
}

#[pyfunction]
pub fn read_flag(value: &Object<'_>, name: &str) -> PyResult<bool> {
    input::flag(value, &name)
}

/// The entries of a list, or `None` if there are more than `limit`.
#[pyfunction]
pub fn read_list<'py>(
    values: &Object<'py>,
    name: &str,
    limit: usize,
) -> PyResult<Option<Vec<Object<'py>>>> {
    let argument = Argument::new(values, Wanted { limit, ..Wanted::ENTRIES }, &name)?;
    let entries = argument.entries(limit, &name, "a list or range")?;
    let mut dropped = Dropped::new(ReadAs::Number);
    dropped.note(argument.tags.as_ref(), &name, Pairing::Broadcast);
    dropped.warn()?;
    Ok(entries.map(|entries| entries.into_vec()))
}

/// The integer that repeats a run, and the 64 bits that stand for it.
#[pyfunction]
pub fn read_seed<'py>(py: Python<'py>, seed: Option<&Object<'py>>) -> PyResult<(Object<'py>, u64)> {
    let seed = Seed::new(py, seed)?;
    let reported = seed.0.clone().into_any();
    Ok((reported, seed.word()?))
}

/// The error degree of each of `count` residues, from one number for all or one for each.
#[pyfunction]
pub fn read_degrees(value: &Object<'_>, count: usize, name: &str) -> PyResult<Vec<i64>> {
    input::each_or_all(value, count, name, input::degree)
}

/// The rate of each of `count` residues, from one number for all or one for each.
#[pyfunction]
pub fn read_rates(value: &Object<'_>, count: usize, name: &str) -> PyResult<Vec<f64>> {
    input::each_or_all(value, count, name, input::rate)
}

/// The width of the error of each of `count` residues, from one number for all or one for each. A
/// *width* is a value of `sigma` or of `max_error`.
#[pyfunction]
pub fn read_widths(value: &Object<'_>, count: usize, name: &str) -> PyResult<Vec<f64>> {
    input::each_or_all(value, count, name, input::positive)
}

/// The full scale of each residue of `code`, or `None` if residues are in the value's unit.
#[pyfunction]
pub fn read_full_scales(
    code: &RealCrt,
    radians: Given<'_>,
    full_scale: Option<&Object<'_>>,
) -> PyResult<Option<Vec<f64>>> {
    let moduli = code.code.moduli();
    let unit = ResidueUnit::new(moduli, radians, full_scale)?;
    Ok((!unit.is_plain()).then(|| unit.full_scales[..moduli.len()].to_vec()))
}

/// One number for all residues, or one for each, as `PerResidue` is in `_experiments/channel.py`.
#[derive(FromPyObject)]
enum PerResidue<T> {
    All(T),
    Each(Vec<T>),
}

impl<T: Copy> PerResidue<T> {
    fn at(&self, position: usize) -> T {
        match self {
            Self::All(value) => *value,
            Self::Each(values) => values[position],
        }
    }

    fn each(&self, count: usize) -> Vec<T> {
        (0..count).map(|position| self.at(position)).collect()
    }
}

/// `robust_crt._experiments.channel.Channel`, whose values have been read by the functions above.
#[derive(FromPyObject)]
pub struct PythonChannel {
    error_degree: Option<PerResidue<i64>>,
    message_degree: Option<i64>,
    symbol_error_rate: PerResidue<f64>,
    loss_rate: PerResidue<f64>,
    fault_rate: PerResidue<f64>,
    #[pyo3(from_py_with = decoder_choice)]
    decoder: DecoderChoice,
    sigma: Option<PerResidue<f64>>,
    max_error: Option<PerResidue<f64>>,
}

fn decoder_choice(name: &Object<'_>) -> PyResult<DecoderChoice> {
    match name.extract::<&str>()? {
        "reconstruct" => Ok(DecoderChoice::Reconstruct),
        "correct" => Ok(DecoderChoice::Correct),
        "weighted" => Ok(DecoderChoice::Weighted),
        other => Err(PyValueError::new_err(format!("there is no decoder {other:?}"))),
    }
}

/// The number of coefficients up to `degree`, which is -1 for the zero polynomial.
fn size_of_degree(degree: i64) -> usize {
    debug_assert!(degree >= -1);
    (degree + 1) as usize
}

impl PythonChannel {
    /// The channel of `count` polynomial residues.
    fn for_polynomials(&self, count: usize) -> Channel<DrawnSizes> {
        let message = self.message_degree.map_or(0, size_of_degree);
        let errors = match &self.error_degree {
            Some(degrees) => degrees.each(count).into_iter().map(size_of_degree).collect(),
            None => vec![0; count],
        };
        self.with_draws(DrawnSizes { message, errors }, count)
    }

    /// The channel of `count` real residues.
    fn for_reals(&self, count: usize) -> Channel<Noise> {
        let noise = if let Some(sigma) = &self.sigma {
            Noise { distribution: Distribution::Normal, widths: sigma.each(count) }
        } else {
            let max_error = self.max_error.as_ref().unwrap_or(&PerResidue::All(0.0));
            Noise { distribution: Distribution::Uniform, widths: max_error.each(count) }
        };
        self.with_draws(noise, count)
    }

    fn with_draws<Draws>(&self, draws: Draws, count: usize) -> Channel<Draws> {
        let rates = (0..count).map(|position| self.rates_at(position)).collect();
        Channel { draws, rates, decoder: self.decoder }
    }

    fn rates_at(&self, position: usize) -> Rates {
        Rates {
            loss: self.loss_rate.at(position),
            fault: self.fault_rate.at(position),
            symbol: self.symbol_error_rate.at(position),
        }
    }
}

/// The counts that both kinds of trial have, as a dictionary for `_experiments.tallies.Tally`.
#[derive(IntoPyObject)]
pub struct PythonOutcomes {
    recovered: u64,
    detected: u64,
    within_bound: u64,
}

impl From<OutcomeCounts> for PythonOutcomes {
    fn from(counts: OutcomeCounts) -> Self {
        let OutcomeCounts { recovered, detected, within_bound } = counts;
        Self { recovered, detected, within_bound }
    }
}

/// Runs the trials from `start` up to `stop`. Gives their outcomes, and each degree that the result
/// minus the message has had, with its count.
#[pyfunction]
pub fn run_polynomial_trials(
    py: Python<'_>,
    code: &RobustCrt,
    channel: PythonChannel,
    seed: u64,
    start: u64,
    stop: u64,
    threads: Option<usize>,
) -> PyResult<(PythonOutcomes, Vec<(i64, u64)>)> {
    let channel = channel.for_polynomials(residue_count(code));
    let trials = Trials { seed, numbers: start..stop, threads };
    let tally = compute_long(py, || {
        either!(&code.code, |code| sim::run_polynomial_trials(code, &channel, &trials))
    })??;

    // The histogram starts at the zero polynomial, whose degree is -1.
    let by_degree = (-1..).zip(tally.histogram);
    let occurring = by_degree.filter(|&(_, count)| count > 0).collect();
    Ok((tally.outcomes.into(), occurring))
}

/// Runs the trials from `start` up to `stop`. Gives their outcomes, and the sum of their squared
/// errors as `ExactSum::parts` gives it.
#[pyfunction]
pub fn run_real_trials(
    py: Python<'_>,
    code: &RealCrt,
    channel: PythonChannel,
    seed: u64,
    start: u64,
    stop: u64,
    threads: Option<usize>,
) -> PyResult<(PythonOutcomes, Vec<(usize, u128)>)> {
    let code = &code.code;
    let channel = channel.for_reals(code.moduli().len());
    let trials = Trials { seed, numbers: start..stop, threads };
    let tally = compute_long(py, || sim::run_real_trials(code, &channel, &trials))?;
    Ok((tally.outcomes.into(), tally.squared_errors.parts()))
}

/// The rank r for which a trial of `reconstruct` with only small errors succeeds with the
/// probability q^-r, if it is known.
#[pyfunction]
pub fn success_rank(code: &RobustCrt, channel: PythonChannel) -> Option<usize> {
    let channel = channel.for_polynomials(residue_count(code));
    either!(&code.code, |code| sim::success_rank(code, &channel.draws))
}

fn residue_count(code: &RobustCrt) -> usize {
    code.code.degrees().len()
}
