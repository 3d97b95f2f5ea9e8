//! Finds the first match in a long list, and converts no more of it than that takes.
//!
//! So a loop of `search(items, pos)` takes linear time. Nothing is kept between calls, since a list may change.

use std::ops::ControlFlow;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySequence, PyString, PyTuple};

use crate::layout::Kind;
use crate::match_object::{Match, Source};
use crate::search::{self, Goal};
use crate::settings::Search;
use crate::signals;
use crate::text::{Data, END, Position, Text};

/// The items from `pos` on that are first looked at, and how many times as many each next look takes.
const FIRST_WINDOW: usize = 128;
const GROWTH: usize = 8;

/// The data, if it is a list or a tuple for which this pays.
pub fn long<'a, 'py>(data: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PySequence>> {
    let is_plain = data.is_exact_instance_of::<PyList>() || data.is_exact_instance_of::<PyTuple>();
    (is_plain && data.len().ok()? > 4 * FIRST_WINDOW).then(|| data.cast().ok())?
}

pub fn one(
    owner: &Bound<'_, PyAny>,
    items: &Bound<'_, PySequence>,
    (Position(pos), Position(endpos)): (Position, Position),
    settings: Option<Py<Search>>,
    goal: Goal,
) -> PyResult<Option<Match>> {
    let (py, length) = (owner.py(), items.len()?);
    let (pos, endpos) = (pos.min(length), endpos.min(length));
    let behind: usize = owner.getattr(intern!(py, "_behind"))?.extract()?;
    let (mut origin, mut size) = (pos.min(endpos).saturating_sub(behind), FIRST_WINDOW);
    let mut is_whole = false;
    let mut text = loop {
        let is_last = is_whole || goal == Goal::Whole || endpos.saturating_sub(pos) <= 2 * size;
        let last = if is_last { endpos.max(pos) } else { pos + size };
        let window = items.get_slice(origin, if is_whole { length } else { last })?;
        let end = if is_last { Position(endpos - origin) } else { END };
        let data = Data::unexamined(owner, &window, Position(pos - origin), end)?;
        let text = data.with(settings.as_ref().map(|it| it.clone_ref(py)))?.in_memory()?;
        if !is_whole && text.layout.kind == Kind::Tokens && needs_all(owner, &window)? {
            (origin, is_whole) = (0, true);
        } else if is_last || is_decided(py, &text, goal)? {
            break text;
        }
        size *= GROWTH;
    };
    (text.origin, text.endpos) = (origin as u64, endpos - origin);
    Ok(search::one(py, text, goal)?.map(|mut found| {
        if let Source::Data { string, bounds, .. } = &mut found.source {
            (*string, *bounds) = (items.clone().into_any().unbind(), (pos, endpos));
        }
        Match { found: found.found.shifted(origin as u64), ..found }
    }))
}

/// Whether the answer is the same whatever follows the text. A stream knows that.
fn is_decided(py: Python<'_>, text: &Text, goal: Goal) -> PyResult<bool> {
    let search = text.search_from(text.from);
    let is_anchored =
        goal == Goal::AtStart || text.settings.as_ref().is_some_and(|it| it.get().is_anchored);
    let (mut stream, bytes) =
        (text.program.get().stream(search.anchored(is_anchored))?, text.bytes());
    let flow = signals::run(py, bytes.len(), || stream.write(bytes, |_| ControlFlow::Break(())))?;
    // An error comes again in the search of all the items, unless it was the stream's own.
    Ok(flow.is_ok_and(|flow| flow.is_break() || is_anchored && stream.decided() > text.from as u64))
}

/// Among other tokens, an integer loses its value if the character with that number stands anywhere in the list.
/// The words syntax has no such rule.
fn needs_all(owner: &Bound<'_, PyAny>, tokens: &Bound<'_, PySequence>) -> PyResult<bool> {
    let py = owner.py();
    for token in tokens.try_iter()? {
        let token = token?;
        if !token.is_instance_of::<PyString>() && token.hasattr(intern!(py, "__index__"))? {
            return owner.getattr("_options")?.getattr("syntax")?.ne("words");
        }
    }
    Ok(false)
}
