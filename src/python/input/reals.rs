//! Real numbers, and arrays of them in which some may be lost.

use numpy::PyUntypedArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::argument::{Argument, Wanted};
use super::value::Value;
use super::wording::{Name, shown};
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::{NdArray, Reading};
use crate::real::Column;
use crate::simd::{Item, Strided};

enum Source<'py> {
    One(f64),
    Many(Reading<'py>),
}

/// A number or an array. `None` and other libraries' missing values are NaN.
pub struct Numbers<'py> {
    source: Source<'py>,
    mask: Option<Reading<'py>>,
}

impl<'py> Numbers<'py> {
    pub fn new(value: &Object<'py>, name: Name<'_>) -> PyResult<Self> {
        Self::of(Argument::new(value, Wanted { polynomials: false, ..Wanted::BATCH }, name)?, name)
    }

    fn of(argument: Argument<'py>, name: Name<'_>) -> PyResult<Self> {
        static FLOATS: Import = Import::new("robust_crt._numbers", "floats");
        let converted = |value: &Object<'py>| -> PyResult<_> {
            let array = call(FLOATS.get(value.py())?, (value, name.to_string()))?
                .cast_into::<PyUntypedArray>()?;
            NdArray::new(&array).expect("these are floats").read().map(Source::Many)
        };
        let source = match &argument.value {
            Value::Float(value, _) => Source::One(*value),
            Value::Integer(integer) if integer.abs()?.le(1u64 << 53)? => {
                Source::One(integer.extract()?)
            }
            Value::Array(array) => Source::Many(array.read()?),
            Value::List(list) => converted(list)?,
            Value::TooLong => {
                return Err(PyValueError::new_err(format!(
                    "{name} is past the limit for a list; pass an array"
                )));
            }
            _ if argument.given.is_none() => Source::One(f64::NAN),
            _ => converted(&argument.given)?,
        };
        Ok(Self { source, mask: argument.mask.as_ref().map(NdArray::read).transpose()? })
    }

    pub fn shape(&self) -> &[usize] {
        self.array().map_or(&[], NdArray::shape)
    }

    pub fn array(&self) -> Option<&NdArray<'py>> {
        if let Source::Many(reading) = &self.source { Some(reading.array()) } else { None }
    }

    /// The value, if there are no axes.
    pub fn single(&self) -> Option<f64> {
        let value = match &self.source {
            Source::One(value) => *value,
            Source::Many(reading) if self.shape().is_empty() => reading.view().number(0).to_float(),
            Source::Many(_) => return None,
        };
        Some(if self.mask.is_some() { f64::NAN } else { value })
    }

    /// The numbers times `scale`, repeated to fill `shape`, with `masked` where they are masked.
    pub fn column(&self, shape: &[usize], scale: f64, masked: f64) -> Column<'_> {
        let values = match &self.source {
            Source::One(value) => {
                Strided::broadcast(bytemuck::bytes_of(value), Item::FLOAT, &[], &[], shape)
            }
            Source::Many(reading) => reading.broadcast(shape),
        };
        Column { values, mask: self.mask.as_ref().map(|mask| mask.broadcast(shape)), masked, scale }
    }
}

/// A number or an array for each of `count` moduli, or if `shared` may be, one number for them all.
pub fn numbers_for_each<'py>(
    value: &Object<'py>,
    count: usize,
    shared: bool,
    name: &str,
) -> PyResult<Vec<Numbers<'py>>> {
    let mut argument = Argument::new(value, Wanted::ENTRIES, &name)?;
    if shared && !matches!(argument.value, Value::List(_) | Value::Array(_) | Value::TooLong) {
        return (0..count).map(|_| Numbers::new(value, &name)).collect();
    }
    let mask = argument.mask.take();
    let Some(entries) = argument
        .entries(count, &name, "a list with an entry for each modulus")?
        .filter(|entries| entries.len() == count)
    else {
        return Err(PyValueError::new_err(format!(
            "{name} must have one entry for each of the {count} moduli, along its first axis; if \
             they are its columns, transpose it"
        )));
    };
    // Its shape would refuse any other table that has a column for each modulus.
    if Value::of(value)?.is_none() {
        static CHECK: Import = Import::new("robust_crt._numbers", "warn_of_a_square_table");
        call(CHECK.get(value.py())?, (value, name))?;
    }
    let read = |(j, entry): (usize, &Object<'py>)| {
        let mut numbers = Numbers::new(entry, &format_args!("{name}[{j}]"))?;
        if let Some(mask) = &mask {
            let part = mask.object().get_item((j, value.py().Ellipsis()))?;
            let part = NdArray::new(part.cast()?).expect("a mask holds bools").read()?;
            let is_clear =
                part.array().shape().is_empty() && part.view().number(0).to_float() == 0.0;
            numbers.mask = (!is_clear).then_some(part);
        }
        Ok(numbers)
    };
    entries.iter().enumerate().map(read).collect()
}

/// One finite number.
pub fn finite(value: &Object<'_>, name: Name<'_>) -> PyResult<f64> {
    let argument = Argument::new(value, Wanted::NUMBER, name)?;
    let refusal = argument.wrong_type(name, "a number");
    let number = match argument.value {
        Value::Integer(ref integer) => integer.extract().unwrap_or(f64::INFINITY),
        _ if value.is_none() => return Err(refusal),
        _ => Numbers::of(argument, name)?.single().ok_or(refusal)?,
    };
    if !number.is_finite() {
        return Err(PyValueError::new_err(format!("{name} must be finite, not {}", shown(number))));
    }
    Ok(number)
}

pub fn positive(value: &Object<'_>, name: Name<'_>) -> PyResult<f64> {
    let number = finite(value, name)?;
    if number <= 0.0 {
        return Err(PyValueError::new_err(format!(
            "{name} must be positive, not {}",
            shown(number)
        )));
    }
    Ok(number)
}
