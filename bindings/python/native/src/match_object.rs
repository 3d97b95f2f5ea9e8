//! `varmatch.Match`.

use pyo3::exceptions::{PyIndexError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyMemoryView, PySlice, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit, intern};
use varmatch::{Pattern, Span, Unit};

use crate::ffi;
use crate::found::Found;
use crate::layout::{Kind, Layout};
use crate::program::Program;
use crate::template::{Template, joined};

type Object<'py> = Bound<'py, PyAny>;

/// A match, with the value of each variable.
///
/// As in `re`, group 0 is the whole match. The variables are the groups from 1 on, in the order of
/// their first occurrence, and also go by their names. One that the match never passed is None, with
/// the span (-1, -1).
#[pyclass(frozen, module = "varmatch")]
pub struct Match {
    pub owner: Py<PyAny>,
    pub program: Py<Program>,
    pub layout: Layout,
    pub source: Source,
    pub found: Found,
}

/// Where a match finds the text of its groups.
pub enum Source {
    /// With the call's `pos` and `endpos`.
    Data {
        string: Py<PyAny>,
        bounds: (usize, usize),
        /// As in `Text`.
        tokens: Option<Py<PyAny>>,
    },
    /// The data has not stayed, and these are the bytes of the match's extent.
    Excerpt(Box<[u8]>),
    /// The same for tokens, as a list.
    Items(Py<PyAny>),
    Nowhere,
}

#[pymethods]
impl Match {
    /// The pattern or set that was searched for.
    #[getter]
    fn re(&self) -> &Py<PyAny> {
        &self.owner
    }

    /// The data that was searched, or None for a stream, a file and `varmatch.dask`.
    #[getter]
    fn string(&self) -> Option<&Py<PyAny>> {
        match &self.source {
            Source::Data { string, .. } => Some(string),
            _ => None,
        }
    }

    /// The first start that the search took.
    #[getter]
    fn pos(&self) -> usize {
        self.bounds().map_or(0, |bounds| bounds.0)
    }

    /// Where the text counted as ending, or None if `string` is None.
    #[getter]
    fn endpos(&self) -> Option<usize> {
        self.bounds().map(|bounds| bounds.1)
    }

    /// Which pattern of a set matched; 0 for a single pattern.
    #[getter]
    fn pattern_index(&self) -> u32 {
        self.found.pattern_index
    }

    /// How many symbols have been excused from their tests. It is 0 unless the pattern has a budget.
    #[getter]
    fn mismatches(&self) -> usize {
        self.found.excused.len()
    }

