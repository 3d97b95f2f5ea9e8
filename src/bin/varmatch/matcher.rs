//! One pattern or a set of them, behind the few calls that the searches need.
//!
//! A single pattern is kept apart from a set because it can list its starts without working out values.

use std::ops::{ControlFlow, Range};

use memchr::memchr;
use varmatch::{Error, Match, Pattern, PatternSet, Result, Stream, SymbolSet};

/// So many starts are asked for at a time, which is enough to hide the cost of a call.
const BATCH: usize = 1024;

/// A scan reports every match, though a line needs only its first. If more than this many bytes of the
/// line are left, a new search from the next line costs less than the matches in them may.
const WORTH_SKIPPING: usize = 4096;

/// An error of a search in a text that begins at `origin`, from which its offset counts.
pub struct Failure {
    pub error: Error,
    pub origin: u64,
}

impl Failure {
    /// The position of the start that could not be decided, if a limit was reached.
    pub fn position(&self) -> Option<u64> {
        self.error.text_offset().map(|offset| self.origin + offset)
    }
}

pub enum Compiled {
    One(Pattern),
    Many(PatternSet),
}

impl Compiled {
    fn patterns(&self) -> &[Pattern] {
        match self {
            Self::One(pattern) => std::slice::from_ref(pattern),
            Self::Many(set) => set.patterns(),
        }
    }

    /// Whether any pattern is more than a fixed sequence of symbols, which the symbol after it decides.
    pub fn varies(&self) -> bool {
        self.patterns().iter().any(|pattern| {
            let (length, (_, reach)) = (pattern.min_length(), pattern.context());
            length == 0
                || pattern.max_length() != Some(length)
                || reach.is_none_or(|reach| reach > length + 1)
        })
    }
}

pub struct Matcher {
    compiled: Compiled,
    /// See [`Compiled::varies`]. Only then can a match be empty, or a search reach a limit.
    pub varies: bool,
    /// The most symbols before a match that its variables may cover.
    pub behind: usize,
    /// Whether a wrong guess at a file's encoding could change what matches.
    pub heeds_encoding: bool,
    /// Whether a pattern looks like a motif with IUPAC codes, which need `--dna`.
    pub has_iupac_codes: bool,
    /// Each pattern's name, if its file gave it one.
    pub names: Vec<Option<String>>,
    /// The symbols that an example lets vary, if not all may.
    pub parameters: Option<SymbolSet>,
}

impl Matcher {
    pub fn new(compiled: Compiled) -> Self {
        let behind = compiled.patterns().iter().map(|pattern| pattern.context().0).max();
        Self {
            varies: compiled.varies(),
            behind: behind.unwrap_or(0),
            compiled,
            heeds_encoding: false,
            has_iupac_codes: false,
            names: Vec::new(),
            parameters: None,
        }
    }

    pub fn patterns(&self) -> &[Pattern] {
        self.compiled.patterns()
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
    ) -> Result<ControlFlow<()>, Failure> {
        let mut next_line = 0;
        let mut report = |start: usize, next_line: &mut usize| {
            *next_line = memchr(b'\n', &lines[start..]).map_or(lines.len(), |end| start + end + 1);
            on_line(start..*next_line)
        };
        match &self.compiled {
            Compiled::One(pattern) if !self.varies => loop {
                let mut starts = [0; BATCH];
                let found = pattern
                    .find_all(lines, next_line, &mut starts)
                    .map_err(|error| Failure { error, origin: 0 })?;
                for &start in &starts[..found] {
                    if start >= next_line && report(start, &mut next_line).is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                if found < BATCH {
                    return Ok(ControlFlow::Continue(()));
                }
            },
            _ => loop {
                let (from, mut restarts) = (next_line, false);
                let flow = self.scan(&lines[from..], |found| {
                    let start = from + found.range().start;
                    // A regex may match nothing after the last line end, where there is no line.
                    if start == lines.len() {
                        return ControlFlow::Continue(());
                    }
                    if start >= next_line {
                        return report(start, &mut next_line);
                    }
                    restarts = next_line - start > WORTH_SKIPPING;
                    if restarts { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                });
                match flow.map_err(|error| Failure { error, origin: from as u64 }) {
                    // The rest of a line that has a match need not be decided.
                    Err(failure) if failure.position().is_some_and(|at| at < next_line as u64) => {}
                    Ok(_) if restarts => {}
                    flow => return flow,
                }
            },
        }
    }
}
