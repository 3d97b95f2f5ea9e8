//! The search that goes by matches: raw reading, records, `--json` and `--count-matches`.
//!
//! The input goes through a stream, and only so much of it is held as a match may still need.

use std::io;
use std::ops::{ControlFlow, Range};

use memchr::memrchr;

use super::file::FileSearch;
use super::halt::Halt;
use super::line_numbers::{LineNumbers, each_line};
use super::scanner::Scanner;
use crate::input::{Held, Input};
use crate::matcher::Matcher;
use crate::output::{Found, Record};
use crate::settings::{Context, Reading};

pub struct MatchSearch<'s, 'a, 'p> {
    pub file: &'s mut FileSearch<'a, 'p>,
    scanner: Scanner,
    tally: Tally,
    /// The bytes that `--decode` and context need on either side of a match.
    margins: Context,
    /// The positions at which a match must start to count.
    starts: Range<u64>,
    /// Whether the search ends after those. That of a part goes on, since it owes the later ones their warnings.
    is_bounded: bool,
}

/// What has been found, and whether that is enough.
struct Tally {
    matches: u64,
    /// What -m counts: in text the lines with a match, and elsewhere the matches.
    counted: u64,
    limit: u64,
    /// Lines are numbered only in text, and only if -n or -m needs that.
    numbers: Option<LineNumbers>,
    /// The line of the last match.
    line: Option<u64>,
}

impl<'s, 'a, 'p> MatchSearch<'s, 'a, 'p> {
    pub fn new(file: &'s mut FileSearch<'a, 'p>) -> io::Result<Self> {
        let (settings, limit) = (file.settings, file.settings.limit);
        let has_lines =
            settings.reading == Reading::Text && (settings.args.line_number || limit < u64::MAX);
        let numbers = has_lines.then(LineNumbers::default);
        Ok(Self {
            scanner: Scanner::new(settings, file.matcher).map_err(io::Error::other)?,
            tally: Tally { matches: 0, counted: 0, limit, numbers, line: None },
            margins: settings.margins(),
            starts: 0..u64::MAX,
            is_bounded: false,
            file,
        })
    }

    /// Takes the input to begin at the position `origin`, and leaves out the matches that start outside `starts`.
    pub fn within(mut self, origin: u64, starts: Range<u64>) -> Self {
        self.scanner.restart(origin);
        self.starts = starts;
        self.file.settings.starts().into_iter().for_each(|starts| self.bound(starts));
        self
    }

    /// Makes the search end after these starts.
    fn bound(&mut self, starts: Range<u64>) {
        // With `\K`, an attempt may begin before the start that it reports.
        if !self.file.matcher.is_chained {
            self.scanner.prefer(&starts);
        }
        (self.starts, self.is_bounded) = (starts, true);
    }

    /// Searches all of `input` as one text, and returns the number of matches.
    pub fn whole(mut self, input: &mut impl Input) -> io::Result<u64> {
        if let Some(one_line) = &self.file.matcher.one_line {
            return self.line_by_line(input, one_line).map(|()| self.tally.matches);
        }
        let flow = self.search(input, None)?;
        let width = self.scanner.width;
        let rest = input.held().end() % width;
        if flow.is_continue() && rest > 0 && !self.file.settings.args.any_alignment {
            let bytes = if rest == 1 { "byte was".into() } else { format!("{rest} bytes were") };
            self.file.warn(&format!(
                "warning: the input ends inside an integer of {width} bytes, so its last {bytes} \
                 not searched; check --unit, or add --any-alignment"
            ));
        }
        Ok(self.tally.matches)
    }

    /// Searches one strand of a record, until the file has had `limit` matches.
    pub fn record(
        &mut self,
        input: &mut impl Input,
        record: Record<'_>,
        limit: u64,
    ) -> io::Result<()> {
        self.tally.limit = limit;
        self.scanner.restart(0);
        if let Some((length, margin)) = record.circle {
            self.bound(margin..margin + length.max(1));
        }
        self.search(input, Some(record)).map(drop)
    }

    /// The number of matches so far.
    pub fn matches(&self) -> u64 {
        self.tally.matches
    }

