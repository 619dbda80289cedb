//! The two public polynomial classes: how each is built and pickled.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyType};

use super::compute::compute;
use super::input;
use super::polynomial::{Class, Polynomial};
use crate::field::Field;
use crate::limits::check_degree;
use crate::poly::{BinaryPoly, Poly};

type Object<'py> = Bound<'py, PyAny>;

fn read(
    class: Class,
    value: &Object<'_>,
    field: Field,
    order: &str,
) -> PyResult<PyClassInitializer<Polynomial>> {
    input::descends(order)?;
    let value = by_field!(field, P => input::ordered_polynomial::<P>(value, field, order, "value")?.into_owned());
    Ok(Polynomial { value, class }.into())
}

fn random<'py>(
    class: Class,
    degree: &Object<'py>,
    field: Field,
    seed: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = degree.py();
    let degree = usize::try_from(input::degree(degree, "degree", -1)?).ok();
    let mut rng = input::generator(py, seed)?;
    let value = compute(
        py,
        degree.unwrap_or(0),
        || by_field!(field, P => degree.map_or(P::zero(field), |degree| P::random(field, degree, &mut rng))),
    )?;
    either!(value, |f| class.wrap(py, f))
}

/// An immutable polynomial over GF(2).
///
/// ``value`` is text, a bit mask as text, a sequence or array of coefficients, or a polynomial
/// of this or another library. Coefficients ascend unless ``order="desc"``. An integer operand
/// is a field constant.
///
/// >>> f = GF2Poly("(x + 1)(x^2 + x + 1)")
/// >>> f
/// GF2Poly("x^3 + 1")
/// >>> f == GF2Poly([1, 0, 0, 1]) == GF2Poly("0b1001")
/// True
/// >>> divmod(f, GF2Poly("x^2"))
/// (GF2Poly("x"), GF2Poly("1"))
#[pyclass(frozen, extends = Polynomial, name = "GF2Poly", module = "robust_crt")]
pub struct Gf2Poly;

#[pymethods]
impl Gf2Poly {
    #[new]
    #[pyo3(signature = (value, *, order="asc"))]
    fn new(value: &Object<'_>, order: &str) -> PyResult<PyClassInitializer<Self>> {
        Ok(read(Class::Gf2, value, Field::BINARY, order)?.add_subclass(Self))
    }

    /// A uniform polynomial of exactly this degree. A seed gives the same one everywhere.
    ///
    /// >>> GF2Poly.random(100, seed=1).degree
    /// 100
    #[staticmethod]
    #[pyo3(signature = (degree, seed=None))]
    fn random<'py>(degree: &Object<'py>, seed: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        random(Class::Gf2, degree, Field::BINARY, seed)
    }

    /// The polynomial whose coefficient of x^i is bit i of ``value``. ``int(f)`` goes back.
    ///
    /// >>> print(GF2Poly.from_int(0x11B))
    /// x^8 + x^4 + x^3 + x + 1
    #[staticmethod]
    fn from_int<'py>(value: &Object<'py>) -> PyResult<Object<'py>> {
        let mask = input::integer(value, "value")?;
        if mask.lt(0)? {
            return Err(PyValueError::new_err("value is a bit mask, so it cannot be negative"));
        }
        let bits: usize = mask.call_method0("bit_length")?.extract()?;
        check_degree(bits.saturating_sub(1) as u128)?;
        Class::Gf2.wrap(
            value.py(),
            BinaryPoly::from_row(Field::BINARY, &input::little_endian(&mask)?, bits),
        )
    }

    fn __int__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let bytes = either!(&slf.as_super().get().value, |f| {
            let fill = |row: &mut [u8]| {
                f.write_row(row);
                Ok(())
            };
            PyBytes::new_with(slf.py(), f.field().row_bytes(f.size()), fill)?
        });
        slf.py().get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
    }

    /// The pickle format: a call of the class with the bit mask in hexadecimal text.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyType>, (Object<'py>,))> {
        Ok((slf.get_type(), (Self::__int__(slf)?.call_method1("__format__", ("#x",))?,)))
    }
}

/// An immutable polynomial over GF(p), for any prime ``p`` below 2^64.
///
/// ``value`` is text, a sequence or array of coefficients, or a polynomial of this or another
/// library. Coefficients ascend unless ``order="desc"``, and are reduced modulo ``p``. An
/// integer operand is a field constant.
///
/// >>> f = PrimeFieldPoly("1 - x^2", 5)
/// >>> f
/// PrimeFieldPoly("4x^2 + 1", 5)
/// >>> f == PrimeFieldPoly([-1, 0, 1], 5, order="desc")
/// True
/// >>> f(2), (3 * f + 1)([0, 1, 2])
/// (2, array([4, 1, 2], dtype=uint8))
#[pyclass(frozen, extends = Polynomial, module = "robust_crt")]
pub struct PrimeFieldPoly;

#[pymethods]
impl PrimeFieldPoly {
    #[new]
    #[pyo3(signature = (value, p, *, order="asc"))]
    fn new(value: &Object<'_>, p: &Object<'_>, order: &str) -> PyResult<PyClassInitializer<Self>> {
        Ok(read(Class::PrimeField, value, input::field(p)?, order)?.add_subclass(Self))
    }

    /// A uniform polynomial of exactly this degree. A seed gives the same one everywhere.
    ///
    /// >>> PrimeFieldPoly.random(100, 65521, seed=1).degree
    /// 100
    #[staticmethod]
    #[pyo3(signature = (degree, p, seed=None))]
    fn random<'py>(
        degree: &Object<'py>,
        p: &Object<'py>,
        seed: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        random(Class::PrimeField, degree, input::field(p)?, seed)
    }

    /// The pickle format: a call of the class with a list of ascending coefficients, and p.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> (Bound<'py, PyType>, (Vec<u64>, u64)) {
        let own = slf.as_super().get();
        (slf.get_type(), (either!(&own.value, |f| f.coeffs().collect()), own.field().p()))
    }
}
