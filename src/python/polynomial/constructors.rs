//! The three public polynomial classes: how each is built and pickled.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

use super::bit_masks;
use crate::field::Field;
use crate::limits::check_degree;
use crate::poly::{Poly, random_irreducible};
use crate::python::Object;
use crate::python::callback::pickled_as_call;
use crate::python::classes::{Class, ExtensionFieldPoly, Gf2Poly, Polynomial, PrimeFieldPoly};
use crate::python::compute::{allocating, compute, compute_long};
use crate::python::input::{self, CoefficientOrder, Role};

/// The part of a new object that the classes share, from the arguments `value` and `order`.
fn new_base(
    class: Class,
    field: Field,
    value: &Object<'_>,
    order: CoefficientOrder,
) -> PyResult<PyClassInitializer<Polynomial>> {
    let role = Role::Written(order);
    let value = by_field!(field, P => {
        let poly = input::polynomial::<P>(value, field, role, &"value")?;
        allocating(|| poly.into_owned())?
    });
    Ok(Polynomial { value, class }.into())
}

/// A uniform polynomial of exactly this degree. Only zero has the degree -1.
fn draw_uniform<'py>(
    class: Class,
    field: Field,
    degree: &Object<'py>,
    seed: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = degree.py();
    let degree = input::degree(degree, &"degree")?;
    let mut rng = input::generator(py, seed)?;
    let value = match usize::try_from(degree) {
        Ok(degree) => {
            compute(py, degree, || by_field!(field, P => P::random(field, degree, &mut rng)))?
        }
        Err(_) => by_field!(field, P => P::zero(field)),
    };
    class.wrap_any(py, value)
}

/// A uniform monic irreducible polynomial of this degree.
fn draw_irreducible<'py>(
    class: Class,
    field: Field,
    degree: &Object<'py>,
    seed: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = degree.py();
    let degree = input::at_least(degree, 1, &"degree")? as usize;
    check_degree(degree as u128)?;
    let mut rng = input::generator(py, seed)?;
    let value = compute_long(
        py,
        || by_field!(field, P => random_irreducible::<P>(field, degree, &mut rng)),
    )?;
    class.wrap_any(py, value)
}

/// The ascending coefficients of the irreducible that an extension `field` is built on.
fn irreducible_of(field: Field) -> Vec<u64> {
    let extension = field.extension().expect("ExtensionFieldPoly holds only extension fields");
    extension.irreducible()
}

#[pymethods]
impl Gf2Poly {
    #[new]
    #[pyo3(signature = (value, *, order="asc"))]
    fn new(value: &Object<'_>, order: &str) -> PyResult<PyClassInitializer<Self>> {
        let order = CoefficientOrder::new(order)?;
        let base = new_base(Class::Gf2, Field::BINARY, value, order)?;
        Ok(base.add_subclass(Self))
    }

