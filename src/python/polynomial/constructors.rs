//! The three public polynomial classes: how each is built and pickled.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt, PyType};

use crate::field::Field;
use crate::limits::{MAX_DEGREE, check_degree};
use crate::poly::{BinaryPoly, Poly, random_irreducible};
use crate::python::Object;
use crate::python::callback::Import;
use crate::python::classes::{Class, ExtensionFieldPoly, Gf2Poly, Polynomial, PrimeFieldPoly};
use crate::python::compute::{compute, compute_long};
use crate::python::input::{self, Argument, Role, Wanted};
use crate::simd::RowFormat;

fn read(
    class: Class,
    value: &Object<'_>,
    field: Field,
    order: &str,
) -> PyResult<PyClassInitializer<Polynomial>> {
    let role = Role::Written(input::CoefficientOrder::new(order)?);
    let value =
        by_field!(field, P => input::polynomial::<P>(value, field, role, &"value")?.into_owned());
    Ok(Polynomial { value, class }.into())
}

fn random<'py>(
    class: Class,
    degree: &Object<'py>,
    field: Field,
    seed: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = degree.py();
    let degree = usize::try_from(input::degree(degree, -1, &"degree")?).ok();
    let mut rng = input::generator(py, seed)?;
    let value = compute(
        py,
        degree.unwrap_or(0),
        || by_field!(field, P => degree.map_or(P::zero(field), |degree| P::random(field, degree, &mut rng))),
    )?;
    either!(value, |f| class.wrap(py, f))
}

fn irreducible<'py>(
    class: Class,
    degree: &Object<'py>,
    field: Field,
    seed: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (py, degree) = (degree.py(), input::at_least(degree, 1, &"degree")?);
    check_degree(degree as u128)?;
    let mut rng = input::generator(py, seed)?;
    let value = compute_long(
        py,
        || by_field!(field, P => random_irreducible::<P>(field, degree as usize, &mut rng)),
    )?;
    either!(value, |f| class.wrap(py, f))
}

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

    /// A uniform irreducible polynomial of this degree.
    ///
    /// >>> GF2Poly.irreducible(2)
    /// GF2Poly("x^2 + x + 1")
    #[staticmethod]
    #[pyo3(signature = (degree, seed=None))]
    fn irreducible<'py>(degree: &Object<'py>, seed: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        irreducible(Class::Gf2, degree, Field::BINARY, seed)
    }

    /// The polynomial whose coefficient of x^i is bit i of ``value``. ``int(f)`` goes back.
    ///
    /// >>> print(GF2Poly.from_int(0x11B))
    /// x^8 + x^4 + x^3 + x + 1
    #[staticmethod]
    fn from_int<'py>(value: &Object<'py>) -> PyResult<Object<'py>> {
        let mask = input::integer(value, &"value")?;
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

    /// The sum of x^e over distinct ``exponents``, as tables of primitive polynomials list them.
    ///
    /// >>> print(GF2Poly.from_exponents([8, 4, 3, 1, 0]))
    /// x^8 + x^4 + x^3 + x + 1
    #[staticmethod]
    fn from_exponents<'py>(exponents: &Object<'py>) -> PyResult<Object<'py>> {
        let (wanted, name) = (Wanted { polynomials: false, ..Wanted::POLYNOMIAL }, &"exponents");
        let entries = Argument::new(exponents, wanted, name)?.entries(
            wanted.limit,
            name,
            "a list of integers",
        )?;
        let too_many = || {
            PyValueError::new_err(format!("exponents pass the degree limit of {MAX_DEGREE} (2^24)"))
        };
        let mut row = Vec::new();
        for (i, entry) in entries.ok_or_else(too_many)?.iter().enumerate() {
            let exponent = input::at_least(entry, 0, &format_args!("exponents[{i}]"))? as usize;
            check_degree(exponent as u128)?;
            row.resize(row.len().max(exponent / 8 + 1), 0u8);
            let (byte, bit) = (&mut row[exponent / 8], 1 << (exponent % 8));
            if *byte & bit != 0 {
                return Err(PyValueError::new_err(format!(
                    "exponents has {exponent} twice; list each once"
                )));
            }
            *byte |= bit;
        }
        Class::Gf2.wrap(exponents.py(), BinaryPoly::from_row(Field::BINARY, &row, 8 * row.len()))
    }

    /// Without this, sympy would take the polynomial for the integer of its bit mask.
    fn _sympy_<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        Polynomial::to_sympy(slf.as_super())
    }

    fn __int__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let bytes = either!(&slf.as_super().get().value, |f| {
            let fill = |row: &mut [u8]| {
                f.write_row(row);
                Ok(())
            };
            PyBytes::new_with(slf.py(), RowFormat::compact(f.field()).row_bytes(f.size()), fill)?
        });
        slf.py().get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
    }

    /// The pickle format: a call of the class with the bit mask in hexadecimal text.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyType>, (Object<'py>,))> {
        Ok((slf.get_type(), (Self::__int__(slf)?.call_method1("__format__", ("#x",))?,)))
    }
}

