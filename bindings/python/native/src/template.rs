//! The replacement of `sub` and `expand`, as `_templates.py` has parsed it, and the joining of pieces.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyList, PyString};
use smallvec::{SmallVec, smallvec};

use crate::layout::{Kind, Layout};
use crate::program::Program;

enum Part<'py> {
    Literal(Bound<'py, PyAny>),
    /// Its number, which is negated if the template has its name.
    Group(isize),
}

pub struct Template<'py>(SmallVec<[Part<'py>; 4]>);

impl<'py> Template<'py> {
    /// For the matches of the pattern with this index.
    pub fn new(
        program: &Bound<'py, Program>,
        index: u32,
        source: &Bound<'py, PyAny>,
    ) -> PyResult<Self> {
        let bytes = match source.cast_exact::<PyString>() {
            Ok(string) => string.to_str().ok().map(str::as_bytes),
            Err(_) => source.cast_exact::<PyBytes>().ok().map(|bytes| bytes.as_bytes()),
        };
        if bytes.is_some_and(|bytes| !bytes.contains(&b'\\')) {
            return Ok(Self(smallvec![Part::Literal(source.clone())]));
        }
        let parts = program.call_method1(intern!(source.py(), "template"), (source, index))?;
        let read = |part: PyResult<Bound<'py, PyAny>>| match part? {
            number if number.is_exact_instance_of::<PyInt>() => number.extract().map(Part::Group),
            literal => Ok(Part::Literal(literal)),
        };
        parts.try_iter()?.map(read).collect::<PyResult<_>>().map(Self)
    }

    /// Appends its pieces. `group` gives the text of a group by its number, unless that is unbound.
    pub fn expand(
        &self,
        group: impl Fn(isize) -> PyResult<Option<Bound<'py, PyAny>>>,
        pieces: &Bound<'py, PyList>,
    ) -> PyResult<()> {
        self.0.iter().try_for_each(|part| match part {
            Part::Literal(literal) => pieces.append(literal),
            Part::Group(number) => group(*number)?.map_or(Ok(()), |text| pieces.append(text)),
        })
    }
}

/// The pieces as one value, of the kind that the `data` is.
pub fn joined<'py>(
    data: Option<&Py<PyAny>>,
    layout: Layout,
    pieces: &Bound<'py, PyList>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, join) = (pieces.py(), intern!(pieces.py(), "join"));
    if layout.kind == Kind::Str {
        intern!(py, "").call_method1(join, (pieces,))
    } else if layout.is_bytes() {
        PyBytes::new(py, &[]).call_method1(join, (pieces,))
    } else {
        py.import("varmatch._templates")?.call_method1("joined_items", (data, pieces))
    }
}
