//! The search without a pattern.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};
use varmatch::Search;

use crate::characters::Cursor;
use crate::errors::{of_compiling, out_of_memory};
use crate::ffi::Memory;
use crate::options::Settings;
use crate::signals;

/// Returns a `make(length, starts)` for each repeat. `breaks` are the library's offsets. In a `str`, the starts
/// count characters, and elsewhere they count so many `step`s.
#[pyfunction]
pub fn find_repeats<'py>(
    data: &Bound<'py, PyAny>,
    breaks: Vec<usize>,
    min_length: usize,
    step: u64,
    settings: Settings,
    make: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, memory, options) = (data.py(), Memory::of(data)?, settings.options()?);
    let text = memory.bytes();
    // Each repeat is its length, its number of starts, and those.
    let (mut records, mut has_room) = (Vec::<u64>::new(), Ok(()));
    let search = signals::run(py, text.len(), || {
        varmatch::find_repeats(text, &breaks, min_length, &options, &Search::new(), |repeat| {
            has_room = records.try_reserve(2 + repeat.starts().len());
            if has_room.is_err() {
                return ControlFlow::Break(());
            }
            records.extend([repeat.length(), repeat.starts().len() as u64]);
            records.extend(repeat.starts());
            ControlFlow::Continue(())
        })
    })?;
    _ = search.map_err(of_compiling)?;
    has_room.map_err(out_of_memory)?;

    let marks = if data.is_instance_of::<PyString>() { marks(text) } else { Vec::new() };
    let place = |&start: &u64| match marks.get(start as usize / SPACING) {
        Some(&(mut mark)) => mark.move_to(start, text, 0),
        None => start * step,
    };
    let (all, mut rest) = (PyList::empty(py), &records[..]);
    while let [length, count, after @ ..] = rest {
        let starts;
        (starts, rest) = after.split_at(*count as usize);
        all.append(make.call1((length * step, PyTuple::new(py, starts.iter().map(place))?))?)?;
        py.check_signals()?;
    }
    Ok(all)
}

/// The bytes from one mark to the next.
const SPACING: usize = 256;

fn marks(utf8: &[u8]) -> Vec<Cursor> {
    let mut cursor = Cursor::default();
    let mark = |byte: usize| {
        cursor.move_to(byte as u64, utf8, 0);
        cursor
    };
    (0..utf8.len()).step_by(SPACING).map(mark).collect()
}
