//! Python's operators on polynomials: which operands count, and which results are too large.

use std::borrow::Cow;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::Error;
use crate::limits::{MAX_DEGREE, check_degree};
use crate::poly::{div_rem, inverse_mod, pow, pow_mod};
use crate::python::Object;
use crate::python::callback::warn;
use crate::python::classes::{Class, Polynomial};
use crate::python::compute::{compute, compute_long};
use crate::python::input::{self, Argument, Expected, Integers, Role, Value, Wanted};
use crate::python::ndarray::NdArray;
use crate::python::stored::Stored;
use crate::simd::{Lane, RowFormat, with_lane};

const MAY_BE_A_MASK: &str = "an integer operand is a constant of GF(2), so only its lowest bit \
    counts; for a bit mask, call GF2Poly.from_int";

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
fn operand<'a, P: Stored>(
    like: &P,
    class: Class,
    value: &'a Object<'_>,
) -> PyResult<Option<Cow<'a, P>>> {
    let (field, name) = (like.field(), &"the other operand");
    if value.is_instance_of::<Polynomial>() {
        return input::polynomial(value, field, Role::WRITTEN, name).map(Some);
    }
    let argument = Argument::new(value, Wanted::OPERAND, name)?;
    let poly = match &argument.value {
        Value::Integer(_) | Value::Float { .. } => {
            let constant = argument.element(field, name)?;
            if matches!(class, Class::Gf2) && argument.integer(name)?.gt(1)? {
                warn(value.py(), MAY_BE_A_MASK)?;
            }
            P::constant(field, constant)
        }
        Value::Coefficients(_) | Value::TooLong => {
            input::polynomial_of(&argument, field, Role::WRITTEN, name)?
        }
        _ => return Ok(None),
    };
    Ok(Some(Cow::Owned(poly)))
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
        either!(&own.value, |f| match operand(f, own.class, other)? {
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
        let divide = || {
            if b.is_zero() {
                return Err(Error::DivisionByZero.into());
            }
            compute(py, quadratic, || div_rem(a, b))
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
    class: Class,
    exponent: &Object<'_>,
    modulus: Option<&Object<'_>>,
) -> PyResult<P> {
    let py = exponent.py();
    let exponent = input::integer(exponent, &"the exponent")?;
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
    let modulus = match operand(base, class, modulus)? {
        Some(modulus) => modulus,
        None => input::polynomial(modulus, base.field(), Role::WRITTEN, &"the modulus")?,
    };
    if modulus.is_zero() {
        return Err(Error::DivisionByZero.into());
    }
    let raised = compute_long(py, || {
        if negative {
            return inverse_mod(base, &modulus).map(|inverse| pow_mod(&inverse, &bytes, &modulus));
        }
        Ok(pow_mod(base, &bytes, &modulus))
    });
    Ok(raised??)
}

/// `f(x)` for an integer, or for each item of an array.
pub fn evaluate<'py, P: Stored>(f: &P, x: &Object<'py>) -> PyResult<Object<'py>> {
    let (py, field) = (x.py(), f.field());
    let argument = Argument::new(x, Wanted::BATCH, &"x")?;
    if argument.is_number() {
        let point = argument.element(field, &"x")?;
        return compute(py, f.size(), || f.evaluate(point))?.into_bound_py_any(py);
    }
    let Integers { shape, values: points, .. } =
        Integers::read(&argument, Expected::elements(field, Wanted::BATCH), &"x")?;
    let kept = match &argument.value {
        Value::Array(array) if argument.has_dtype => Some(array.item()),
        _ => None,
    };
    let item = input::result_item(kept.into_iter(), RowFormat::lanes(field));
    let result = NdArray::empty(py, &shape, item)?;
    let mut writing = result.write()?;
    let values = writing.bytes();
    compute(py, points.len().saturating_mul(f.size() + 1), || {
        with_lane!(item.bytes, L => {
            let values: &mut [L] = bytemuck::cast_slice_mut(values);
            values.iter_mut().zip(points).for_each(|(value, x)| *value = L::from_word(f.evaluate(x)));
        })
    })?;
    Ok(result.object().clone())
}
