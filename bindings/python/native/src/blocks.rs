//! Carries the matches in one block of a text from a worker of Dask to its client, as one `bytes` object.
//!
//! Each match is a row of little-endian 64-bit words: its start, its end, its pattern's index, the length
//! of its key, the numbers of its variables and of its mismatches, and the size of its text, which is all ones
//! if it keeps none. Then come the value, the start and the end of each variable, the offset of each mismatch, and
//! the bytes of that text.

use std::ops::ControlFlow;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyList};
use varmatch::Span;

use crate::errors::{of_searching, out_of_memory};
use crate::ffi::{Memory, untrack};
use crate::found::{Found, Spacing, Variable};
use crate::layout::Layout;
use crate::match_object::{Match, Source};
use crate::program::Program;
use crate::signals;

const NO_TEXT: u64 = u64::MAX;
/// The words of a row before its variables.
const HEAD: usize = 7;

/// The matches that start from `first` to before `limit` in `data`, which begins at `base` in the text.
#[pyfunction]
pub fn pack<'py>(
    program: &Program,
    data: &Bound<'py, PyAny>,
    first: u64,
    limit: u64,
    base: u64,
    keeps_text: bool,
) -> PyResult<Bound<'py, PyBytes>> {
    let (memory, width) = (Memory::of(data)?, program.unit.bytes());
    let (bytes, mut rows, mut room) = (memory.bytes(), Vec::new(), Ok(()));
    let add = |found: &varmatch::Match| {
        if (first..limit).contains(&found.start()) {
            let found = Found::new(found);
            let all = found.extent();
            let text =
                keeps_text.then(|| &bytes[all.start as usize * width..all.end as usize * width]);
            room = write_row(&mut rows, &found.shifted(base), text);
        }
        if room.is_ok() && found.start() < limit {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let flow = signals::run(data.py(), bytes.len(), || {
        program.scan(bytes, &varmatch::Search::new(), add)
    })?;
    flow.map(drop).map_err(|error| of_searching(error, |offset| offset))?;
    room.map(|()| PyBytes::new(data.py(), &rows))
}

/// The matches in the packed `blocks`: all of them, or those that do not overlap.
#[pyfunction]
pub fn unpack<'py>(
    owner: &Bound<'py, PyAny>,
    program: &Bound<'py, Program>,
    layout: Layout,
    blocks: Vec<PyBackedBytes>,
) -> PyResult<Bound<'py, PyList>> {
    let (all, mut spacing) = (PyList::empty(owner.py()), Spacing::default());
    for block in &blocks {
        let mut rest = &**block;
        while !rest.is_empty() {
            let row = read_row(&mut rest).filter(|(found, _)| suits(found, program.get()));
            let (found, source) = row.ok_or_else(|| {
                PyValueError::new_err(
                    "a worker's result cannot be read; install one version of varmatch everywhere",
                )
            })?;
            if program.get().overlaps || spacing.admits(&found) {
                let (owner, program) = (owner.clone().unbind(), program.clone().unbind());
                let object = Bound::new(all.py(), Match { owner, program, layout, source, found })?;
                // It refers only to its pattern, and visiting millions would take most of the time.
                untrack(&object);
                all.append(object)?;
                all.py().check_signals()?;
            }
        }
    }
    Ok(all)
}

fn suits(found: &Found, program: &Program) -> bool {
    let pattern = program.patterns().get(found.pattern_index as usize);
    pattern.is_some_and(|pattern| pattern.variable_count() == found.variables.len())
}

fn write_row(rows: &mut Vec<u8>, found: &Found, text: Option<&[u8]>) -> PyResult<()> {
    let (count, size) = (found.variables.len(), text.map(<[u8]>::len));
    rows.try_reserve(8 * (HEAD + 3 * count + found.excused.len()) + size.unwrap_or(0))
        .map_err(out_of_memory)?;
    let head: [u64; HEAD] = [
        found.start,
        found.end,
        found.pattern_index.into(),
        found.key_length.into(),
        count as u64,
        found.excused.len() as u64,
        size.map_or(NO_TEXT, |size| size as u64),
    ];
    let variables =
        found.variables.iter().flat_map(|one| [one.value, one.span.start, one.span.end]);
    head.into_iter()
        .chain(variables)
        .chain(found.excused.iter().copied())
        .for_each(|word| rows.extend(word.to_le_bytes()));
    rows.extend_from_slice(text.unwrap_or_default());
    Ok(())
}

fn read_row(rest: &mut &[u8]) -> Option<(Found, Source)> {
    let [start, end, index, key_length, count, mismatches, size] = read_words(rest)?;
    let read_variable = |_| {
        read_words(rest).map(|[value, start, end]| Variable { value, span: Span { start, end } })
    };
    let variables = (0..count).map(read_variable).collect::<Option<_>>()?;
    let excused =
        (0..mismatches).map(|_| read_words(rest).map(|[offset]| offset)).collect::<Option<_>>()?;
    let source = match size {
        NO_TEXT => Source::Nowhere,
        size => Source::Excerpt(rest.split_off(..usize::try_from(size).ok()?)?.into()),
    };
    Some((
        Found {
            start,
            end,
            pattern_index: index as u32,
            key_length: key_length as u32,
            variables,
            excused,
        },
        source,
    ))
}

fn read_words<const N: usize>(rest: &mut &[u8]) -> Option<[u64; N]> {
    let (words, _) = rest.split_off(..8 * N)?.as_chunks();
    Some(std::array::from_fn(|index| u64::from_le_bytes(words[index])))
}
