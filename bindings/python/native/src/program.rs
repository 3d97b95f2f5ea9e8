//! A pattern or a set, compiled for one unit. `Compiled` in `_compiled.py` is its one subclass.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;
use varmatch::{Pattern, PatternSet, Search, Stream, Unit};

use crate::errors::{message_of, of_compiling, of_searching};
use crate::ffi::Memory;
use crate::options::Settings;
use crate::signals;

/// The stand-in for the first of `Program::stand_ins`.
const FIRST_STAND_IN: u64 = 0xE000;

pub enum Searcher {
    One(Pattern),
    Set(PatternSet),
}

#[pyclass(frozen, subclass, module = "varmatch._native")]
pub struct Program {
    pub searcher: Searcher,
    pub unit: Unit,
    /// The number of symbols in every match of a single pattern, if they all have the same.
    pub length: Option<usize>,
    pub overlaps: bool,
    pub has_key: bool,
    pub unifies: bool,
    pub stream_limit: usize,
    pub manners: Manners,
    /// The characters that the first of the private use area stand for; see `_surrogates.py`.
    pub stand_ins: Vec<u32>,
    /// One that holds `None` is this program itself.
    variants: [OnceLock<Option<Py<Program>>>; 2],
    names: Vec<OnceLock<Names>>,
}

/// Where a pattern that comes from `re` goes on behaving as it does there.
#[derive(Clone, Copy, FromPyObject)]
pub struct Manners {
    /// Whether `findall` gives the groups, and the parts of any buffer are `bytes`.
    pub is_from_re: bool,
    /// Whether an empty match may be followed by a longer one at the same start.
    pub advances: bool,
}

/// The number of each variable by its name, and of those that have more of a name than a number.
#[derive(FromPyObject)]
pub struct Names {
    pub numbers: Py<PyDict>,
    pub named: Py<PyDict>,
}

/// A program with the same variables that Python derives from another, by the method of this name.
#[derive(Clone, Copy)]
pub enum Variant {
    NonOverlapping,
    WithoutStreamLimit,
}

#[pymethods]
impl Program {
    /// If the sources `are_symbols`, each is an example that is encoded as the text is.
    #[new]
    fn new(
        py: Python<'_>,
        sources: Vec<PyBackedBytes>,
        are_symbols: bool,
        is_set: bool,
        settings: Settings,
        manners: Manners,
        stand_ins: Vec<u32>,
    ) -> PyResult<Self> {
        let options = settings.options()?;
        let searcher = py.detach(|| match &sources[..] {
            [source] if !is_set && are_symbols => {
                Pattern::from_example(&**source, &options).map(Searcher::One)
            }
            [source] if !is_set => Pattern::compile(source, &options).map(Searcher::One),
            _ if are_symbols => {
                PatternSet::from_examples(sources.iter().map(|one| &**one), &options)
                    .map(Searcher::Set)
            }
            _ => PatternSet::compile(&sources, &options).map(Searcher::Set),
        });
        let searcher = searcher.map_err(of_compiling)?;
        Ok(Self {
            length: match &searcher {
                Searcher::One(one) => one.max_length().filter(|&most| most == one.min_length()),
                Searcher::Set(_) => None,
            },
            searcher,
            unit: settings.unit()?,
            overlaps: settings.overlaps(),
            has_key: settings.key.is_some(),
            unifies: settings.unify.is_some(),
            stream_limit: settings.stream_limit.unwrap_or(varmatch::DEFAULT_STREAM_LIMIT),
            manners,
            stand_ins,
            variants: Default::default(),
            names: sources.iter().map(|_| OnceLock::new()).collect(),
        })
    }

    fn explain(&self) -> String {
        match &self.searcher {
            Searcher::One(pattern) => pattern.explain(),
            Searcher::Set(set) => set.explain(),
        }
    }

    /// The least and the greatest length of the pattern with this index.
    fn lengths(&self, index: usize) -> (usize, Option<usize>) {
        (self.patterns()[index].min_length(), self.patterns()[index].max_length())
    }

    /// The symbols that decide a match: before its start, and from it on if that has a bound.
    pub fn context(&self) -> (usize, Option<usize>) {
        self.patterns().iter().map(Pattern::context).fold((1, Some(1)), |all, one| {
            (all.0.max(one.0), all.1.zip(one.1).map(|(all, one)| all.max(one)))
        })
    }

    /// Whether a buffer has a match between two offsets, which may lie past its end.
    fn finds(&self, data: &Bound<'_, PyAny>, start: usize, end: Option<usize>) -> PyResult<bool> {
        let (memory, width) = (Memory::of(data)?, self.unit.bytes());
        let end = end.unwrap_or(usize::MAX).min(memory.bytes().len() / width);
        let part = &memory.bytes()[start.min(end) * width..end * width];
        let flow = signals::run(data.py(), part.len(), || {
            self.scan(part, &Search::new(), |_| ControlFlow::Break(()))
        })?;
        Ok(flow.map_err(|error| of_searching(error, |offset| offset))?.is_break())
    }

