//! What `finditer` returns.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::match_object::Match;
use crate::text::Text;
use crate::walk::Walk;

/// The matches of a text. It lets go of the data once it has ended.
#[pyclass(weakref, module = "varmatch._native")]
pub struct Matches(Option<Walk>);

impl Matches {
    pub fn new(text: Text) -> Self {
        Self(Some(Walk::new(text)))
    }
}

#[pymethods]
impl Matches {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(this: &Bound<'_, Self>) -> PyResult<Option<Match>> {
        let is_busy = |_| {
            PyValueError::new_err("the iterator is already searching; give each thread its own")
        };
        let (py, mut this) = (this.py(), this.try_borrow_mut().map_err(is_busy)?);
        let Some(walk) = &mut this.0 else { return Ok(None) };
        match walk.next(py) {
            Ok(Some(found)) => Ok(Some(walk.text.to_match(py, found))),
            ended => {
                this.close();
                ended.map(|_| None)
            }
        }
    }

    /// Ends the search, so that the data can be resized or closed.
    fn close(&mut self) {
        self.0 = None;
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let held = self.0.iter().flat_map(|walk| [&walk.text.owner, &walk.text.string]);
        held.into_iter().try_for_each(|object| visit.call(object))
    }

    fn __clear__(&mut self) {
        self.close();
    }
}
