//! One word of polynomials, as single calls take it.

use std::borrow::Cow;

use pyo3::prelude::*;
use smallvec::SmallVec;

use crate::crt::{Code, Corrected};
use crate::python::Object;
use crate::python::compute::compute_long;
use crate::python::input::{self, Role};
use crate::python::stored::Stored;

/// Calls `task` with `residues` as polynomials over the code's field, and `None` where lost.
#[inline]
pub fn with_word<P: Stored, R>(
    code: &Code<P>,
    entries: &[Object<'_>],
    task: impl FnOnce(&[Option<&P>]) -> PyResult<R>,
) -> PyResult<R> {
    let mut polys = SmallVec::<[Option<Cow<'_, P>>; 4]>::new();
    for (i, entry) in entries.iter().enumerate() {
        let read = || {
            input::polynomial(entry, code.field(), Role::Residue, &format_args!("residues[{i}]"))
        };
        let residue = (!entry.is_none()).then(read).transpose()?;
        // Short text can stand for a large polynomial, so none is kept unchecked.
        if let Some(Cow::Owned(converted)) = &residue {
            code.check_residue(i, converted)?;
        }
        polys.push(residue);
    }
    let mut word = SmallVec::<[_; 4]>::new();
    polys.iter().for_each(|residue| word.push(residue.as_deref()));
    task(&word)
}

pub fn correct<P: Stored>(
    py: Python<'_>,
    code: &Code<P>,
    entries: &[Object<'_>],
    radius: usize,
) -> PyResult<Corrected<P>> {
    let corrector = code.corrector();
    // Making a polynomial of each plain integer can cost more than the correction, so the corrector
    // is first offered them as they are.
    if let Some(values) = input::elements(entries, code.system().field())
        && let Some(corrected) = compute_long(py, || corrector.correct_values(&values, radius))?
    {
        return Ok(corrected);
    }
    with_word(code, entries, |word| Ok(compute_long(py, || corrector.correct(word, radius))??))
}
