//! Arrays and nested lists of coefficients, read item by item. Nothing passes through a float.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyInt, PyList, PyTuple};

use super::argument::{Argument, Wanted};
use super::value::{Value, whole};
use super::wording::{Name, indexed, no_element, shown, too_many_coefficients, unravelled};
use crate::field::Field;
use crate::limits::MAX_DEGREE;
use crate::python::Object;
use crate::python::ndarray::NdArray;
use crate::simd::{Number, Shape};

const MAX_AXES: usize = 32;
/// The lists that are walked between two looks at signals.
const LISTS_PER_LOOK: usize = 1 << 10;

/// Reads an argument that is a polynomial, or may be, as a whole row of a batch.
pub type RowReader<'a> = &'a dyn Fn(&Argument<'_>, Name<'_>) -> PyResult<Vec<u64>>;

/// What the items are to be.
#[derive(Clone, Copy)]
pub struct Expected<'a> {
    pub field: Field,
    /// Whether they are bytes of eight GF(2) coefficients each.
    pub packed: bool,
    pub wanted: Wanted,
    pub polynomial_rows: Option<RowReader<'a>>,
}

impl Expected<'_> {
    pub fn elements(field: Field, wanted: Wanted) -> Self {
        Self { field, packed: false, wanted, polynomial_rows: None }
    }
}

/// Items in C order.
#[derive(Default)]
pub struct Integers {
    pub shape: Shape,
    pub values: Vec<u64>,
    /// Whether some item had to be reduced.
    pub changed: bool,
}

impl Integers {
    pub fn read(argument: &Argument<'_>, expected: Expected<'_>, name: Name<'_>) -> PyResult<Self> {
        let (path, found) = (Shape::new(), Self::default());
        let mut walk =
            Walk { expected, name, path, found, settled: false, saw_polynomial: false, lists: 0 };
        walk.visit(argument)?;
        Ok(walk.found)
    }
}

struct Walk<'a> {
    expected: Expected<'a>,
    name: Name<'a>,
    /// The indices of what is being read.
    path: Shape,
    found: Integers,
    /// Whether the first item has been reached, which fixes the shape.
    settled: bool,
    saw_polynomial: bool,
    lists: usize,
}

/// The name of what a walk is at.
struct Here<'a>(Name<'a>, &'a [usize]);

impl std::fmt::Display for Here<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&indexed(self.0, self.1))
    }
}

