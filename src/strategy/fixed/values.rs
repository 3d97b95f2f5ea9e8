//! Reads the values of a match from the caller's text, so that they stand as they do there.
//!
//! In UTF-8 that means decoding the whole match, which adds up where a long pattern matches often. For
//! such a pattern the offsets of its last match are kept as *marks*, and moved on to the next match.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::engine::Problem;
use crate::pattern::fallible::Grow;
use crate::pattern::{Result, Unit};
use crate::text::{Encoding, utf8};

/// Each match of a pattern up to this long is decoded on its own, which needs no allocation.
const MAX_UNMARKED: usize = 64;

/// For each long pattern by its index, the offsets of its last match's start, of each variable's first
/// occurrence, and of its end.
#[derive(Default)]
pub(super) struct Values(Option<HashMap<usize, Vec<usize>, RandomState>>);

impl Values {
    /// Fills in the values of the match at `start`, and returns its end. A pattern's starts must not fall.
    #[inline]
    pub(super) fn read(
        &mut self,
        (problem, index): (&Problem, usize),
        encoding: &Encoding,
        text: &[u8],
        start: usize,
        values: &mut [u64],
    ) -> Result<usize> {
        debug_assert_eq!(values.len(), problem.variables.len());
        let length = problem.cells.len();
        if encoding.unit == Unit::Utf8 && length > MAX_UNMARKED {
            let all = self.0.get_or_insert_default();
            all.try_reserve(1)?;
            let marks = all.entry(index).or_default();
            move_marks(problem, text, start, marks)?;
            for (value, &mark) in values.iter_mut().zip(&marks[1..]) {
                *value = encoding.symbol(text, mark);
            }
            return Ok(marks[1 + values.len()]);
        }
        let (mut position, mut offset) = (0, start);
        for (value, variable) in values.iter_mut().zip(&problem.variables) {
            let first = variable.first_occurrence as usize;
            (offset, position) = (encoding.forward(text, offset, first - position), first);
            *value = encoding.symbol(text, offset);
        }
        Ok(encoding.forward(text, offset, length - position))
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
