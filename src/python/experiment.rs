//! The trials behind `simulate` and `sweep`. `robust_crt._experiments` has checked the arguments.

use pyo3::prelude::*;

use super::code::PyCode;
use super::compute::compute_long;
use crate::sim::{self, Draw};

type Counts = (u64, u64, Vec<(i64, u64)>);

/// The trials that were recovered and detected, and the others' histogram of deg(result - message).
#[pyfunction]
pub fn run_trials(
    py: Python<'_>,
    code: &PyCode,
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
pub fn success_rank(code: &PyCode, sizes: (usize, usize)) -> usize {
    either!(&code.code, |code| sim::success_rank(code, Draw { error: sizes.0, message: sizes.1 }))
}
