//! Reads the `Options` of `_options.py`, once Python has checked them and chosen a unit.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use varmatch::{ByteOrder, Engine, Mode, Options, SymbolSet, Syntax, Unify, Unit};

use crate::errors::of_compiling;
use crate::signals;

// The values of `varmatch.Flag`.
const LINES: u32 = 1;
const IGNORECASE: u32 = 2;
const NON_OVERLAPPING: u32 = 4;
const WHOLE_WORD: u32 = 32;
const WHOLE_LINE: u32 = 64;
const LINE_BY_LINE: u32 = 128;
const DNA: u32 = 256;

const SYNTAXES: &[(&str, Syntax)] = &[
    ("text", Syntax::Text),
    ("shape", Syntax::Shape),
    ("hex", Syntax::Hex),
    ("like", Syntax::Like),
    ("regex", Syntax::Regex),
];
const MODES: &[(&str, Mode)] =
    &[("injective", Mode::Injective), ("function", Mode::Function), ("exclusive", Mode::Exclusive)];
const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("simd", Engine::Simd), ("kmp", Engine::Kmp), ("fft", Engine::Fft)];
const UNITS: &[(&str, Unit)] = &[
    ("u8", Unit::U8),
    ("u16", Unit::U16),
    ("u32", Unit::U32),
    ("u64", Unit::U64),
    ("utf8", Unit::Utf8),
];
const BYTE_ORDERS: &[(&str, ByteOrder)] = &[("little", ByteOrder::Little), ("big", ByteOrder::Big)];
const UNIFICATIONS: &[(&str, Unify)] = &[("one", Unify::One), ("two", Unify::Two)];

type Ranges = Vec<(u64, u64)>;

#[derive(FromPyObject)]
pub struct Settings {
    flags: u32,
    syntax: PyBackedStr,
    mode: PyBackedStr,
    is_mode_chosen: bool,
    engine: PyBackedStr,
    unit: PyBackedStr,
    byte_order: PyBackedStr,
    domain: Option<Ranges>,
    parameters: Option<Ranges>,
    pub unify: Option<PyBackedStr>,
    pub key: Option<PyBackedStr>,
    mismatches: usize,
    threads: usize,
    table_limit: Option<usize>,
    work_limit: Option<u64>,
    pub stream_limit: Option<usize>,
}

impl Settings {
    pub fn overlaps(&self) -> bool {
        self.flags & NON_OVERLAPPING == 0
    }

    pub fn unit(&self) -> PyResult<Unit> {
        chosen(UNITS, &self.unit)
    }

    pub fn options(&self) -> PyResult<Options> {
        let has = |flags: u32| self.flags & flags != 0;
        let mut options = Options::new()
            .syntax(chosen(SYNTAXES, &self.syntax)?)
            .engine(chosen(ENGINES, &self.engine)?)
            .unit(self.unit()?)
            .byte_order(chosen(BYTE_ORDERS, &self.byte_order)?)
            .lines(has(LINES | WHOLE_LINE))
            .ignore_case(has(IGNORECASE))
            .non_overlapping(has(NON_OVERLAPPING))
            .whole_word(has(WHOLE_WORD))
            .whole_line(has(WHOLE_LINE))
            .line_by_line(has(LINE_BY_LINE))
            .dna(has(DNA))
            .mismatches(self.mismatches)
            .threads(self.threads)
            .table_limit(self.table_limit.unwrap_or(varmatch::DEFAULT_TABLE_LIMIT))
            .work_limit(self.work_limit.unwrap_or(varmatch::DEFAULT_WORK_LIMIT))
            .stream_limit(self.stream_limit.unwrap_or(varmatch::DEFAULT_STREAM_LIMIT))
            .interrupt(signals::is_interrupted);
        if self.is_mode_chosen {
            options = options.mode(chosen(MODES, &self.mode)?);
        }
        if let Some(domain) = &self.domain {
            options = options.domain(symbol_set(domain)?);
        }
        if let Some(parameters) = &self.parameters {
            options = options.parameters(symbol_set(parameters)?);
        }
        if let Some(unify) = &self.unify {
            options = options.unify(chosen(UNIFICATIONS, unify)?);
        }
        if let Some(key) = &self.key {
            options = options.key(key.parse().map_err(of_compiling)?);
        }
        Ok(options)
    }
}

fn chosen<T: Copy>(choices: &[(&str, T)], name: &str) -> PyResult<T> {
    let choice = choices.iter().find(|(known, _)| *known == name);
    choice
        .map(|&(_, value)| value)
        .ok_or_else(|| PyValueError::new_err(format!("{name:?} is unknown")))
}

fn symbol_set(ranges: &Ranges) -> PyResult<SymbolSet> {
    SymbolSet::new(ranges.iter().map(|&(first, last)| first..=last)).map_err(of_compiling)
}

/// The inclusive ranges of a set such as `[a-z]`.
#[pyfunction]
pub fn parse_set(source: &[u8], settings: Settings) -> PyResult<Ranges> {
    let set = SymbolSet::parse(source, &settings.options()?).map_err(of_compiling)?;
    Ok(set.ranges().map(|range| range.into_inner()).collect())
}
