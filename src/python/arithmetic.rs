//! Python's operators on polynomials: which operands count, and which results are too large.

use std::borrow::Cow;

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::compute::{compute, compute_long};
use super::input;
use super::polynomial::{Class, Polynomial};
use super::stored::Stored;
use crate::Error;
use crate::limits::{MAX_DEGREE, check_degree};
use crate::poly::{div_rem, inverse_mod, pow, pow_mod};

type Object<'py> = Bound<'py, PyAny>;

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    DivMod,
}

/// A polynomial of any library, or an integer as a constant. Anything else is not an operand.
fn operand<'a, P: Stored>(like: &P, value: &'a Object<'_>) -> PyResult<Option<Cow<'a, P>>> {
    let (field, name) = (like.field(), "the other operand");
    let holds = |rule| input::rule(value.py(), rule, (value,))?.is_truthy();
    if !value.is_instance_of::<Polynomial>() {
        if value.is_instance_of::<PyInt>() || holds("is_number")? {
            return Ok(Some(Cow::Owned(P::constant(field, input::element(value, field, name)?))));
        }
        if !holds("is_foreign_polynomial")? {
            return Ok(None);
        }
    }
    input::polynomial(value, field, name).map(Some)
}

impl Operator {
    /// `own` with `other` on its right, or on its left if `reflected`.
    pub fn apply<'py>(
        self,
        own: &Polynomial,
        other: &Object<'py>,
        reflected: bool,
    ) -> PyResult<Object<'py>> {
        let py = other.py();
        either!(&own.value, |f| match operand(f, other)? {
            None => Ok(py.NotImplemented().into_bound(py)),
            Some(g) if reflected => self.on(py, own.class, g.as_ref(), f),
            Some(g) => self.on(py, own.class, f, g.as_ref()),
        })
    }

    fn on<'py, P: Stored>(
        self,
        py: Python<'py>,
        class: Class,
        a: &P,
        b: &P,
    ) -> PyResult<Object<'py>> {
        let (linear, quadratic) = (a.words() + b.words(), a.words().saturating_mul(b.words()));
        let divide = || match b.is_zero() {
            true => Err(Error::DivisionByZero.into()),
            false => compute(py, quadratic, || div_rem(a, b)),
        };
        let result = match self {
            Self::Add => compute(py, linear, || a.clone().plus(b))?,
            Self::Subtract => compute(py, linear, || a.clone().minus(b))?,
            Self::Multiply => {
                check_degree((a.size() + b.size()).saturating_sub(2) as u128)?;
                compute(py, quadratic, || a.mul(b))?
            }
            Self::Quotient => divide()?.0,
            Self::Remainder => divide()?.1,
            Self::DivMod => return class.wrap_all(py, <[P; 2]>::from(divide()?)),
        };
        class.wrap(py, result)
    }
}

/// `pow(base, exponent, modulus)`, for an exponent of any size.
pub fn power<P: Stored>(
    base: &P,
    exponent: &Object<'_>,
    modulus: Option<&Object<'_>>,
) -> PyResult<P> {
    let py = exponent.py();
    let exponent = input::integer(exponent, "the exponent")?;
    let (negative, magnitude) = (exponent.lt(0)?, exponent.abs()?);
    let bytes = input::little_endian(&magnitude)?;
    let Some(modulus) = modulus else {
        if negative {
            return Err(PyValueError::new_err(
                "a negative exponent needs a modulus: use pow(f, e, m)",
            ));
        }
        let count = magnitude.extract::<u64>().map_or(u128::MAX, u128::from);
        let degree = count.saturating_mul(base.size().saturating_sub(1) as u128);
        if degree > MAX_DEGREE as u128 {
            let message = format!(
                "this power is past the degree limit of {MAX_DEGREE} (2^24); use pow(f, e, m)"
            );
            return Err(PyValueError::new_err(message));
        }
        return compute(py, (degree as usize + 64 * bytes.len()).saturating_pow(2), || {
            pow(base, &bytes)
        });
    };
    let modulus = match operand(base, modulus)? {
        Some(modulus) => modulus,
        None => input::polynomial(modulus, base.field(), "the modulus")?,
    };
    if modulus.is_zero() {
        return Err(Error::DivisionByZero.into());
    }
    let raised = compute_long(py, || match negative {
        true => inverse_mod(base, &modulus).map(|inverse| pow_mod(&inverse, &bytes, &modulus)),
        false => Ok(pow_mod(base, &bytes, &modulus)),
    });
    Ok(raised??)
}

/// `f(x)` for an integer, or for each item of an array.
pub fn evaluate<'py, P: Stored>(f: &P, x: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, field) = (x.py(), f.field());
    if x.is_instance_of::<PyInt>() || input::rule(py, "is_number", (x,))?.is_truthy()? {
        let point = input::element(x, field, "x")?;
        return compute(py, f.size(), || f.evaluate(point))?.into_bound_py_any(py);
    }
    let (points, result): (Object<'_>, Object<'_>) =
        input::rule(py, "points", (x, field.p()))?.extract()?;
    let mut values = input::elements(&points, field)?;
    let work = values.len().saturating_mul(f.size() + 1);
    compute(py, work, || values.iter_mut().for_each(|value| *value = f.evaluate(*value)))?;
    result.call1((PyArray1::from_vec(py, values),))
}
