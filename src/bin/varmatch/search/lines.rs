//! The search that selects lines, as grep does.
//!
//! All the whole lines of a read are searched in one call, and line ends are looked for only
//! around the matches. A line has to be held whole only if it may be printed: otherwise a long one
//! goes through a stream piece by piece.

use std::io;
use std::ops::{ControlFlow, Range};

use memchr::{memchr, memrchr, memrchr_iter};
use varmatch::Match;

use super::file::FileSearch;
use super::halt::Halt;
use super::line_numbers::{LineNumbers, each_line};
use super::matching_lines::matching_lines;
use crate::input::{Held, Input};
use crate::matcher::Failure;
use crate::output::{Kept, Line, Role};
use crate::settings::{Context, Report};
use crate::style::Out;

/// A line that is not printed is held up to this length. A longer one goes through a stream.
const LONG_LINE: u64 = 1 << 20;

const BINARY_MATCHES: &str =
    "binary file matches; add --unit u8 to see the matches, or -a to print the lines";

/// What becomes of a selected line.
#[derive(Clone, Copy, PartialEq)]
enum Printing {
    /// It is only counted. Every search goes over to this when its file turns out to be binary.
    None,
    /// It is printed just as it is, with nothing before or around it.
    Plain,
    /// It goes through the printer, for a prefix, colours or context.
    Decorated,
}

pub struct LineSearch<'s, 'a, 'p> {
    pub file: &'s mut FileSearch<'a, 'p>,
    context: Context,
    printing: Printing,
    pub selected: u64,
    pub limit: u64,
    /// The start of the first line that is not searched yet.
    pub searched_to: u64,
    /// The matches to show, in order, if a search of one line would not find them.
    pub matches: Option<Vec<Kept>>,
    /// The offset after the line that reached the limit.
    stop: Option<u64>,
    /// The end of the last line that was printed.
    printed_to: Option<u64>,
    /// The number of lines that are still to be printed as context after the last selected one.
    context_left: usize,
    numbers: Option<LineNumbers>,
    /// How many searched bytes were kept as context when text was last released.
    kept: u64,
    /// The number of lines that had been selected when the file turned out to be binary.
    selected_as_text: Option<u64>,
    /// Why the matches in a printed line could not all be shown.
    halt: Option<Halt>,
}

impl<'s, 'a, 'p> LineSearch<'s, 'a, 'p> {
    pub fn new(file: &'s mut FileSearch<'a, 'p>) -> Self {
        let settings = file.settings;
        let prints = settings.report == Report::Lines;
        let printing = match prints {
            false => Printing::None,
            true if file.printer.is_plain() && settings.context.is_none() => Printing::Plain,
            true => Printing::Decorated,
        };
        // All other lines are then the context after the file's start.
        let passes_through = prints && settings.args.passthru;
        Self {
            context: settings.context.unwrap_or(Context {
                before: 0,
                after: if passes_through { usize::MAX } else { 0 },
            }),
            printing,
            selected: 0,
            limit: settings.limit,
            searched_to: 0,
            stop: None,
            matches: None,
            printed_to: passes_through.then_some(0),
            context_left: if passes_through { usize::MAX } else { 0 },
            numbers: (prints && settings.args.line_number).then(LineNumbers::default),
            kept: 0,
            selected_as_text: None,
            halt: None,
            file,
        }
    }

    /// Returns the number of selected lines, and the offset at which the limit ended the search.
    pub fn finish(self) -> (u64, Option<u64>) {
        self.file.printer.end_passage();
        if self.selected_as_text.is_some_and(|earlier| self.selected > earlier) {
            self.file.printer.message(BINARY_MATCHES);
        }
        (self.selected, self.stop)
    }

    /// Whether no further line can be selected or printed.
    pub fn is_done(&self) -> bool {
        self.selected >= self.limit && self.context_left == 0
    }

    /// Reads on, and tells whether there is more.
    pub fn fill(&mut self, input: &mut impl Input) -> io::Result<bool> {
        let more = self.file.fill(input)?;
        if more && self.prints() && input.findings().binary && !self.file.settings.args.text {
            self.selected_as_text = Some(self.selected);
            self.limit = self.limit.min(self.selected + 1);
            (self.printing, self.context_left, self.numbers) = (Printing::None, 0, None);
        }
        Ok(more)
    }