impl Walk<'_> {
    fn here(&self) -> Here<'_> {
        Here(self.name, &self.path)
    }

    fn refusal(&self, problem: impl std::fmt::Display) -> PyErr {
        PyValueError::new_err(format!("{} {problem}", self.here()))
    }

    fn visit(&mut self, argument: &Argument<'_>) -> PyResult<()> {
        argument.check_field(self.expected.field, &self.here())?;
        argument.refuse_masked(&self.here())?;
        let is_top = self.path.is_empty();
        if let Some(read) = self.expected.polynomial_rows.filter(|_| self.is_polynomial(argument)) {
            let row = read(argument, &self.here())?;
            self.saw_polynomial = true;
            self.enter(argument, &[row.len()], true)?;
            self.found.values.extend(row);
            return Ok(());
        }
        match &argument.value {
            Value::List(list) => self.list(argument, list),
            Value::Array(array) => self.array(argument, array),
            Value::Bytes(bytes) if self.expected.packed || self.expected.field.order() == 256 => {
                let bytes: PyBackedBytes = bytes.extract()?;
                self.enter(argument, &[bytes.len()], true)?;
                self.found.values.extend(bytes.iter().map(|&byte| u64::from(byte)));
                Ok(())
            }
            Value::TooLong => Err(too_many_coefficients(&self.here())),
            _ if is_top => {
                Err(argument.wrong_type(self.name, "an array or a sequence of integers"))
            }
            &Value::Float(value, precision) => {
                self.enter(argument, &[], true)?;
                self.push(Number::Float(value), precision)
                    .ok_or_else(|| self.unfit(value, precision))
            }
            Value::Integer(integer) => {
                self.enter(argument, &[], true)?;
                self.integer(integer)
            }
            _ => {
                self.enter(argument, &[], true)?;
                Err(argument.wrong_type(&self.here(), "an integer"))
            }
        }
    }

    /// Text counts only once it has a variable or follows a polynomial. Digits from a file, such as
    /// `["1", "0", "1"]`, must not pass as three rows.
    fn is_polynomial(&self, argument: &Argument<'_>) -> bool {
        match &argument.value {
            Value::Text(text) => {
                self.saw_polynomial || text.to_string_lossy().contains(char::is_alphabetic)
            }
            value => matches!(value, Value::Ours(_) | Value::Coefficients(_)),
        }
    }

    /// Checks or records the `axes` of what is here. If they are its `last`, items come next.
    fn enter(&mut self, argument: &Argument<'_>, axes: &[usize], last: bool) -> PyResult<()> {
        let depth = self.path.len();
        if self.settled {
            let rest = &self.found.shape[depth..];
            return match axes.iter().zip(rest).find(|(own, first)| own != first) {
                Some((own, first)) => Err(self.refusal(format_args!(
                    "has {own} items, but the first row has {first}; pad the rows with zeros to \
                     one length"
                ))),
                None if rest.is_empty() && !axes.is_empty() => {
                    Err(argument.wrong_type(&self.here(), "an integer"))
                }
                None if last && rest.len() != axes.len() => {
                    Err(self.refusal("is not a row like those before it"))
                }
                None => Ok(()),
            };
        }
        self.found.shape.extend_from_slice(axes);
        if self.found.shape.len() > MAX_AXES {
            let name = self.name;
            return Err(PyValueError::new_err(format!(
                "{name} is nested more than {MAX_AXES} deep"
            )));
        }
        if last || axes.contains(&0) { self.settle() } else { Ok(()) }
    }

    fn settle(&mut self) -> PyResult<()> {
        let count = self.found.shape.iter().fold(1, |count: usize, &len| count.saturating_mul(len));
        if self.expected.wanted.limit <= MAX_DEGREE + 1 && count > self.expected.wanted.limit {
            return Err(too_many_coefficients(self.name));
        }
        self.settled = true;
        self.found.values.try_reserve_exact(count).map_err(|_| {
            PyMemoryError::new_err(format!("{} has {count} items, too many to hold", self.name))
        })
    }

    fn list(&mut self, argument: &Argument<'_>, list: &Object<'_>) -> PyResult<()> {
        let (len, tuple, list) = (list.len()?, list.cast::<PyTuple>().ok(), list.cast::<PyList>());
        self.enter(argument, &[len], false)?;
        self.lists += 1;
        if self.lists.is_multiple_of(LISTS_PER_LOOK) {
            argument.py().check_signals()?;
        }
        let depth = self.path.len();
        self.path.push(0);
        for index in 0..len {
            self.path[depth] = index;
            let item = match (tuple, &list) {
                (Some(tuple), _) => tuple.get_item(index)?,
                (_, Ok(list)) => list.get_item(index)?,
                _ => unreachable!("a `List` is a list or a tuple"),
            };
            let items_are_due = self.settled && self.found.shape.len() == depth + 1;
            match item.cast_exact::<PyInt>() {
                Ok(integer) if items_are_due => self.integer(integer)?,
                _ => self.visit(&Argument::new(&item, self.expected.wanted, &self.here())?)?,
            }
        }
        self.path.pop();
        Ok(())
    }

    fn array(&mut self, argument: &Argument<'_>, array: &NdArray<'_>) -> PyResult<()> {
        self.enter(argument, array.shape(), true)?;
        let (reading, start) = (array.read()?, self.found.values.len());
        let (view, precision) = (reading.view(), array.item().precision());
        let Err(unfit) =
            view.try_each(0..view.len(), |number| self.push(number, precision).ok_or(number))
        else {
            return Ok(());
        };
        self.path.extend(unravelled(self.found.values.len() - start, array.shape()));
        Err(self.unfit(unfit.to_float(), precision))
    }

    #[inline]
    fn integer(&mut self, integer: &Bound<'_, PyInt>) -> PyResult<()> {
        let number = match integer.extract() {
            Ok(small) => Number::Signed(small),
            Err(_) if self.expected.packed || self.expected.field.extension().is_some() => {
                Number::Signed(-1)
            }
            Err(_) => Number::Unsigned(integer.rem(self.expected.field.order())?.extract()?),
        };
        self.push(number, 0).ok_or_else(|| self.unfit(0.0, 0))
    }

    /// Takes the next item, if it is fit.
    #[inline]
    fn push(&mut self, number: Number, precision: u32) -> Option<()> {
        let (negative, magnitude) = match number {
            Number::Unsigned(value) => (false, value),
            Number::Signed(value) => (value < 0, value.unsigned_abs()),
            Number::Float(value) => (value < 0.0, whole(value, precision)?.unsigned_abs()),
        };
        let Expected { field, packed, .. } = self.expected;
        let mut value = magnitude;
        if negative || magnitude >= if packed { 256 } else { field.order() } {
            if packed || field.extension().is_some() {
                return None;
            }
            let reduced = field.prime().reduce(magnitude);
            value = if negative { field.neg(reduced) } else { reduced };
            self.found.changed = true;
        }
        self.found.values.push(value);
        Some(())
    }

    /// Why [`Self::push`] refused the item that is here.
    fn unfit(&self, value: f64, precision: u32) -> PyErr {
        if whole(value, precision).is_some() || precision == 0 {
            if !self.expected.packed {
                return no_element(&self.here(), self.expected.field);
            }
            return self
                .refusal("is no byte: with packed=True, it must hold bytes, as np.packbits gives");
        }
        let lost = if value.is_nan() { ", and None for a whole residue that is lost" } else { "" };
        self.refusal(format_args!(
            "is {}, not a whole number below 2^{precision}; use integers{lost}",
            shown(value)
        ))
    }
}
