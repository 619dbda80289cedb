//! Running the core from Python: without the GIL, and until Ctrl-C.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::work::watch;

/// Work below this many word operations ends within a millisecond, and keeps the GIL.
pub const BRIEF_WORK: usize = 20_000;
/// Each look at signals takes the GIL, which a busy Python thread may keep for 5 ms.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// Runs `task`, which takes at most about `work` word operations.
#[inline]
pub fn compute<R: Send>(
    py: Python<'_>,
    work: usize,
    task: impl FnOnce() -> R + Send,
) -> PyResult<R> {
    let (mut task, mut result) = (Some(task), None);
    // Through a pointer, the task and what surrounds it are each compiled once.
    let run = &mut || result = task.take().map(|task| task());
    if work < BRIEF_WORK {
        run()
    } else {
        detached(py, run)?
    }
    Ok(result.expect("the task has run"))
}

/// Runs `task` without the GIL, and raises what a signal handler raises meanwhile.
pub fn compute_long<R: Send>(py: Python<'_>, task: impl FnOnce() -> R + Send) -> PyResult<R> {
    compute(py, usize::MAX, task)
}

fn detached(py: Python<'_>, task: &mut (dyn FnMut() + Send)) -> PyResult<()> {
    py.detach(|| {
        let raised = Rc::new(Cell::new(None));
        let (report, mut last_look) = (Rc::clone(&raised), Instant::now());
        let interrupted = move || {
            if last_look.elapsed() < SIGNAL_INTERVAL {
                return false;
            }
            let error = Python::try_attach(|py| py.check_signals().err()).flatten();
            last_look = Instant::now();
            error.map(|error| report.set(Some(error))).is_some()
        };
        watch(interrupted, task)
            .ok_or_else(|| raised.take().expect("only an exception stops a task"))
    })
}
