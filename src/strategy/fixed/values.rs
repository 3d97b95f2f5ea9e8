//! Reads the values and the spans of a match from the caller's text, so that they stand as they do there.
//!
//! In UTF-8 that means decoding the whole match, which adds up where a long pattern matches often. For
//! such a pattern the offsets of its last match are kept as *marks*, and moved on to the next match.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::analysis::Problem;
use crate::pattern::fallible::Grow;
use crate::pattern::{Image, Result, Unit};
use crate::strategy::found::{Match, Span};
use crate::strategy::input::Input;
use crate::text::{Encoding, utf8};

/// Each match of a pattern up to this long is decoded on its own, which needs no allocation.
const MAX_UNMARKED: usize = 64;

/// For each long pattern by its index, the offsets of its last match's start, of each variable's first
/// occurrence, and of its end.
#[derive(Default)]
pub(super) struct Values(Option<HashMap<usize, Vec<usize>, RandomState>>);

impl Values {
    /// Makes `found` the match at `start` of the pattern with this index. A pattern's starts must not fall.
    #[inline]
    pub(super) fn read(
        &mut self,
        (problem, index): (&Problem, usize),
        encoding: &Encoding,
        Input { text, base, .. }: &Input<'_>,
        start: usize,
        found: &mut Match,
    ) -> Result<()> {
        let length = problem.cells.len();
        let count = problem.spans.as_ref().map_or(problem.variables.len(), Vec::len);
        let (values, spans) = found.variables_mut(count)?;
        let mut variables = values.iter_mut().zip(spans);
        let mut images = problem.images.iter().copied();
        let mut add = |offset: usize, length: usize| {
            let (value, span) = variables.next().expect("there is room for each variable");
            *value = match images.next().filter(|&image| image != Image::SAME) {
                _ if length == 0 => 0,
                None => encoding.symbol(text, offset),
                Some(image) => encoding.value(text, offset, image),
            };
            *span = Span {
                start: base + offset as u64,
                end: base + encoding.forward(text, offset, length) as u64,
            };
        };
        let end = if let Some(spans) = &problem.spans {
            for &(position, length) in spans {
                add(encoding.forward(text, start, position as usize), length as usize);
            }
            encoding.forward(text, start, length)
        } else if encoding.unit == Unit::Utf8 && length > MAX_UNMARKED {
            let all = self.0.get_or_insert_default();
            all.try_reserve(1)?;
            let marks = all.entry(index).or_default();
            move_marks(problem, text, start, marks)?;
            marks[1..=count].iter().for_each(|&mark| add(mark, 1));
            marks[1 + count]
        } else {
            let (mut position, mut offset) = (0, start);
            for variable in &problem.variables {
                let first = variable.first_occurrence as usize;
                (offset, position) = (encoding.forward(text, offset, first - position), first);
                add(offset, 1);
            }
            encoding.forward(text, offset, length - position)
        };
        found.place(base + start as u64, base + end as u64, index);
        Ok(())
    }
}

/// Moves the marks on symbol by symbol, or decodes the match afresh if that is less work.
fn move_marks(problem: &Problem, text: &[u8], start: usize, marks: &mut Vec<usize>) -> Result<()> {
    let length = problem.cells.len();
    if marks.first().is_some_and(|&last| (start - last).saturating_mul(marks.len()) < length) {
        while marks[0] < start {
            marks.iter_mut().for_each(|mark| *mark = utf8::forward(text, *mark, 1));
        }
        debug_assert_eq!(marks[0], start, "a match begins between two symbols");
        return Ok(());
    }
    marks.clear();
    let firsts = problem.variables.iter().map(|variable| variable.first_occurrence as usize);
    let (mut last, mut offset) = (0, start);
    for position in [0].into_iter().chain(firsts).chain([length]) {
        (last, offset) = (position, utf8::forward(text, offset, position - last));
        marks.try_push(offset)?;
    }
    Ok(())
}