    /// Whether each pattern has one length, no string variable, no budget, and one symbol of context on each side.
    fn is_rigid(&self) -> bool {
        self.patterns().iter().all(|pattern| {
            let (length, (before, after)) = (pattern.min_length(), pattern.context());
            pattern.max_length() == Some(length)
                && !pattern.has_budget()
                && before <= 1
                && after.is_some_and(|after| after <= length + 1)
                && !(0..pattern.variable_count()).any(|index| pattern.is_string_variable(index))
        })
    }

    /// Whether a variable's value may differ from the symbol that it covers.
    #[getter]
    fn has_images(&self) -> bool {
        self.has_key || self.patterns().iter().any(Pattern::has_images)
    }

    /// Whether an attempt may depend on how the last has ended.
    #[getter]
    pub fn is_chained(&self) -> bool {
        self.patterns().iter().any(Pattern::is_chained)
    }

    fn variable_names(&self, index: usize) -> Vec<&str> {
        let pattern = &self.patterns()[index];
        (0..pattern.variable_count()).filter_map(|number| pattern.variable_name(number)).collect()
    }

    /// The position of each variable's first occurrence, in a pattern of one length.
    fn first_occurrences(&self, index: usize) -> Vec<usize> {
        let (pattern, mut places) = (&self.patterns()[index], Vec::new());
        for place in 0..pattern.min_length() {
            if pattern.variable_at(place) == Some(places.len()) {
                places.push(place);
            }
        }
        places
    }

    /// The pattern's index, the kind, the offset and the message of each warning.
    fn raw_warnings(&self) -> Vec<(usize, String, usize, String)> {
        let each = self.patterns().iter().enumerate().flat_map(|(index, pattern)| {
            let warnings = pattern.warnings().iter();
            warnings
                .map(move |one| (index, format!("{:?}", one.kind()), one.offset(), message_of(one)))
        });
        each.collect()
    }
}

impl Program {
    #[inline]
    pub fn patterns(&self) -> &[Pattern] {
        match &self.searcher {
            Searcher::One(pattern) => std::slice::from_ref(pattern),
            Searcher::Set(set) => set.patterns(),
        }
    }

    #[inline]
    pub fn scan(
        &self,
        text: &[u8],
        search: &Search<'_>,
        on_match: impl FnMut(&varmatch::Match) -> ControlFlow<()>,
    ) -> varmatch::Result<ControlFlow<()>> {
        match &self.searcher {
            Searcher::One(pattern) => pattern.scan_with(text, search, on_match),
            Searcher::Set(set) => set.scan_with(text, search, on_match),
        }
    }

    /// Without settings, a short text takes a quicker way.
    pub fn count(&self, text: &[u8], search: Option<&Search<'_>>) -> varmatch::Result<usize> {
        match (&self.searcher, search) {
            (Searcher::One(pattern), None) => pattern.count(text),
            (Searcher::One(pattern), Some(search)) => pattern.count_with(text, search),
            (Searcher::Set(set), None) => set.count(text),
            (Searcher::Set(set), Some(search)) => set.count_with(text, search),
        }
    }

    pub fn stream(&self, search: Search<'static>) -> PyResult<Stream> {
        let stream = match &self.searcher {
            Searcher::One(pattern) => pattern.stream(),
            Searcher::Set(set) => set.stream(),
        };
        let mut stream = stream.map_err(|error| of_searching(error, |offset| offset))?;
        stream.reset_with(search);
        Ok(stream)
    }

    /// The symbol that a value of a match stands for.
    #[inline]
    pub fn restored(&self, value: u64) -> u64 {
        let place = value.checked_sub(FIRST_STAND_IN).and_then(|place| usize::try_from(place).ok());
        place.and_then(|place| self.stand_ins.get(place)).map_or(value, |&symbol| symbol.into())
    }

    #[inline]
    pub fn variant<'a>(this: &'a Bound<'_, Self>, variant: Variant) -> PyResult<&'a Py<Self>> {
        let other = remembered(&this.get().variants[variant as usize], || {
            let method = match variant {
                Variant::NonOverlapping => "non_overlapping",
                Variant::WithoutStreamLimit => "without_stream_limit",
            };
            Ok(this.call_method0(method)?.extract()?)
        })?;
        Ok(other.as_ref().unwrap_or(this.as_unbound()))
    }

    pub fn names<'a>(this: &'a Bound<'_, Self>, index: usize) -> PyResult<&'a Names> {
        remembered(&this.get().names[index], || {
            this.call_method1(intern!(this.py(), "variables"), (index,))?.extract()
        })
    }
}

/// No lock is held while `make` runs Python code, so two threads may both make the value.
#[inline]
pub fn remembered<T>(place: &OnceLock<T>, make: impl FnOnce() -> PyResult<T>) -> PyResult<&T> {
    match place.get() {
        Some(value) => Ok(value),
        None => make().map(|value| place.get_or_init(|| value)),
    }
}
