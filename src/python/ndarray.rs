//! The memory of numpy arrays, whatever their dtype.
//!
//! An *item* is one number of an array, and the type [`Item`] describes its dtype. A *borrow* is an
//! entry in the numpy crate's record of the arrays that running calls read or write. It keeps two
//! calls from racing, but does not bind Python code.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::ops::Range;
use std::ptr::{dangling_mut, null_mut, slice_from_raw_parts_mut};

use numpy::npyffi::{
    _PyArray_GET_ITEM_DATA, NPY_ARRAY_WRITEABLE, NpyTypes, get_type_object, npy_intp,
};
use numpy::prelude::*;
use numpy::{
    PY_ARRAY_API, PyArrayDescr, PyArrayDyn, PyReadonlyArrayDyn, PyReadwriteArrayDyn,
    PyUntypedArray, dtype,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::Object;
use crate::simd::{Item, Kind, Strided, span};

/// Loads numpy's C interface and the shared record of borrows, by making and reading one array.
///
/// Loading runs Python code, which no later call may do outside `callback`.
pub fn initialise(py: Python<'_>) -> PyResult<()> {
    let array = NdArray::empty(py, &[1], Item::BOOL)?;
    array.read()?;
    Ok(())
}

/// Whether `value` is a numpy integer or bool.
pub fn is_integer_scalar(value: &Object<'_>) -> bool {
    is_instance(value, NpyTypes::PyIntegerArrType_Type)
        || is_instance(value, NpyTypes::PyBoolArrType_Type)
}

fn is_instance(value: &Object<'_>, class: NpyTypes) -> bool {
    // SAFETY: both pointers are to live objects, and the second is a type.
    unsafe {
        let class = get_type_object(value.py(), class);
        pyo3::ffi::PyObject_TypeCheck(value.as_ptr(), class) != 0
    }
}

/// The dtype of a new array of `item`. It is in native byte order, and a float has 64 bits.
fn native_dtype(py: Python<'_>, item: Item) -> Bound<'_, PyArrayDescr> {
    match (item.kind, item.bytes) {
        (Kind::Bool, _) => dtype::<bool>(py),
        (Kind::Float, _) => dtype::<f64>(py),
        (Kind::Signed, 1) => dtype::<i8>(py),
        (Kind::Signed, 2) => dtype::<i16>(py),
        (Kind::Signed, 4) => dtype::<i32>(py),
        (Kind::Signed, _) => dtype::<i64>(py),
        (Kind::Unsigned, 1) => dtype::<u8>(py),
        (Kind::Unsigned, 2) => dtype::<u16>(py),
        (Kind::Unsigned, 4) => dtype::<u32>(py),
        (Kind::Unsigned, _) => dtype::<u64>(py),
    }
}

/// An array of bools, integers, or floats of up to 64 bits.
#[derive(Clone)]
pub struct NdArray<'py> {
    array: Bound<'py, PyUntypedArray>,
    item: Item,
}

impl<'py> NdArray<'py> {
    /// Wraps `array`, unless it has another dtype.
    pub fn new(array: &Bound<'py, PyUntypedArray>) -> Option<Self> {
        let dtype = array.dtype();
        let bytes = dtype.itemsize();
        let kind = match (dtype.kind(), bytes) {
            (b'b', 1) => Kind::Bool,
            (b'u', 1 | 2 | 4 | 8) => Kind::Unsigned,
            (b'i', 1 | 2 | 4 | 8) => Kind::Signed,
            (b'f', 2 | 4 | 8) => Kind::Float,
            _ => return None,
        };
        let swapped = dtype.is_native_byteorder() == Some(false);
        Some(Self { array: array.clone(), item: Item { kind, bytes, swapped } })
    }

    /// A new array that [`Self::is_plain`], whose items are not yet set. A float has 64 bits.
    pub fn empty(py: Python<'py>, shape: &[usize], item: Item) -> PyResult<Self> {
        let dtype = native_dtype(py, item);
        let item = Item { kind: item.kind, bytes: dtype.itemsize(), swapped: false };
        let axes = shape.len() as c_int;
        let lengths = shape.as_ptr().cast_mut().cast::<npy_intp>();
        // Without strides, data or flags, numpy allocates the items in C order.
        let strides = null_mut();
        let data = null_mut();
        let flags = 0;
        let parent = null_mut();
        // SAFETY: numpy only reads `lengths`, refuses a size that is too large, takes over the
        // reference to `dtype`, and returns a new reference to an array.
        let array = unsafe {
            let pointer = PY_ARRAY_API.PyArray_NewFromDescr(
                py,
                get_type_object(py, NpyTypes::PyArray_Type),
                dtype.into_dtype_ptr(),
                axes,
                lengths,
                strides,
                data,
                flags,
                parent,
            );
            Bound::from_owned_ptr_or_err(py, pointer)?.cast_into_unchecked()
        };
        Ok(Self { array, item })
    }

    pub fn object(&self) -> &Object<'py> {
        self.array.as_any()
    }

    pub fn item(&self) -> Item {
        self.item
    }

    pub fn shape(&self) -> &[usize] {
        self.array.shape()
    }

    /// The step along each axis, in bytes.
    pub fn strides(&self) -> &[isize] {
        self.array.strides()
    }

    /// Whether the items are native, aligned, and in C order without gaps.
    pub fn is_plain(&self) -> bool {
        self.array.is_c_contiguous() && self.array.is_aligned() && !self.item.swapped
    }

    pub fn is_writeable(&self) -> bool {
        // SAFETY: the pointer is to a live array.
        let flags = unsafe { (*_PyArray_GET_ITEM_DATA(self.array.as_array_ptr())).flags };
        flags & NPY_ARRAY_WRITEABLE != 0
    }

    /// The bytes from the lowest that the array uses to the highest, with any gaps between.
    fn memory(&self) -> *mut [u8] {
        let offsets = span(self.shape(), self.strides(), self.item.bytes);
        if offsets.is_empty() {
            // Even an empty slice must be aligned, to be cast to the widest item.
            return slice_from_raw_parts_mut(dangling_mut::<u64>().cast(), 0);
        }
        // SAFETY: the pointer is to a live array.
        let first_item = unsafe { (*_PyArray_GET_ITEM_DATA(self.array.as_array_ptr())).data };
        // With a negative stride, the lowest byte lies before the first item.
        let lowest = first_item.cast::<u8>().wrapping_offset(offsets.start);
        slice_from_raw_parts_mut(lowest, offsets.len())
    }

    /// The addresses from the lowest that the array uses to the highest.
    pub fn addresses(&self) -> Range<usize> {
        let memory = self.memory();
        let start = memory.addr();
        start..start + memory.len()
    }

    /// The array as the numpy crate's record of borrows takes it. Every borrow passes through here.
    fn for_borrowing(&self) -> &Bound<'py, PyArrayDyn<u8>> {
        // SAFETY: the result is used only to record a borrow, which never looks at the item type.
        unsafe { self.array.cast_unchecked() }
    }

    /// Records a borrow for reading, which lasts until the result is dropped, unless a running call
    /// writes it.
    pub fn read(&self) -> PyResult<Reading<'py>> {
        let borrow = self.for_borrowing().try_readonly().map_err(already_in_use)?;
        Ok(Reading { array: self.clone(), _borrow: borrow })
    }

    /// Records a borrow for writing, which lasts until the result is dropped, unless a running call
    /// uses the array. It panics unless the array [`Self::is_plain`].
    pub fn write(&self) -> PyResult<Writing<'py>> {
        assert!(self.is_plain());
        let borrow = self.for_borrowing().try_readwrite().map_err(already_in_use)?;
        Ok(Writing { array: self.clone(), _borrow: borrow })
    }
}

