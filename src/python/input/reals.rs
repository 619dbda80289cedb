//! Real numbers, and arrays of them in which some may be lost.
//!
//! `python/input/mod.rs` defines the terms that the readers share.

use numpy::PyUntypedArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::argument::Argument;
use super::foreign::Wanted;
use super::lists::LIST_FOR_MODULI;
use super::value::Value;
use super::wording::{Name, float_text};
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::{NdArray, Reading};
use crate::real::Column;
use crate::simd::{Item, Number, Strided};

/// Every integer up to this size is exactly an `f64`.
const MAX_EXACT_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// Where real numbers lie.
enum RealStorage<'py> {
    Scalar(f64),
    /// An array, which need not have axes.
    Array(Reading<'py>),
}

impl<'py> RealStorage<'py> {
    fn new(argument: &Argument<'py>, name: Name<'_>) -> PyResult<Self> {
        match &argument.value {
            Value::Float { value, .. } => Ok(Self::Scalar(*value)),
            Value::Integer(integer) if integer.abs()?.le(MAX_EXACT_INTEGER)? => {
                Ok(Self::Scalar(integer.extract()?))
            }
            Value::Array(array) => Ok(Self::Array(array.read()?)),
            Value::List(list) => Self::converted(list.object(), name),
            Value::TooLong => Err(PyValueError::new_err(format!(
                "{name} is past the limit for a list; pass an array"
            ))),
            _ if argument.given.is_none() => Ok(Self::Scalar(f64::NAN)),
            _ => Self::converted(&argument.given, name),
        }
    }

    /// Has Python turn nested lists, or a number such as a `Fraction`, into floats, or refuse them.
    fn converted(value: &Object<'py>, name: Name<'_>) -> PyResult<Self> {
        static FLOATS: Import = Import::new("robust_crt._numbers", "floats");
        let floats = call(FLOATS.get(value.py())?, (value, name.to_string()))?;
        let array = NdArray::new(floats.cast::<PyUntypedArray>()?).expect("these are floats");
        Ok(Self::Array(array.read()?))
    }
}

/// A number or an array. `None` and other libraries' missing values are NaN.
pub struct Numbers<'py> {
    storage: RealStorage<'py>,
    /// True at each masked number. A single number has a mask only if it is masked.
    mask: Option<Reading<'py>>,
}

impl<'py> Numbers<'py> {
    pub fn new(value: &Object<'py>, name: Name<'_>) -> PyResult<Self> {
        let argument = Argument::new(value, Wanted::ARRAY, name)?;
        Self::from_argument(&argument, name)
    }

    fn from_argument(argument: &Argument<'py>, name: Name<'_>) -> PyResult<Self> {
        let storage = RealStorage::new(argument, name)?;
        let mask = match &argument.mask {
            Some(mask) => Some(mask.read()?),
            None => None,
        };
        Ok(Self { storage, mask })
    }

    pub fn shape(&self) -> &[usize] {
        match self.array() {
            Some(array) => array.shape(),
            None => &[],
        }
    }

    /// The array that the numbers lie in, if there is one.
    pub fn array(&self) -> Option<&NdArray<'py>> {
        match &self.storage {
            RealStorage::Array(reading) => Some(reading.array()),
            RealStorage::Scalar(_) => None,
        }
    }

    /// The one number, if there are no axes. It is NaN if it is masked.
    pub fn single(&self) -> Option<f64> {
        if !self.shape().is_empty() {
            return None;
        }
        if self.mask.is_some() {
            return Some(f64::NAN);
        }
        Some(match &self.storage {
            RealStorage::Scalar(value) => *value,
            RealStorage::Array(reading) => reading.view().number(0).to_float(),
        })
    }

    /// The numbers times `scale`, repeated to fill `shape`, with the value `masked` in place of
    /// each masked one.
    pub fn column(&self, shape: &[usize], scale: f64, masked: f64) -> Column<'_> {
        let values = match &self.storage {
            RealStorage::Scalar(value) => {
                // A scalar is an array without axes, so its shape and its strides are empty.
                Strided::broadcast(bytemuck::bytes_of(value), Item::FLOAT, &[], &[], shape)
            }
            RealStorage::Array(reading) => reading.broadcast(shape),
        };
        let mask = self.mask.as_ref().map(|mask| mask.broadcast(shape));
        Column { values, mask, masked, scale }
    }
}