    pub fn search(&mut self, input: &mut impl Input) -> io::Result<()> {
        // No line ends between `searched_to` and here.
        let mut looked_to = 0;
        while !self.is_done() && self.fill(input)? {
            let is_long = input.held().end() - self.searched_to > LONG_LINE;
            let may_stream = !self.prints() && !self.file.settings.keeps_cr();
            if is_long && may_stream && self.selected < self.limit {
                self.stream_line(input)?;
                looked_to = self.searched_to;
            }
            if let Some(last) = memrchr(b'\n', input.held().since(looked_to)) {
                self.search_lines(input, self.searched_to..looked_to + last as u64 + 1)?;
            }
            looked_to = input.held().end();
            self.release(input, self.searched_to);
        }
        Ok(())
    }

    pub fn prints(&self) -> bool {
        self.printing != Printing::None
    }

    /// Searches a `block` of whole lines.
    fn search_lines(&mut self, input: &impl Input, block: Range<u64>) -> io::Result<()> {
        let text = input.held().slice(block.clone());
        debug_assert!(text.ends_with(b"\n"));
        let in_input =
            |lines: Range<usize>| block.start + lines.start as u64..block.start + lines.end as u64;
        let (matcher, inverts) = (self.file.matcher, self.file.settings.args.invert_match);
        let (mut next_line, mut decided, mut halt) = (0, text.len(), None);
        if self.selected < self.limit {
            let flow = matching_lines(matcher, text, |tail| {
                let before = next_line..tail.start;
                next_line = tail.end;
                let line_start = || {
                    memrchr(b'\n', &text[before.clone()])
                        .map_or(before.start, |end| before.start + end + 1)
                };
                match (inverts, self.prints()) {
                    (true, _) => self.select_each(input, in_input(before.start..line_start())),
                    (false, true) => self.select(input, in_input(line_start()..tail.end)),
                    (false, false) => self.select(input, in_input(tail)),
                }
            });
            let goes_on = flow.map_or_else(
                |failure| {
                    // The lines before the one in which the search stopped are decided.
                    let stop = failure.position().map_or(next_line, |position| position as usize);
                    decided = memrchr(b'\n', &text[..stop]).map_or(0, |end| end + 1);
                    let Failure { error, origin } = failure;
                    halt = Some(Halt::new(&error, block.start + origin, 1));
                    true
                },
                |flow| flow.is_continue(),
            );
            // Once -m has its lines, those that follow need not be decided.
            if goes_on
                && inverts
                && self.select_each(input, in_input(next_line..decided)).is_break()
            {
                (decided, halt) = (text.len(), None);
            }
        }
        if self.halt.is_none() {
            self.print_context_after(input, block.start + decided as u64);
        }
        self.searched_to = block.end;
        self.halt.take().or(halt).map_or(Ok(()), |halt| Err(halt.in_file(input)))
    }

