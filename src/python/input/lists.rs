//! Lists with an entry for each modulus.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};
use smallvec::SmallVec;

use super::argument::{Argument, Declared, Name, Value, Wanted};
use super::fields::{field, prime_field};
use super::polynomials::{Role, polynomials};
use crate::crt::check_count;
use crate::field::Field;
use crate::limits::MAX_MODULI;
use crate::python::Object;
use crate::python::classes::{Class, Polynomial};
use crate::python::stored::Stored;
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
        let argument = Argument::new(moduli, Wanted::ENTRIES, &"moduli")?;
        Self::of(&argument, entries(&argument, &"moduli")?, least)
    }

    pub fn of(argument: &Argument<'py>, entries: Entries<'py>, least: usize) -> PyResult<Self> {
        check_count(entries.len(), least)?;
        let ours = entries.iter().find_map(|entry| entry.cast::<Polynomial>().ok());
        let (field, class) = match ours {
            Some(ours) => (ours.get().field(), ours.get().class),
            None => {
                let field = declared_field(argument, &entries)?;
                (field, Class::natural(field))
            }
        };
        argument.check_field(field, &"moduli")?;
        Ok(Self { entries, field, class })
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn read<P: Stored>(&self) -> PyResult<Vec<P>> {
        polynomials(&self.entries, self.field, Role::WRITTEN, "moduli")
    }
}

/// The field of another library's array of moduli, or else of the first of them that has one.
fn declared_field(moduli: &Argument<'_>, entries: &[Object<'_>]) -> PyResult<Field> {
    let mut declared = moduli.declared.clone();
    for entry in entries {
        if declared.is_none() {
            declared = Argument::new(entry, Wanted::NUMBER, &"moduli")?.declared;
        }
    }
    let Declared(order, modulus) = declared.ok_or_else(|| {
        PyTypeError::new_err(
            "moduli do not say which field they are over; give at least one as GF2Poly(...), \
             PrimeFieldPoly(..., p) or ExtensionFieldPoly(..., q), or for numbers use RealCRT",
        )
    })?;
    if modulus.is_some() {
        field(&order, modulus.as_ref(), "the order")
    } else {
        prime_field(&order)
    }
}
