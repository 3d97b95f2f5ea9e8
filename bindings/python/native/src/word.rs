//! The commonest call: one match in a `str` or `bytes` with no `endpos`, and with a program that is at hand already.
//!
//! It finds what `search::one` would. But it only borrows the data, and makes nothing until there is a match,
//! since on a word the making of a `Text` takes as long as the search.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::characters::{Cursor, byte_offset};
use crate::errors::of_searching;
use crate::layout::Layout;
use crate::match_object::{Match, Source};
use crate::search::{Goal, find};
use crate::text::{Position, Programs};

/// The match or `None` as an object, unless this is not such a call.
#[inline(always)]
pub fn search<'py>(
    owner: &Bound<'py, PyAny>,
    data: &Bound<'py, PyAny>,
    Position(pos): Position,
    goal: Goal,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let (py, programs) = (owner.py(), Programs::of(owner)?);
    let (programs, mut found) = (programs.get(), None);
    let (program, bytes, length, layout) = if let Ok(string) = data.cast_exact::<PyString>() {
        let Ok(utf8) = string.to_str() else { return Ok(None) };
        let length = string.code_point_len()?;
        let program =
            if length == utf8.len() { &programs.for_ascii } else { &programs.for_strings };
        (program, utf8.as_bytes(), length, Layout::STR)
    } else if let Ok(bytes) = data.cast_exact::<PyBytes>() {
        let bytes = bytes.as_bytes();
        (&programs.for_bytes, bytes, bytes.len(), Layout::of_bytes(1))
    } else {
        return Ok(None);
    };
    let Some(program) = program.get().map(|program| program.bind(py)) else { return Ok(None) };
    let compiled = program.get();
    if compiled.unit.bytes() > 1 || !compiled.stand_ins.is_empty() {
        return Ok(None);
    }
    let pos = pos.min(length);
    let counts_symbols = length != bytes.len() || compiled.unit == varmatch::Unit::U8;
    if goal == Goal::Whole && counts_symbols && compiled.length.is_some_and(|it| it != length - pos)
    {
        return Ok(Some(py.None().into_bound(py)));
    }
    let is_wide = length != bytes.len();
    let from = if is_wide && pos > 0 { byte_offset(data, bytes, pos)? } else { pos };
    let mut cursor = is_wide.then_some(Cursor { byte: from as u64, character: pos as u64 });
    if let Some(error) = find(program, bytes, from, goal, None, &mut found)? {
        return Err(of_searching(*error, |at| {
            cursor.map_or(at, |mut it| it.move_to(at, bytes, 0))
        }));
    }
    let Some(mut found) = found else { return Ok(Some(py.None().into_bound(py))) };
    if let Some(cursor) = &mut cursor {
        found.count_characters(cursor, bytes, 0);
    }
    let source =
        Source::Data { string: data.clone().unbind(), bounds: (pos, length), tokens: None };
    let (owner, program) = (owner.clone().unbind(), program.clone().unbind());
    Ok(Some(Bound::new(py, Match { owner, program, layout, source, found })?.into_any()))
}
