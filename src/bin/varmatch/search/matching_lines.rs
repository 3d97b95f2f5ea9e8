//! Finds the lines with a match in a block of whole lines.
//!
//! A scan of the whole block is fastest, but it reports every match, and a line needs only one. Where a set
//! has very many in a line, the lines are therefore *probed* one by one: first with the few patterns that
//! matched last, and only then with the whole set. With `--as-is`, each line that holds a CR is searched apart.

use std::ops::{ControlFlow, Range};

use memchr::{memchr, memrchr};
use varmatch::Pattern;

use crate::matcher::{Failure, Matcher};

/// So many starts are asked for at a time, which is enough to hide the cost of a call.
const BATCH: usize = 1024;

/// If more than this many bytes of a matching line are left, a new scan from the next line costs less
/// than the matches in them may.
const WORTH_SKIPPING: usize = 4096;

/// To set out on a search takes about as long for each pattern as to report a match. Probing begins at a
/// line whose needless matches have cost a fraction of one search with the whole set, and some more.
const PROBES_PER_SEARCH: usize = 4;
const MIN_NEEDLESS: usize = 32;
/// Probing goes on while it has credit. A line earns one if a recent pattern matches it, and costs
/// `PROBES_PER_SEARCH` if the whole set has to search it.
const FIRST_CREDIT: usize = 8 * PROBES_PER_SEARCH;
const MAX_CREDIT: usize = 8 * FIRST_CREDIT;
/// The number of patterns that are tried before the whole set.
const RECENT: usize = 4;

type Outcome<T> = Result<ControlFlow<(), T>, Failure>;

/// Calls `on_line` for each line with a match: with the range from a match to the start of the next line.
pub fn matching_lines(
    matcher: &Matcher,
    lines: &[u8],
    on_line: impl FnMut(Range<usize>) -> ControlFlow<()>,
) -> Outcome<()> {
    let mut search = Search { matcher, lines, next_line: 0, on_line };
    while let Some(one_line) = &matcher.one_line
        && let Some(cr) = memchr(b'\r', &lines[search.next_line..]).map(|cr| search.next_line + cr)
    {
        let (start, end) =
            (memrchr(b'\n', &lines[..cr]).map_or(0, |end| end + 1), search.line_end(cr));
        search.lines = &lines[..start];
        if search.run()?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        (search.lines, search.next_line) = (lines, end);
        let scanned = one_line.scan(&lines[start..end - 1], |_| ControlFlow::Break(()));
        let has_match =
            scanned.map_err(|error| Failure { error, origin: start as u64 })?.is_break();
        if has_match && (search.on_line)(start..end).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    search.run()
}

struct Search<'a, F> {
    matcher: &'a Matcher,
    lines: &'a [u8],
    /// The lines before this one are done with.
    next_line: usize,
    on_line: F,
}

