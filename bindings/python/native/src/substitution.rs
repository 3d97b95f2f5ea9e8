//! `findall`, `sub` and `split`, which each make one result from all the matches of a text.

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::match_object::{Match, slice};
use crate::template::{Template, joined};
use crate::text::Text;
use crate::walk::Walk;

pub fn findall(py: Python<'_>, text: Text) -> PyResult<Bound<'_, PyList>> {
    let lists_groups = text.program.get().manners.is_from_re;
    let (all, mut walk) = (PyList::empty(py), Walk::new(text));
    while let Some(found) = walk.next(py)? {
        let text = &walk.text;
        all.append(match lists_groups && !found.variables.is_empty() {
            true => text.to_match(py, found)._listed(py)?,
            false => {
                slice(text.string.bind(py), text.layout, found.start as usize, found.end as usize)?
            }
        })?;
    }
    Ok(all)
}

/// The data with its first `most` matches replaced, and how many there were.
pub fn substitute<'py>(
    text: Text,
    replacement: &Bound<'py, PyAny>,
    most: isize,
) -> PyResult<(Bound<'py, PyAny>, isize)> {
    let (py, layout, string) =
        (replacement.py(), text.layout, text.string.clone_ref(replacement.py()));
    let template =
        (!replacement.is_callable()).then(|| Template::new(text.program.bind(py), 0, replacement));
    let template = template.transpose()?;
    let (pieces, count) = cut(py, text, most, |found, pieces| match &template {
        Some(template) => template.expand(|number| found.piece(py, number), pieces),
        None => match replacement.call1((found,))? {
            piece if piece.is_none() => Ok(()),
            piece => pieces.append(piece),
        },
    })?;
    Ok((joined(Some(&string), layout, &pieces)?, count))
}

/// The parts between the first `most` matches, with the groups of each match between them.
pub fn split(py: Python<'_>, text: Text, most: isize) -> PyResult<Bound<'_, PyList>> {
    let add_groups = |found: Match, pieces: &Bound<'_, PyList>| {
        (1..=found.found.variables.len())
            .try_for_each(|number| pieces.append(found.item(py, number)?))
    };
    Ok(cut(py, text, most, add_groups)?.0)
}

/// Lists the data before, between and after the matches, and lets `fill` add to the list at each match. As
/// in `re`, a `most` of 0 takes all matches.
fn cut<'py>(
    py: Python<'py>,
    text: Text,
    most: isize,
    fill: impl Fn(Match, &Bound<'py, PyList>) -> PyResult<()>,
) -> PyResult<(Bound<'py, PyList>, isize)> {
    let (data, layout, length) = (text.string.bind(py).clone(), text.layout, text.endpos);
    let (pieces, mut walk) = (PyList::empty(py), Walk::apart(py, text)?);
    let (mut done, mut count) = (0, 0);
    while (most == 0 || count < most)
        && let Some(found) = walk.next(py)?
    {
        pieces.append(slice(&data, layout, done, found.start as usize)?)?;
        (done, count) = (found.end as usize, count + 1);
        fill(walk.text.to_match(py, found), &pieces)?;
    }
    pieces.append(slice(&data, layout, done, length)?)?;
    Ok((pieces, count))
}