    /// The offsets of those symbols, in rising order.
    #[getter]
    fn excused<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.found.excused)
    }

    /// The offset of the match, or of a variable's first occurrence.
    #[pyo3(signature = (group = None), text_signature = "($self, group=0)")]
    fn start(&self, group: Option<&Object<'_>>) -> PyResult<i64> {
        Ok(self.span(group)?.0)
    }

    /// The offset just past the match, or past a variable's first occurrence.
    #[pyo3(signature = (group = None), text_signature = "($self, group=0)")]
    fn end(&self, group: Option<&Object<'_>>) -> PyResult<i64> {
        Ok(self.span(group)?.1)
    }

    /// The start and the end.
    #[pyo3(signature = (group = None), text_signature = "($self, group=0)")]
    fn span(&self, group: Option<&Object<'_>>) -> PyResult<(i64, i64)> {
        Ok(self.signed_span(group.map_or(Ok(0), |group| self.number(group))?))
    }

    /// The spans of all groups, from group 0 on.
    #[getter]
    fn regs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, (0..self.found.variables.len() + 1).map(|number| self.signed_span(number)))
    }

    fn __getitem__<'py>(&self, group: &Object<'py>) -> PyResult<Object<'py>> {
        self.item_or(group.py(), self.number(group)?, None)
    }

    /// One group, or a tuple of several. Without an argument, the whole match.
    ///
    /// Group 0, a string variable and a regex's group are a plain str or bytes, or a slice of a list or
    /// an array. A variable of one symbol is a str, bytes or, in an array, an int. It is the variable's
    /// value, also where the data holds an image of it or, with `unify`, a variable. A value is an int
    /// if it is no character.
    #[pyo3(signature = (*groups))]
    fn group<'py>(&self, groups: &Bound<'py, PyTuple>) -> PyResult<Object<'py>> {
        match groups.len() {
            0 => self.item_or(groups.py(), 0, None),
            1 => self.__getitem__(&groups.get_item(0)?),
            _ => tuple(groups.py(), groups.iter().map(|group| self.__getitem__(&group))),
        }
    }

    /// The values of all variables, with `default` for those that are unbound.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(&self, py: Python<'py>, default: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        tuple(py, (1..=self.found.variables.len()).map(|number| self.item_or(py, number, default)))
    }

    /// As `groups`, by name, for those that have one.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.by_name(self.names(py)?.named.bind(py), |number| self.item_or(py, number, default))
    }

    /// The values of all variables, by name, as unsigned numbers whatever the data is.
    ///
    /// That of a string variable or a group is its first symbol, or 0 if it has none.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_name(self.names(py)?.numbers.bind(py), |number| {
            self.value(number).into_bound_py_any(py)
        })
    }

    /// The shortest key that fits, from the match's start on, or None without the option `key`.
    ///
    /// It is bytes where the symbols are those of bytes, and otherwise unsigned numbers. A symbol
    /// that lies only under wildcards is unknown: it is 0 here, and its group is None.
    #[getter]
    fn key<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let program = self.program.get();
        let key =
            self.found.variables[..self.found.key_length as usize].iter().map(|one| one.value);
        Ok(match (program.has_key, program.unit, self.layout.kind) {
            (false, ..) => None,
            (_, Unit::U8, Kind::Bytes) => {
                Some(PyBytes::new(py, &key.map(|value| value as u8).collect::<Vec<_>>()).into_any())
            }
            _ => Some(PyTuple::new(py, key)?.into_any()),
        })
    }

    /// The number of the group that closed last, or None if the match has passed no group.
    #[getter]
    fn lastindex(&self) -> Option<usize> {
        let spans: Vec<Span> = self.found.variables.iter().map(|one| one.span).collect();
        self.pattern().last_variable(&spans).map(|index| index + 1)
    }

    /// The name of the group that closed last, or None if it has none.
    #[getter]
    fn lastgroup<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let (last, mut named) = (self.lastindex(), self.names(py)?.named.bind(py).iter());
        let first =
            |last: usize| self.pattern().variable_index(self.pattern().variable_name(last - 1)?);
        let last = last.map(|last| first(last).map_or(last, |index| index + 1));
        Ok(named.find(|(_, number)| number.extract().ok() == last).map(|(name, _)| name))
    }

    /// The template, with its escapes and its references to groups replaced, as `sub` does it.
    fn expand<'py>(&self, template: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, index) = (template.py(), self.found.pattern_index);
        let pieces = PyList::empty(py);
        let template = Template::new(self.program.bind(py), index, template)?;
        template.expand(|number| self.piece(py, number), &pieces)?;
        joined(self.string(), self.layout, &pieces)
    }

    /// What `findall` gives for it.
    pub fn _listed<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        if !self.program.get().manners.is_from_re || self.found.variables.is_empty() {
            return self.item_or(py, 0, None);
        }
        let nothing = match self.layout.kind {
            Kind::Str => intern!(py, "").clone().into_any(),
            _ => PyBytes::new(py, &[]).into_any(),
        };
        match self.found.variables.len() {
            1 => self.item_or(py, 1, Some(&nothing)),
            _ => self.groups(py, Some(&nothing)),
        }
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let details = match self.key(py)? {
            Some(key) => format!("key={}", key.repr()?),
            None => {
                let numbers = self.names(py)?.numbers.bind(py);
                format!(
                    "groups={}",
                    self.by_name(numbers, |number| self.item_or(py, number, None))?.repr()?
                )
            }
        };
        let index = match self.found.pattern_index {
            0 => String::new(),
            index => format!(", pattern_index={index}"),
        };
        let mismatches = match self.pattern().has_budget() {
            true => format!(", mismatches={}", self.mismatches()),
            false => String::new(),
        };
        Ok(format!("<varmatch.Match span={:?}, {details}{index}{mismatches}>", self.signed_span(0)))
    }

    fn __reduce__(&self) -> PyResult<()> {
        Err(PyTypeError::new_err("a Match cannot be pickled; pass on its span() and its values"))
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, memo: &Object<'_>) -> Py<Self> {
        let _ = memo;
        this
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.owner)?;
        visit.call(self.tokens())?;
        if let Source::Items(items) = &self.source {
            visit.call(items)?;
        }
        visit.call(self.string())
    }
}