    /// Draw a random polynomial over GF(2) of exactly the given degree.
    ///
    /// Parameters
    /// ----------
    /// degree : int
    ///     The degree, from -1 to 2^24. The degree -1 gives the zero polynomial.
    /// seed : int, numpy.random.Generator or numpy.random.SeedSequence, optional
    ///     The source of randomness. An integer must not be negative, and gives the same polynomial
    ///     on every machine. By default each call draws a fresh seed.
    ///
    /// Returns
    /// -------
    /// GF2Poly
    ///     A polynomial that is drawn uniformly from all those of this degree.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``degree`` is out of range, or ``seed`` is negative.
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly.random(100, seed=1).degree
    /// 100
    /// >>> GF2Poly.random(100, seed=1) == GF2Poly.random(100, seed=1)
    /// True
    #[staticmethod]
    #[pyo3(signature = (degree, seed=None))]
    fn random<'py>(degree: &Object<'py>, seed: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        draw_uniform(Class::Gf2, Field::BINARY, degree, seed)
    }

    /// Draw a random irreducible polynomial over GF(2) of the given degree.
    ///
    /// A polynomial is *irreducible* if it is no product of polynomials of lower degree.
    ///
    /// Parameters
    /// ----------
    /// degree : int
    ///     The degree, from 1 to 2^24.
    /// seed : int, numpy.random.Generator or numpy.random.SeedSequence, optional
    ///     The source of randomness, as in `GF2Poly.random`.
    ///
    /// Returns
    /// -------
    /// GF2Poly
    ///     A polynomial that is drawn uniformly from the irreducible ones of this degree.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``degree`` is out of range, or ``seed`` is negative.
    ///
    /// Examples
    /// --------
    /// There is only one irreducible polynomial of degree 2:
    ///
    /// >>> GF2Poly.irreducible(2)
    /// GF2Poly("x^2 + x + 1")
    #[staticmethod]
    #[pyo3(signature = (degree, seed=None))]
    fn irreducible<'py>(degree: &Object<'py>, seed: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        draw_irreducible(Class::Gf2, Field::BINARY, degree, seed)
    }

    /// Make a polynomial from a bit mask, in which bit i is the coefficient of x^i.
    ///
    /// ``int(f)`` gives the bit mask back.
    ///
    /// Parameters
    /// ----------
    /// value : int
    ///     The bit mask, which must not be negative.
    ///
    /// Returns
    /// -------
    /// GF2Poly
    ///     The polynomial with a term for each bit that is set.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``value`` is negative, or the degree would pass 2^24.
    /// TypeError
    ///     If ``value`` is not an integer.
    ///
    /// Examples
    /// --------
    /// >>> f = GF2Poly.from_int(0x11B)
    /// >>> print(f)
    /// x^8 + x^4 + x^3 + x + 1
    /// >>> hex(int(f))
    /// '0x11b'
    #[staticmethod]
    fn from_int<'py>(value: &Object<'py>) -> PyResult<Object<'py>> {
        let poly = bit_masks::from_integer(value)?;
        Class::Gf2.wrap(value.py(), poly)
    }

    /// Make a polynomial from the exponents of its terms.
    ///
    /// Tables of primitive polynomials list them in this form.
    ///
    /// Parameters
    /// ----------
    /// exponents : sequence of int
    ///     The distinct exponents, in any order. The constant term has the exponent 0.
    ///
    /// Returns
    /// -------
    /// GF2Poly
    ///     The sum of x^e over every exponent e. An empty list gives zero.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If an exponent is repeated, negative or above 2^24.
    /// TypeError
    ///     If ``exponents`` is not a sequence of integers.
    ///
    /// Examples
    /// --------
    /// >>> print(GF2Poly.from_exponents([8, 4, 3, 1, 0]))
    /// x^8 + x^4 + x^3 + x + 1
    #[staticmethod]
    fn from_exponents<'py>(exponents: &Object<'py>) -> PyResult<Object<'py>> {
        let poly = bit_masks::from_exponents(exponents)?;
        Class::Gf2.wrap(exponents.py(), poly)
    }

    /// Without this, sympy would take the polynomial for the integer of its bit mask.
    fn _sympy_<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        Polynomial::to_sympy(slf.as_super())
    }

    fn __int__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let own = slf.as_super().get();
        either!(&own.value, |f| bit_masks::to_integer(slf.py(), f))
    }

    /// The pickle format: a call of the class with the bit mask in hexadecimal text.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyType>, (Object<'py>,))> {
        let bit_mask = Self::__int__(slf)?;
        let hexadecimal = bit_mask.call_method1("__format__", ("#x",))?;
        Ok((slf.get_type(), (hexadecimal,)))
    }
}

#[pymethods]
impl PrimeFieldPoly {
    #[new]
    #[pyo3(signature = (value, p, *, order="asc"))]
    fn new(value: &Object<'_>, p: &Object<'_>, order: &str) -> PyResult<PyClassInitializer<Self>> {
        let field = input::prime_field(p)?;
        let order = CoefficientOrder::new(order)?;
        let base = new_base(Class::PrimeField, field, value, order)?;
        Ok(base.add_subclass(Self))
    }

