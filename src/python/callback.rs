//! Calls from Rust into Python. Whatever may run Python code, or let go of the GIL, goes here.
//!
//! Once the interpreter is exiting, CPython before 3.14 ends any other thread that asks for the GIL,
//! by unwinding its stack. Rust's frames cannot take that, and the process would abort. So the
//! thread sleeps instead until the process ends, as in later versions.

#![allow(unsafe_code)]

use pyo3::exceptions::PyUserWarning;
use pyo3::ffi::{PyObject, PyObject_CallObject};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use super::Object;

type Declared = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
type MayUnwind = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;

struct SleepOnDrop;

impl Drop for SleepOnDrop {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

#[inline(never)]
fn call_with<'py>(
    function: &Object<'py>,
    arguments: &Bound<'py, PyTuple>,
) -> PyResult<Object<'py>> {
    let declared: Declared = PyObject_CallObject;
    // SAFETY: the two types differ only in admitting that the function can unwind. `black_box` keeps
    // the compiler from going back to the declaration that says otherwise.
    let call =
        unsafe { std::mem::transmute::<Declared, MayUnwind>(std::hint::black_box(declared)) };
    let guard = SleepOnDrop;
    // SAFETY: both objects are alive, the second is a tuple, and the result is a new reference.
    unsafe {
        let result = call(function.as_ptr(), arguments.as_ptr());
        std::mem::forget(guard);
        Bound::from_owned_ptr_or_err(function.py(), result)
    }
}

pub fn call<'py>(
    function: &Object<'py>,
    arguments: impl IntoPyObject<
        'py,
        Target = PyTuple,
        Output = Bound<'py, PyTuple>,
        Error: Into<PyErr>,
    >,
) -> PyResult<Object<'py>> {
    call_with(function, &arguments.into_pyobject(function.py()).map_err(Into::into)?)
}

/// A function or class of a Python module, which is imported on first use.
pub struct Import {
    module: &'static str,
    name: &'static str,
    found: PyOnceLock<Py<PyAny>>,
}

impl Import {
    pub const fn new(module: &'static str, name: &'static str) -> Self {
        Self { module, name, found: PyOnceLock::new() }
    }

    pub fn get<'a, 'py>(&'a self, py: Python<'py>) -> PyResult<&'a Object<'py>> {
        if let Some(found) = self.found.get(py) {
            return Ok(found.bind(py));
        }
        let import = py.import("importlib")?.getattr("import_module")?;
        let found = call(&import, (self.module,))?.getattr(self.name)?;
        Ok(self.found.get_or_init(py, || found.unbind()).bind(py))
    }
}

/// A `UserWarning` at the line that called us.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    static WARN: Import = Import::new("warnings", "warn");
    call(WARN.get(py)?, (message, py.get_type::<PyUserWarning>())).map(drop)
}
