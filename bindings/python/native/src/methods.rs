//! The searching methods of `varmatch.Pattern` and `varmatch.PatternSet`.
//!
//! The two classes here are mixins without any field, and are never a class's first base. A pickle of
//! protocol 0 or 1 makes its object with `object.__new__`, which a native first base would forbid.

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::iterator::Matches;
use crate::search::Goal;
use crate::settings::Search;
use crate::text::{Data, END, Position, START};
use crate::{lists, search, substitution, word};

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, subclass, module = "varmatch._native")]
pub struct PatternMethods;

#[pymethods]
impl PatternMethods {
    /// The first match.
    #[pyo3(signature = (string, pos = START, endpos = END, *, settings = None))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize, *, settings=None)")]
    fn search<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        one(this, string, pos, endpos, settings, Goal::First)
    }

    /// The match that starts at `pos`.
    #[pyo3(name = "match", signature = (string, pos = START, endpos = END, *, settings = None))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize, *, settings=None)")]
    fn match_at<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        one(this, string, pos, endpos, settings, Goal::AtStart)
    }

    /// The same as `match`, under the name that `re` has for it from Python 3.15 on.
    #[pyo3(signature = (string, pos = START, endpos = END, *, settings = None))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize, *, settings=None)")]
    fn prefixmatch<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        Self::match_at(this, string, pos, endpos, settings)
    }

    /// The match that starts at `pos` and ends with the text.
    #[pyo3(signature = (string, pos = START, endpos = END, *, settings = None))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize, *, settings=None)")]
    fn fullmatch<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        one(this, string, pos, endpos, settings, Goal::Whole)
    }

    /// The matches by rising start, found as they are asked for.
    #[pyo3(signature = (string, pos = START, endpos = END, *, settings = None))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize, *, settings=None)")]
    fn finditer<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        each(this.py(), Data::new(this, string, pos, endpos)?.with(settings)?)
    }

    /// The text of each match. A pattern that comes from `re` gives its groups, as it does there.
    #[pyo3(signature = (string, pos = START, endpos = END))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize)")]
    fn findall<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
    ) -> PyResult<Object<'py>> {
        match Data::new(this, string, pos, endpos)? {
            Data::Text(text) => Ok(substitution::findall(this.py(), text)?.into_any()),
            Data::File(file) => file.call_method0("findall"),
        }
    }

    /// The number of matches.
    #[pyo3(signature = (string, pos = START, endpos = END, *, settings = None))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize, *, settings=None)")]
    fn count(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: Position,
        endpos: Position,
        settings: Option<Py<Search>>,
    ) -> PyResult<u64> {
        count(this.py(), Data::new(this, string, pos, endpos)?.with(settings)?)
    }

    /// The starts of all matches, as one array. `numpy.asarray` takes it without a copy.
    #[pyo3(signature = (string, pos = START, endpos = END))]
    #[pyo3(text_signature = "($self, string, pos=0, endpos=sys.maxsize)")]
    fn starts<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        pos: Position,
        endpos: Position,
    ) -> PyResult<Object<'py>> {
        match Data::new(this, string, pos, endpos)? {
            Data::Text(text) => search::starts(this.py(), text),
            Data::File(file) => file.call_method0("starts"),
        }
    }

    /// The data with each match replaced, or only the first `count`. These matches do not overlap.
    ///
    /// `repl` is a template as in `re`, or a function that takes a match and returns its replacement.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<Object<'py>> {
        Ok(Self::subn(this, repl, string, count)?.0)
    }

    /// As `sub`, but with the number of replacements too.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<(Object<'py>, isize)> {
        substitution::substitute(Data::new(this, string, START, END)?.in_memory()?, repl, count)
    }

    /// The parts between the matches, or between the first `maxsplit`. These matches do not overlap.
    ///
    /// As in `re`, the groups of each match stand between the parts.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        maxsplit: isize,
    ) -> PyResult<Bound<'py, PyList>> {
        substitution::split(this.py(), Data::new(this, string, START, END)?.in_memory()?, maxsplit)
    }
}

#[pyclass(frozen, subclass, module = "varmatch._native")]
pub struct SetMethods;

#[pymethods]
impl SetMethods {
    /// The first match.
    #[pyo3(signature = (string, *, settings = None))]
    fn search<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        one(this, string, START, END, settings, Goal::First)
    }

    /// The matches of all the patterns, found as they are asked for.
    #[pyo3(signature = (string, *, settings = None))]
    fn finditer<'py>(
        this: &Bound<'py, Self>,
        string: &Object<'py>,
        settings: Option<Py<Search>>,
    ) -> PyResult<Object<'py>> {
        each(this.py(), Data::new(this, string, START, END)?.with(settings)?)
    }

    /// The number of matches of all the patterns together.
    #[pyo3(signature = (string, *, settings = None))]
    fn count(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        settings: Option<Py<Search>>,
    ) -> PyResult<u64> {
        count(this.py(), Data::new(this, string, START, END)?.with(settings)?)
    }

    /// By index, whether each pattern has a match. It stops looking for a pattern that has matched.
    #[pyo3(signature = (string, *, settings = None))]
    fn which(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        settings: Option<Py<Search>>,
    ) -> PyResult<Vec<bool>> {
        search::which(this.py(), Data::new(this, string, START, END)?.with(settings)?.in_memory()?)
    }
}

#[inline(always)]
fn one<'py>(
    owner: &Object<'py>,
    data: &Object<'py>,
    pos: Position,
    endpos: Position,
    settings: Option<Py<Search>>,
    goal: Goal,
) -> PyResult<Object<'py>> {
    if endpos == END
        && settings.is_none()
        && let Some(result) = word::search(owner, data, pos, goal)?
    {
        return Ok(result);
    }
    one_in_any_data(owner, data, pos, endpos, settings, goal)
}

#[inline(never)]
fn one_in_any_data<'py>(
    owner: &Object<'py>,
    data: &Object<'py>,
    pos: Position,
    endpos: Position,
    settings: Option<Py<Search>>,
    goal: Goal,
) -> PyResult<Object<'py>> {
    if let Some(items) = lists::long(data) {
        return lists::one(owner, items, (pos, endpos), settings, goal)?.into_pyobject(owner.py());
    }
    match Data::unexamined(owner, data, pos, endpos)?.with(settings)? {
        Data::File(file) if goal == Goal::First => file.call_method0("search"),
        data => search::one(owner.py(), data.in_memory()?, goal)?.into_pyobject(owner.py()),
    }
}

fn each<'py>(py: Python<'py>, data: Data<'py>) -> PyResult<Object<'py>> {
    match data {
        Data::Text(text) => Ok(Bound::new(py, Matches::new(text))?.into_any()),
        Data::File(file) => file.call_method0("finditer"),
    }
}

fn count(py: Python<'_>, data: Data<'_>) -> PyResult<u64> {
    match data {
        Data::Text(text) => Ok(search::count(py, text)? as u64),
        Data::File(file) => file.call_method0("count")?.extract(),
    }
}
