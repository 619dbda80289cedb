//! Polynomial moduli, and the field that they are over.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use super::argument::{Argument, Declared, Wanted};
use super::fields::{field, prime_field};
use super::lists::{Entries, entries};
use super::polynomials::{Role, polynomials};
use crate::crt::check_count;
use crate::field::Field;
use crate::python::Object;
use crate::python::classes::{Class, Polynomial};
use crate::python::stored::Stored;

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
