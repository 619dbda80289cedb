//! The methods that the polynomial classes share.

mod arithmetic;
mod constructors;

use std::hash::{DefaultHasher, Hash, Hasher};

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use self::arithmetic::Operator;
use super::Object;
use super::callback::{Import, call};
use super::classes::{Class, Polynomial};
use super::compute::{compute, compute_long};
use super::input::{self, Argument, Role, Wanted};
use super::stored::Stored;
use crate::poly::{self, DensePoly, Poly};
use crate::simd::{Lane, RowFormat, with_lane};

/// `function(f, other)`, for a function that takes at most quadratic time.
fn combine<P: Stored, R: Send>(
    f: &P,
    other: &Object<'_>,
    name: &str,
    function: fn(&P, &P) -> R,
) -> PyResult<R> {
    let g = input::polynomial::<P>(other, f.field(), Role::WRITTEN, &name)?;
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

    /// The characteristic of the field.
    ///
    /// >>> GF2Poly("x + 1").p
    /// 2
    #[getter]
    fn p(&self) -> u64 {
        self.field().characteristic()
    }

    /// The number of elements of the field.
    ///
    /// >>> f = ExtensionFieldPoly("x + 1", 9)
    /// >>> f.p, f.q
    /// (3, 9)
    #[getter]
    fn q(&self) -> u64 {
        self.field().order()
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
        let (descending, size) = (
            input::CoefficientOrder::new(order)? == input::CoefficientOrder::Descending,
            self.degree() + 1,
        );
        let length = length.map_or(Ok(size), |length| input::degree(length, 0, &"length"))?;
        if length < size {
            return Err(PyValueError::new_err(format!(
                "length={length} would cut off terms; use at least {size}"
            )));
        }
        let length = length as usize;
        let power = |i: usize| if descending { length - 1 - i } else { i };
        Ok(either!(&self.value, |f| with_lane!(RowFormat::lanes(f.field()).lane_bytes(), L => {
            PyArray1::from_iter(py, (0..length).map(|i| L::from_word(f.coeff(power(i))))).into_any()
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

    /// ``(leading coefficient, [(monic irreducible, multiplicity), ...])``. Zero is refused.
    ///
    /// The factors go by degree, and then by their coefficients from the highest down.
    ///
    /// >>> PrimeFieldPoly("2x^3 + 4x^2 + 2x", 5).factor()
    /// (2, [(PrimeFieldPoly("x", 5), 1), (PrimeFieldPoly("x + 1", 5), 2)])
    fn factor<'py>(&self, py: Python<'py>) -> PyResult<(u64, Vec<(Object<'py>, usize)>)> {
        either!(&self.value, |f| {
            let factors = compute_long(py, || poly::factor(f))??.into_iter();
            let wrapped = factors.map(|(factor, count)| Ok((self.class.wrap(py, factor)?, count)));
            Ok((f.lead(), wrapped.collect::<PyResult<_>>()?))
        })
    }

    /// The distinct roots in the field, ascending. Zero is refused.
    ///
    /// >>> PrimeFieldPoly("x^3 - x^2", 5).roots()
    /// [0, 1]
    fn roots(&self, py: Python<'_>) -> PyResult<Vec<u64>> {
        Ok(either!(&self.value, |f| compute_long(py, || poly::roots(f)))??)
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
            .wrap(exponent.py(), arithmetic::power(f, self.class, exponent, modulus)?))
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
        let other = Argument::new(other, Wanted::NUMBER, &"other")?;
        if !other.is_number() {
            return Ok(py.NotImplemented().into_bound(py));
        }
        let same =
            |value| other.integer(&"other").is_ok_and(|n| n.extract::<u64>().ok() == Some(value));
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
            Class::ExtensionField => match self.field().extension().filter(|own| !own.is_conways())
            {
                None => format!("ExtensionFieldPoly(\"{text}\", {})", self.q()),
                Some(own) => {
                    let irreducible =
                        DensePoly::from_coeffs(self.field().prime().into(), own.irreducible());
                    format!(
                        "ExtensionFieldPoly(\"{text}\", {}, irreducible=\"{}\")",
                        self.q(),
                        poly::to_text(&irreducible)
                    )
                }
            },
        })
    }

    fn _repr_latex_(&self) -> String {
        either!(&self.value, |f| format!("${}$", poly::to_short_latex(f)))
    }

    /// Takes a string's format. A ``GF2Poly`` also takes ``b``, ``o``, ``x`` and ``X``, for its mask.
    fn __format__<'py>(slf: &Bound<'py, Self>, spec: &str) -> PyResult<Object<'py>> {
        let as_mask = matches!(slf.get().class, Class::Gf2) && spec.ends_with(['b', 'o', 'x', 'X']);
        slf.call_method0(if as_mask { "__int__" } else { "__str__" })?
            .call_method1("__format__", (spec,))
    }

    /// Every term in LaTeX, without the ``$`` signs.
    ///
    /// >>> PrimeFieldPoly("3x^12 + x", 5).to_latex()
    /// '3x^{12} + x'
    fn to_latex(&self, py: Python<'_>) -> PyResult<String> {
        either!(&self.value, |f| compute(py, f.size(), || poly::to_latex(f)))
    }

    /// The same polynomial as a ``galois.Poly``. Needs galois.
    ///
    /// >>> GF2Poly("x^3 + x + 1").to_galois()
    /// Poly(x^3 + x + 1, GF(2))
    fn to_galois<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static EXPORT: Import = Import::new("robust_crt._export", "to_galois");
        call(EXPORT.get(slf.py())?, (slf,))
    }

    /// The same polynomial as a ``flint.nmod_poly`` or ``flint.fq_default_poly``. Needs python-flint.
    ///
    /// >>> PrimeFieldPoly("3x^2 + 1", 5).to_flint()
    /// 3*x^2 + 1
    fn to_flint<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static EXPORT: Import = Import::new("robust_crt._export", "to_flint");
        call(EXPORT.get(slf.py())?, (slf,))
    }

    /// The same polynomial as a ``sympy.Poly`` in x. Needs sympy, which has only prime fields.
    ///
    /// >>> GF2Poly("x^3 + x + 1").to_sympy()
    /// Poly(x**3 + x + 1, x, modulus=2)
    pub(super) fn to_sympy<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static EXPORT: Import = Import::new("robust_crt._export", "to_sympy");
        call(EXPORT.get(slf.py())?, (slf,))
    }
}
