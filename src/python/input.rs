//! Arguments on their way in. Our own types, plain integers and text are read here; everything
//! else goes through `robust_crt._input`, which holds the rules.

use std::borrow::Cow;
use std::fmt::Display;

use numpy::{PyArray1, PyArrayMethods};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyList, PyString, PyTuple};
use smallvec::SmallVec;

use super::compute::compute;
use super::polynomial::{Class, Polynomial};
use super::stored::Stored;
use crate::field::{Field, Generator, seeded};
use crate::limits::{check_degree, check_memory};
use crate::poly::{Poly, parse};

type Object<'py> = Bound<'py, PyAny>;
type Entries<'py> = SmallVec<[Object<'py>; 4]>;

/// Calls a function of `robust_crt._input`.
pub fn rule<'py>(
    py: Python<'py>,
    name: &str,
    arguments: impl PyCallArgs<'py>,
) -> PyResult<Object<'py>> {
    static RULES: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let rules = RULES.get_or_try_init(py, || py.import("robust_crt._input").map(Bound::unbind))?;
    rules.bind(py).getattr(name)?.call1(arguments)
}

/// An integer of any size.
pub fn integer<'py>(value: &Object<'py>, name: &str) -> PyResult<Object<'py>> {
    match value.is_exact_instance_of::<PyInt>() {
        true => Ok(value.clone()),
        false => rule(value.py(), "integer", (value, name)),
    }
}

pub fn word(value: &Object<'_>, name: &str) -> PyResult<i64> {
    let too_large =
        |_| PyValueError::new_err(format!("{name} is far past its limit: it needs over 64 bits"));
    integer(value, name)?.extract().map_err(too_large)
}

/// A degree, where `least` is -1, or a length, where it is 0.
pub fn degree(value: &Object<'_>, name: &'static str, least: i64) -> PyResult<i64> {
    let found = word(value, name)?;
    if found < least {
        return Err(crate::Error::TooSmall { name, least, found }.into());
    }
    check_degree((found - 1 - least).max(0) as u128)?;
    Ok(found)
}

/// The bytes of an integer that is not negative.
pub fn little_endian(integer: &Object<'_>) -> PyResult<Vec<u8>> {
    let bits: usize = integer.call_method0("bit_length")?.extract()?;
    integer.call_method1("to_bytes", (bits.div_ceil(8), "little"))?.extract()
}

pub fn descends(order: &str) -> PyResult<bool> {
    match order {
        "asc" | "desc" => Ok(order == "desc"),
        _ => Err(PyValueError::new_err(format!("order must be 'asc' or 'desc', not {order:?}"))),
    }
}

pub fn field(p: &Object<'_>) -> PyResult<Field> {
    let out_of_range = |_| PyValueError::new_err("p must be a positive prime below 2^64");
    Ok(Field::new(integer(p, "p")?.extract().map_err(out_of_range)?)?)
}

/// An integer, or another library's element of `field`.
pub fn element(value: &Object<'_>, field: Field, name: &str) -> PyResult<u64> {
    match value.is_exact_instance_of::<PyInt>() {
        true => value.rem(field.p())?.extract(),
        false => rule(value.py(), "element", (value, field.p(), name))?.extract(),
    }
}

pub fn generator(py: Python<'_>, seed: Option<&Object<'_>>) -> PyResult<Generator> {
    Ok(seeded(rule(py, "seed_word", (seed,))?.extract()?))
}

/// The reduced items of a flat `int64` or `uint64` array from `robust_crt._input`.
pub fn elements(array: &Object<'_>, field: Field) -> PyResult<Vec<u64>> {
    if let Ok(signed) = array.cast::<PyArray1<i64>>() {
        return Ok(signed
            .try_readonly()?
            .as_slice()?
            .iter()
            .map(|&v| field.reduce_signed(v))
            .collect());
    }
    Ok(array
        .cast::<PyArray1<u64>>()?
        .try_readonly()?
        .as_slice()?
        .iter()
        .map(|&v| field.reduce(v))
        .collect())
}

/// Anything that stands for a polynomial over `field`, with coefficients in ascending order.
#[inline]
pub fn polynomial<'a, P: Stored>(
    value: &'a Object<'_>,
    field: Field,
    name: impl Display,
) -> PyResult<Cow<'a, P>> {
    ordered_polynomial(value, field, "asc", name)
}