    /// Draw a random polynomial over GF(p) of exactly the given degree.
    ///
    /// Parameters
    /// ----------
    /// degree : int
    ///     The degree, from -1 to 2^24. The degree -1 gives the zero polynomial.
    /// p : int
    ///     The number of elements of the field, which is a prime below 2^64.
    /// seed : int, numpy.random.Generator or numpy.random.SeedSequence, optional
    ///     The source of randomness. An integer must not be negative, and gives the same polynomial
    ///     on every machine. By default each call draws a fresh seed.
    ///
    /// Returns
    /// -------
    /// PrimeFieldPoly
    ///     A polynomial that is drawn uniformly from all those of this degree. Its leading
    ///     coefficient can be any element but zero.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``degree`` is out of range, ``p`` is not a prime below 2^64, or ``seed`` is negative.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly.random(100, 65521, seed=1).degree
    /// 100
    #[staticmethod]
    #[pyo3(signature = (degree, p, seed=None))]
    fn random<'py>(
        degree: &Object<'py>,
        p: &Object<'py>,
        seed: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let field = input::prime_field(p)?;
        draw_uniform(Class::PrimeField, field, degree, seed)
    }

    /// Draw a random monic irreducible polynomial over GF(p) of the given degree.
    ///
    /// A polynomial is *monic* if its leading coefficient is 1, and *irreducible* if it is no
    /// product of polynomials of lower degree.
    ///
    /// Parameters
    /// ----------
    /// degree : int
    ///     The degree, from 1 to 2^24.
    /// p : int
    ///     The number of elements of the field, which is a prime below 2^64.
    /// seed : int, numpy.random.Generator or numpy.random.SeedSequence, optional
    ///     The source of randomness, as in `PrimeFieldPoly.random`.
    ///
    /// Returns
    /// -------
    /// PrimeFieldPoly
    ///     A polynomial that is drawn uniformly from the monic irreducible ones of this degree.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``degree`` is out of range, ``p`` is not a prime below 2^64, or ``seed`` is negative.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly.irreducible(20, 65521, seed=1).is_irreducible()
    /// True
    #[staticmethod]
    #[pyo3(signature = (degree, p, seed=None))]
    fn irreducible<'py>(
        degree: &Object<'py>,
        p: &Object<'py>,
        seed: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let field = input::prime_field(p)?;
        draw_irreducible(Class::PrimeField, field, degree, seed)
    }

    /// The pickle format: a call of the class with a list of ascending coefficients, and p.
    fn __reduce__<'py>(
        slf: &Bound<'py, Self>,
    ) -> PyResult<(Bound<'py, PyType>, (Object<'py>, u64))> {
        let own = slf.as_super().get();
        let arguments = (own.coeff_list(slf.py())?, own.field().order());
        Ok((slf.get_type(), arguments))
    }
}

#[pymethods]
impl ExtensionFieldPoly {
    #[new]
    #[pyo3(signature = (value, q, *, irreducible=None, order="asc"))]
    fn new(
        value: &Object<'_>,
        q: &Object<'_>,
        irreducible: Option<&Object<'_>>,
        order: &str,
    ) -> PyResult<PyClassInitializer<Self>> {
        let order = CoefficientOrder::new(order)?;
        let field = input::extension_field(q, irreducible, order)?;
        let base = new_base(Class::ExtensionField, field, value, order)?;
        Ok(base.add_subclass(Self))
    }