impl<F: FnMut(Range<usize>) -> ControlFlow<()>> Search<'_, F> {
    /// Searches the lines that are left.
    fn run(&mut self) -> Outcome<()> {
        while self.next_line < self.lines.len() {
            if let ([only], false) = (self.matcher.patterns(), self.matcher.varies) {
                return self.by_starts(only);
            }
            let flow = match self.scan()? {
                ControlFlow::Continue(Some(pattern)) => self.probe(pattern)?,
                flow => flow.map_continue(drop),
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn line_end(&self, from: usize) -> usize {
        memchr(b'\n', &self.lines[from..]).map_or(self.lines.len(), |end| from + end + 1)
    }

    #[inline]
    fn report(&mut self, start: usize) -> ControlFlow<()> {
        self.next_line = self.line_end(start);
        (self.on_line)(start..self.next_line)
    }

    /// A single fixed pattern can list its starts without working out values.
    fn by_starts(&mut self, pattern: &Pattern) -> Outcome<()> {
        loop {
            let mut starts = [0; BATCH];
            let found = pattern
                .find_all(self.lines, self.next_line, &mut starts)
                .map_err(|error| Failure { error, origin: 0 })?;
            for &start in &starts[..found] {
                if start >= self.next_line && self.report(start).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            if found < BATCH {
                return Ok(ControlFlow::Continue(()));
            }
        }
    }

    /// Scans to the block's end, or to a line whose rest is better skipped. If probing should follow, it
    /// returns a pattern that matches there.
    fn scan(&mut self) -> Outcome<Option<usize>> {
        let (matcher, lines, from) = (self.matcher, self.lines, self.next_line);
        let most_needless = match matcher.patterns().len() {
            1 => usize::MAX,
            patterns => MIN_NEEDLESS + patterns / PROBES_PER_SEARCH,
        };
        let (mut first, mut needless, mut leaves) = (0, 0, None);
        let flow = matcher.scan(&lines[from..], |found| {
            let start = from + found.range().start;
            // A regex may match nothing after the last line end, where there is no line.
            if start == lines.len() {
                return ControlFlow::Continue(());
            }
            if start >= self.next_line {
                (first, needless) = (start, 0);
                self.report(start)?;
                // The way to the line's next match may be far more costly than that to its first.
                if matcher.varies
                    && (self.next_line - start) / matcher.patterns().len() > WORTH_SKIPPING
                {
                    leaves = Some(None);
                    return ControlFlow::Break(());
                }
                return ControlFlow::Continue(());
            }
            needless += 1;
            if needless > most_needless {
                leaves = Some(Some(found.pattern_index()));
            } else if self.next_line - start > WORTH_SKIPPING && start - first >= needless {
                // With more matches than bytes, a new scan would be costly too, and probing is near.
                leaves = Some(None);
            }
            if leaves.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        match (flow.map_err(|error| Failure { error, origin: from as u64 }), leaves) {
            // The rest of a line that has a match need not be decided.
            (Err(failure), _)
                if failure.position().is_some_and(|at| at < self.next_line as u64) => {}
            (Err(failure), _) => return Err(failure),
            (Ok(_), Some(_)) => {}
            (Ok(ControlFlow::Break(())), None) => return Ok(ControlFlow::Break(())),
            (Ok(ControlFlow::Continue(())), None) => self.next_line = lines.len(),
        }
        Ok(ControlFlow::Continue(leaves.flatten()))
    }

    /// Probes lines as long as that pays, beginning with one `pattern` as the most recent.
    fn probe(&mut self, pattern: usize) -> Outcome<()> {
        let patterns = self.matcher.patterns();
        let shortest = patterns.iter().map(Pattern::min_length).min().unwrap_or(0);
        let (mut recent, mut credit) = (vec![pattern], FIRST_CREDIT);
        while credit >= PROBES_PER_SEARCH && self.next_line < self.lines.len() {
            let start = self.next_line;
            self.next_line = self.line_end(start);
            let line = &self.lines[start..self.next_line];
            if line.len() <= shortest {
                continue;
            }
            if let Some(place) =
                recent.iter().position(|&index| surely_matches(&patterns[index], line))
            {
                recent[..=place].rotate_right(1);
                credit = MAX_CREDIT.min(credit + 1);
            } else {
                credit -= PROBES_PER_SEARCH;
                let mut pattern = None;
                let flow = self.matcher.scan(line, |found| {
                    pattern = (found.range().start < line.len()).then(|| found.pattern_index());
                    ControlFlow::Break(())
                });
                let _ = flow.map_err(|error| Failure { error, origin: start as u64 })?;
                let Some(pattern) = pattern else { continue };
                recent.insert(0, pattern);
                recent.truncate(RECENT);
            }
            if (self.on_line)(start..self.next_line).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// If the pattern reaches a limit, the search with the whole set decides whether that matters.
fn surely_matches(pattern: &Pattern, line: &[u8]) -> bool {
    let mut start = [0];
    matches!(pattern.find_all(line, 0, &mut start), Ok(1)) && start[0] < line.len()
}
