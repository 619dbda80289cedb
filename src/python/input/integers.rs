//! Arrays and nested lists of coefficients, read item by item.
//!
//! The reader walks the nesting depth first. The way down to the first item fixes the shape, and
//! every later list or array must agree with that. numpy is not asked to do this, because it can
//! round long integers to floats, and does not name the item at fault.
//!
//! A polynomial may stand for a whole row, and so may a `bytes` object if an item can take exactly
//! 256 values. `items.rs` says which numbers are items, and what it is to *reduce* one.
//! `python/input/mod.rs` defines the terms that the readers share.

use std::fmt::Display;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyInt;

use super::argument::Argument;
use super::foreign::Wanted;
use super::items::{BYTE_VALUES, ItemReader};
use super::value::{PlainList, Value};
use super::wording::{IndexedName, Name, too_many_coefficients};
use crate::field::Field;
use crate::python::Object;
use crate::python::compute::{BRIEF_WORK, checkpoint_with_gil};
use crate::python::ndarray::NdArray;
use crate::simd::{Lane, Number, RowFormat, Shape};

/// The most axes, which is also the limit of numpy 1. This limit also ends the walk through a list
/// that contains itself.
const MAX_AXES: usize = 32;
/// The work of reading a list is reported for this many entries at a time. It is a rough choice: a
/// report costs little beside so many entries.
const ENTRIES_PER_CHECKPOINT: usize = 256;

/// Reads a polynomial as a whole row of a batch.
pub type PolynomialReader<'a> = &'a dyn Fn(&Argument<'_>, Name<'_>) -> PyResult<Vec<u64>>;

/// What the items are to be.
#[derive(Clone, Copy)]
pub struct Expected<'a> {
    /// An item is an element of the format's field, or if that is packed, a byte of eight of them.
    pub format: RowFormat,
    /// What a list may hold besides numbers, and how many entries it may have.
    pub wanted: Wanted,
    /// How to read a polynomial that stands for a row, if one may.
    pub read_polynomial: Option<PolynomialReader<'a>>,
}

impl Expected<'_> {
    /// Elements of `field`, with no polynomials among them.
    pub fn elements(field: Field, wanted: Wanted) -> Self {
        Self { format: RowFormat::lanes(field), wanted, read_polynomial: None }
    }
}

/// The items of an array or of nested lists, each in a lane `L`, which must be wide enough.
pub struct IntegerArray<L = u64> {
    pub shape: Shape,
    /// The items in C order, each reduced.
    pub values: Vec<L>,
    /// Whether reducing changed some item. It serves the warning about bytes, so a Python integer
    /// that does not fit an `i64`, and is reduced before it gets here, does not count.
    pub changed: bool,
}

impl<L: Lane + Send> IntegerArray<L> {
    pub fn read(argument: &Argument<'_>, expected: Expected<'_>, name: Name<'_>) -> PyResult<Self> {
        let mut reader = NestedReader {
            expected,
            name,
            path: Shape::new(),
            items: ItemReader::new(expected.format),
            shape: Shape::new(),
            values: Vec::new(),
            shape_is_fixed: false,
            saw_polynomial: false,
            refused_text: false,
        };
        match reader.read(argument) {
            Err(error) if reader.refused_text => return Err(argument.with_odd_cell(error, name)?),
            outcome => outcome?,
        }
        Ok(Self { shape: reader.shape, values: reader.values, changed: reader.items.changed })
    }
}

/// What lies inside the axes of one part of the nesting.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    /// Items, so that these axes are the last.
    Items,
    /// The entries of a list, which may have axes of their own.
    Entries,
}

/// The state of one walk through an argument.
struct NestedReader<'a, L> {
    expected: Expected<'a>,
    name: Name<'a>,
    /// The indices that lead from the argument to the current part.
    path: Shape,
    items: ItemReader,
    shape: Shape,
    /// The items so far. Once the shape is fixed, it has room for them all.
    values: Vec<L>,
    /// Whether the first item, or an empty axis, has been found, so that the number and lengths of
    /// the axes are known.
    shape_is_fixed: bool,
    /// Whether some row so far was a polynomial.
    saw_polynomial: bool,
    /// Whether the walk ended at text where an item was due.
    refused_text: bool,
}

