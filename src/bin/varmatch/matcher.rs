//! One pattern or a set of them, behind the few calls that the searches need.
//!
//! A single pattern is kept apart from a set because it can list its starts without working out values.

use std::ops::{ControlFlow, Range};

use memchr::memchr;
use varmatch::{Match, Pattern, PatternSet, Result, Stream};

/// So many starts are asked for at a time, which is enough to hide the cost of a call.
const BATCH: usize = 1024;

/// A set reports every match, though a line needs only its first. If more than this many bytes of the
/// line are left, a new search from the next line costs less than the matches in them may.
const WORTH_SKIPPING: usize = 4096;

pub enum Compiled {
    One(Pattern),
    Many(PatternSet),
}

pub struct Matcher {
    pub compiled: Compiled,
    /// Whether a wrong guess at a file's encoding could change what matches.
    pub heeds_encoding: bool,
}

impl Matcher {
    pub fn patterns(&self) -> &[Pattern] {
        match &self.compiled {
            Compiled::One(pattern) => std::slice::from_ref(pattern),
            Compiled::Many(set) => set.patterns(),
        }
    }

    /// The length of the longest pattern, in symbols.
    pub fn longest(&self) -> usize {
        self.patterns().iter().map(Pattern::length).max().unwrap_or(0)
    }

    pub fn explain(&self) -> String {
        match &self.compiled {
            Compiled::One(pattern) => pattern.explain(),
            Compiled::Many(set) => set.explain(),
        }
    }

    pub fn stream(&self) -> Result<Stream> {
        match &self.compiled {
            Compiled::One(pattern) => pattern.stream(),
            Compiled::Many(set) => set.stream(),
        }
    }

    pub fn scan(
        &self,
        text: &[u8],
        on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        match &self.compiled {
            Compiled::One(pattern) => pattern.scan(text, on_match),
            Compiled::Many(set) => set.scan(text, on_match),
        }
    }

    /// Searches a block of whole lines at once, and calls `on_line` for each line with a match:
    /// with the range from its first match to the start of the next line.
    pub fn matching_lines(
        &self,
        lines: &[u8],
        mut on_line: impl FnMut(Range<usize>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let mut next_line = 0;
        let mut report = |start: usize, next_line: &mut usize| {
            *next_line = memchr(b'\n', &lines[start..]).map_or(lines.len(), |end| start + end + 1);
            on_line(start..*next_line)
        };
        match &self.compiled {
            Compiled::One(pattern) => loop {
                let mut starts = [0; BATCH];
                let found = pattern.find_all(lines, next_line, &mut starts)?;
                for &start in &starts[..found] {
                    if start >= next_line && report(start, &mut next_line).is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                if found < BATCH {
                    return Ok(ControlFlow::Continue(()));
                }
            },
            Compiled::Many(set) => loop {
                let (from, mut restarts) = (next_line, false);
                let flow = set.scan(&lines[from..], |found| {
                    let start = from + found.range().start;
                    if start >= next_line {
                        return report(start, &mut next_line);
                    }
                    restarts = next_line - start > WORTH_SKIPPING;
                    if restarts { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                })?;
                if !restarts {
                    return Ok(flow);
                }
            },
        }
    }
}
