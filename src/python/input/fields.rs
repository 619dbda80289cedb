//! Fields, from their orders and irreducibles.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::argument::{Argument, Wanted};
use super::polynomials::{Role, polynomial_of};
use super::scalars::integer;
use crate::Error;
use crate::field::Field;
use crate::poly::Poly;
use crate::python::Object;

fn order(value: &Object<'_>, name: &str, must_be: &str) -> PyResult<u64> {
    let out_of_range =
        |_| PyValueError::new_err(format!("{name} must be a positive {must_be} below 2^64"));
    integer(value, &name)?.extract().map_err(out_of_range)
}

pub fn prime_field(p: &Object<'_>) -> PyResult<Field> {
    let p = order(p, "p", "prime")?;
    if machine_prime::is_prime(p) { Ok(Field::of_prime(p)) } else { Err(Error::NotPrime(p).into()) }
}

/// A field of any supported order.
pub fn field(value: &Object<'_>, irreducible: Option<&Object<'_>>, name: &str) -> PyResult<Field> {
    let order = order(value, name, "prime power")?;
    let Some(irreducible) = irreducible else { return Ok(Field::new(order, None)?) };
    let (p, name) = (Field::prime_power(order)?.0, &"irreducible");
    let (argument, subfield) =
        (Argument::new(irreducible, Wanted::POLYNOMIAL, name)?, Field::of_prime(p));
    let coeffs: Vec<u64> = if argument.is_number() {
        let unfit =
            |_| PyValueError::new_err("irreducible, as an integer, must be from q up to p times q");
        let digits = std::iter::successors(
            Some(argument.integer(name)?.extract().map_err(unfit)?),
            |rest: &u64| Some(rest / p),
        );
        digits.take_while(|&rest| rest > 0).map(|rest| rest % p).collect()
    } else {
        either!(
            by_field!(subfield, P => polynomial_of::<P>(&argument, subfield, Role::WRITTEN, name)?),
            |f| f.coeffs().collect()
        )
    };
    Ok(Field::new(order, Some(&coeffs))?)
}

pub fn extension_field(q: &Object<'_>, irreducible: Option<&Object<'_>>) -> PyResult<Field> {
    let field = field(q, irreducible, "q")?;
    if field.extension().is_none() {
        return Err(PyValueError::new_err(format!(
            "q={} is a prime; use PrimeFieldPoly or GF2Poly",
            field.order()
        )));
    }
    Ok(field)
}