fn already_in_use(_: numpy::BorrowError) -> PyErr {
    PyValueError::new_err(
        "an array is both written and used by running calls; give each thread its own out",
    )
}

/// An array that none of our calls may write while this lives.
pub struct Reading<'py> {
    array: NdArray<'py>,
    _borrow: PyReadonlyArrayDyn<'py, u8>,
}

impl<'py> Reading<'py> {
    pub fn array(&self) -> &NdArray<'py> {
        &self.array
    }

    /// The items in the array's own shape.
    pub fn view(&self) -> Strided<'_> {
        self.broadcast(self.array.shape())
    }

    /// The items repeated to fill `shape`, to which the array must broadcast.
    pub fn broadcast(&self, shape: &[usize]) -> Strided<'_> {
        let array = &self.array;
        // SAFETY: the array keeps these bytes alive, and the borrow keeps our writers out of them.
        let bytes = unsafe { &*array.memory() };
        Strided::broadcast(bytes, array.item, array.shape(), array.strides(), shape)
    }
}

/// A plain array that none of our other calls may use while this lives.
pub struct Writing<'py> {
    array: NdArray<'py>,
    _borrow: PyReadwriteArrayDyn<'py, u8>,
}

impl Writing<'_> {
    /// The items of an array of `float64`.
    pub fn floats(&mut self) -> &mut [f64] {
        debug_assert_eq!(self.array.item, Item::FLOAT);
        bytemuck::cast_slice_mut(self.bytes())
    }

    /// The bytes of the items, in C order.
    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the array keeps these bytes alive, and the borrow keeps our other calls out.
        unsafe { &mut *self.array.memory() }
    }
}
