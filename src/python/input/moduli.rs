//! Polynomial moduli, and the field that they are over.
//!
//! `python/input/mod.rs` defines the terms that the readers share.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use super::argument::Argument;
use super::fields::{field, prime_field};
use super::foreign::{DeclaredRing, Wanted};
use super::lists::{ListEntries, entries};
use super::polynomials::{Role, polynomials};
use crate::crt::check_count;
use crate::field::Field;
use crate::python::Object;
use crate::python::classes::{Class, Polynomial};
use crate::python::stored::Stored;

/// A list of moduli whose field is known, and which is not yet converted.
pub struct Moduli<'py> {
    entries: ListEntries<'py>,
    pub field: Field,
    /// The class that results are to have.
    pub class: Class,
}

impl<'py> Moduli<'py> {
    /// The argument `moduli`, which must have `least` entries or more.
    pub fn new(moduli: &Object<'py>, least: usize) -> PyResult<Self> {
        let argument = Argument::new(moduli, Wanted::ENTRIES, &"moduli")?;
        let entries = entries(&argument, &"moduli")?;
        Self::from_entries(&argument, entries, least)
    }

    /// The moduli of an `argument` whose `entries` have been taken already.
    ///
    /// The first of our own polynomials sets the field and the class. Without one, some object of
    /// another library must declare the field.
    pub fn from_entries(
        argument: &Argument<'py>,
        entries: ListEntries<'py>,
        least: usize,
    ) -> PyResult<Self> {
        check_count(entries.len(), least)?;
        let ours = first_of_ours(&entries);
        let field = match ours {
            Some(ours) => ours.field(),
            None => declared_field(argument, &entries)?,
        };
        let class = match ours {
            Some(ours) => ours.class,
            None => Class::natural(field),
        };
        argument.check_field(field, &"moduli")?;
        Ok(Self { entries, field, class })
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Converts the moduli. `P` must be the polynomial type of their field.
    pub fn read<P: Stored>(&self) -> PyResult<Vec<P>> {
        polynomials(&self.entries, self.field, Role::WRITTEN, "moduli")
    }
}

fn first_of_ours<'a>(entries: &'a [Object<'_>]) -> Option<&'a Polynomial> {
    let ours = entries.iter().find_map(|entry| entry.cast::<Polynomial>().ok())?;
    Some(ours.get())
}

/// The field that moduli from another library are over.
fn declared_field<'py>(moduli: &Argument<'py>, entries: &[Object<'py>]) -> PyResult<Field> {
    let Some(ring) = declared_ring(moduli, entries)? else {
        return Err(PyTypeError::new_err(
            "moduli do not say which field they are over; give at least one as GF2Poly(...), \
             PrimeFieldPoly(..., p) or ExtensionFieldPoly(..., q), or for numbers use RealCRT",
        ));
    };
    match &ring.irreducible {
        Some(irreducible) => field(&ring.order, Some(irreducible), "the order"),
        None => prime_field(&ring.order),
    }
}

/// The ring that an array of moduli declares as a whole, or else the first that an entry declares.
fn declared_ring<'py>(
    moduli: &Argument<'py>,
    entries: &[Object<'py>],
) -> PyResult<Option<DeclaredRing<'py>>> {
    if moduli.declared.is_some() {
        return Ok(moduli.declared.clone());
    }
    for entry in entries {
        let modulus = Argument::new(entry, Wanted::NUMBER, &"moduli")?;
        if modulus.declared.is_some() {
            return Ok(modulus.declared);
        }
    }
    Ok(None)
}