impl Match {
    fn pattern(&self) -> &Pattern {
        &self.program.get().patterns()[self.found.pattern_index as usize]
    }

    fn names<'a>(&'a self, py: Python<'a>) -> PyResult<&'a crate::program::Names> {
        Program::names(self.program.bind(py), self.found.pattern_index as usize)
    }

    fn bounds(&self) -> Option<(usize, usize)> {
        match self.source {
            Source::Data { bounds, .. } => Some(bounds),
            _ => None,
        }
    }

    fn tokens(&self) -> Option<&Py<PyAny>> {
        match &self.source {
            Source::Data { tokens, .. } => tokens.as_ref(),
            _ => None,
        }
    }

    /// The number of the group that a caller names.
    fn number(&self, group: &Object<'_>) -> PyResult<usize> {
        let py = group.py();
        let number = match group.cast::<PyString>() {
            Ok(name) => self.names(py)?.named.bind(py).get_item(name)?,
            Err(_) => Some(group.clone()),
        };
        match number.map(|number| number.extract::<usize>()) {
            Some(Err(error)) if error.is_instance_of::<PyTypeError>(py) => Err(error),
            Some(Ok(number)) if group.is_instance_of::<PyString>() => Ok(self.namesake(number)),
            Some(Ok(number)) if number <= self.found.variables.len() => Ok(number),
            _ => {
                Err(PyIndexError::new_err(format!("the pattern has no variable {}", group.repr()?)))
            }
        }
    }

    /// Of the groups that have the name of the `first`, the first that is bound.
    fn namesake(&self, first: usize) -> usize {
        let name = |number: usize| self.pattern().variable_name(number - 1);
        let mut bound =
            (first..=self.found.variables.len()).filter(|&it| self.span_of(it) != Span::UNBOUND);
        bound.find(|&number| number == first || name(number) == name(first)).unwrap_or(first)
    }