#[inline]
pub fn ordered_polynomial<'a, P: Stored>(
    value: &'a Object<'_>,
    field: Field,
    order: &str,
    name: impl Display,
) -> PyResult<Cow<'a, P>> {
    let Ok(ours) = value.cast::<Polynomial>() else {
        return convert(value, field, order, &name.to_string()).map(Cow::Owned);
    };
    let ours = ours.get();
    P::within(&ours.value, field).map(Cow::Borrowed).ok_or_else(|| {
        let (found, p) = (ours.field().p(), field.p());
        PyValueError::new_err(format!(
            "{name} is over GF({found}), not GF({p}); use one field throughout"
        ))
    })
}

fn convert<P: Poly>(value: &Object<'_>, field: Field, order: &str, name: &str) -> PyResult<P> {
    let py = value.py();
    if value.is_exact_instance_of::<PyInt>() && field != Field::BINARY {
        return Ok(P::constant(field, element(value, field, name)?));
    }
    if let Ok(text) = value.cast::<PyString>() {
        let text = text.to_string_lossy();
        // A few characters can ask for a large power, so only the shortest text is brief.
        let parsed = compute(py, text.len().saturating_mul(4000), || parse(&text, field))?;
        return parsed.map_err(|error| PyValueError::new_err(format!("{name}: {error}")));
    }
    let coeffs = rule(py, "coefficients", (value, field.p(), order, name))?;
    Ok(P::from_coeffs(field, elements(&coeffs, field)?))
}

/// The entries of a list or a tuple, or else of the list that `convert` makes of `values`.
#[inline]
fn entries<'py>(
    values: &Object<'py>,
    convert: impl FnOnce() -> PyResult<Object<'py>>,
) -> PyResult<Entries<'py>> {
    if let Ok(tuple) = values.cast::<PyTuple>() {
        return Ok(tuple.iter().collect());
    }
    match values.cast::<PyList>() {
        Ok(list) => Ok(list.iter().collect()),
        Err(_) => Ok(convert()?.cast::<PyList>()?.iter().collect()),
    }
}

/// The entries of a word over `field`.
#[inline]
pub fn residues<'py>(values: &Object<'py>, field: Field) -> PyResult<Entries<'py>> {
    entries(values, || rule(values.py(), "word", (values, field.p())))
}

/// Each of `entries` as a polynomial over `field`. A list may repeat one large value, so its size is
/// checked before any is copied.
pub fn polynomials<P: Stored>(
    entries: &[Object<'_>],
    field: Field,
    name: &str,
) -> PyResult<Vec<P>> {
    let mut bytes = 0;
    let read = |(i, entry)| {
        let poly = polynomial::<P>(entry, field, format_args!("{name}[{i}]"))?;
        bytes += 8 * poly.words() as u128;
        check_memory("a copy of this list", bytes)?;
        Ok(poly)
    };
    let polys = entries.iter().enumerate().map(read).collect::<PyResult<Vec<_>>>()?;
    Ok(polys.into_iter().map(Cow::into_owned).collect())
}

/// A list of moduli whose field is known, and which is not yet converted.
pub struct Moduli<'py> {
    entries: Entries<'py>,
    pub field: Field,
    /// The class of the results.
    pub class: Class,
}

impl<'py> Moduli<'py> {
    /// Takes the field from the first of `least` or more moduli that has one.
    pub fn new(moduli: &Object<'py>, least: usize) -> PyResult<Self> {
        let entries = entries(moduli, || rule(moduli.py(), "entries", (moduli, "moduli")))?;
        crate::crt::check_count(entries.len(), least)?;
        let (field, class) = match entries.iter().find_map(|entry| entry.cast::<Polynomial>().ok())
        {
            Some(ours) => (ours.get().field(), ours.get().class),
            None => {
                let field = field(&rule(moduli.py(), "field_of_moduli", (entries.to_vec(),))?)?;
                (field, Class::natural(field))
            }
        };
        Ok(Self { entries, field, class })
    }

    pub fn read<P: Stored>(&self) -> PyResult<Vec<P>> {
        polynomials(&self.entries, self.field, "moduli")
    }
}
