//! Turns the library's errors into exceptions.

use std::fmt::Debug;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::{PyErr, import_exception};
use varmatch::{Error, ErrorKind, Remedy, Warning};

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
    let place = error.pattern_index().map(|index| format!("pattern {index}: ")).unwrap_or_default();
    let hint = error.hint_with(&words(error.remedy())).map(|hint| format!("; {hint}"));
    let message = place + error.cause() + &hint.unwrap_or_default();
    let needs_wider_unit = error.remedy() == Some(Remedy::WiderUnit);
    Refusal::new_err((
        kind,
        message,
        error.offset().unwrap_or(0),
        error.pattern_index(),
        needs_wider_unit,
    ))
}

pub fn message_of(warning: &Warning) -> String {
    format!("{}; {}", warning.cause(), warning.hint_with(&words(warning.remedy())))
}

/// How a caller in Python takes a way out.
fn words(remedy: Option<Remedy>) -> String {
    let pass = |keyword, value: &dyn Debug| format!("pass {keyword}=\"{value:?}\"").to_lowercase();
    match remedy {
        Some(Remedy::Syntax(syntax)) => pass("syntax", &syntax),
        Some(Remedy::Mode(mode)) => pass("mode", &mode),
        Some(Remedy::Unit(unit)) => pass("unit", &unit),
        other => other.map(|remedy| remedy.to_string()).unwrap_or_default(),
    }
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

/// The same for a search of a column, with the `offset` that the caller counts in that `row`.
#[cold]
pub fn of_row(error: Error, row: Option<usize>, offset: u64) -> PyErr {
    if error.kind() != ErrorKind::Limit || row.is_none() {
        return of_searching(error, |_| offset);
    }
    let hint = error.hint().unwrap_or_default().to_owned();
    SearchLimitError::new_err((offset, error.cause().to_owned(), hint, row))
}

pub fn out_of_memory<E>(_: E) -> PyErr {
    PyMemoryError::new_err("out of memory")
}
