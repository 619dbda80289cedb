//! The methods that the polynomial classes share.

mod arithmetic;
mod arrays;
mod bit_masks;
mod constructors;

use std::hash::{DefaultHasher, Hash, Hasher};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use self::arithmetic::{Operator, OwnSide};
use super::Object;
use super::callback::{Import, call};
use super::classes::{Class, Polynomial};
use super::compute::{allocating, compute, compute_long};
use super::input::{self, Argument, CoefficientOrder, Role, Wanted};
use super::stored::Stored;
use crate::field::Field;
use crate::poly::{self, DensePoly, Poly};
use crate::work::memory;

/// `algorithm(f, other)` for Euclid's algorithm or one like it, which takes at most quadratic time.
fn run_euclid<P: Stored, R: Send>(
    algorithm: fn(&P, &P) -> R,
    f: &P,
    other: &Object<'_>,
    name: &str,
) -> PyResult<R> {
    let g = input::polynomial::<P>(other, f.field(), Role::WRITTEN, &name)?;
    // Each step removes one coefficient, and passes over the words of one polynomial.
    let steps = f.size() + g.size();
    let work = steps.saturating_mul(f.words() + g.words());
    compute(other.py(), work, || algorithm(f, &g))
}

/// The polynomial x, over the field of `f`.
fn variable_like<P: Poly>(f: &P) -> P {
    P::monomial(f.field(), 1)
}

/// The text of the irreducible that `field` is built on, if there is one and it is not the default.
fn unusual_irreducible(field: Field) -> Option<String> {
    let extension = field.extension()?;
    if extension.is_conways() {
        return None;
    }
    let subfield = Field::from(field.prime());
    let irreducible = DensePoly::from_coeffs(subfield, extension.irreducible());
    Some(poly::to_text(&irreducible))
}

/// `text` as a Python string. PyO3's own conversion would panic if the memory cannot be had.
fn python_text<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, text.as_bytes())
}