/// A number or an array for each of `count` moduli.
pub fn numbers_for_each<'py>(
    value: &Object<'py>,
    count: usize,
    name: &str,
) -> PyResult<Vec<Numbers<'py>>> {
    let argument = Argument::new(value, Wanted::ENTRIES, &name)?;
    read_each(value, &argument, count, name)
}

/// One number for all of `count` moduli, or else a number or an array for each.
pub fn numbers_for_each_or_all<'py>(
    value: &Object<'py>,
    count: usize,
    name: &str,
) -> PyResult<Vec<Numbers<'py>>> {
    let argument = Argument::new(value, Wanted::ENTRIES, &name)?;
    if !argument.is_collection() {
        return (0..count).map(|_| Numbers::new(value, &name)).collect();
    }
    read_each(value, &argument, count, name)
}

/// Reads the `count` entries of `argument`, which is what `value` was recognised as.
fn read_each<'py>(
    value: &Object<'py>,
    argument: &Argument<'py>,
    count: usize,
    name: &str,
) -> PyResult<Vec<Numbers<'py>>> {
    let entries = match argument.entries_under_mask(count, &name, LIST_FOR_MODULI)? {
        Some(entries) if entries.len() == count => entries,
        _ => {
            return Err(PyValueError::new_err(format!(
                "{name} must have one entry for each of the {count} moduli, along its first axis; \
                 if they are its columns, transpose it"
            )));
        }
    };
    warn_of_labels(value, name)?;
    let mut all = Vec::with_capacity(count);
    for (j, entry) in entries.iter().enumerate() {
        let mut numbers = Numbers::new(entry, &format_args!("{name}[{j}]"))?;
        if let Some(mask) = &argument.mask {
            numbers.mask = mask_of_entry(mask, j)?;
        }
        all.push(numbers);
    }
    Ok(all)
}

/// Warns if the labels of a table suggest that it has a column for each modulus, and not a row.
///
/// Only a square table needs this, since its shape would have refused any other.
fn warn_of_labels(value: &Object<'_>, name: &str) -> PyResult<()> {
    static WARN: Import = Import::new("robust_crt._numbers", "warn_of_a_square_table");
    let is_foreign = Value::recognise(value)?.is_none();
    if is_foreign {
        call(WARN.get(value.py())?, (value, name))?;
    }
    Ok(())
}

/// The part of `mask` at `index` along its first axis, or `None` for one number that is not masked.
fn mask_of_entry<'py>(mask: &NdArray<'py>, index: usize) -> PyResult<Option<Reading<'py>>> {
    // With the ellipsis, numpy gives an array even where no axes are left.
    let ellipsis = mask.object().py().Ellipsis();
    let part = mask.object().get_item((index, ellipsis))?;
    let part = NdArray::new(part.cast()?).expect("a mask holds bools");
    let reading = part.read()?;
    if part.shape().is_empty() && reading.view().number(0) == Number::Unsigned(0) {
        return Ok(None);
    }
    Ok(Some(reading))
}

/// One finite number.
pub fn finite(value: &Object<'_>, name: Name<'_>) -> PyResult<f64> {
    let argument = Argument::new(value, Wanted::NUMBER, name)?;
    let number = match &argument.value {
        // Unlike a residue, a bound or a range may be rounded. Only an overflow fails here.
        Value::Integer(integer) => Some(integer.extract().unwrap_or(f64::INFINITY)),
        _ if value.is_none() => None,
        _ => Numbers::from_argument(&argument, name)?.single(),
    };
    let Some(number) = number else {
        return Err(argument.wrong_type(name, "a number"));
    };
    if !number.is_finite() {
        let shown = float_text(number);
        return Err(PyValueError::new_err(format!("{name} must be finite, not {shown}")));
    }
    Ok(number)
}

/// One finite number above zero.
pub fn positive(value: &Object<'_>, name: Name<'_>) -> PyResult<f64> {
    let number = finite(value, name)?;
    if number <= 0.0 {
        let shown = float_text(number);
        return Err(PyValueError::new_err(format!("{name} must be positive, not {shown}")));
    }
    Ok(number)
}
