//! The calls of Python's C API for which PyO3 has no safe form. All belong to the stable ABI of 3.10.
//!
//! The functions at the end take Arrow's arrays over from other libraries.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::panic::AssertUnwindSafe;
use std::ptr::{self, NonNull};
use std::sync::Arc;

use arrow_array::ffi::from_ffi;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ArrowError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyCapsule, PyMemoryView, PyString};

// `PyObject_GetBuffer` joined the stable ABI only in 3.11. This one has always been in it.
#[cfg_attr(
    all(windows, target_arch = "x86"),
    link(name = "python3", kind = "raw-dylib", import_name_type = "undecorated")
)]
#[cfg_attr(all(windows, not(target_arch = "x86")), link(name = "python3", kind = "raw-dylib"))]
unsafe extern "C" {
    fn PyObject_AsReadBuffer(
        object: *mut ffi::PyObject,
        buffer: *mut *const c_void,
        length: *mut ffi::Py_ssize_t,
    ) -> c_int;
}

/// Bytes that a Python object holds. They stay where they are for as long as this lives.
pub struct Memory {
    bytes: NonNull<[u8]>,
    _holder: Py<PyAny>,
}

// SAFETY: the bytes are only read, and belong to no thread.
unsafe impl Send for Memory {}
// SAFETY: as above.
unsafe impl Sync for Memory {}

impl Memory {
    /// The UTF-8 that a `str` keeps of itself. It fails if the `str` has a lone surrogate.
    #[inline]
    pub fn of_str(string: &Bound<'_, PyString>) -> PyResult<Self> {
        Ok(Self::new(string.to_str()?.as_bytes().into(), string))
    }

    #[inline]
    pub fn of_bytes(bytes: &Bound<'_, PyBytes>) -> Self {
        Self::new(bytes.as_bytes().into(), bytes)
    }

    /// A `str`, or any contiguous buffer, which cannot be resized or closed meanwhile.
    pub fn of(data: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(string) = data.cast::<PyString>() {
            return Self::of_str(string);
        }
        let view = PyMemoryView::from(data)?;
        let (mut start, mut length) = (ptr::null(), 0);
        // SAFETY: the view is alive, and the call only writes the two variables.
        if unsafe { PyObject_AsReadBuffer(view.as_ptr(), &mut start, &mut length) } < 0 {
            return Err(PyErr::fetch(data.py()));
        }
        let start = NonNull::new(start.cast_mut().cast()).unwrap_or(NonNull::dangling());
        Ok(Self::new(NonNull::slice_from_raw_parts(start, length as usize), &view))
    }

    #[inline]
    fn new(bytes: NonNull<[u8]>, holder: &Bound<'_, PyAny>) -> Self {
        Self { bytes, _holder: holder.clone().unbind() }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the holder is an immutable object, or a view that no one else has and so can release.
        // As with any buffer in Python, its owner must not write to it during a search.
        unsafe { self.bytes.as_ref() }
    }
}

/// `string[start:end]`, without making a slice object.
#[inline]
pub fn substring<'py>(
    string: &Bound<'py, PyString>,
    start: usize,
    end: usize,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: the object is a `str`. The call checks the offsets, and returns a new reference or null.
    unsafe {
        let part = ffi::PyUnicode_Substring(string.as_ptr(), start as isize, end as isize);
        Bound::from_owned_ptr_or_err(string.py(), part)
    }
}

/// `chr(symbol)`, which may be a lone surrogate.
pub fn character(py: Python<'_>, symbol: u32) -> PyResult<Bound<'_, PyAny>> {
    // SAFETY: the call checks the number, and returns a new reference or null.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyUnicode_FromOrdinal(symbol as c_int)) }
}

/// Hides an object from the collector of cycles, so that a cycle through it is never freed.
pub fn untrack(object: &Bound<'_, PyAny>) {
    // SAFETY: the first call takes any object, and the second any that is tracked.
    unsafe {
        if ffi::PyObject_GC_IsTracked(object.as_ptr()) != 0 {
            ffi::PyObject_GC_UnTrack(object.as_ptr().cast());
        }
    }
}

/// Whether Python knows this thread. It does not know those that a search starts.
pub fn is_python_thread() -> bool {
    // SAFETY: any thread may ask this, with or without the GIL.
    !unsafe { ffi::PyGILState_GetThisThreadState() }.is_null()
}

/// The same bytes, without a copy.
pub fn as_buffer(memory: Memory) -> Buffer {
    let bytes = memory.bytes;
    // SAFETY: the buffer keeps the memory alive, and only reads it.
    unsafe {
        Buffer::from_custom_allocation(
            bytes.cast(),
            bytes.len(),
            Arc::new(AssertUnwindSafe(memory)),
        )
    }
}

/// Takes the array out of the capsules that `__arrow_c_array__` has returned.
pub fn take_array(
    schema: &Bound<'_, PyCapsule>,
    array: &Bound<'_, PyCapsule>,
) -> PyResult<Result<ArrayData, ArrowError>> {
    let schema = schema.pointer_checked(Some(c"arrow_schema"))?;
    let array = array.pointer_checked(Some(c"arrow_array"))?;
    // SAFETY: capsules with these names hold Arrow's structures. The array is marked as released in its capsule, and
    // the schema is only read while its capsule lives.
    unsafe {
        let array = FFI_ArrowArray::from_raw(array.cast().as_ptr());
        Ok(match array.is_released() {
            true => Err(ArrowError::CDataInterface("the array has been taken already".into())),
            false => from_ffi(array, schema.cast().as_ref()),
        })
    }
}

/// The same for `__arrow_c_stream__`.
pub fn take_stream(stream: &Bound<'_, PyCapsule>) -> PyResult<FFI_ArrowArrayStream> {
    let stream = stream.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule with this name holds that structure, which is marked as released there.
    Ok(unsafe { FFI_ArrowArrayStream::from_raw(stream.cast().as_ptr()) })
}