impl Polynomial {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        either!(&self.value, |f| compute(py, f.size(), || poly::to_text(f)))
    }

    /// What `repr` writes before the polynomial's text, and after it.
    fn call_around_text(&self) -> (&'static str, String) {
        let q = self.q();
        let opening = match self.class {
            Class::Gf2 => return (r#"GF2Poly(""#, r#"")"#.to_owned()),
            Class::PrimeField => r#"PrimeFieldPoly(""#,
            Class::ExtensionField => r#"ExtensionFieldPoly(""#,
        };
        let closing = match unusual_irreducible(self.field()) {
            None => format!(r#"", {q})"#),
            Some(irreducible) => format!(r#"", {q}, irreducible="{irreducible}")"#),
        };
        (opening, closing)
    }

    /// The coefficients as a list, which numpy makes without a copy of them in 64 bits.
    fn coeff_list<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let order = CoefficientOrder::Ascending;
        let array = either!(&self.value, |f| arrays::coefficients(py, f, f.size(), order))?;
        Ok(array.to_list()?.into_any())
    }
}

#[pymethods]
impl Polynomial {
    /// Makes numpy scalars leave their operators to us.
    #[classattr]
    fn __array_ufunc__() -> Option<()> {
        None
    }

    /// The characteristic of the field, which is the prime p of GF(p) or GF(p^m).
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly("x + 1").p
    /// 2
    /// >>> ExtensionFieldPoly("x + 1", 9).p
    /// 3
    #[getter]
    fn p(&self) -> u64 {
        self.field().characteristic()
    }

    /// The number of elements of the field.
    ///
    /// It equals `Polynomial.p` in a prime field, and is a power of it in an extension field.
    ///
    /// Examples
    /// --------
    /// >>> f = ExtensionFieldPoly("x + 1", 9)
    /// >>> f.p, f.q
    /// (3, 9)
    #[getter]
    fn q(&self) -> u64 {
        self.field().order()
    }

    /// The highest power of x whose coefficient is not zero.
    ///
    /// The zero polynomial has the degree -1.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly("5x^3 + x", 5).degree
    /// 1
    /// >>> GF2Poly("0").degree
    /// -1
    #[getter]
    fn degree(&self) -> i64 {
        self.size() as i64 - 1
    }

    /// A new numpy array of the coefficients, with the constant term first.
    ///
    /// The array has ``degree + 1`` items, so it is empty for the zero polynomial. Its dtype is the
    /// narrowest unsigned one that holds every element of the field. Cast it to a wider dtype
    /// before any arithmetic that could overflow. `Polynomial.to_numpy` can also pad or reverse it.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly("3x^2 + 1", 5).coeffs
    /// array([1, 0, 3], dtype=uint8)
    #[getter]
    fn coeffs<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.to_numpy(py, None, "asc")
    }

    /// Return the coefficients as a new numpy array, padded with zeros to a given length.
    ///
    /// Parameters
    /// ----------
    /// length : int, optional
    ///     The number of coefficients to return. The zeros that are added stand for higher powers
    ///     of x. The default is ``degree + 1``, which adds none.
    /// order : {"asc", "desc"}, default "asc"
    ///     With ``"asc"`` the constant term comes first, and with ``"desc"`` it comes last.
    ///
    /// Returns
    /// -------
    /// numpy.ndarray
    ///     The coefficients, in the narrowest unsigned dtype that holds every element of the field.
    ///     Cast them to a wider dtype before any arithmetic that could overflow.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``length`` would cut off terms or is above 2^24 + 1, or ``order`` is unknown.
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly("x^2 + x").to_numpy(5, order="desc")
    /// array([0, 0, 1, 1, 0], dtype=uint8)
    #[pyo3(signature = (length=None, order="asc"))]
    fn to_numpy<'py>(
        &self,
        py: Python<'py>,
        length: Option<&Object<'py>>,
        order: &str,
    ) -> PyResult<Object<'py>> {
        let order = CoefficientOrder::new(order)?;
        let size = self.size();
        let length = match length {
            Some(length) => input::length(length, &"length")?,
            None => size,
        };
        if length < size {
            return Err(PyValueError::new_err(format!(
                "length={length} would cut off terms; use at least {size}"
            )));
        }
        let array = either!(&self.value, |f| arrays::coefficients(py, f, length, order))?;
        Ok(array.object().clone())
    }

    /// Divide the polynomial by its leading coefficient, which is that of its highest power.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     The multiple whose leading coefficient is 1. Such a polynomial is called *monic*. The
    ///     zero polynomial stays zero.
    ///
    /// Examples
    /// --------
    /// >>> print(PrimeFieldPoly("2x + 1", 5).monic())
    /// x + 3
    fn monic<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let monic = compute(py, f.words(), || f.monic())?;
            self.class.wrap(py, monic)
        })
    }

    /// Return the formal derivative, in which each term c x^n becomes n c x^(n - 1).
    ///
    /// The factor n is taken modulo the characteristic p of the field, so a term vanishes if p
    /// divides its exponent.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     The derivative. It is zero for every constant, and for the zero polynomial.
    ///
    /// Examples
    /// --------
    /// >>> print(GF2Poly("x^3 + x^2 + x").derivative())
    /// x^2 + 1
    fn derivative<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let derivative = compute(py, f.size(), || f.derivative())?;
            self.class.wrap(py, derivative)
        })
    }

    /// Return the greatest common divisor of this polynomial and ``g``.
    ///
    /// Parameters
    /// ----------
    /// g : polynomial, str or sequence of int
    ///     The other polynomial. Text and coefficients are read in the field of this one.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     The polynomial of the highest degree that divides both. It is monic, which means that
    ///     its leading coefficient is 1. If both polynomials are zero, the result is zero.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``g`` cannot be read, or is over another field.
    ///
    /// Examples
    /// --------
    /// >>> print(GF2Poly("x^2 + 1").gcd("x^3 + 1"))
    /// x + 1
    fn gcd<'py>(&self, g: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let gcd = run_euclid(poly::gcd, f, g, "g")?;
            self.class.wrap(g.py(), gcd)
        })
    }

    /// Return the least common multiple of this polynomial and ``g``.
    ///
    /// Parameters
    /// ----------
    /// g : polynomial, str or sequence of int
    ///     The other polynomial. Text and coefficients are read in the field of this one.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     The polynomial of the lowest degree that both divide. It is monic, which means that its
    ///     leading coefficient is 1. If either polynomial is zero, the result is zero.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``g`` cannot be read or is over another field, or if the degree of the result would
    ///     pass 2^24.
    ///
    /// Examples
    /// --------
    /// >>> print(GF2Poly("x^2 + 1").lcm("x^3 + 1"))
    /// x^4 + x^3 + x + 1
    fn lcm<'py>(&self, g: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let lcm = run_euclid(poly::checked_lcm, f, g, "g")??;
            self.class.wrap(g.py(), lcm)
        })
    }

    /// Return the greatest common divisor with ``g``, and the multipliers that produce it.
    ///
    /// This is the extended Euclidean algorithm. For this polynomial ``f``, the three results
    /// ``(d, s, t)`` satisfy ``d == s*f + t*g``.
    ///
    /// Parameters
    /// ----------
    /// g : polynomial, str or sequence of int
    ///     The other polynomial. Text and coefficients are read in the field of this one.
    ///
    /// Returns
    /// -------
    /// d : Polynomial
    ///     The greatest common divisor, with the leading coefficient 1, as in `Polynomial.gcd`.
    /// s : Polynomial
    ///     The multiplier of this polynomial.
    /// t : Polynomial
    ///     The multiplier of ``g``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If ``g`` cannot be read, or is over another field.
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly("x^2 + 1").xgcd("x^3 + 1")
    /// (GF2Poly("x + 1"), GF2Poly("x"), GF2Poly("1"))
    fn xgcd<'py>(&self, g: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let (d, s, t) = run_euclid(poly::xgcd, f, g, "g")?;
            self.class.wrap_all(g.py(), [d, s, t])
        })
    }

    /// Return the inverse of this polynomial modulo ``m``.
    ///
    /// The inverse is the polynomial whose product with this one leaves the remainder 1 on division
    /// by ``m``. It exists only if this polynomial and ``m`` share no factor.
    ///
    /// Parameters
    /// ----------
    /// m : polynomial, str or sequence of int
    ///     The modulus, which is the polynomial to divide by. Text and coefficients are read in the
    ///     field of this polynomial.
    ///
    /// Returns
    /// -------
    /// Polynomial
    ///     The inverse, whose degree is below that of ``m``.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the two share a factor, or if ``m`` cannot be read or is over another field.
    /// ZeroDivisionError
    ///     If ``m`` is zero.
    ///
    /// Examples
    /// --------
    /// >>> hex(int(GF2Poly("0x53").inverse_mod("0x11B")))
    /// '0xca'
    fn inverse_mod<'py>(&self, m: &Object<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let inverse = run_euclid(poly::inverse_mod, f, m, "m")??;
            self.class.wrap(m.py(), inverse)
        })
    }

    /// Tell whether the polynomial is irreducible, which is what being prime is for an integer.
    ///
    /// Returns
    /// -------
    /// bool
    ///     Whether the degree is positive, and no polynomial of lower positive degree divides this
    ///     one. Constants, including zero, are not irreducible.
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly("x^2 + x + 1").is_irreducible(), GF2Poly("x^2 + 1").is_irreducible()
    /// (True, False)
    fn is_irreducible(&self, py: Python<'_>) -> PyResult<bool> {
        either!(&self.value, |f| compute_long(py, || poly::is_irreducible(f)))
    }

    /// Tell whether the polynomial is primitive.
    ///
    /// A polynomial is *primitive* if it is irreducible, and the powers of x leave every remainder
    /// but zero on division by it. In other words, x has the greatest possible order modulo the
    /// polynomial, which is ``q ** degree - 1``. The test must factor that number.
    ///
    /// Returns
    /// -------
    /// bool
    ///     Whether the polynomial is primitive. Its leading coefficient need not be 1.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the polynomial is irreducible, and ``q ** degree - 1`` has over 4,096 bits or cannot
    ///     be factored in a few seconds. `Polynomial.is_irreducible` has no such limit.
    ///
    /// Examples
    /// --------
    /// Both of these are irreducible, but only the first is primitive:
    ///
    /// >>> GF2Poly("0x11D").is_primitive(), GF2Poly("0x11B").is_primitive()
    /// (True, False)
    fn is_primitive(slf: &Bound<'_, Self>) -> PyResult<bool> {
        static TEST: Import = Import::new("robust_crt._primitive", "is_primitive");
        let own = slf.get();
        let x = either!(&own.value, |f| own.class.wrap(slf.py(), variable_like(f)))?;
        call(TEST.get(slf.py())?, (slf, x))?.extract()
    }

    /// Split the polynomial into irreducible factors, which cannot be split any further.
    ///
    /// Returns
    /// -------
    /// leading : int
    ///     The leading coefficient, which is that of the highest power.
    /// factors : list of (Polynomial, int)
    ///     Each distinct irreducible factor, with the number of times that it occurs. Every factor
    ///     has the leading coefficient 1. The factors are sorted by degree, and then by their
    ///     coefficients from the highest down. The list is empty for a constant.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the polynomial is zero, which has no factorisation.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly("2x^3 + 4x^2 + 2x", 5).factor()
    /// (2, [(PrimeFieldPoly("x", 5), 1), (PrimeFieldPoly("x + 1", 5), 2)])
    fn factor<'py>(&self, py: Python<'py>) -> PyResult<(u64, Vec<(Object<'py>, usize)>)> {
        either!(&self.value, |f| {
            let factors = compute_long(py, || poly::factor(f))??;
            let mut wrapped = Vec::with_capacity(factors.len());
            for (factor, multiplicity) in factors {
                wrapped.push((self.class.wrap(py, factor)?, multiplicity));
            }
            Ok((f.lead(), wrapped))
        })
    }

    /// Find the elements of the field at which the polynomial is zero.
    ///
    /// Returns
    /// -------
    /// list of int
    ///     The distinct roots, in ascending order. A repeated root is listed once, and
    ///     `Polynomial.factor` tells how often it occurs.
    ///
    /// Raises
    /// ------
    /// ValueError
    ///     If the polynomial is zero, since every element would then be a root.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly("x^3 - x^2", 5).roots()
    /// [0, 1]
    fn roots(&self, py: Python<'_>) -> PyResult<Vec<u64>> {
        let roots = either!(&self.value, |f| compute_long(py, || poly::roots(f)))??;
        Ok(roots)
    }

    fn __call__<'py>(&self, x: &Object<'py>) -> PyResult<Object<'py>> {
        if !x.is_instance_of::<Polynomial>() {
            return either!(&self.value, |f| arrays::evaluate(f, x));
        }
        either!(&self.value, |f| {
            let g = input::polynomial(x, f.field(), Role::WRITTEN, &"x")?;
            let composed = compute_long(x.py(), || poly::compose(f, &g))??;
            self.class.wrap(x.py(), composed)
        })
    }

    fn __add__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Add.apply(self, OwnSide::Left, other)
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Add.apply(self, OwnSide::Right, other)
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Subtract.apply(self, OwnSide::Left, other)
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Subtract.apply(self, OwnSide::Right, other)
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Multiply.apply(self, OwnSide::Left, other)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Multiply.apply(self, OwnSide::Right, other)
    }

    fn __floordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Quotient.apply(self, OwnSide::Left, other)
    }

    fn __rfloordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Quotient.apply(self, OwnSide::Right, other)
    }

    fn __mod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Remainder.apply(self, OwnSide::Left, other)
    }

    fn __rmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::Remainder.apply(self, OwnSide::Right, other)
    }

    fn __divmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::DivMod.apply(self, OwnSide::Left, other)
    }

    fn __rdivmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        Operator::DivMod.apply(self, OwnSide::Right, other)
    }

    fn __pow__<'py>(
        &self,
        exponent: &Object<'py>,
        modulus: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let power = arithmetic::power(f, self.class, exponent, modulus)?;
            self.class.wrap(exponent.py(), power)
        })
    }

    fn __neg__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        either!(&self.value, |f| {
            let negated = compute(py, f.words(), || f.clone().negated())?;
            self.class.wrap(py, negated)
        })
    }

    fn __pos__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __bool__(&self) -> bool {
        self.size() > 0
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
        let Some(constant) = self.constant() else {
            return false.into_bound_py_any(py);
        };
        // A number that is refused as an integer is merely unequal.
        let is_equal = match other.integer(&"other") {
            Ok(integer) => integer.extract::<u64>().ok() == Some(constant),
            Err(_) => false,
        };
        is_equal.into_bound_py_any(py)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        // A constant equals an integer, and so must hash like it.
        if let Some(constant) = self.constant() {
            return constant.into_bound_py_any(py)?.hash();
        }
        let mut hasher = DefaultHasher::new();
        self.value.hash(&mut hasher);
        Ok(hasher.finish() as isize)
    }

    fn __str__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        python_text(py, &self.text(py)?)
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        let mut text = self.text(py)?;
        // The text may take half a gibibyte, so the call is written around it in place.
        allocating(|| {
            let (opening, closing) = self.call_around_text();
            memory::reserve_text(&mut text, opening.len() + closing.len());
            text.insert_str(0, opening);
            text.push_str(&closing);
        })?;
        python_text(py, &text)
    }

    fn _repr_latex_(&self) -> PyResult<String> {
        let latex = either!(&self.value, |f| allocating(|| poly::to_short_latex(f)))?;
        Ok(format!("${latex}$"))
    }

    /// Takes a string's format. A ``GF2Poly`` also takes ``b``, ``o``, ``x`` and ``X``, which write
    /// its bit mask.
    fn __format__<'py>(slf: &Bound<'py, Self>, spec: &str) -> PyResult<Object<'py>> {
        let is_gf2 = matches!(slf.get().class, Class::Gf2);
        let wants_bit_mask = is_gf2 && spec.ends_with(['b', 'o', 'x', 'X']);
        let conversion = if wants_bit_mask { "__int__" } else { "__str__" };
        let converted = slf.call_method0(conversion)?;
        converted.call_method1("__format__", (spec,))
    }

    /// Write the polynomial in LaTeX.
    ///
    /// Returns
    /// -------
    /// str
    ///     Every term, however many there are, without the surrounding ``$`` signs.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly("3x^12 + x", 5).to_latex()
    /// '3x^{12} + x'
    fn to_latex<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        let latex = either!(&self.value, |f| compute(py, f.size(), || poly::to_latex(f)))?;
        python_text(py, &latex)
    }

    /// Convert the polynomial to one of the galois library.
    ///
    /// That library is optional, and is imported when this method is called.
    ///
    /// Returns
    /// -------
    /// galois.Poly
    ///     The same polynomial over the same field.
    ///
    /// Raises
    /// ------
    /// ImportError
    ///     If galois is not installed.
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly("x^3 + x + 1").to_galois()
    /// Poly(x^3 + x + 1, GF(2))
    fn to_galois<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static EXPORT: Import = Import::new("robust_crt._export", "to_galois");
        call(EXPORT.get(slf.py())?, (slf,))
    }

    /// Convert the polynomial to one of the python-flint library.
    ///
    /// That library is optional, and is imported when this method is called.
    ///
    /// Returns
    /// -------
    /// flint.nmod_poly or flint.fq_default_poly
    ///     The same polynomial over the same field. It has the first type over a prime field, and
    ///     the second over an extension field.
    ///
    /// Raises
    /// ------
    /// ImportError
    ///     If python-flint is not installed.
    ///
    /// Examples
    /// --------
    /// >>> PrimeFieldPoly("3x^2 + 1", 5).to_flint()
    /// 3*x^2 + 1
    fn to_flint<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static EXPORT: Import = Import::new("robust_crt._export", "to_flint");
        call(EXPORT.get(slf.py())?, (slf,))
    }

    /// Convert the polynomial to one of the sympy library.
    ///
    /// That library is optional, and is imported when this method is called.
    ///
    /// Returns
    /// -------
    /// sympy.Poly
    ///     The same polynomial, in the symbol x and with the modulus p.
    ///
    /// Raises
    /// ------
    /// TypeError
    ///     If this is an `ExtensionFieldPoly`, since sympy has only prime fields.
    /// ImportError
    ///     If sympy is not installed.
    ///
    /// Examples
    /// --------
    /// >>> GF2Poly("x^3 + x + 1").to_sympy()
    /// Poly(x**3 + x + 1, x, modulus=2)
    pub(super) fn to_sympy<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        static EXPORT: Import = Import::new("robust_crt._export", "to_sympy");
        call(EXPORT.get(slf.py())?, (slf,))
    }
}
