//! Real numbers, and arrays of them in which some may be lost.
//!
//! `python/input/mod.rs` defines the terms that the readers share.

use numpy::PyUntypedArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::argument::Argument;
use super::dropped::{Dropped, Pairing, ReadAs};
use super::foreign::Wanted;
use super::lists::{LIST_FOR_MODULI, ListEntries};
use super::value::Value;
use super::wording::{Name, float_text, shape_text};
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::{NdArray, Reading};
use crate::real::SampleColumn;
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
    fn new(argument: &Argument<'py>, name: Name<'_>, dropped: &mut Dropped<'py>) -> PyResult<Self> {
        match &argument.value {
            // What lies under a mask need not be a number that could be read.
            _ if argument.mask.is_some() && !argument.is_collection() => Ok(Self::Scalar(f64::NAN)),
            Value::Float { value, .. } => Ok(Self::Scalar(*value)),
            Value::Integer(integer) if integer.abs()?.le(MAX_EXACT_INTEGER)? => {
                Ok(Self::Scalar(integer.extract()?))
            }
            Value::Array(array) => Ok(Self::Array(array.read()?)),
            Value::List(list) => Self::converted(list.object(), name, dropped),
            Value::TooLong => Err(PyValueError::new_err(format!(
                "{name} is past the limit for a list; pass an array"
            ))),
            _ if argument.given.is_none() => Ok(Self::Scalar(f64::NAN)),
            _ => Self::converted(&argument.given, name, dropped),
        }
    }

    /// Has Python turn nested lists, or a number such as a `Fraction`, into floats, or refuse them.
    fn converted(
        value: &Object<'py>,
        name: Name<'_>,
        dropped: &mut Dropped<'py>,
    ) -> PyResult<Self> {
        static FLOATS: Import = Import::new("robust_crt._numbers", "floats");
        let converted = call(FLOATS.get(value.py())?, (value, name.to_string()))?;
        let (floats, tags): (Object<'py>, Option<Object<'py>>) = converted.extract()?;
        dropped.note(tags.as_ref(), name, Pairing::Broadcast);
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
    pub fn new(value: &Object<'py>, name: Name<'_>, dropped: &mut Dropped<'py>) -> PyResult<Self> {
        let argument = Argument::new(value, Wanted::ARRAY, name)?;
        Self::from_argument(&argument, name, dropped)
    }

    fn from_argument(
        argument: &Argument<'py>,
        name: Name<'_>,
        dropped: &mut Dropped<'py>,
    ) -> PyResult<Self> {
        dropped.note(argument.tags.as_ref(), name, Pairing::Broadcast);
        let storage = RealStorage::new(argument, name, dropped)?;
        let mask = match &argument.mask {
            Some(mask) => Some(mask.read()?),
            None => None,
        };
        Ok(Self { storage, mask })
    }

    /// A second borrow of these numbers. Nothing is converted or computed again.
    fn shared(&self) -> PyResult<Self> {
        let storage = match &self.storage {
            RealStorage::Scalar(value) => RealStorage::Scalar(*value),
            RealStorage::Array(reading) => RealStorage::Array(reading.array().read()?),
        };
        let mask = match &self.mask {
            Some(mask) => Some(mask.array().read()?),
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
    pub fn column(&self, shape: &[usize], scale: f64, masked: f64) -> SampleColumn<'_> {
        let values = match &self.storage {
            RealStorage::Scalar(value) => {
                // A scalar is an array without axes, so its shape and its strides are empty.
                Strided::broadcast(bytemuck::bytes_of(value), Item::FLOAT, &[], &[], shape)
            }
            RealStorage::Array(reading) => reading.broadcast(shape),
        };
        let mask = self.mask.as_ref().map(|mask| mask.broadcast(shape));
        SampleColumn { values, mask, masked, scale }
    }
}

/// A number or an array for each of `count` moduli.
pub fn numbers_for_each<'py>(
    value: &Object<'py>,
    count: usize,
    name: &str,
    dropped: &mut Dropped<'py>,
) -> PyResult<Vec<Numbers<'py>>> {
    let argument = Argument::new(value, Wanted::ENTRIES, &name)?;
    match argument.entries_under_mask(count, &name, LIST_FOR_MODULI)? {
        Some(entries) if entries.len() == count => read_each(&argument, &entries, name, dropped),
        _ => Err(PyValueError::new_err(format!(
            "{name} must have one entry for each of the {count} moduli, along its first axis; if \
             they are its columns, transpose it"
        ))),
    }
}

