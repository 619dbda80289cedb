//! What `GF2Poly` and `PrimeFieldPoly` share: their base class.

use std::hash::{DefaultHasher, Hash, Hasher};

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyInt;

use super::arithmetic::{self, Operator};
use super::compute::{compute, compute_long};
use super::input;
use super::polynomial_types::{Gf2Poly, PrimeFieldPoly};
use super::stored::{AnyPoly, Stored};
use crate::field::Field;
use crate::poly::{self, Poly};
use crate::simd::{Lane, with_lane};

type Object<'py> = Bound<'py, PyAny>;

/// Which public class a value has. Both can hold GF(2).
#[derive(Clone, Copy)]
pub enum Class {
    Gf2,
    PrimeField,
}

impl Class {
    pub fn natural(field: Field) -> Self {
        if field == Field::BINARY { Self::Gf2 } else { Self::PrimeField }
    }

    #[inline]
    pub fn wrap<'py>(self, py: Python<'py>, poly: impl Stored) -> PyResult<Object<'py>> {
        let base = PyClassInitializer::from(Polynomial { value: poly.into_any(), class: self });
        match self {
            Self::Gf2 => Bound::new(py, base.add_subclass(Gf2Poly)).map(Bound::into_any),
            Self::PrimeField => {
                Bound::new(py, base.add_subclass(PrimeFieldPoly)).map(Bound::into_any)
            }
        }
    }

    pub fn wrap_all<'py, P: Stored>(
        self,
        py: Python<'py>,
        polys: impl IntoIterator<Item = P>,
    ) -> PyResult<Object<'py>> {
        let items: PyResult<Vec<_>> = polys.into_iter().map(|poly| self.wrap(py, poly)).collect();
        pyo3::types::PyTuple::new(py, items?).map(Bound::into_any)
    }
}

/// What ``GF2Poly`` and ``PrimeFieldPoly`` share.
#[pyclass(frozen, subclass, module = "robust_crt._core")]
pub struct Polynomial {
    pub value: AnyPoly,
    pub class: Class,
}

impl Polynomial {
    pub fn field(&self) -> Field {
        either!(&self.value, |f| f.field())
    }

    /// The value of a polynomial of degree 0 or less.
    fn constant(&self) -> Option<u64> {
        either!(&self.value, |f| (f.size() <= 1).then(|| f.coeff(0)))
    }
}

/// `function(f, other)`, for a function that takes at most quadratic time.
fn combine<P: Stored, R: Send>(
    f: &P,
    other: &Object<'_>,
    name: &str,
    function: fn(&P, &P) -> R,
) -> PyResult<R> {
    let g = input::polynomial::<P>(other, f.field(), name)?;
    compute(other.py(), (f.size() + g.size()).saturating_mul(f.words() + g.words()), || {
        function(f, &g)
    })
}

#[pymethods]
impl Polynomial {
    /// Makes numpy scalars leave their operators to us.
    #[classattr]
    fn __array_ufunc__() -> Option<()> {
        None
    }

    /// The prime of the field.
    ///
    /// >>> GF2Poly("x + 1").p
    /// 2
    #[getter]
    fn p(&self) -> u64 {
        self.field().p()
    }

    /// The degree, which is -1 for zero.
    ///
    /// >>> PrimeFieldPoly("5x^3 + x", 5).degree
    /// 1
    #[getter]
    fn degree(&self) -> i64 {
        either!(&self.value, |f| f.size() as i64 - 1)
    }

