//! Selects lines by matches that a search of one line would not find: those of -U, and those that `--at` leaves.
//!
//! The whole text goes through one stream. A line is decided once no further match can start in it, and is selected
//! if any match touches it.

use std::io;
use std::ops::{ControlFlow, Range};

use memchr::{memchr, memrchr};

use super::line_numbers::each_line;
use super::lines::LineSearch;
use super::scanner::Scanner;
use crate::input::Input;
use crate::output::{Found, Kept};

/// So many matches that have been shown may wait until text is next released.
const MAX_STALE: usize = 4096;

pub fn search(lines: &mut LineSearch<'_, '_, '_>, input: &mut impl Input) -> io::Result<()> {
    let (settings, args) = (lines.file.settings, &lines.file.settings.args);
    let mut scanner = Scanner::new(settings, lines.file.matcher).map_err(io::Error::other)?;
    let shows_matches = settings.style.color
        || args.only_matching
        || args.annotates_matches()
        || args.replace.is_some();
    lines.matches = Some(Vec::new());
    let mut across = Across { lines, shows_matches, looked_to: 0, touched_to: 0, shown_to: None };
    while !across.lines.is_done() {
        let more = across.lines.fill(input)?;
        if across.lines.file.is_skipped() {
            break;
        }
        let flow = scanner
            .scan(input.held(), input.stored_end(), !more, |found| across.take(input, found));
        let decided = match &flow {
            Ok(ControlFlow::Break(())) => break,
            Ok(_) if more => scanner.next_start(),
            Ok(_) => input.held().end(),
            Err(halt) => halt.position.unwrap_or(0),
        };
        across.decide(input, decided);
        let has_other_lines = args.invert_match || args.passthru || settings.context.is_some();
        let is_past = |starts: Range<u64>| input.offset(decided) >= starts.end;
        let is_idle = !has_other_lines && across.touched_to <= across.lines.searched_to;
        if across.lines.is_done() || is_idle && settings.starts().is_some_and(is_past) {
            break;
        }
        let _ = flow.map_err(|halt| halt.in_file(input))?;
        if !more {
            break;
        }
        across.lines.release(input, scanner.needed_from());
    }
    Ok(())
}

struct Across<'l, 's, 'a, 'p> {
    lines: &'l mut LineSearch<'s, 'a, 'p>,
    shows_matches: bool,
    /// No line ends between the first undecided one's start and here.
    looked_to: u64,
    /// The undecided lines that begin before this position hold a part of a match.
    touched_to: u64,
    /// The end of the last match that is to be shown.
    shown_to: Option<u64>,
}

impl Across<'_, '_, '_, '_> {
    fn take(&mut self, input: &impl Input, found: &Found<'_>) -> ControlFlow<()> {
        let (settings, Range { start, end }) = (self.lines.file.settings, found.positions.clone());
        if !settings.takes_start(|| input.offset(start)) {
            return ControlFlow::Continue(());
        }
        self.decide(input, start);
        if settings.report.needs_one_match() && !settings.args.invert_match {
            self.lines.selected = 1;
        }
        if self.lines.is_done() {
            return ControlFlow::Break(());
        }
        self.touched_to = self.touched_to.max(end).max(start + 1);
        if self.shows_matches && self.lines.prints() {
            self.keep(found);
        }
        ControlFlow::Continue(())
    }

    /// Keeps the matches that would be shown in a single line.
    fn keep(&mut self, found: &Found<'_>) {
        let (settings, Range { start, end }) = (self.lines.file.settings, found.positions.clone());
        let (replaces, searched_to) = (settings.args.replace.is_some(), self.lines.searched_to);
        let kept = self.lines.matches.get_or_insert_default();
        // With -v, the context before a line may still show them.
        if kept.get(MAX_STALE).is_some_and(|it| it.positions.end < searched_to)
            && !settings.args.invert_match
        {
            kept.drain(..kept.partition_point(|it| it.positions.end < searched_to));
        }
        let is_longer = kept
            .pop_if(|last| !replaces && last.positions.start == start && last.positions.end < end)
            .is_some();
        let is_free = self.shown_to.is_none_or(|last| start >= last && end > last);
        if is_longer || is_free && (replaces || start < end) {
            kept.push(Kept::new(found));
            self.shown_to = Some(end);
        }
    }

    /// Deals with the lines that end before this position.
    fn decide(&mut self, input: &impl Input, position: u64) {
        let (held, lines, from) = (input.held(), &mut *self.lines, self.looked_to);
        self.looked_to = from.max(position);
        let Some(last) = memrchr(b'\n', held.slice(from..self.looked_to)) else { return };
        // The start of a line that is not printed may have been released.
        let (start, end) = (lines.searched_to.max(held.start), from + last as u64 + 1);
        let last_touched = self.touched_to.saturating_sub(1).clamp(start, end - 1);
        let touched_end = match memchr(b'\n', held.since(last_touched)) {
            Some(rest) if self.touched_to > lines.searched_to => last_touched + rest as u64 + 1,
            _ => start,
        };
        if lines.selected >= lines.limit {
            // Only context is left to print.
        } else if lines.file.settings.args.invert_match {
            let _ = lines.select_each(input, touched_end..end);
        } else {
            let _ = each_line(held, start..touched_end).try_for_each(|line| {
                // For -m, the lines of one match count as one.
                lines.limit = lines.limit.saturating_add(u64::from(line.end < self.touched_to));
                lines.select(input, line)
            });
        }
        lines.print_context_after(input, end);
        lines.searched_to = end;
    }
}