    /// Searches `input` to its end. It returns `Break` if the limit ended the search sooner.
    fn search(
        &mut self,
        input: &mut impl Input,
        record: Option<Record<'_>>,
    ) -> io::Result<ControlFlow<()>> {
        loop {
            let more = self.file.fill(input)?;
            let held = input.held();
            // No match spans a line end, so there the stream need not wait for what comes next.
            let (settings, crosses_lines) =
                (self.file.settings, self.file.settings.crosses_lines());
            let ends_line =
                settings.reading == Reading::Text && !crosses_lines && held.bytes.ends_with(b"\n");
            let margin = if more && !ends_line { self.margins.after as u64 } else { 0 };
            let end = if crosses_lines { input.stored_end() } else { held.end() };
            let end = end.saturating_sub(margin).max(self.scanner.scanned_to);
            let flow = self.scan(input, end, !more || ends_line, record)?;
            if !more || flow.is_break() {
                return Ok(flow);
            }
            if ends_line {
                self.scanner.restart(end);
            }
            let decided = self.scanner.next_start();
            let is_past =
                |starts: Range<u64>| record.is_none() && input.offset(decided) >= starts.end;
            if settings.starts().is_some_and(is_past)
                || crosses_lines && self.tally.is_past_last_line(held, decided)
            {
                return Ok(ControlFlow::Break(()));
            }
            if !crosses_lines && self.tally.is_past_last_line(held, end) {
                return self.scan(input, end, true, record);
            }
            let keep_from = self
                .scanner
                .needed_from()
                .saturating_sub(self.margins.before as u64)
                .max(held.start);
            if let Some(numbers) = &mut self.tally.numbers {
                numbers.at(held, keep_from);
            }
            input.release(keep_from);
        }
    }

    /// Searches each line of `input` apart, once it is held whole.
    fn line_by_line(&mut self, input: &mut impl Input, one_line: &Matcher) -> io::Result<()> {
        let mut looked_to = 0;
        while self.tally.counted < self.tally.limit && self.file.fill(input)? {
            let held = input.held();
            let from = std::mem::replace(&mut looked_to, held.end());
            let Some(last) = memrchr(b'\n', held.since(from)) else { continue };
            let end = from + last as u64 + 1;
            for line in each_line(held, held.start..end) {
                let scanned = one_line.scan(held.slice(line.start..line.end - 1), |found| {
                    self.tally.take(self.file, input, &Found::new(found, line.start, 1), None)
                });
                let _ = scanned.map_err(|error| Halt::new(&error, line.start, 1).in_file(input))?;
                if self.tally.counted == self.tally.limit {
                    return Ok(());
                }
            }
            if let Some(numbers) = &mut self.tally.numbers {
                numbers.at(held, end);
            }
            input.release(end);
        }
        Ok(())
    }

    fn scan(
        &mut self,
        input: &impl Input,
        end: u64,
        is_last: bool,
        record: Option<Record<'_>>,
    ) -> io::Result<ControlFlow<()>> {
        let (settings, held) = (self.file.settings, input.held());
        // With -U, only a match itself tells whether it is an empty one after the last line.
        let needs_each = settings.report.prints_matches()
            || self.file.which.is_some()
            || self.is_bounded
            || !settings.args.at.is_empty()
            || settings.crosses_lines() && self.file.matcher.varies;
        let takes_all = self.scanner.next_start() >= self.starts.start && end <= self.starts.end;
        if !needs_each && self.tally.limit == u64::MAX && takes_all {
            self.tally.matches +=
                self.scanner.count(held, end, is_last).map_err(|halt| halt.in_file(input))?;
            return Ok(ControlFlow::Continue(()));
        }
        let flow = self.scanner.scan(held, end, is_last, |found| {
            let start = found.positions.start;
            let offset = || {
                record.map_or_else(
                    || input.offset(start),
                    |it| it.site(found.positions.clone()).start,
                )
            };
            match self.starts.contains(&start) && settings.takes_start(offset) {
                true => self.tally.take(self.file, input, found, record),
                false if self.is_bounded && start >= self.starts.end => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        });
        flow.or_else(|halt| match self.is_bounded && halt.position >= Some(self.starts.end) {
            true => Ok(ControlFlow::Break(())),
            false => Err(halt.in_file(input)),
        })
    }
}

impl Tally {
    /// Counts a match and prints it. It breaks once no later one can count.
    fn take(
        &mut self,
        file: &mut FileSearch<'_, '_>,
        input: &impl Input,
        found: &Found<'_>,
        record: Option<Record<'_>>,
    ) -> ControlFlow<()> {
        self.admit(input.held(), found)?;
        file.which.iter().try_for_each(|which| which.note(found.pattern))?;
        if file.settings.report.prints_matches() {
            let line = self.line.filter(|_| file.settings.args.line_number);
            file.printer.found(input, found, record, line);
        }
        match self.line.is_none() && self.counted == self.limit {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    /// Counts a match, unless it is past the limit.
    fn admit(&mut self, held: Held<'_>, found: &Found<'_>) -> ControlFlow<()> {
        let line = self.numbers.as_mut().map(|numbers| numbers.at(held, found.positions.start));
        if line.is_none() || line != self.line {
            if self.counted == self.limit {
                return ControlFlow::Break(());
            }
            self.counted += 1;
        }
        self.line = line;
        self.matches += 1;
        ControlFlow::Continue(())
    }

    /// Whether the last line that -m allows has ended before `end`.
    fn is_past_last_line(&self, held: Held<'_>, end: u64) -> bool {
        let numbers = self.numbers.clone().filter(|_| self.counted == self.limit);
        numbers.is_some_and(|mut numbers| Some(numbers.at(held, end)) > self.line)
    }
}
