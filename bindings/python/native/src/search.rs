//! The searches that give at most one match, and those that make no object for each.

use std::ffi::c_long;
use std::ops::ControlFlow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};

use crate::found::Found;
use crate::match_object::Match;
use crate::program::{Program, Searcher};
use crate::settings::{Search, from_offset};
use crate::signals::{self, SHORT};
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
        && let Some(error) = find(
            program,
            text.bytes(),
            text.from,
            goal,
            text.settings.as_ref().map(Py::get),
            &mut found,
        )?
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
    settings: Option<&Search>,
    found: &mut Option<Found>,
) -> PyResult<Option<Box<varmatch::Error>>> {
    let (py, compiled, search) = (program.py(), program.get(), from_offset(settings, from));
    // One attempt seldom reads far, however long the text is.
    let (search, size) = match goal {
        Goal::First => (search, bytes.len() - from * compiled.unit.bytes()),
        Goal::AtStart => (search.anchored(true), 0),
        Goal::Whole => (search.anchored(true).end_anchored(true), 0),
    };
    let mut keep = |first: &varmatch::Match| {
        *found = Some(Found::new(first));
        ControlFlow::Break(())
    };
    signals::run(py, size, || {
        let error = match &compiled.searcher {
            // This call is quicker in a loop through a long text, and the other on a short one.
            Searcher::One(pattern) if size >= SHORT => {
                pattern.find_with(bytes, &search).map(|first| first.as_ref().map(&mut keep)).err()
            }
            _ => compiled.scan(bytes, &search, keep).err(),
        };
        error.map(Box::new)
    })
}

pub fn count(py: Python<'_>, mut text: Text) -> PyResult<usize> {
    let (program, bytes) = (text.program.get(), text.bytes());
    if text.from <= text.end && !program.manners.advances {
        let search =
            (text.from > 0 || text.settings.is_some()).then(|| text.search_from(text.from));
        let count =
            signals::run(py, text.size_from(text.from), || program.count(bytes, search.as_ref()))?;
        return count.map_err(|error| text.exception(error));
    }
    let (mut walk, mut count) = (Walk::new(text), 0);
    while walk.next(py)?.is_some() {
        count += 1;
    }
    Ok(count)
}

/// By index, whether each pattern of a set has a match.
pub fn which(py: Python<'_>, mut text: Text) -> PyResult<Vec<bool>> {
    let (bytes, search) = (text.bytes(), text.search_from(0));
    let Searcher::Set(set) = &text.program.get().searcher else {
        unreachable!("only a set has this method")
    };
    signals::run(py, bytes.len(), || set.which(bytes, &search))?
        .map_err(|error| text.exception(error))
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
    if program.manners.advances || program.is_chained() {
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
