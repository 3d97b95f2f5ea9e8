//! A match as the printer takes it, with its positions in bytes whatever the unit.

use std::ops::Range;

use varmatch::{Match, Span};

pub struct Found<'a> {
    pub positions: Range<u64>,
    pub pattern: usize,
    pub values: &'a [u64],
    /// They are in the library's offsets, which count steps of `width` bytes from the position `origin`.
    pub spans: &'a [Span],
    /// The offsets of the symbols that are mismatches, counted in the same way.
    pub excused: &'a [u64],
    pub origin: u64,
    pub width: u64,
}

impl<'a> Found<'a> {
    pub fn new(found: &'a Match, origin: u64, width: u64) -> Self {
        Self {
            positions: origin + found.start() * width..origin + found.end() * width,
            pattern: found.pattern_index(),
            values: found.values(),
            spans: found.spans(),
            excused: found.excused(),
            origin,
            width,
        }
    }

    /// The positions that a variable covers, if it is bound. In a lookaround they may lie outside the match.
    pub fn span(&self, variable: usize) -> Option<Range<u64>> {
        let span = self.spans[variable];
        let position = |offset: u64| self.origin + offset * self.width;
        (span != Span::UNBOUND).then(|| position(span.start)..position(span.end))
    }

    /// Whether the symbol at a position is a mismatch.
    pub fn is_excused(&self, position: u64) -> bool {
        self.excused
            .binary_search_by_key(&position, |offset| self.origin + offset * self.width)
            .is_ok()
    }

    /// The innermost variable whose span covers a position.
    pub fn variable_at(&self, position: u64) -> Option<usize> {
        let covers = |span: Range<u64>| span.contains(&position);
        (0..self.spans.len()).rfind(|&variable| self.span(variable).is_some_and(covers))
    }
}

/// A match that is kept until it can be printed.
pub struct Kept {
    pub positions: Range<u64>,
    pattern: usize,
    values: Box<[u64]>,
    spans: Box<[Span]>,
    excused: Box<[u64]>,
    origin: u64,
    width: u64,
}

impl Kept {
    pub fn new(found: &Found<'_>) -> Self {
        let (values, spans, excused) =
            (found.values.into(), found.spans.into(), found.excused.into());
        let &Found { pattern, origin, width, .. } = found;
        Self { positions: found.positions.clone(), pattern, values, spans, excused, origin, width }
    }

    pub fn found(&self) -> Found<'_> {
        let Self { positions, pattern, values, spans, excused, origin, width } = self;
        Found {
            positions: positions.clone(),
            pattern: *pattern,
            values,
            spans,
            excused,
            origin: *origin,
            width: *width,
        }
    }

    /// The bytes that it takes.
    pub fn size(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&*self.values)
            + size_of_val(&*self.spans)
            + size_of_val(&*self.excused)
    }

    /// The first position that it or one of its variables covers.
    pub fn first_position(&self) -> u64 {
        let found = self.found();
        (0..self.spans.len())
            .filter_map(|it| found.span(it))
            .fold(self.positions.start, |first, it| first.min(it.start))
    }
}