impl<L: Lane + Send> NestedReader<'_, L> {
    /// Reads the part of the argument at `path`. Like every `read_` method here, it appends the
    /// items to `values`, and extends the shape until that is fixed.
    fn read(&mut self, part: &Argument<'_>) -> PyResult<()> {
        part.check_field(self.expected.format.field, &self.here())?;
        part.refuse_masked(&self.here())?;
        if let Some(read_polynomial) = self.expected.read_polynomial
            && self.is_polynomial(part)
        {
            return self.read_polynomial_row(part, read_polynomial);
        }
        match &part.value {
            Value::List(list) => self.read_list(part, list),
            Value::Array(array) => self.read_array(part, array),
            Value::Bytes(bytes) if self.items.value_count() == BYTE_VALUES => {
                self.read_bytes(part, bytes)
            }
            Value::TooLong => Err(too_many_coefficients(&self.here())),
            _ if self.path.is_empty() => {
                Err(part.wrong_type(self.name, "an array or a sequence of integers"))
            }
            _ => self.read_item(part),
        }
    }

    /// Whether `part` is a polynomial, and so a whole row.
    ///
    /// Text counts only if it has a variable or follows a polynomial. Digits from a file, such as
    /// `["1", "0", "1"]`, must not be read as three rows.
    fn is_polynomial(&self, part: &Argument<'_>) -> bool {
        match &part.value {
            // `Coefficients` is another library's polynomial, which `_foreign` has taken apart.
            Value::Ours(_) | Value::Coefficients(_) => true,
            Value::Text(text) => {
                self.saw_polynomial || text.to_string_lossy().contains(char::is_alphabetic)
            }
            _ => false,
        }
    }

    /// Appends a polynomial's coefficients as one row, and sets `saw_polynomial`.
    fn read_polynomial_row(
        &mut self,
        part: &Argument<'_>,
        read_polynomial: PolynomialReader<'_>,
    ) -> PyResult<()> {
        let row = read_polynomial(part, &self.here())?;
        self.saw_polynomial = true;
        self.record_or_check_axes(part, &[row.len()], Inside::Items)?;
        self.values.extend(row.iter().map(|&item| L::from_word(item)));
        checkpoint_with_gil(part.py(), row.len())
    }

    fn read_list(&mut self, part: &Argument<'_>, list: &PlainList<'_>) -> PyResult<()> {
        let len = list.len();
        self.record_or_check_axes(part, &[len], Inside::Entries)?;
        let axis = self.path.len();
        self.path.push(0);
        for index in 0..len {
            if index.is_multiple_of(ENTRIES_PER_CHECKPOINT) {
                checkpoint_with_gil(part.py(), ENTRIES_PER_CHECKPOINT.min(len - index))?;
            }
            self.path[axis] = index;
            let entry = list.get(index)?;
            // A plain integer on the last axis is the common case, and needs none of the checks.
            let is_last_axis = self.shape_is_fixed && self.shape.len() == axis + 1;
            if is_last_axis && let Ok(integer) = entry.cast_exact::<PyInt>() {
                self.read_integer(integer)?;
                continue;
            }
            let entry = Argument::new(&entry, self.expected.wanted, &self.here())?;
            self.read(&entry)?;
        }
        self.path.pop();
        Ok(())
    }

    fn read_array(&mut self, part: &Argument<'_>, array: &NdArray<'_>) -> PyResult<()> {
        self.record_or_check_axes(part, array.shape(), Inside::Items)?;
        let earlier_count = self.values.len();
        let name = IndexedName { name: self.name, indices: &self.path };
        let work_per_item = 1;
        self.items.read_array(array, name, work_per_item, &mut |run| {
            self.values.extend(run.iter().map(|&item| L::from_word(item)));
        })?;
        // A list may hold any number of arrays that are each too short to be interrupted.
        checkpoint_with_gil(part.py(), self.values.len() - earlier_count)
    }

    fn read_bytes(&mut self, part: &Argument<'_>, bytes: &Object<'_>) -> PyResult<()> {
        let bytes: PyBackedBytes = bytes.extract()?;
        self.record_or_check_axes(part, &[bytes.len()], Inside::Items)?;
        for run in bytes.chunks(BRIEF_WORK) {
            checkpoint_with_gil(part.py(), run.len())?;
            self.values.extend(run.iter().map(|&byte| L::from_word(byte.into())));
        }
        Ok(())
    }

    /// Reads an entry of a list that has no axes of its own.
    fn read_item(&mut self, part: &Argument<'_>) -> PyResult<()> {
        self.record_or_check_axes(part, &[], Inside::Items)?;
        match &part.value {
            Value::Integer(integer) => self.read_integer(integer),
            &Value::Float { value, precision } => self.push(Number::Float(value), precision),
            other => {
                self.refused_text = matches!(other, Value::Text(_));
                Err(part.wrong_type(&self.here(), "an integer"))
            }
        }
    }

    /// Reads a Python integer of any size.
    #[inline]
    fn read_integer(&mut self, integer: &Bound<'_, PyInt>) -> PyResult<()> {
        let number = match integer.extract() {
            Ok(short) => Number::Signed(short),
            Err(_) if self.items.reduces() => {
                let p = self.expected.format.field.order();
                Number::Unsigned(integer.rem(p)?.extract()?)
            }
            Err(_) => return Err(self.items.out_of_range(&self.here())),
        };
        // The precision is ignored, since the number is no float.
        self.push(number, f64::MANTISSA_DIGITS)
    }

    /// Appends the item that `number` stands for. `precision` matters only if that is a float.
    #[inline]
    fn push(&mut self, number: Number, precision: u32) -> PyResult<()> {
        match self.items.item(number, precision) {
            Ok(item) => self.values.push(L::from_word(item)),
            Err(unfit) => return Err(self.items.refusal(unfit, precision, &self.here())),
        }
        Ok(())
    }

    /// Adds the `axes` of the current part to the shape, or once that is fixed, checks them. It
    /// fixes the shape if these axes are the last, or one is empty.
    fn record_or_check_axes(
        &mut self,
        part: &Argument<'_>,
        axes: &[usize],
        inside: Inside,
    ) -> PyResult<()> {
        if self.shape_is_fixed {
            return self.check_axes(part, axes, inside);
        }
        self.shape.extend_from_slice(axes);
        if self.shape.len() > MAX_AXES {
            let name = self.name;
            return Err(PyValueError::new_err(format!(
                "{name} is nested more than {MAX_AXES} deep"
            )));
        }
        if inside == Inside::Items || axes.contains(&0) {
            self.fix_shape()?;
        }
        Ok(())
    }

    /// Refuses `axes` that differ from those of the first part at this depth.
    fn check_axes(&self, part: &Argument<'_>, axes: &[usize], inside: Inside) -> PyResult<()> {
        let due_axes = &self.shape[self.path.len()..];
        for (len, due_len) in axes.iter().zip(due_axes) {
            if len != due_len {
                return Err(self.refusal(format_args!(
                    "has {len} items, but the first row has {due_len}; pad the rows with zeros to \
                     one length"
                )));
            }
        }
        // An example is `[1, [2]]`, which has a list where a number is due.
        if due_axes.is_empty() && !axes.is_empty() {
            return Err(part.wrong_type(&self.here(), "an integer"));
        }
        // An example is `[[1], 2]`, which has a number where a row is due.
        if inside == Inside::Items && axes.len() != due_axes.len() {
            return Err(self.refusal("is not a row like those before it"));
        }
        Ok(())
    }

    /// Sets `shape_is_fixed`, and reserves memory for the items, unless they are too many.
    fn fix_shape(&mut self) -> PyResult<()> {
        let mut count: usize = 1;
        for &len in &self.shape {
            count = count.saturating_mul(len);
        }
        let wanted = self.expected.wanted;
        if count > wanted.limit && !wanted.limits_each_list {
            return Err(too_many_coefficients(self.name));
        }
        if self.values.try_reserve_exact(count).is_err() {
            let name = self.name;
            return Err(PyMemoryError::new_err(format!(
                "{name} has {count} items, too many to hold"
            )));
        }
        self.shape_is_fixed = true;
        Ok(())
    }

    /// The name of the current part.
    fn here(&self) -> IndexedName<'_> {
        IndexedName { name: self.name, indices: &self.path }
    }

    /// The refusal of the current part, with `problem` as the rest of the sentence.
    fn refusal(&self, problem: impl Display) -> PyErr {
        PyValueError::new_err(format!("{} {problem}", self.here()))
    }
}
