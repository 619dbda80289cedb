//! The rows of a batch. An array of integers is read where it lies, and anything else is copied.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::argument::{Argument, Wanted};
use super::integers::{Expected, Integers};
use super::polynomials::{Role, polynomial_of};
use super::value::Value;
use super::wording::{Name, too_many_coefficients};
use crate::field::Field;
use crate::poly::Poly;
use crate::python::Object;
use crate::python::ndarray::{NdArray, Reading};
use crate::simd::{Item, Kind, RowFormat, Shape, Strided};

enum Source<'py> {
    InPlace(Reading<'py>),
    Bytes(Vec<u8>),
    Words(Vec<u64>),
}

pub struct Rows<'py> {
    source: Source<'py>,
    /// The array that was given, if one was, and whether results may keep its dtype.
    pub array: Option<(NdArray<'py>, bool)>,
    /// With the columns last.
    pub shape: Shape,
}

impl<'py> Rows<'py> {
    /// Rows over the field of `format`. One that is a polynomial may have `width` coefficients.
    pub fn new(
        value: &Object<'py>,
        format: RowFormat,
        width: usize,
        name: Name<'_>,
    ) -> PyResult<Self> {
        let (argument, RowFormat { field, packed }) =
            (Argument::new(value, Wanted::BATCH, name)?, format);
        argument.check_field(field, name)?;
        argument.refuse_masked(name)?;
        if argument.is_number() && value.hasattr("shape")? {
            let message = format!("{name} is one number; it needs a last axis of coefficients");
            return Err(PyValueError::new_err(message));
        }
        let mut array = None;
        if let Value::Array(given) = &argument.value {
            let (item, shape) = (given.item(), Shape::from_slice(given.shape()));
            array = Some((given.clone(), argument.has_dtype));
            if item.kind == Kind::Float && *shape == [0] {
                return Err(PyValueError::new_err(format!(
                    "{name} is an empty array of floats, as an empty file gives; for no rows, give \
                     the shape (0, columns), and for zero, an integer array"
                )));
            }
            if shape[shape.len() - 1] > Wanted::BATCH.limit {
                return Err(too_many_coefficients(name));
            }
            if item.kind != Kind::Float && (!packed || item == Item::BYTE) {
                return Ok(Self { source: Source::InPlace(given.read()?), array, shape });
            }
        }
        let read_row =
            |row: &Argument<'_>, name: Name<'_>| polynomial_row(row, format, width, name);
        let expected =
            Expected { field, packed, wanted: Wanted::BATCH, polynomial_rows: Some(&read_row) };
        let Integers { shape, values, .. } = Integers::read(&argument, expected, name)?;
        let source = if format.lane_bytes() == 1 {
            Source::Bytes(values.iter().map(|&byte| byte as u8).collect())
        } else {
            Source::Words(values)
        };
        Ok(Self { source, array, shape })
    }

    pub fn columns(&self) -> usize {
        self.shape[self.shape.len() - 1]
    }

    /// The shape less the columns.
    pub fn leading(&self) -> &[usize] {
        &self.shape[..self.shape.len() - 1]
    }

    /// The rows, repeated to fill the shape `leading`, to which their own must broadcast.
    pub fn broadcast(&self, leading: &[usize]) -> Strided<'_> {
        let shape: Shape = leading.iter().copied().chain([self.columns()]).collect();
        let (bytes, item) = match &self.source {
            Source::InPlace(reading) => return reading.broadcast(&shape),
            Source::Bytes(bytes) => (&bytes[..], Item::BYTE),
            Source::Words(words) => (bytemuck::cast_slice(words), Item::unsigned(8)),
        };
        let stride =
            |axis: usize| (self.shape[axis + 1..].iter().product::<usize>() * item.bytes) as isize;
        Strided::broadcast(
            bytes,
            item,
            &self.shape,
            &(0..self.shape.len()).map(stride).collect::<Vec<_>>(),
            &shape,
        )
    }

    pub fn view(&self) -> Strided<'_> {
        self.broadcast(self.leading())
    }
}

fn polynomial_row(
    row: &Argument<'_>,
    format: RowFormat,
    width: usize,
    name: Name<'_>,
) -> PyResult<Vec<u64>> {
    let field: Field = format.field;
    let poly = by_field!(field, P => polynomial_of::<P>(row, field, Role::Residue, name)?);
    let mut coeffs: Vec<u64> = either!(poly, |f| f.coeffs().collect());
    if coeffs.len() > width {
        return Err(PyValueError::new_err(format!(
            "{name} has degree {}, but must be below {width}",
            coeffs.len() - 1
        )));
    }
    coeffs.resize(width, 0);
    if format.packed {
        let byte = |bits: &[u64]| bits.iter().rfold(0, |byte, bit| byte << 1 | bit);
        coeffs = coeffs.chunks(8).map(byte).collect();
    }
    Ok(coeffs)
}
