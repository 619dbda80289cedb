//! What `robust_crt._experiments` needs from the core: its arguments read, and its trials run.

use pyo3::prelude::*;

use super::Object;
use super::code::RobustCrt;
use super::compute::compute_long;
use super::input::{self, Argument, Seed, Wanted};
use crate::sim::{self, Draw};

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

type Counts = (u64, u64, Vec<(i64, u64)>);

/// The trials that were recovered and detected, and the others' histogram of deg(result - message).
#[pyfunction]
pub fn run_trials(
    py: Python<'_>,
    code: &RobustCrt,
    sizes: (usize, usize),
    seed: u64,
    trials: (u64, u64),
    threads: Option<usize>,
) -> PyResult<Counts> {
    let (draw, trials) = (Draw { error: sizes.0, message: sizes.1 }, trials.0..trials.1);
    let tally = compute_long(py, || {
        either!(&code.code, |code| sim::run_trials(code, draw, seed, trials, threads))
    })?;
    let histogram = (-1..).zip(tally.sizes).filter(|&(_, count)| count > 0).collect();
    Ok((tally.recovered, tally.detected, histogram))
}

/// A trial succeeds with probability p to the minus this.
#[pyfunction]
pub fn success_rank(code: &RobustCrt, sizes: (usize, usize)) -> usize {
    either!(&code.code, |code| sim::success_rank(code, Draw { error: sizes.0, message: sizes.1 }))
}