/// A number or an array for each modulus, which may have been given once for all of them.
pub struct EachOrAll<'py> {
    pub each: Vec<Numbers<'py>>,
    pub is_one_for_all: bool,
}

/// One number for all of `count` moduli, or else a number or an array for each. As in broadcasting,
/// a first axis of length 1 serves them all.
pub fn numbers_for_each_or_all<'py>(
    value: &Object<'py>,
    count: usize,
    name: &str,
    dropped: &mut Dropped<'py>,
) -> PyResult<EachOrAll<'py>> {
    let argument = Argument::new(value, Wanted::ENTRIES, &name)?;
    let mut each = if argument.is_collection() {
        match argument.entries_under_mask(count, &name, LIST_FOR_MODULI)? {
            Some(entries) if entries.len() == count || entries.len() == 1 => {
                read_each(&argument, &entries, name, dropped)?
            }
            _ => return Err(neither_each_nor_all(&argument, count, name)),
        }
    } else {
        vec![Numbers::from_argument(&argument, &name, dropped)?]
    };
    let is_one_for_all = each.len() < count;
    while each.len() < count {
        each.push(each[0].shared()?);
    }
    Ok(EachOrAll { each, is_one_for_all })
}

/// The refusal of a collection whose first axis has neither 1 nor `count` entries.
fn neither_each_nor_all(argument: &Argument<'_>, count: usize, name: &str) -> PyErr {
    let mut message = format!(
        "{name} must have one entry for each of the {count} moduli, along its first axis, or one \
         for all; for one array that serves them all, pass [{name}]"
    );
    if let Value::Array(array) = &argument.value {
        let with_new_axis = shape_text(&[&[1], array.shape()].concat());
        message += &format!(" or {name}[None], which has the shape {with_new_axis}");
        if array.shape().last() == Some(&count) {
            message += "; if the moduli are its columns, transpose it";
        }
    }
    PyValueError::new_err(message)
}

/// Reads the `entries` of `argument`, under its mask.
fn read_each<'py>(
    argument: &Argument<'py>,
    entries: &ListEntries<'py>,
    name: &str,
    dropped: &mut Dropped<'py>,
) -> PyResult<Vec<Numbers<'py>>> {
    warn_of_labels(&argument.given, name)?;
    dropped.note(argument.tags.as_ref(), &name, Pairing::ModuliFirst);
    let mut all: Vec<Numbers<'py>> = Vec::with_capacity(entries.len());
    for (j, entry) in entries.iter().enumerate() {
        // An array that is listed twice is read once, since reading may compute it.
        let numbers = match entries[..j].iter().position(|earlier| earlier.is(entry)) {
            Some(earlier) => all[earlier].shared()?,
            None => Numbers::new(entry, &format_args!("{name}[{j}]"), dropped)?,
        };
        all.push(numbers);
    }
    if let Some(mask) = &argument.mask {
        for (j, numbers) in all.iter_mut().enumerate() {
            numbers.mask = mask_of_entry(mask, j)?;
        }
    }
    Ok(all)
}

/// Warns if the labels of a table suggest that it has a column for each modulus, and not a row.
///
/// Only a square table needs this, since any other is refused for its shape if it is transposed.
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

/// One finite number. A caller whose number may have a unit first takes it by [`Dropped::bare`].
pub fn finite(value: &Object<'_>, name: Name<'_>) -> PyResult<f64> {
    let argument = Argument::new(value, Wanted::NUMBER, name)?;
    argument.refuse_masked(name)?;
    let number = match &argument.value {
        // Unlike a residue, a bound or a range may be rounded. Only an overflow fails here.
        Value::Integer(integer) => Some(integer.extract().unwrap_or(f64::INFINITY)),
        _ if argument.given.is_none() => None,
        _ => Numbers::from_argument(&argument, name, &mut Dropped::new(ReadAs::Number))?.single(),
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

/// One probability.
pub fn rate(value: &Object<'_>, name: Name<'_>) -> PyResult<f64> {
    let rate = finite(value, name)?;
    if !(0.0..=1.0).contains(&rate) {
        return Err(PyValueError::new_err(format!("{name} must be from 0 to 1, not {rate}")));
    }
    // Adding zero turns -0.0 into 0.0. The bits of a rate go into the seed, so equal rates need
    // equal bits.
    Ok(rate + 0.0)
}