    /// Searches the next line without holding it, and reads on to its end.
    fn stream_line(&mut self, input: &mut impl Input) -> io::Result<()> {
        let settings = self.file.settings;
        let ends_at_match = !settings.args.invert_match && settings.report != Report::Count;
        let mut stream = self.file.matcher.stream().map_err(io::Error::other)?;
        let line_start = self.searched_to;
        let matched = loop {
            let rest = input.held().since(self.searched_to);
            let line_end = memchr(b'\n', rest);
            let piece = &rest[..line_end.map_or(rest.len(), |end| end + 1)];
            self.searched_to += piece.len() as u64;
            // A regex may match nothing after the line end, which is not in this line.
            let mut stop = |found: &Match| match line_start + found.start() < self.searched_to {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
            let mut flow = stream.write(piece, &mut stop);
            if line_end.is_some() && flow.is_ok() {
                flow = stream.finish(stop);
            }
            let flow = flow.map_err(|error| Halt::new(&error, line_start, 1).in_file(input));
            let matched = flow?.is_break();
            if line_end.is_some() || (matched && ends_at_match) {
                break matched;
            }
            // The undecided text stays, so that the message for a limit can tell its offset.
            input.release(if matched { self.searched_to } else { line_start + stream.decided() });
            if !self.file.fill(input)? {
                return Ok(());
            }
        };
        if matched != settings.args.invert_match {
            let _ = self.select(input, self.searched_to..self.searched_to);
        }
        Ok(())
    }

    pub fn select_each(&mut self, input: &impl Input, lines: Range<u64>) -> ControlFlow<()> {
        each_line(input.held(), lines).try_for_each(|line| self.select(input, line))
    }

    /// Counts a line and prints it. If lines are not printed, only the end of `line` must be right.
    #[inline]
    pub fn select(&mut self, input: &impl Input, line: Range<u64>) -> ControlFlow<()> {
        debug_assert!(self.selected < self.limit);
        match self.printing {
            Printing::None => {}
            Printing::Plain => {
                let turn = &mut self.file.printer.turn;
                turn.add(input.held().slice(line.clone()));
                turn.write_if_large();
            }
            Printing::Decorated => self.print_in_context(input, line.clone()),
        }
        self.selected += 1;
        if self.halt.is_some() {
            return ControlFlow::Break(());
        }
        if self.selected < self.limit {
            return ControlFlow::Continue(());
        }
        self.stop = Some(input.offsets(line.end..line.end + 1).start);
        ControlFlow::Break(())
    }

    fn print_in_context(&mut self, input: &impl Input, line: Range<u64>) {
        if self.file.settings.context.is_some() || self.context_left > 0 {
            self.print_context_after(input, line.start);
            let first = self.context_start(input.held(), line.start);
            if self.printed_to != Some(first) {
                self.file.printer.group_separator(self.printed_to.is_none());
            }
            for earlier in each_line(input.held(), first..line.start) {
                self.print(input, earlier, Role::Context);
            }
            self.context_left = self.context.after;
        }
        self.print(input, line, Role::Selected);
    }

    /// Prints the context after the last selected line, as far as it lies before `end`.
    pub fn print_context_after(&mut self, input: &impl Input, end: u64) {
        let Some(start) = self.printed_to.filter(|_| self.context_left > 0) else { return };
        for line in each_line(input.held(), start..end).take(self.context_left) {
            self.print(input, line, Role::Context);
            self.context_left -= 1;
        }
    }

    /// Where the context before the line at `line_start` begins.
    fn context_start(&self, held: Held<'_>, line_start: u64) -> u64 {
        let floor = self.printed_to.unwrap_or(0).max(held.start);
        let line_end = memrchr_iter(b'\n', held.slice(floor..line_start)).nth(self.context.before);
        floor + line_end.map_or(0, |end| end as u64 + 1)
    }

    fn print(&mut self, input: &impl Input, line: Range<u64>, role: Role) {
        let number = self.numbers.as_mut().map(|numbers| numbers.at(input.held(), line.start));
        self.printed_to = Some(line.end);
        let matches = self.matches.as_deref().map(|all| {
            let is_before =
                |it: &Kept| it.positions.start < line.start && it.positions.end <= line.start;
            &all[all.partition_point(is_before)
                ..all.partition_point(|it| it.positions.start < line.end)]
        });
        let start = line.start;
        if let Err(error) =
            self.file.printer.line(input, &Line { positions: line, number, role, matches })
        {
            self.halt.get_or_insert_with(|| Halt::new(&error, start, 1));
        }
    }

    /// Releases the text before the position `needed`, as far as it cannot be printed any more.
    pub fn release(&mut self, input: &mut impl Input, needed: u64) {
        let held = input.held();
        let mut keep_from = if self.prints() { self.searched_to } else { needed };
        if self.prints() && self.context.before > 0 {
            // Finding the context costs its length, so a large one is looked for less often.
            if self.searched_to - held.start <= 2 * self.kept {
                return;
            }
            keep_from = self.context_start(held, self.searched_to);
            self.kept = self.searched_to - keep_from;
        }
        if let Some(matches) = &mut self.matches {
            matches.drain(..matches.partition_point(|it| it.positions.end < keep_from));
            keep_from = matches.iter().map(Kept::first_position).fold(keep_from, u64::min);
        }
        keep_from = keep_from.min(needed).max(held.start);
        if let Some(numbers) = &mut self.numbers {
            numbers.at(held, keep_from);
        }
        input.release(keep_from);
    }
}
