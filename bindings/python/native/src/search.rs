//! The searches that give at most one match, and those that make no object for each.

use std::ffi::c_long;
use std::ops::ControlFlow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};

use crate::found::Found;
use crate::match_object::Match;
use crate::program::{Program, Variant};
use crate::signals;
use crate::text::Text;
use crate::walk::Walk;

/// The starts that the library is first asked for, and the most that it is asked for.
const FIRST_BATCH: usize = 64;
const LARGEST_BATCH: usize = 1 << 18;

/// Which match `search`, `match` and `fullmatch` look for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    First,
    AtStart,
    Whole,
}

pub fn one(py: Python<'_>, mut text: Text, goal: Goal) -> PyResult<Option<Match>> {
    let (program, mut found) = (text.program.bind(py), None);
    if text.from <= text.end
        && let Some(error) = find(program, text.bytes(), text.from, goal, &mut found)?
    {
        return Err(text.exception(*error));
    }
    let last = match (goal, &found) {
        (Goal::First | Goal::AtStart, Some(found)) => found.end as usize,
        (Goal::AtStart, None) => text.pos,
        _ => text.endpos,
    };
    text.examine(py, last)?;
    Ok(found.map(|mut found| {
        text.place_match(&mut found);
        text.to_match(py, found)
    }))
}

/// Puts the match into `found`, in the library's offsets. It returns the library's error, if there is one,
/// since only the caller can place that. So the result is small, which a search of a word notices.
#[inline(always)]
pub fn find(
    program: &Bound<'_, Program>,
    bytes: &[u8],
    from: usize,
    goal: Goal,
    found: &mut Option<Found>,
) -> PyResult<Option<Box<varmatch::Error>>> {
    let (py, compiled) = (program.py(), program.get());
    let width = compiled.unit.bytes();
    if goal == Goal::First {
        let keep = |first: &varmatch::Match| {
            *found = Some(Found::new(first));
            ControlFlow::Break(())
        };
        let search = || compiled.scan(bytes, from, keep).err().map(Box::new);
        return signals::run(py, bytes.len() - from * width, search);
    }
    let mut pattern = &compiled.patterns()[0];
    if goal == Goal::Whole && compiled.length.is_none() {
        pattern = &Program::variant(program, Variant::ToTheEnd)?.get().patterns()[0];
    }
    let is_wanted = |end: usize| goal == Goal::AtStart || end * width == bytes.len();
    // One attempt seldom reads far, however long the text is.
    signals::run(py, 0, || match pattern.match_at(bytes, from) {
        Ok(Some(ref first)) if is_wanted(first.range().end) => {
            *found = Some(Found::new(first));
            None
        }
        Ok(_) => None,
        Err(error) => Some(Box::new(error)),
    })
}

pub fn count(py: Python<'_>, mut text: Text) -> PyResult<usize> {
    let (program, bytes) = (text.program.get(), text.bytes());
    if text.from == 0 && !program.manners.advances {
        let count = signals::run(py, bytes.len(), || program.count(bytes))?;
        return count.map_err(|error| text.exception(error));
    }
    let mut count = 0;
    in_batches(py, text, |starts| {
        count += starts.len();
        Ok(())
    })?;
    Ok(count)
}

/// The starts of all matches, as an `array.array`.
pub fn starts(py: Python<'_>, text: Text) -> PyResult<Bound<'_, PyAny>> {
    static ARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let code = if size_of::<c_long>() == size_of::<usize>() { "l" } else { "q" };
    let all = ARRAY.import(py, "array", "array")?.call1((code,))?;
    in_batches(py, text, |starts| {
        let bytes = PyBytes::new(py, bytemuck::cast_slice(starts));
        all.call_method1(intern!(py, "frombytes"), (bytes,)).map(drop)
    })?;
    Ok(all)
}

/// Gives the starts of a pattern's matches to `take`, in the caller's offsets.
fn in_batches(
    py: Python<'_>,
    mut text: Text,
    mut take: impl FnMut(&[usize]) -> PyResult<()>,
) -> PyResult<()> {
    let program = text.program.clone_ref(py);
    let (program, mut from) = (program.get(), text.from);
    if program.manners.advances {
        let mut walk = Walk::new(text);
        while let Some(found) = walk.next(py)? {
            take(&[found.start as usize])?;
        }
        return Ok(());
    }
    let (pattern, mut room) = (&program.patterns()[0], vec![0; FIRST_BATCH]);
    while from <= text.end {
        let bytes = text.bytes();
        let batch = signals::run(py, text.size_from(from), || {
            let count = pattern.find_all(bytes, from, &mut room)?;
            let next = match room[..count] {
                [.., last] if count == room.len() && !program.overlaps => pattern
                    .match_at(bytes, last)?
                    .map_or(0, |found| found.range().end)
                    .max(last + 1),
                [.., last] if count == room.len() => last + 1,
                _ => usize::MAX,
            };
            Ok((count, next))
        })?;
        let (count, next) = batch.map_err(|error| text.exception(error))?;
        room[..count].iter_mut().for_each(|start| *start = text.place(*start as u64) as usize);
        take(&room[..count])?;
        from = next;
        if from <= text.end {
            room.resize(LARGEST_BATCH.min(8 * room.len()), 0);
            py.check_signals()?;
        }
    }
    Ok(())
}