    /// A new array of the coefficients, lowest first, in the narrowest unsigned dtype.
    ///
    /// >>> PrimeFieldPoly("3x^2 + 1", 5).coeffs
    /// array([1, 0, 3], dtype=uint8)
    #[getter]
    fn coeffs<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.to_numpy(py, None, "asc")
    }

    /// The coefficients, padded with zeros to ``length``, in ``"asc"`` or ``"desc"`` order.
    ///
    /// >>> GF2Poly("x^2 + x").to_numpy(5, order="desc")
    /// array([0, 0, 1, 1, 0], dtype=uint8)
    #[pyo3(signature = (length=None, order="asc"))]
    fn to_numpy<'py>(
        &self,
        py: Python<'py>,
        length: Option<&Object<'py>>,
        order: &str,
    ) -> PyResult<Object<'py>> {
        let (descending, size) = (input::descends(order)?, self.degree() + 1);
        let length = length.map_or(Ok(size), |length| input::degree(length, "length", 0))?;
        if length < size {
            return Err(PyValueError::new_err(format!(
                "length={length} would cut off terms; use at least {size}"
            )));
        }
        let length = length as usize;
        let power = |i: usize| if descending { length - 1 - i } else { i };
        Ok(either!(&self.value, |f| with_lane!(f.field().lane_bytes(), L => {
            PyArray1::from_iter(py, (0..length).map(|i| L::truncate(f.coeff(power(i))))).into_any()
        })))
    }

    /// The multiple whose leading coefficient is 1. Zero stays zero.
    ///
    /// >>> print(PrimeFieldPoly("2x + 1", 5).monic())
    /// x + 3
    fn monic<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self.class.wrap(py, compute(py, f.words(), || f.monic())?))
    }

    /// The formal derivative.
    ///
    /// >>> print(GF2Poly("x^3 + x^2 + x").derivative())
    /// x^2 + 1
    fn derivative<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self.class.wrap(py, compute(py, f.size(), || f.derivative())?))
    }

    /// The monic greatest common divisor with ``g``. That of two zeros is zero.
    ///
    /// >>> print(GF2Poly("x^2 + 1").gcd("x^3 + 1"))
    /// x + 1
    fn gcd<'py>(&self, g: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self.class.wrap(g.py(), combine(f, g, "g", poly::gcd)?))
    }

    /// The monic least common multiple with ``g``, or zero if either is zero.
    ///
    /// >>> print(GF2Poly("x^2 + 1").lcm("x^3 + 1"))
    /// x^4 + x^3 + x + 1
    fn lcm<'py>(&self, g: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self.class.wrap(g.py(), combine(f, g, "g", poly::checked_lcm)??))
    }

    /// ``(d, s, t)``, where ``d = s*self + t*g`` is the monic gcd.
    ///
    /// >>> GF2Poly("x^2 + 1").xgcd("x^3 + 1")
    /// (GF2Poly("x + 1"), GF2Poly("x"), GF2Poly("1"))
    fn xgcd<'py>(&self, g: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let (d, s, t) = combine(f, g, "g", poly::xgcd)?;
            self.class.wrap_all(g.py(), [d, s, t])
        })
    }

    /// The inverse modulo ``m``. Raises ``ValueError`` if the two share a factor.
    ///
    /// >>> hex(int(GF2Poly("0x53").inverse_mod("0x11B")))
    /// '0xca'
    fn inverse_mod<'py>(&self, m: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self.class.wrap(m.py(), combine(f, m, "m", poly::inverse_mod)??))
    }

    /// Whether the degree is positive and no polynomial of lower positive degree divides it.
    ///
    /// >>> GF2Poly("x^2 + x + 1").is_irreducible(), GF2Poly("x^2 + 1").is_irreducible()
    /// (True, False)
    fn is_irreducible(&self, py: Python<'_>) -> PyResult<bool> {
        either!(&self.value, |f| compute_long(py, || poly::is_irreducible(f)))
    }

    fn __call__<'py>(&self, x: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| arithmetic::evaluate(f, x))
    }

    fn __add__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Add.apply(self, other, false)
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Add.apply(self, other, true)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Subtract.apply(self, other, false)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Subtract.apply(self, other, true)
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Multiply.apply(self, other, false)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Multiply.apply(self, other, true)
    }

    fn __floordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Quotient.apply(self, other, false)
    }

    fn __rfloordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Quotient.apply(self, other, true)
    }

    fn __mod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Remainder.apply(self, other, false)
    }

    fn __rmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Remainder.apply(self, other, true)
    }

    fn __divmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::DivMod.apply(self, other, false)
    }

    fn __rdivmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::DivMod.apply(self, other, true)
    }

    fn __pow__<'py>(
        &self,
        exponent: &Object<'py>,
        modulus: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self
            .class
            .wrap(exponent.py(), arithmetic::power(f, exponent, modulus)?))
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| self
            .class
            .wrap(py, compute(py, f.words(), || f.clone().negated())?))
    }

    fn __pos__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __bool__(&self) -> bool {
        self.degree() >= 0
    }

    /// A constant equals only its reduced integer, because it can hash like only one.
    fn __eq__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        let py = other.py();
        if let Ok(other) = other.cast::<Self>() {
            return (self.value == other.get().value).into_bound_py_any(py);
        }
        if !other.is_instance_of::<PyInt>()
            && !input::rule(py, "is_number", (other,))?.is_truthy()?
        {
            return Ok(py.NotImplemented().into_bound(py));
        }
        let same = |value| {
            input::integer(other, "other").is_ok_and(|n| n.extract::<u64>().ok() == Some(value))
        };
        self.constant().is_some_and(same).into_bound_py_any(py)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        if let Some(value) = self.constant() {
            return value.into_bound_py_any(py)?.hash();
        }
        let mut hasher = DefaultHasher::new();
        self.value.hash(&mut hasher);
        Ok(hasher.finish() as isize)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        either!(&self.value, |f| compute(py, f.size(), || poly::to_text(f)))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let text = self.__str__(py)?;
        Ok(match self.class {
            Class::Gf2 => format!("GF2Poly(\"{text}\")"),
            Class::PrimeField => format!("PrimeFieldPoly(\"{text}\", {})", self.p()),
        })
    }

    fn _repr_latex_(&self) -> String {
        either!(&self.value, |f| format!("${}$", poly::to_latex(f)))
    }
}
