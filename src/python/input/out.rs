//! Where a result goes: its dtype, and the array that a caller gives as `out`.

use itertools::Itertools;
use numpy::PyUntypedArray;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::argument::{Argument, Wanted};
use super::value::Value;
use crate::python::Object;
use crate::python::callback::{Import, call};
use crate::python::ndarray::NdArray;
use crate::simd::{Item, Kind, RowFormat};

/// How hard numpy may try to show that two strided arrays are disjoint.
const OVERLAP_EFFORT: usize = 100_000;

/// The type that numpy would promote the integers among `given` to, if it holds every element.
/// Otherwise it is the narrowest unsigned one that does.
pub fn result_item(given: impl Iterator<Item = Item>, format: RowFormat) -> Item {
    let (mut unsigned, mut signed) = (0, 0);
    for item in given.filter(|_| !format.packed) {
        match item.kind {
            Kind::Unsigned => unsigned = item.bytes.max(unsigned),
            Kind::Signed => signed = item.bytes.max(signed),
            Kind::Bool | Kind::Float => {}
        }
    }
    let common = match signed {
        0 => Item::unsigned(unsigned),
        _ => Item { kind: Kind::Signed, ..Item::unsigned(signed.max(2 * unsigned)) },
    };
    let holds = (1..=8).contains(&common.bytes) && common.highest() >= format.field.order() - 1;
    if holds { common } else { Item::unsigned(format.lane_bytes()) }
}

/// An array for a result, and the plain array that is written in its place if it is not one.
pub struct Out<'py> {
    result: Object<'py>,
    pub target: NdArray<'py>,
    /// The result as a bare array, where it is not the target.
    copy_to: Option<NdArray<'py>>,
}

impl<'py> Out<'py> {
    pub fn fresh(py: Python<'py>, shape: &[usize], item: Item) -> PyResult<Self> {
        let target = NdArray::empty(py, shape, item)?;
        Ok(Self { result: target.object().clone(), target, copy_to: None })
    }

    /// The caller's array for rows of `shape`, which must be apart from the `inputs`.
    pub fn for_rows(
        out: &Object<'py>,
        shape: &[usize],
        format: RowFormat,
        inputs: &[&NdArray<'py>],
    ) -> PyResult<Self> {
        let (argument, array) = Self::bare(out)?;
        argument.check_field(format.field, &"out")?;
        let item = Item { swapped: false, ..array.item() };
        if !matches!(item.kind, Kind::Signed | Kind::Unsigned) {
            return Err(PyTypeError::new_err(format!(
                "out must have an integer dtype, not {item}"
            )));
        }
        if result_item([item].into_iter(), format) != item {
            return Err(PyValueError::new_err(format!(
                "out has dtype {item}, which cannot hold the result; use {}",
                Item::unsigned(format.lane_bytes())
            )));
        }
        Self::checked(out, array, shape, inputs)
    }

    /// The caller's array for real values of `shape`, which must be apart from the `inputs`.
    pub fn for_reals(
        out: &Object<'py>,
        shape: &[usize],
        inputs: &[&NdArray<'py>],
    ) -> PyResult<Self> {
        let (_, array) = Self::bare(out)?;
        if (Item { swapped: false, ..array.item() }) != Item::FLOAT {
            return Err(PyTypeError::new_err(format!(
                "out must have dtype float64, not {}",
                array.item()
            )));
        }
        Self::checked(out, array, shape, inputs)
    }

    fn bare(out: &Object<'py>) -> PyResult<(Argument<'py>, NdArray<'py>)> {
        static MASKED: Import = Import::new("numpy.ma", "MaskedArray");
        let is_array = out.is_exact_instance_of::<PyUntypedArray>()
            || out.is_instance_of::<PyUntypedArray>()
                && !out.get_type().is_subclass(MASKED.get(out.py())?)?;
        let wanted = if is_array { Wanted::BATCH } else { Wanted::NUMBER };
        let argument = Argument::new(out, wanted, &"out")?;
        match (&argument.value, out.cast::<PyUntypedArray>().ok().and_then(NdArray::new)) {
            (Value::Array(bare), Some(_)) if is_array => {
                let bare = bare.clone();
                Ok((argument, bare))
            }
            (_, Some(without_axes)) if is_array => Ok((argument, without_axes)),
            _ => Err(argument.wrong_type(&"out", "a numpy array of numbers")),
        }
    }

    fn checked(
        out: &Object<'py>,
        array: NdArray<'py>,
        shape: &[usize],
        inputs: &[&NdArray<'py>],
    ) -> PyResult<Self> {
        static MAY_SHARE: Import = Import::new("numpy", "may_share_memory");
        let refuse = |problem: &str| Err(PyValueError::new_err(format!("out {problem}")));
        if array.shape() != shape {
            let [own, needed] = [array.shape(), shape].map(|shape| shape.iter().join(", "));
            return refuse(&format!("has shape ({own}), but the result has shape ({needed})"));
        }
        if !array.is_writeable() {
            return refuse("is read-only; pass a writeable array");
        }
        if !array.is_plain() && repeats_memory(&array) {
            return refuse("has items that share memory, as in a broadcast; pass a full array");
        }
        let (own, mut in_place) = (array.addresses(), array.is_plain());
        for input in inputs {
            let theirs = input.addresses();
            if own.start < theirs.end && theirs.start < own.end {
                let question = (array.object(), input.object(), OVERLAP_EFFORT);
                if call(MAY_SHARE.get(out.py())?, question)?.is_truthy()? {
                    return refuse("overlaps the residues; pass a separate array");
                }
                in_place = false;
            }
        }
        if in_place {
            return Ok(Self { result: out.clone(), target: array, copy_to: None });
        }
        let target = NdArray::empty(out.py(), shape, array.item())?;
        Ok(Self { result: out.clone(), target, copy_to: Some(array) })
    }

    /// The result, once the target has been written.
    pub fn finish(self) -> PyResult<Object<'py>> {
        static COPY: Import = Import::new("numpy", "copyto");
        if let Some(array) = self.copy_to {
            call(COPY.get(self.result.py())?, (array.object(), self.target.object()))?;
        }
        Ok(self.result)
    }
}

/// Whether some axis steps by less than the faster axes span.
fn repeats_memory(array: &NdArray<'_>) -> bool {
    let axes = array.strides().iter().map(|stride| stride.unsigned_abs()).zip(array.shape());
    let mut span = array.item().bytes;
    for (stride, &len) in axes.sorted_unstable() {
        if len > 1 && stride < span {
            return !array.shape().contains(&0);
        }
        span += stride * len.saturating_sub(1);
    }
    false
}
