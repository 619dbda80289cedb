//! The extension module `robust_crt._core`. Doc comments on its classes are Python docstrings.

#[macro_use]
mod stored;

mod arithmetic;
mod batch;
mod code;
mod compute;
mod errors;
mod experiment;
mod functions;
mod input;
mod polynomial;
mod polynomial_types;

use pyo3::prelude::*;

#[pymodule(name = "_core")]
mod extension {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        code::PyCode,
        errors::InconsistentResiduesError,
        experiment::{run_trials, success_rank},
        functions::{cascade_bounds, chinese_remainder, design_moduli, pairwise_gcd_bound},
        polynomial::Polynomial,
        polynomial_types::{Gf2Poly, PrimeFieldPoly},
    };
    use crate::simd::Backend;

    /// The instruction set in use: ``"avx512"``, ``"avx2"`` or ``"portable"``.
    ///
    /// It is the best that the CPU has, unless the environment variable ``ROBUST_CRT_BACKEND``
    /// names a lower one at import. Results never depend on it.
    ///
    /// >>> backend() in ("avx512", "avx2", "portable")
    /// True
    #[pyfunction]
    fn backend() -> &'static str {
        Backend::current().name()
    }

    /// The back ends that this CPU has, for tests and benchmarks.
    #[pyfunction]
    fn available_backends() -> Vec<&'static str> {
        Backend::available()
    }

    /// Switches the whole process to a back end, for tests and benchmarks.
    #[pyfunction]
    fn use_backend(name: &str) -> PyResult<()> {
        Ok(Backend::lower_to(name)?)
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        if let Some(name) = std::env::var_os("ROBUST_CRT_BACKEND").filter(|name| !name.is_empty()) {
            use_backend(&name.to_string_lossy())?;
        }
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