    fn by_name<'py>(
        &self,
        numbers: &Bound<'py, PyDict>,
        item: impl Fn(usize) -> PyResult<Object<'py>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(numbers.py());
        for (name, number) in numbers {
            all.set_item(name, item(self.namesake(number.extract()?))?)?;
        }
        Ok(all)
    }

    fn span_of(&self, number: usize) -> Span {
        match number {
            0 => Span { start: self.found.start, end: self.found.end },
            _ => self.found.variables[number - 1].span,
        }
    }

    /// An unbound span has all bits set, and so becomes (-1, -1).
    fn signed_span(&self, number: usize) -> (i64, i64) {
        let Span { start, end } = self.span_of(number);
        (start as i64, end as i64)
    }

    fn value(&self, number: usize) -> u64 {
        self.program.get().restored(self.found.variables[number - 1].value)
    }

    /// A group as the caller sees it, unless it is unbound.
    pub fn item<'py>(&self, py: Python<'py>, number: usize) -> PyResult<Option<Object<'py>>> {
        let span = self.span_of(number);
        if span == Span::UNBOUND {
            return Ok(None);
        }
        if number == 0 || self.pattern().is_string_variable(number - 1) {
            return self.slice(py, span).map(Some);
        }
        // An empty span is that of a key's symbol that lies only under wildcards.
        (span.start < span.end).then(|| self.symbol(py, self.value(number), span)).transpose()
    }

    /// As `item`, but as something that can be joined with slices of the data.
    /// A negative number stands for the name of that group.
    pub fn piece<'py>(&self, py: Python<'py>, number: isize) -> PyResult<Option<Object<'py>>> {
        let number =
            usize::try_from(number).unwrap_or_else(|_| self.namesake(number.unsigned_abs()));
        match (self.layout.kind, self.span_of(number)) {
            (Kind::Str | Kind::Bytes, _) | (_, Span::UNBOUND) => self.item(py, number),
            _ if number > 0 && self.program.get().unifies => {
                let arguments = (self.item(py, number)?, self.layout.is_bytes());
                self.program.bind(py).call_method1(intern!(py, "as_piece"), arguments).map(Some)
            }
            (_, span) => self.slice(py, span).map(Some),
        }
    }

    fn item_or<'py>(
        &self,
        py: Python<'py>,
        number: usize,
        default: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        Ok(self
            .item(py, number)?
            .or_else(|| default.cloned())
            .unwrap_or_else(|| py.None().into_bound(py)))
    }

    fn symbol<'py>(&self, py: Python<'py>, value: u64, span: Span) -> PyResult<Object<'py>> {
        let unit = self.program.get().unit;
        let bytes = |bytes: &[u8]| Ok(PyBytes::new(py, bytes).into_any());
        match (self.layout.kind, self.string()) {
            (Kind::Tokens, Some(items)) => match self.tokens() {
                Some(tokens) => tokens.bind(py).get_item(value),
                None => items.bind(py).get_item(span.start),
            },
            (Kind::Tokens, None) => self.slice(py, span)?.get_item(0),
            (Kind::Str, _) if value <= char::MAX.into() => ffi::character(py, value as u32),
            // In UTF-8, these stand for bytes outside any valid sequence.
            (Kind::Bytes, _) if unit == Unit::U8 || (0xDC80..=0xDCFF).contains(&value) => {
                bytes(&[value as u8])
            }
            (Kind::Bytes, _) => match char::from_u32(value as u32) {
                Some(character) => bytes(character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => value.into_bound_py_any(py),
            },
            (Kind::Signed, _) => {
                let unused = 64 - 8 * unit.bytes();
                ((value as i64) << unused >> unused).into_bound_py_any(py)
            }
            _ => value.into_bound_py_any(py),
        }
    }

    fn slice<'py>(&self, py: Python<'py>, span: Span) -> PyResult<Object<'py>> {
        let (start, end) = (span.start as usize, span.end as usize);
        match &self.source {
            Source::Data { string, .. } => slice(string.bind(py), self.layout, start, end),
            Source::Items(items) => {
                let base = self.found.extent().start as usize;
                slice(items.bind(py), self.layout, start - base, end - base)
            }
            Source::Excerpt(bytes) => {
                let (program, base) = (self.program.bind(py), self.found.extent().start as usize);
                let items = match self.layout.kind {
                    _ if self.layout.is_bytes() => PyBytes::new(py, bytes).into_any(),
                    Kind::Str if program.get().stand_ins.is_empty() => {
                        PyString::from_bytes(py, bytes)?.into_any()
                    }
                    Kind::Str => {
                        program.call_method1("restored", (PyString::from_bytes(py, bytes)?,))?
                    }
                    kind => program.call_method1("as_array", (&**bytes, kind == Kind::Signed))?,
                };
                slice(&items, Layout { copies: false, ..self.layout }, start - base, end - base)
            }
            Source::Nowhere => Err(PyIndexError::new_err(
                "this match has not kept its text, but only its offsets and values",
            )),
        }
    }
}

/// The part of the data between two offsets. Only a list or an array cuts itself.
#[inline]
pub fn slice<'py>(
    data: &Object<'py>,
    layout: Layout,
    start: usize,
    end: usize,
) -> PyResult<Object<'py>> {
    let (py, step) = (data.py(), usize::from(layout.step));
    if let Ok(string) = data.cast::<PyString>() {
        ffi::substring(string, start, end)
    } else if let Ok(bytes) = data.cast_exact::<PyBytes>() {
        Ok(PyBytes::new(py, &bytes[start * step..end * step]).into_any())
    } else {
        let bounds = PySlice::new(py, (start * step) as isize, (end * step) as isize, 1);
        match layout.copies {
            true => {
                PyMemoryView::from(data)?.get_item(bounds)?.call_method0(intern!(py, "tobytes"))
            }
            false => data.get_item(bounds),
        }
    }
}

fn tuple<'py>(
    py: Python<'py>,
    items: impl Iterator<Item = PyResult<Object<'py>>>,
) -> PyResult<Object<'py>> {
    let items = items.collect::<PyResult<smallvec::SmallVec<[_; 8]>>>()?;
    Ok(PyTuple::new(py, items)?.into_any())
}
