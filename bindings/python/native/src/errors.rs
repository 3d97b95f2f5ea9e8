//! Turns the library's errors into exceptions.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::{PyErr, import_exception};
use varmatch::{Error, ErrorKind};

import_exception!(varmatch._errors, Refusal);
import_exception!(varmatch._errors, SearchLimitError);

/// Python words an error of compiling anew, since it knows the source as the caller wrote it.
pub fn of_compiling(error: Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Memory => return PyMemoryError::new_err(error.to_string()),
        ErrorKind::Syntax => "syntax",
        ErrorKind::Limit => "limit",
        _ => "argument",
    };
    Refusal::new_err((kind, error.to_string(), error.offset().unwrap_or(0), error.pattern_index()))
}

/// `place` turns an offset of the library into one of the caller.
#[cold]
pub fn of_searching(error: Error, place: impl FnOnce(u64) -> u64) -> PyErr {
    match (error.kind(), error.text_offset()) {
        (ErrorKind::Limit, Some(offset)) => {
            let hint = error.hint().unwrap_or_default().to_owned();
            SearchLimitError::new_err((place(offset), error.cause().to_owned(), hint))
        }
        (ErrorKind::Memory, _) => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn out_of_memory<E>(_: E) -> PyErr {
    PyMemoryError::new_err("out of memory")
}
