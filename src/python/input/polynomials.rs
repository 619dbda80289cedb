//! Anything that stands for one polynomial.

use std::borrow::Cow;

use itertools::Itertools;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::argument::{Argument, Wanted};
use super::integers::{Expected, Integers};
use super::value::Value;
use super::wording::{Name, too_many_coefficients};
use crate::field::Field;
use crate::limits::{MAX_DEGREE, check_memory};
use crate::poly::parse;
use crate::python::Object;
use crate::python::callback::warn;
use crate::python::classes::Polynomial;
use crate::python::compute::compute;
use crate::python::stored::Stored;
use crate::simd::Item;

/// What a polynomial is for, which says what a reduced coefficient is likely to have meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Written by a person, who may have listed exponents.
    Written { descending: bool },
    /// Data, which may have been bytes.
    Message,
    /// Sums with errors, which are often left unreduced.
    Residue,
}

impl Role {
    pub const WRITTEN: Self = Self::Written { descending: false };
}

#[inline]
pub fn polynomial<'a, P: Stored>(
    value: &'a Object<'_>,
    field: Field,
    role: Role,
    name: Name<'_>,
) -> PyResult<Cow<'a, P>> {
    if let Ok(ours) = value.cast::<Polynomial>()
        && let Some(poly) = P::within(&ours.get().value, field)
    {
        return Ok(Cow::Borrowed(poly));
    }
    polynomial_of(&Argument::new(value, Wanted::POLYNOMIAL, name)?, field, role, name)
        .map(Cow::Owned)
}

pub fn polynomial_of<P: Stored>(
    argument: &Argument<'_>,
    field: Field,
    role: Role,
    name: Name<'_>,
) -> PyResult<P> {
    argument.check_field(field, name)?;
    match &argument.value {
        Value::Ours(ours) => {
            Ok(P::within(&ours.get().value, field).expect("the field was checked").clone())
        }
        Value::Text(text) => {
            let text = text.to_string_lossy();
            // A few characters can ask for a large power, so only the shortest text is brief.
            let work = text.len().saturating_mul(4000);
            let parsed = compute(argument.py(), work, || parse(&text, field))?;
            parsed.map_err(|error| PyValueError::new_err(format!("{name}: {error}")))
        }
        _ => Ok(P::from_coeffs(field, coefficients(argument, field, role, name)?)),
    }
}

/// The ascending coefficients of what is neither ours nor text.
fn coefficients(
    argument: &Argument<'_>,
    field: Field,
    role: Role,
    name: Name<'_>,
) -> PyResult<Vec<u64>> {
    const MUST_BE: &str = "a polynomial, text or a sequence of coefficients";
    match &argument.value {
        Value::List(_) | Value::Array(_) => {}
        Value::Bytes(_) if field.order() == 256 => {}
        Value::Coefficients(listed) => {
            let listed = Argument::new(listed, Wanted::POLYNOMIAL, name)?;
            return coefficients(&listed, field, Role::Residue, name);
        }
        Value::Integer(_) | Value::Float(..) => {
            return Ok(vec![constant(argument, field, role, name)?]);
        }
        Value::TooLong => return Err(too_many_coefficients(name)),
        Value::Bytes(_) => {
            return Err(PyTypeError::new_err(format!(
                "{name} must be {MUST_BE}, not bytes; decode it to text"
            )));
        }
        _ => return Err(argument.wrong_type(name, MUST_BE)),
    }
    let Integers { shape, mut values, changed } =
        Integers::read(argument, Expected::elements(field, Wanted::POLYNOMIAL), name)?;
    if shape.len() != 1 {
        return Err(PyValueError::new_err(format!(
            "{name} has shape ({}), but one polynomial has one axis; for many, use encode_batch \
             or reconstruct_batch",
            shape.iter().join(", ")
        )));
    }
    let holds_bytes = matches!(&argument.value, Value::Array(array) if array.item() == Item::BYTE);
    match role {
        Role::Message if changed && holds_bytes => warn_of_bytes(argument.py(), field, name)?,
        Role::Written { .. } | Role::Message if changed && field.is_binary() => {
            warn_of_exponents(argument, name)?
        }
        _ => {}
    }
    if role == (Role::Written { descending: true }) {
        values.reverse();
    }
    Ok(values)
}

fn constant(argument: &Argument<'_>, field: Field, role: Role, name: Name<'_>) -> PyResult<u64> {
    if role == Role::Residue && matches!(argument.value, Value::Float(value, _) if value.is_nan()) {
        return Err(PyTypeError::new_err(format!("{name} is nan; for a lost residue, pass None")));
    }
    let integer = argument.integer(name)?;
    if field.is_binary() && !matches!(integer.extract::<u8>(), Ok(0 | 1)) {
        let shown = integer.abs()?.extract::<u64>().map_or("...".into(), |mask| mask.to_string());
        return Err(PyTypeError::new_err(format!(
            "{name} is an integer, which is ambiguous over GF(2); for a bit mask, call \
             GF2Poly.from_int({shown})"
        )));
    }
    argument.element(field, name)
}

/// Warns if coefficients over GF(2), some of which were not bits, rise or fall as exponents do.
fn warn_of_exponents(argument: &Argument<'_>, name: Name<'_>) -> PyResult<()> {
    let unreduced = Expected::elements(Field::of_prime((1 << 61) - 1), Wanted::POLYNOMIAL);
    let values = Integers::read(argument, unreduced, name)?.values;
    let ordered = values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b);
    let are_terms = values.len() > 2 || (values.len() == 2 && values.contains(&0));
    if ordered && are_terms && values.iter().all(|&value| value <= MAX_DEGREE as u64) {
        let message = format!(
            "{name} is read as coefficients, each modulo 2; if these are exponents, call \
             GF2Poly.from_exponents"
        );
        warn(argument.py(), &message)?;
    }
    Ok(())
}

/// Warns that bytes were reduced to fit `field`.
pub fn warn_of_bytes(py: Python<'_>, field: Field, name: Name<'_>) -> PyResult<()> {
    let p = field.order();
    let message = format!(
        "{name} holds bytes of {p} or more, which are reduced modulo {p} and so come back changed; \
         to keep every byte, use GF(256), or a batch over GF(2) with packed=True"
    );
    warn(py, &message)
}

/// Each of `entries` as a polynomial over `field`. A list may repeat one large value, so its size is
/// checked before any is copied.
pub fn polynomials<P: Stored>(
    entries: &[Object<'_>],
    field: Field,
    role: Role,
    name: &str,
) -> PyResult<Vec<P>> {
    let (mut bytes, mut polys) = (0, Vec::new());
    for (i, entry) in entries.iter().enumerate() {
        let poly = polynomial::<P>(entry, field, role, &format_args!("{name}[{i}]"))?;
        bytes += 8 * poly.words() as u128;
        check_memory("a copy of this list", bytes)?;
        polys.push(poly);
    }
    Ok(polys.into_iter().map(Cow::into_owned).collect())
}
