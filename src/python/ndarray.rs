//! The memory of numpy arrays, whatever their dtype.

#![allow(unsafe_code)]

use std::ops::Range;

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

/// Loads numpy's C interface and the shared record of borrows. Both run Python code, which no
/// later call may do by itself.
pub fn initialise(py: Python<'_>) -> PyResult<()> {
    NdArray::empty(py, &[1], Item::BOOL)?.read().map(drop)
}

/// Whether `value` is a numpy integer or bool.
pub fn is_integer_scalar(value: &Object<'_>) -> bool {
    [NpyTypes::PyIntegerArrType_Type, NpyTypes::PyBoolArrType_Type].into_iter().any(|class| {
        // SAFETY: both pointers are to live objects, and the second is a type.
        unsafe {
            pyo3::ffi::PyObject_TypeCheck(value.as_ptr(), get_type_object(value.py(), class)) != 0
        }
    })
}

fn descriptor(py: Python<'_>, item: Item) -> Bound<'_, PyArrayDescr> {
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
    pub fn new(array: &Bound<'py, PyUntypedArray>) -> Option<Self> {
        let dtype = array.dtype();
        let kind = match (dtype.kind(), dtype.itemsize()) {
            (b'b', 1) => Kind::Bool,
            (b'u', 1 | 2 | 4 | 8) => Kind::Unsigned,
            (b'i', 1 | 2 | 4 | 8) => Kind::Signed,
            (b'f', 2 | 4 | 8) => Kind::Float,
            _ => return None,
        };
        let swapped = dtype.is_native_byteorder() == Some(false);
        Some(Self { array: array.clone(), item: Item { kind, bytes: dtype.itemsize(), swapped } })
    }

    /// A new C-contiguous array in native byte order. A float has 64 bits.
    pub fn empty(py: Python<'py>, shape: &[usize], item: Item) -> PyResult<Self> {
        let (dtype, null) = (descriptor(py, item), std::ptr::null_mut::<npy_intp>());
        let item = Item { bytes: dtype.itemsize(), swapped: false, ..item };
        // SAFETY: numpy only reads `shape`, refuses a size that is too large, takes over the
        // reference to `dtype`, and returns a new reference to an array.
        let array = unsafe {
            let array = PY_ARRAY_API.PyArray_NewFromDescr(
                py,
                get_type_object(py, NpyTypes::PyArray_Type),
                dtype.into_dtype_ptr(),
                shape.len() as _,
                shape.as_ptr().cast_mut().cast(),
                null,
                null.cast(),
                0,
                null.cast(),
            );
            Bound::from_owned_ptr_or_err(py, array)?.cast_into_unchecked()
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

    pub fn strides(&self) -> &[isize] {
        self.array.strides()
    }

    /// Whether the items are native, aligned, and in C order without gaps.
    pub fn is_plain(&self) -> bool {
        self.array.is_c_contiguous() && self.array.is_aligned() && !self.item.swapped
    }

    pub fn is_writeable(&self) -> bool {
        // SAFETY: the pointer is to a live array.
        unsafe {
            (*_PyArray_GET_ITEM_DATA(self.array.as_array_ptr())).flags & NPY_ARRAY_WRITEABLE != 0
        }
    }

    /// The lowest byte that the array uses, and how many bytes reach from it to the highest.
    fn memory(&self) -> (*mut u8, usize) {
        let reach = span(self.shape(), self.strides(), self.item.bytes);
        if reach.is_empty() {
            return (std::ptr::dangling_mut::<u64>().cast(), 0);
        }
        // SAFETY: the pointer is to a live array.
        let first = unsafe { (*_PyArray_GET_ITEM_DATA(self.array.as_array_ptr())).data };
        (first.cast::<u8>().wrapping_offset(reach.start), reach.len())
    }

    pub fn addresses(&self) -> Range<usize> {
        let (start, len) = self.memory();
        start.addr()..start.addr() + len
    }

    fn as_bytes(&self) -> &Bound<'py, PyArrayDyn<u8>> {
        // SAFETY: the result is used only to record a borrow, which never looks at the item type.
        unsafe { self.array.cast_unchecked() }
    }

    pub fn read(&self) -> PyResult<Reading<'py>> {
        let _borrow = self.as_bytes().try_readonly().map_err(in_use)?;
        Ok(Reading { array: self.clone(), _borrow })
    }

    /// Lends an array that [`Self::is_plain`] for writing.
    pub fn write(&self) -> PyResult<Writing<'py>> {
        assert!(self.is_plain());
        let _borrow = self.as_bytes().try_readwrite().map_err(in_use)?;
        Ok(Writing { array: self.clone(), _borrow })
    }
}

fn in_use(_: numpy::BorrowError) -> PyErr {
    PyValueError::new_err(
        "an array is both written and used by running calls; give each thread its own out",
    )
}

pub struct Reading<'py> {
    array: NdArray<'py>,
    _borrow: PyReadonlyArrayDyn<'py, u8>,
}

impl<'py> Reading<'py> {
    pub fn array(&self) -> &NdArray<'py> {
        &self.array
    }

    pub fn view(&self) -> Strided<'_> {
        self.broadcast(self.array.shape())
    }

    /// The array repeated to fill `shape`, to which it must broadcast.
    pub fn broadcast(&self, shape: &[usize]) -> Strided<'_> {
        let (array, (start, len)) = (&self.array, self.array.memory());
        // SAFETY: the array keeps these bytes alive, and the borrow keeps our writers out of them.
        let bytes = unsafe { std::slice::from_raw_parts(start, len) };
        Strided::broadcast(bytes, array.item, array.shape(), array.strides(), shape)
    }
}

pub struct Writing<'py> {
    array: NdArray<'py>,
    _borrow: PyReadwriteArrayDyn<'py, u8>,
}

impl Writing<'_> {
    pub fn floats(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(self.bytes())
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        let (start, len) = self.array.memory();
        // SAFETY: the array keeps these bytes alive, and the borrow keeps our other calls out.
        unsafe { std::slice::from_raw_parts_mut(start, len) }
    }
}
