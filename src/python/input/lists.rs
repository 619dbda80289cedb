//! Lists with an entry for each modulus.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};
use smallvec::SmallVec;

use super::argument::{Argument, Wanted};
use super::value::Value;
use super::wording::Name;
use crate::field::Field;
use crate::limits::MAX_MODULI;
use crate::python::Object;
use crate::simd::Kind;

pub type Entries<'py> = SmallVec<[Object<'py>; 4]>;

impl<'py> Argument<'py> {
    /// The entries of a list, or along the first axis of an array, unless there are over `limit`.
    pub fn entries(
        &self,
        limit: usize,
        name: Name<'_>,
        must_be: &str,
    ) -> PyResult<Option<Entries<'py>>> {
        self.refuse_masked(name)?;
        let collection = match &self.value {
            Value::List(list) => list,
            // Python's own integers are made and read far faster than numpy's.
            Value::Array(array)
                if matches!(*array.shape(), [len] if len <= limit)
                    && array.item().kind != Kind::Float =>
            {
                &array.object().call_method0("tolist")?
            }
            Value::Array(array) => array.object(),
            Value::TooLong => return Ok(None),
            _ => return Err(self.wrong_type(name, must_be)),
        };
        if collection.len()? > limit {
            return Ok(None);
        }
        Ok(Some(match (collection.cast::<PyTuple>(), collection.cast::<PyList>()) {
            (Ok(tuple), _) => tuple.iter().collect(),
            (_, Ok(list)) => list.iter().collect(),
            _ => collection.try_iter()?.collect::<PyResult<_>>()?,
        }))
    }
}

pub fn entries<'py>(argument: &Argument<'py>, name: Name<'_>) -> PyResult<Entries<'py>> {
    argument.entries(MAX_MODULI, name, "a list with an entry for each modulus")?.ok_or_else(|| {
        PyValueError::new_err(format!(
            "{name} has more entries than the limit of {MAX_MODULI} moduli"
        ))
    })
}

/// The residues of one word, or of a batch, over `field`.
#[inline]
pub fn word<'py>(residues: &Object<'py>, field: Field, name: Name<'_>) -> PyResult<Entries<'py>> {
    if let Some(entries) = short_sequence(residues) {
        return Ok(entries);
    }
    let argument = Argument::new(residues, Wanted::ENTRIES, name)?;
    argument.check_field(field, name)?;
    entries(&argument, name)
}

/// The entries of a plain list or tuple of a few, where asking what else it might be would show.
#[inline]
fn short_sequence<'py>(value: &Object<'py>) -> Option<Entries<'py>> {
    let mut entries = Entries::new();
    if let Ok(tuple) = value.cast_exact::<PyTuple>()
        && tuple.len() <= entries.inline_size()
    {
        tuple.iter().for_each(|entry| entries.push(entry));
    } else if let Ok(list) = value.cast_exact::<PyList>()
        && list.len() <= entries.inline_size()
    {
        list.iter().for_each(|entry| entries.push(entry));
    } else {
        return None;
    }
    Some(entries)
}

/// The entries as elements, with `None` where lost, if all are plain integers that need no reducing.
pub fn elements(entries: &[Object<'_>], field: Field) -> Option<Vec<Option<u64>>> {
    let element = |entry: &Object<'_>| match entry.cast_exact::<PyInt>() {
        Ok(integer) => integer.extract().ok().filter(|&element| element < field.order()).map(Some),
        Err(_) => entry.is_none().then_some(None),
    };
    entries.iter().map(element).collect()
}

/// What `read` makes of each of `count` entries, or of one value that stands for them all.
pub fn each_or_all<T: Clone>(
    value: &Object<'_>,
    count: usize,
    name: &str,
    read: impl Fn(&Object<'_>, Name<'_>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let argument = Argument::new(value, Wanted::ENTRIES, &name)?;
    if !matches!(argument.value, Value::List(_) | Value::Array(_) | Value::TooLong) {
        return Ok(vec![read(value, &name)?; count]);
    }
    match argument.entries(count, &name, "a list")? {
        Some(entries) if entries.len() == count => entries
            .iter()
            .enumerate()
            .map(|(j, entry)| read(entry, &format_args!("{name}[{j}]")))
            .collect(),
        _ => Err(PyValueError::new_err(format!(
            "{name} must be one number, or one for each of the {count} moduli"
        ))),
    }
}
