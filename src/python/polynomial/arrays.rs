//! What a polynomial gives as numpy arrays: its coefficients, and its values.

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::poly::Poly;
use crate::python::Object;
use crate::python::compute::compute;
use crate::python::input::{
    self, Argument, CoefficientOrder, Expected, IntegerArray, Value, Wanted,
};
use crate::python::ndarray::NdArray;
use crate::simd::{Lane, RowFormat, with_lane};

/// The coefficients of x^0 to x^(length - 1), in the narrowest unsigned dtype for the field.
pub fn coefficients<'py, P: Poly>(
    py: Python<'py>,
    f: &P,
    length: usize,
    order: CoefficientOrder,
) -> Object<'py> {
    debug_assert!(length >= f.size());
    let powers = (0..length).map(|index| match order {
        CoefficientOrder::Ascending => index,
        CoefficientOrder::Descending => length - 1 - index,
    });
    let lane_bytes = RowFormat::lanes(f.field()).lane_bytes();
    with_lane!(lane_bytes, L => {
        let items = powers.map(|power| L::from_word(f.coeff(power)));
        PyArray1::from_iter(py, items).into_any()
    })
}

/// `f(x)` for an integer, or for each item of an array or of nested lists.
pub fn evaluate<'py, P: Poly>(f: &P, x: &Object<'py>) -> PyResult<Object<'py>> {
    let py = x.py();
    let argument = Argument::new(x, Wanted::BATCH, &"x")?;
    if !argument.is_number() {
        return evaluate_each(f, &argument);
    }
    let point = argument.element(f.field(), &"x")?;
    let value = compute(py, f.size(), || f.evaluate(point))?;
    value.into_bound_py_any(py)
}

/// An array of the values at the items of `x`. It keeps their dtype if that holds every element.
fn evaluate_each<'py, P: Poly>(f: &P, x: &Argument<'py>) -> PyResult<Object<'py>> {
    let py = x.py();
    let field = f.field();
    let points = IntegerArray::read(x, Expected::elements(field, Wanted::BATCH), &"x")?;
    let given_item = match &x.value {
        Value::Array(array) if x.has_dtype => Some(array.item()),
        _ => None,
    };
    let item = input::result_item(given_item.into_iter(), RowFormat::lanes(field));
    let result = NdArray::empty(py, &points.shape, item)?;
    let mut writing = result.write()?;
    let bytes = writing.bytes();
    let work = points.values.len().saturating_mul(f.size() + 1);
    compute(py, work, || {
        with_lane!(item.bytes, L => {
            let values: &mut [L] = bytemuck::cast_slice_mut(bytes);
            for (value, &point) in values.iter_mut().zip(&points.values) {
                *value = L::from_word(f.evaluate(point));
            }
        })
    })?;
    Ok(result.object().clone())
}
