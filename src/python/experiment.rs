//! What `robust_crt._experiments` needs from the core: its arguments read, and its trials run.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::Object;
use super::code::RobustCrt;
use super::compute::compute_long;
use super::input::{self, Argument, Seed, Wanted};
use super::real::RealCrt;
use crate::sim::{self, Draw, Noise, Rates, Run};

#[pyfunction]
pub fn read_count(value: &Object<'_>, name: &str) -> PyResult<i64> {
    input::at_least(value, 1, &name)
}

#[pyfunction]
pub fn read_degree(value: &Object<'_>, name: &str) -> PyResult<i64> {
    input::degree(value, -1, &name)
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
    Ok(argument.entries(limit, &name, "a list or range")?.map(|entries| entries.into_vec()))
}

/// The integer that repeats a run, and the 64 bits that stand for it.
#[pyfunction]
pub fn read_seed<'py>(py: Python<'py>, seed: Option<&Object<'py>>) -> PyResult<(Object<'py>, u64)> {
    let seed = Seed::new(py, seed)?;
    Ok((seed.0.clone().into_any(), seed.word()?))
}

/// One number for all of `count` residues, or one for each, as a list of degrees, rates or widths.
#[pyfunction]
pub fn read_each<'py>(
    value: &Object<'py>,
    kind: &str,
    count: usize,
    name: &str,
) -> PyResult<Object<'py>> {
    let py = value.py();
    match kind {
        "degree" => {
            input::each_or_all(value, count, name, |value, name| input::degree(value, -1, name))?
                .into_bound_py_any(py)
        }
        "rate" => input::each_or_all(value, count, name, rate)?.into_bound_py_any(py),
        _ => input::each_or_all(value, count, name, input::positive)?.into_bound_py_any(py),
    }
}

fn rate(value: &Object<'_>, name: &dyn std::fmt::Display) -> PyResult<f64> {
    let rate = input::finite(value, name)?;
    if !(0.0..=1.0).contains(&rate) {
        return Err(PyValueError::new_err(format!("{name} must be from 0 to 1, not {rate}")));
    }
    Ok(rate + 0.0)
}

/// `robust_crt._experiments.settings.Spread`: one number for all residues, or one for each.
#[derive(FromPyObject)]
enum Spread<T> {
    All(T),
    Each(Vec<T>),
}

impl<T: Copy> Spread<T> {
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

/// `robust_crt._experiments.settings.Setting`, whose values have been read by the functions above.
#[derive(FromPyObject)]
pub struct Setting {
    error_degree: Option<Spread<i64>>,
    message_degree: Option<i64>,
    symbol_error_rate: Spread<f64>,
    loss_rate: Spread<f64>,
    fault_rate: Spread<f64>,
    decoder: String,
    sigma: Option<Spread<f64>>,
    max_error: Option<Spread<f64>>,
}

impl Setting {
    fn rates(&self, count: usize) -> Vec<Rates> {
        let rates = |j| Rates {
            loss: self.loss_rate.at(j),
            fault: self.fault_rate.at(j),
            symbol: self.symbol_error_rate.at(j),
        };
        (0..count).map(rates).collect()
    }

    fn draw(&self, count: usize) -> Draw {
        let size = |degree: i64| (degree + 1) as usize;
        let errors =
            self.error_degree.as_ref().map_or(vec![-1; count], |degrees| degrees.each(count));
        Draw {
            message: self.message_degree.map_or(0, size),
            errors: errors.into_iter().map(size).collect(),
            rates: self.rates(count),
            corrects: self.decoder == "correct",
        }
    }

    fn noise(&self, count: usize) -> Noise {
        let widths = self
            .sigma
            .as_ref()
            .or(self.max_error.as_ref())
            .map_or(vec![0.0; count], |widths| widths.each(count));
        Noise { normal: self.sigma.is_some(), widths, rates: self.rates(count) }
    }
}

type Counts = (u64, u64, u64, Vec<(usize, u128)>);

/// The trials that were recovered, detected and within the bound, and the bins that are not empty.
#[pyfunction]
pub fn run_trials(
    code: &Object<'_>,
    setting: Setting,
    seed: u64,
    trials: (u64, u64),
    threads: Option<usize>,
) -> PyResult<Counts> {
    let run = Run { seed, trials: trials.0..trials.1, threads };
    let tally = if let Ok(real) = code.cast::<RealCrt>() {
        let real = &real.get().code;
        compute_long(code.py(), || {
            sim::run_real_trials(real, &setting.noise(real.moduli().len()), &run)
        })?
    } else {
        let own = &code.cast::<RobustCrt>()?.get().code;
        compute_long(code.py(), || {
            either!(own, |own| sim::run_trials(own, &setting.draw(own.degrees().len()), &run))
        })?
    };
    let bins = tally.bins.into_iter().enumerate().filter(|&(_, count)| count > 0).collect();
    Ok((tally.recovered, tally.detected, tally.within_bound, bins))
}

/// A trial of `reconstruct` with only small errors succeeds with probability q to the minus this.
#[pyfunction]
pub fn success_rank(code: &RobustCrt, setting: Setting) -> Option<usize> {
    either!(&code.code, |code| sim::success_rank(code, &setting.draw(code.degrees().len())))
}
