//! `varmatch.Search`, the settings of one search.

use std::sync::Mutex;
use std::time::Instant;

use pyo3::exceptions::{PyInterruptedError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::signals::{self, PERIOD};

/// The settings of one search, for the `settings` argument of a pattern's or a set's methods.
///
/// The flags mean what PCRE2's options do. `work_limit` replaces the pattern's. A long search calls
/// `interrupt` now and then, and raises InterruptedError once that returns true.
#[pyclass(frozen, module = "varmatch")]
pub struct Search {
    pub of_library: varmatch::Search<'static>,
    pub is_anchored: bool,
}

#[pymethods]
impl Search {
    #[new]
    #[pyo3(signature = (
        *, anchored = false, end_anchored = false, not_empty = false, not_empty_at_start = false,
        not_bol = false, not_eol = false, work_limit = None, interrupt = None,
    ))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        anchored: bool,
        end_anchored: bool,
        not_empty: bool,
        not_empty_at_start: bool,
        not_bol: bool,
        not_eol: bool,
        work_limit: Option<i128>,
        interrupt: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let mut search = varmatch::Search::new()
            .anchored(anchored)
            .end_anchored(end_anchored)
            .not_empty(not_empty)
            .not_empty_at_start(not_empty_at_start)
            .not_bol(not_bol)
            .not_eol(not_eol);
        match work_limit {
            Some(..=0) => {
                return Err(PyValueError::new_err("work_limit must be at least 1, or None"));
            }
            Some(limit) => search = search.work_limit(limit.try_into().unwrap_or(u64::MAX)),
            None => {}
        }
        match interrupt {
            Some(function) if function.is_callable() => {
                search = search.interrupt(asking(function.unbind()))
            }
            Some(_) => {
                return Err(PyTypeError::new_err(
                    "interrupt is a function without arguments, or None",
                ));
            }
            None => {}
        }
        Ok(Self { of_library: search, is_anchored: anchored })
    }
}

/// The library's settings for a search from an offset on.
#[inline]
pub fn from_offset(settings: Option<&Search>, from: usize) -> varmatch::Search<'static> {
    settings.map_or(varmatch::Search::new(), |given| given.of_library.clone()).from(from)
}

/// The function needs the GIL, so after each no it is left alone for a while.
fn asking(function: Py<PyAny>) -> impl Fn() -> bool + Send + Sync {
    let last_no = Mutex::new(None::<Instant>);
    move || {
        if last_no.lock().is_ok_and(|last| last.is_some_and(|last| last.elapsed() < PERIOD)) {
            return false;
        }
        let answer = Python::try_attach(|py| function.call0(py)?.is_truthy(py));
        match answer {
            Some(Ok(true)) => {
                signals::raise(PyInterruptedError::new_err("the search was interrupted"))
            }
            Some(Err(exception)) => signals::raise(exception),
            Some(Ok(false)) | None => {
                _ = last_no.lock().map(|mut last| *last = Some(Instant::now()));
                return false;
            }
        }
        true
    }
}
