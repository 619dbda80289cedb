//! Python's operators on polynomials: which operands count, and which results are too large.

use std::borrow::Cow;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use crate::Error;
use crate::field::Field;
use crate::limits::{MAX_DEGREE, check_degree};
use crate::poly::{Poly, div_rem, inverse_mod, pow, pow_mod};
use crate::python::Object;
use crate::python::callback::warn;
use crate::python::classes::{Class, Polynomial};
use crate::python::compute::{compute, compute_long};
use crate::python::input::{self, Argument, Role, Value, Wanted};
use crate::python::stored::Stored;

/// What each byte of an exponent adds to the degree of a power, in estimating its work. It is a
/// rough figure, so that a constant with a long exponent does not pass for brief work.
const DEGREE_PER_EXPONENT_BYTE: usize = 64;

/// An operator between two polynomials.
#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    DivMod,
}

/// The side of an operator on which the polynomial whose method was called stands.
#[derive(Clone, Copy)]
pub enum OwnSide {
    Left,
    /// As in `__radd__`, which Python tries if the left operand has no answer.
    Right,
}

impl Operator {
    /// The result for `own` and `other`, or `NotImplemented` if `other` is no operand.
    pub fn apply<'py>(
        self,
        own: &Polynomial,
        side: OwnSide,
        other: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        let py = other.py();
        either!(&own.value, |f| {
            let Some(g) = read_operand(other, f.field(), own.class)? else {
                return Ok(py.NotImplemented().into_bound(py));
            };
            match side {
                OwnSide::Left => self.apply_in_order(py, own.class, f, &g),
                OwnSide::Right => self.apply_in_order(py, own.class, g.as_ref(), f),
            }
        })
    }

    /// The result for `a` on the left and `b` on the right, as an object of `class`.
    fn apply_in_order<'py, P: Stored>(
        self,
        py: Python<'py>,
        class: Class,
        a: &P,
        b: &P,
    ) -> PyResult<Object<'py>> {
        let linear_work = a.words() + b.words();
        let result = match self {
            Self::Add => compute(py, linear_work, || a.clone().plus(b))?,
            Self::Subtract => compute(py, linear_work, || a.clone().minus(b))?,
            Self::Multiply => {
                let product_degree = (a.size() + b.size()).saturating_sub(2);
                check_degree(product_degree as u128)?;
                compute(py, quadratic_work(a, b), || a.mul(b))?
            }
            Self::Quotient => {
                let (quotient, _) = divide(py, a, b)?;
                quotient
            }
            Self::Remainder => {
                let (_, remainder) = divide(py, a, b)?;
                remainder
            }
            Self::DivMod => {
                let (quotient, remainder) = divide(py, a, b)?;
                return class.wrap_all(py, [quotient, remainder]);
            }
        };
        class.wrap(py, result)
    }
}

/// The word operations of a classical product or division, which no faster method exceeds by much.
#[inline]
fn quadratic_work<P: Stored>(a: &P, b: &P) -> usize {
    a.words().saturating_mul(b.words())
}

/// The quotient and the remainder.
#[inline]
fn divide<P: Stored>(py: Python<'_>, dividend: &P, divisor: &P) -> PyResult<(P, P)> {
    if divisor.is_zero() {
        return Err(Error::DivisionByZero.into());
    }
    compute(py, quadratic_work(dividend, divisor), || div_rem(dividend, divisor))
}

/// A polynomial of any library, or an integer as a constant, beside one of `class` over `field`.
///
/// Anything else is no operand, and gives `None`.
fn read_operand<'a, P: Stored>(
    value: &'a Object<'_>,
    field: Field,
    class: Class,
) -> PyResult<Option<Cow<'a, P>>> {
    const MAY_BE_A_BIT_MASK: &str = "an integer operand is a constant of GF(2), so only its lowest \
        bit counts; for a bit mask, call GF2Poly.from_int";
    let name = &"the other operand";
    if value.is_instance_of::<Polynomial>() {
        return input::polynomial(value, field, Role::WRITTEN, name).map(Some);
    }
    let argument = Argument::new(value, Wanted::OPERAND, name)?;
    let poly = match &argument.value {
        Value::Integer(_) | Value::Float { .. } => {
            let constant = argument.element(field, name)?;
            if matches!(class, Class::Gf2) && argument.integer(name)?.gt(1)? {
                warn(value.py(), MAY_BE_A_BIT_MASK)?;
            }
            P::constant(field, constant)
        }
        // Only a polynomial can be too long here, and reading it gives the refusal.
        Value::Coefficients(_) | Value::TooLong => {
            input::polynomial_of(&argument, field, Role::WRITTEN, name)?
        }
        _ => return Ok(None),
    };
    Ok(Some(Cow::Owned(poly)))
}

/// An exponent of any size.
struct Exponent<'py> {
    is_negative: bool,
    magnitude: Object<'py>,
    /// The bytes of the magnitude, lowest first.
    bytes: Vec<u8>,
}

impl<'py> Exponent<'py> {
    fn new(exponent: &Bound<'py, PyInt>) -> PyResult<Self> {
        let is_negative = exponent.lt(0)?;
        let magnitude = exponent.abs()?;
        let bytes = input::little_endian(&magnitude)?;
        Ok(Self { is_negative, magnitude, bytes })
    }
}

/// `pow(base, exponent, modulus)`, for a base of `class`.
pub fn power<P: Stored>(
    base: &P,
    class: Class,
    exponent: &Object<'_>,
    modulus: Option<&Object<'_>>,
) -> PyResult<P> {
    let exponent = Exponent::new(&input::integer(exponent, &"the exponent")?)?;
    let Some(modulus) = modulus else {
        return plain_power(base, &exponent);
    };
    // A modulus may also be text or a list, which an operand may not.
    let modulus = match read_operand(modulus, base.field(), class)? {
        Some(operand) => operand,
        None => input::polynomial(modulus, base.field(), Role::WRITTEN, &"the modulus")?,
    };
    modular_power(base, &exponent, &modulus)
}

fn plain_power<P: Stored>(base: &P, exponent: &Exponent<'_>) -> PyResult<P> {
    if exponent.is_negative {
        return Err(PyValueError::new_err("a negative exponent needs a modulus: use pow(f, e, m)"));
    }
    // An exponent past 64 bits passes the limit, unless the base is a constant.
    let factors = exponent.magnitude.extract::<u64>().unwrap_or(u64::MAX);
    let base_degree = base.size().saturating_sub(1);
    let degree = factors.saturating_mul(base_degree as u64);
    if degree > MAX_DEGREE as u64 {
        return Err(PyValueError::new_err(format!(
            "this power is past the degree limit of {MAX_DEGREE} (2^24); use pow(f, e, m)"
        )));
    }
    let bytes = &exponent.bytes;
    let effective_degree = degree as usize + DEGREE_PER_EXPONENT_BYTE * bytes.len();
    let work = effective_degree.saturating_pow(2);
    compute(exponent.magnitude.py(), work, || pow(base, bytes))
}

fn modular_power<P: Stored>(base: &P, exponent: &Exponent<'_>, modulus: &P) -> PyResult<P> {
    if modulus.is_zero() {
        return Err(Error::DivisionByZero.into());
    }
    let Exponent { is_negative, magnitude, bytes } = exponent;
    let power = compute_long(magnitude.py(), || -> crate::Result<P> {
        if *is_negative {
            let inverse = inverse_mod(base, modulus)?;
            return Ok(pow_mod(&inverse, bytes, modulus));
        }
        Ok(pow_mod(base, bytes, modulus))
    })??;
    Ok(power)
}
