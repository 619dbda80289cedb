//! What kind of thing an argument is.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use super::value::Value;
use super::wording::{Name, place, shown};
use crate::field::Field;
use crate::limits::{MAX_DEGREE, MAX_MODULI};
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::NdArray;
use crate::simd::Number;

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

impl Argument<'_> {
    pub fn refuse_masked(&self, name: Name<'_>) -> PyResult<()> {
        let Some(mask) = &self.mask else { return Ok(()) };
        let reading = mask.read()?;
        let view = reading.view();
        let first = (0..view.len()).find(|&index| view.number(index) != Number::Unsigned(0));
        Err(PyValueError::new_err(format!(
            "{} is masked; fill it in, and where a residue is lost, say so with None or lost=",
            place(name, first.unwrap_or(0), mask.shape())
        )))
    }
}