    /// Draw a random polynomial over GF(q) of exactly the given degree.
    ///
    /// Parameters
    /// ----------
    /// degree : int
    ///     The degree, from -1 to 2^24. The degree -1 gives the zero polynomial.
    /// q : int
    ///     The number of elements of the field. It is p^m for a prime p and an exponent m of 2 or
    ///     more, and is at most 2^16.
    /// seed : int, numpy.random.Generator or numpy.random.SeedSequence, optional
    ///     The source of randomness. An integer must not be negative, and gives the same polynomial
    ///     on every machine. By default each call draws a fresh seed.
    /// irreducible : polynomial, str, sequence of int or int, optional
    ///     The polynomial that the field is built on, as in `ExtensionFieldPoly`.
    ///
    /// Returns
    /// -------
    /// ExtensionFieldPoly
    ///     A polynomial that is drawn uniformly from all those of this degree. Its leading
    ///     coefficient can be any element but zero.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``degree`` is out of range, ``q`` and ``irreducible`` do not define such a field, or
    ///     ``seed`` is negative.
    ///
    /// Examples
    /// --------
    /// >>> ExtensionFieldPoly.random(100, 256, seed=1).degree
    /// 100
    #[staticmethod]
    #[pyo3(signature = (degree, q, seed=None, *, irreducible=None))]
    fn random<'py>(
        degree: &Object<'py>,
        q: &Object<'py>,
        seed: Option<&Object<'py>>,
        irreducible: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let field = input::extension_field(q, irreducible, CoefficientOrder::Ascending)?;
        draw_uniform(Class::ExtensionField, field, degree, seed)
    }

    /// Draw a random monic irreducible polynomial over GF(q) of the given degree.
    ///
    /// A polynomial is *monic* if its leading coefficient is 1, and *irreducible* if it is no
    /// product of polynomials of lower degree.
    ///
    /// Parameters
    /// ----------
    /// degree : int
    ///     The degree, from 1 to 2^24.
    /// q : int
    ///     The number of elements of the field. It is p^m for a prime p and an exponent m of 2 or
    ///     more, and is at most 2^16.
    /// seed : int, numpy.random.Generator or numpy.random.SeedSequence, optional
    ///     The source of randomness, as in `ExtensionFieldPoly.random`.
    /// irreducible : polynomial, str, sequence of int or int, optional
    ///     The polynomial that the field is built on, as in `ExtensionFieldPoly`. It only names the
    ///     field, and is not the polynomial that is drawn.
    ///
    /// Returns
    /// -------
    /// ExtensionFieldPoly
    ///     A polynomial that is drawn uniformly from the monic irreducible ones of this degree.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``degree`` is out of range, ``q`` and ``irreducible`` do not define such a field, or
    ///     ``seed`` is negative.
    ///
    /// Examples
    /// --------
    /// >>> ExtensionFieldPoly.irreducible(12, 256, seed=1).is_irreducible()
    /// True
    #[staticmethod]
    #[pyo3(signature = (degree, q, seed=None, *, irreducible=None))]
    fn irreducible<'py>(
        degree: &Object<'py>,
        q: &Object<'py>,
        seed: Option<&Object<'py>>,
        irreducible: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let field = input::extension_field(q, irreducible, CoefficientOrder::Ascending)?;
        draw_irreducible(Class::ExtensionField, field, degree, seed)
    }

    /// The irreducible polynomial over GF(p) that the field is built on.
    ///
    /// Its leading coefficient is 1. It is a `GF2Poly` if p is 2, and otherwise a `PrimeFieldPoly`.
    /// Pass it as the argument ``irreducible`` to make other polynomials over the same field.
    ///
    /// Examples
    /// --------
    /// >>> print(ExtensionFieldPoly("x", 256).field_polynomial)
    /// x^8 + x^4 + x^3 + x^2 + 1
    #[getter]
    fn field_polynomial<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let field = slf.as_super().get().field();
        let subfield = Field::from(field.prime());
        let value = by_field!(subfield, P => P::from_coeffs(subfield, irreducible_of(field)));
        Class::natural(subfield).wrap_any(slf.py(), value)
    }

    /// The pickle format: a call of the class with a list of ascending coefficients, q, and a list
    /// of the irreducible's.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = slf.py();
        let own = slf.as_super().get();
        let arguments = (own.coeff_list(py)?, own.field().order());
        let keywords = PyDict::new(py);
        keywords.set_item("irreducible", irreducible_of(own.field()))?;
        pickled_as_call(slf.get_type(), arguments, keywords)
    }
}
