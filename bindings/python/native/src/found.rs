//! A match as plain numbers, which a search can note without the GIL.

use std::ops::Range;

use smallvec::SmallVec;
use varmatch::Span;

use crate::characters::Cursor;

/// A match with no more variables than this needs no allocation.
const INLINE: usize = 3;

#[derive(Clone, Copy)]
pub struct Variable {
    pub value: u64,
    pub span: Span,
}

#[derive(Clone)]
pub struct Found {
    pub start: u64,
    pub end: u64,
    pub pattern_index: u32,
    /// How many of the variables are the key.
    pub key_length: u32,
    pub variables: SmallVec<[Variable; INLINE]>,
    /// The offsets of its mismatches.
    pub excused: Box<[u64]>,
}

impl Found {
    #[inline]
    pub fn new(found: &varmatch::Match) -> Self {
        let (values, spans) = (found.values(), found.spans());
        let variable = |index: usize| Variable { value: values[index], span: spans[index] };
        let variables = match values.len() {
            count @ ..=INLINE => {
                let unused = Variable { value: 0, span: Span::UNBOUND };
                let all = std::array::from_fn(
                    |index| if index < count { variable(index) } else { unused },
                );
                SmallVec::from_buf_and_len(all, count)
            }
            count => (0..count).map(variable).collect(),
        };
        Self {
            start: found.start(),
            end: found.end(),
            pattern_index: found.pattern_index() as u32,
            key_length: found.key().len() as u32,
            variables,
            excused: found.excused().into(),
        }
    }

    /// The same match in a text that has `base` more offsets in front.
    pub fn shifted(mut self, base: u64) -> Self {
        self.start += base;
        self.map_other_offsets(|offset| base + offset);
        self
    }

    /// Makes its offsets count characters, and leaves the cursor at its start.
    pub fn count_characters(&mut self, cursor: &mut Cursor, utf8: &[u8], base: u64) {
        self.start = cursor.move_to(self.start, utf8, base);
        let mut inside = *cursor;
        self.map_other_offsets(|offset| inside.move_to(offset, utf8, base));
    }

    /// All that the match and its variables cover. Lookaround may bind text outside the match.
    pub fn extent(&self) -> Range<u64> {
        let spans = self.variables.iter().map(|one| one.span).filter(|&span| span != Span::UNBOUND);
        spans.fold(self.start..self.end, |all, span| {
            all.start.min(span.start)..all.end.max(span.end)
        })
    }

    fn map_other_offsets(&mut self, mut new: impl FnMut(u64) -> u64) {
        for Variable { span, .. } in &mut self.variables {
            if *span != Span::UNBOUND {
                *span = Span { start: new(span.start), end: new(span.end) };
            }
        }
        self.excused.iter_mut().for_each(|offset| *offset = new(*offset));
        self.end = new(self.end);
    }
}

/// Chooses among overlapping matches those that a search with the non-overlapping flag reports.
#[derive(Default)]
pub struct Spacing {
    /// Where the last match of each pattern has ended.
    ends: Vec<u64>,
}

impl Spacing {
    pub fn admits(&mut self, found: &Found) -> bool {
        let index = found.pattern_index as usize;
        if index >= self.ends.len() {
            self.ends.resize(index + 1, 0);
        }
        let is_clear = found.start >= self.ends[index];
        if is_clear {
            self.ends[index] = found.end;
        }
        is_clear
    }
}