#[pymethods]
impl PrimeFieldPoly {
    #[new]
    #[pyo3(signature = (value, p, *, order="asc"))]
    fn new(value: &Object<'_>, p: &Object<'_>, order: &str) -> PyResult<PyClassInitializer<Self>> {
        Ok(read(Class::PrimeField, value, input::prime_field(p)?, order)?.add_subclass(Self))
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
        random(Class::PrimeField, degree, input::prime_field(p)?, seed)
    }

    /// A uniform monic irreducible polynomial of this degree.
    ///
    /// >>> PrimeFieldPoly.irreducible(20, 65521, seed=1).is_irreducible()
    /// True
    #[staticmethod]
    #[pyo3(signature = (degree, p, seed=None))]
    fn irreducible<'py>(
        degree: &Object<'py>,
        p: &Object<'py>,
        seed: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        irreducible(Class::PrimeField, degree, input::prime_field(p)?, seed)
    }

    /// The pickle format: a call of the class with a list of ascending coefficients, and p.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> (Bound<'py, PyType>, (Vec<u64>, u64)) {
        let own = slf.as_super().get();
        (slf.get_type(), (either!(&own.value, |f| f.coeffs().collect()), own.field().order()))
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
        Ok(read(Class::ExtensionField, value, input::extension_field(q, irreducible)?, order)?
            .add_subclass(Self))
    }

    /// A uniform polynomial of exactly this degree. A seed gives the same one everywhere.
    ///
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
        random(Class::ExtensionField, degree, input::extension_field(q, irreducible)?, seed)
    }

    /// A uniform monic irreducible polynomial of this degree. The keyword names the field.
    ///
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
        self::irreducible(
            Class::ExtensionField,
            degree,
            input::extension_field(q, irreducible)?,
            seed,
        )
    }

    /// The monic polynomial over GF(p) that the field is built on, as ``irreducible=`` takes it.
    ///
    /// >>> print(ExtensionFieldPoly("x", 256).field_polynomial)
    /// x^8 + x^4 + x^3 + x^2 + 1
    #[getter]
    fn field_polynomial<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let subfield = Field::from(slf.as_super().get().field().prime());
        let value = by_field!(subfield, P => P::from_coeffs(subfield, Self::field_coeffs(slf)));
        either!(value, |f| Class::natural(subfield).wrap(slf.py(), f))
    }

    /// The pickle format: a call of the class with a list of ascending coefficients, q, and a list
    /// of the irreducible's.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static CONSTRUCT: Import = Import::new("copyreg", "__newobj_ex__");
        let (py, own, keywords) = (slf.py(), slf.as_super().get(), PyDict::new(slf.py()));
        keywords.set_item("irreducible", Self::field_coeffs(slf))?;
        let coeffs: Vec<u64> = either!(&own.value, |f| f.coeffs().collect());
        (CONSTRUCT.get(py)?, (slf.get_type(), (coeffs, own.field().order()), keywords))
            .into_bound_py_any(py)
    }
}

impl ExtensionFieldPoly {
    fn field_coeffs(slf: &Bound<'_, Self>) -> Vec<u64> {
        slf.as_super()
            .get()
            .field()
            .extension()
            .expect("the class holds only extensions")
            .irreducible()
    }
}
