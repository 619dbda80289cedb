//! What kind of thing an argument is.

use std::fmt::Display;

use numpy::PyUntypedArray;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::field::Field;
use crate::limits::{MAX_DEGREE, MAX_MODULI};
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::classes::Polynomial;
use crate::python::ndarray::{NdArray, is_integer_scalar};
use crate::simd::Number;

/// What messages call an argument. It is written out only if one is needed.
pub type Name<'a> = &'a dyn Display;

/// What the caller can use, so that nothing else is converted, computed or used up.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub polynomials: bool,
    pub collections: bool,
    /// The most items of a collection, or coefficients of a polynomial.
    pub limit: usize,
}

impl Wanted {
    pub const NUMBER: Self = Self { polynomials: false, collections: false, limit: 0 };
    pub const OPERAND: Self = Self { collections: false, ..Self::POLYNOMIAL };
    pub const POLYNOMIAL: Self =
        Self { polynomials: true, collections: true, limit: MAX_DEGREE + 1 };
    pub const ENTRIES: Self = Self { polynomials: false, collections: true, limit: MAX_MODULI };
    /// An endless generator of rows is given up before its list takes a gibibyte.
    pub const BATCH: Self = Self { limit: 1 << 26, ..Self::POLYNOMIAL };
}

pub enum Value<'py> {
    Ours(Bound<'py, Polynomial>),
    Text(Bound<'py, PyString>),
    /// `bytes` or a `bytearray`.
    Bytes(Object<'py>),
    Integer(Bound<'py, PyInt>),
    /// A float, and the bits of precision that its type has.
    Float(f64, u32),
    /// A list or a tuple.
    List(Object<'py>),
    /// It has at least one axis.
    Array(NdArray<'py>),
    /// Another library's polynomial, as a list or an array of ascending coefficients.
    Coefficients(Object<'py>),
    /// A function that draws an integer from one of numpy's sources of randomness.
    Entropy(Object<'py>),
    /// More than [`Wanted::limit`] items, which were left alone.
    TooLong,
    Other,
}

/// The size of a finite ring, and if it is an extension field, its irreducible as an integer.
#[derive(Clone, FromPyObject)]
pub struct Declared<'py>(pub Object<'py>, pub Option<Object<'py>>);

/// `robust_crt._foreign.Converted`.
#[derive(FromPyObject)]
struct Converted<'py>(PyBackedStr, Object<'py>, Option<Declared<'py>>, Option<Object<'py>>, bool);

pub struct Argument<'py> {
    pub value: Value<'py>,
    pub given: Object<'py>,
    /// The field that another library's value says it is over.
    pub declared: Option<Declared<'py>>,
    /// Where a masked array with masked entries has them.
    pub mask: Option<NdArray<'py>>,
    /// Whether it has a numpy dtype of its own, which a result may keep.
    pub has_dtype: bool,
}

impl<'py> Argument<'py> {
    #[inline]
    pub fn new(given: &Object<'py>, wanted: Wanted, name: Name<'_>) -> PyResult<Self> {
        match Value::of(given)? {
            Some(value) => Ok(Self {
                value,
                given: given.clone(),
                declared: None,
                mask: None,
                has_dtype: true,
            }),
            None => Self::foreign(given, wanted, name),
        }
    }

    fn foreign(given: &Object<'py>, wanted: Wanted, name: Name<'_>) -> PyResult<Self> {
        static CONVERT: Import = Import::new("robust_crt._foreign", "convert");
        let Wanted { polynomials, collections, limit } = wanted;
        let request = (given, name.to_string(), polynomials, collections, limit);
        let Converted(kind, plain, declared, mask, has_dtype) =
            call(CONVERT.get(given.py())?, request)?.extract()?;
        let value = match &*kind {
            "plain" => Value::of(&plain)?.unwrap_or(Value::Other),
            "coefficients" => Value::Coefficients(plain),
            "entropy" => Value::Entropy(plain),
            "too long" => Value::TooLong,
            _ => Value::Other,
        };
        let mask = mask.and_then(|mask| NdArray::new(mask.cast().ok()?));
        Ok(Self { value, given: given.clone(), declared, mask, has_dtype })
    }

    pub fn py(&self) -> Python<'py> {
        self.given.py()
    }

    /// The refusal of a value that is not what it `must_be`.
    pub fn wrong_type(&self, name: Name<'_>, must_be: &str) -> PyErr {
        let class = self.given.get_type().name().map(|class| class.to_string()).unwrap_or_default();
        let found = match self.value {
            Value::Float(value, _) => shown(value),
            _ => class,
        };
        PyTypeError::new_err(format!("{name} must be {must_be}, not {found}"))
    }

    /// Refuses a value that says that it is over another field.
    pub fn check_field(&self, field: Field, name: Name<'_>) -> PyResult<()> {
        let other = match (&self.value, &self.declared) {
            (Value::Ours(ours), _) if ours.get().field() != field => ours.get().field().to_string(),
            (_, Some(Declared(order, modulus))) => {
                let theirs =
                    (order.extract().ok(), modulus.as_ref().map(|modulus| modulus.extract().ok()));
                match modulus {
                    _ if theirs
                        == (
                            Some(field.order()),
                            field.extension().map(|own| Some(own.modulus())),
                        ) =>
                    {
                        return Ok(());
                    }
                    Some(modulus) => format!("GF({order}) with irreducible={modulus}"),
                    None if theirs.0 == Some(field.order()) => {
                        format!("the integers modulo {order}")
                    }
                    None => format!("GF({order})"),
                }
            }
            _ => return Ok(()),
        };
        Err(PyValueError::new_err(format!(
            "{name} is over {other}, not {field}; use one field throughout"
        )))
    }
}

impl<'py> Value<'py> {
    /// What `given` is, if that can be told without running Python code.
    pub(super) fn of(given: &Object<'py>) -> PyResult<Option<Self>> {
        let py = given.py();
        let value = if let Ok(integer) = given.cast_exact::<PyInt>() {
            Self::Integer(integer.clone())
        } else if given.is_exact_instance_of::<PyList>() || given.is_exact_instance_of::<PyTuple>()
        {
            Self::List(given.clone())
        } else if let Ok(ours) = given.cast::<Polynomial>() {
            Self::Ours(ours.clone())
        } else if let Ok(array) = given.cast_exact::<PyUntypedArray>() {
            return NdArray::new(array).map(Self::of_array).transpose();
        } else if let Ok(text) = given.cast::<PyString>() {
            Self::Text(text.clone())
        } else if let Ok(float) = given.cast::<PyFloat>() {
            Self::Float(float.value(), f64::MANTISSA_DIGITS)
        } else if let Ok(truth) = given.cast::<PyBool>() {
            Self::Integer(PyInt::new(py, u8::from(truth.is_true())))
        } else if given.is_instance_of::<PyBytes>() || given.is_instance_of::<PyByteArray>() {
            Self::Bytes(given.clone())
        } else if given.is_none() {
            Self::Other
        } else if is_integer_scalar(given)
            && let Ok(integer) = given.extract::<i64>()
        {
            Self::Integer(PyInt::new(py, integer))
        } else {
            return Ok(None);
        };
        Ok(Some(value))
    }

    fn of_array(array: NdArray<'py>) -> PyResult<Self> {
        if !array.shape().is_empty() {
            return Ok(Self::Array(array));
        }
        let py = array.object().py();
        Ok(match array.read()?.view().number(0) {
            Number::Signed(value) => Self::Integer(PyInt::new(py, value)),
            Number::Unsigned(value) => Self::Integer(PyInt::new(py, value)),
            Number::Float(value) => Self::Float(value, array.item().precision()),
        })
    }
}

/// The integer that a float with `precision` bits certainly stands for. From 2^precision up, it no
/// longer tells neighbours apart.
pub fn whole(value: f64, precision: u32) -> Option<i64> {
    let integer = value as i64;
    (integer as f64 == value && integer.unsigned_abs() < 1 << precision).then_some(integer)
}

/// A float as Python prints it.
pub fn shown(value: f64) -> String {
    format!("{value:?}").replace("NaN", "nan")
}
