//! The functions of lists of moduli.

use pyo3::prelude::*;

use super::compute::compute_long;
use super::input::{self, Moduli};
use crate::crt;

type Object<'py> = Bound<'py, PyAny>;

/// The polynomial of least degree that is congruent to each residue modulo its modulus.
///
/// This is the exact theorem, for one modulus or more, coprime or not. The residues may have any
/// degree. Raises ``InconsistentResiduesError`` if two of them contradict each other.
///
/// >>> moduli = [PrimeFieldPoly("(x + 1)(x + 2)", 7), "(x + 1)(x + 3)"]
/// >>> print(chinese_remainder(["4x + 5", "3x + 4"], moduli))
/// x^2
#[pyfunction]
pub fn chinese_remainder<'py>(
    residues: &Object<'py>,
    moduli: &Object<'py>,
) -> PyResult<Object<'py>> {
    let (py, given) = (moduli.py(), Moduli::new(moduli, 1)?);
    let residues = input::entries(residues, "residues")?;
    let solution = by_field!(given.field, P => {
        let (residues, moduli) = (input::polynomials::<P>(&residues, given.field, "residues")?, given.read()?);
        compute_long(py, || crt::chinese_remainder(&residues, &moduli))??
    });
    either!(solution, |f| given.class.wrap(py, f))
}

#[pyfunction]
pub fn pairwise_gcd_bound(moduli: &Object<'_>) -> PyResult<i64> {
    let given = Moduli::new(moduli, 2)?;
    let polys = by_field!(given.field, P => given.read::<P>()?);
    Ok(compute_long(moduli.py(), || either!(&polys, |polys| crt::pairwise_gcd_bound(polys)))??)
}

#[pyfunction]
pub fn cascade_bounds(moduli: &Object<'_>) -> PyResult<Vec<(i64, usize)>> {
    let given = Moduli::new(moduli, 2)?;
    let polys = by_field!(given.field, P => given.read::<P>()?);
    let corners =
        compute_long(moduli.py(), || either!(&polys, |polys| crt::cascade_bounds(polys)))??;
    Ok(corners.iter().map(|corner| (corner.max_error_degree(), corner.range)).collect())
}
