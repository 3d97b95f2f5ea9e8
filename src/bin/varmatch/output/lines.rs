//! Lines, and the matches in them, in grep's form.

use std::ops::{ControlFlow, Range};

use varmatch::{Match, Result};

use super::fields::Fields;
use super::printer::{Place, Printer};
use crate::input::Input;
use crate::matcher::Matcher;

/// Why a line is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

impl Printer<'_> {
    /// Prints `--`. Before a file's `first` group it is dropped if no other file has printed one.
    pub fn group_separator(&mut self, first: bool) {
        if !self.settings.args.no_group_separator {
            self.settings.style.separator(self.turn.bytes(), b"--");
            self.turn.bytes().push(b'\n');
            if first {
                self.turn.mark_first_separator();
            }
        }
    }

    /// Prints the line at `positions`, which end with its LF.
    pub fn line(
        &mut self,
        input: &impl Input,
        positions: Range<u64>,
        number: Option<u64>,
        role: Role,
    ) -> Result<()> {
        let (settings, matcher) = (self.settings, self.matcher);
        let (args, style) = (&settings.args, settings.style);
        let text = input.held().slice(positions.start..positions.end - 1);
        let separator = if role == Role::Selected { b":" } else { b"-" };
        let place = |at: usize| {
            let position = positions.start + at as u64;
            let offset = args.byte_offset.then(|| input.offsets(position..position + 1).start);
            Place { record: None, line: number, offset }
        };
        let fields = |found: &Match| Fields::new(settings, matcher, found.pattern_index());
        let has_matches = (role == Role::Selected) != args.invert_match;
        let shown = |wanted: bool| if has_matches && wanted { text } else { &[] };

        if args.only_matching {
            return each_shown_match(matcher, shown(true), |found| {
                self.prefix(place(found.range().start), separator);
                fields(found).symbols(self.turn.bytes(), &text[found.range()]);
                if args.values {
                    fields(found).values(self.turn.bytes(), found.values());
                }
                self.end_line();
            });
        }
        self.prefix(place(0), separator);
        let (out, mut printed) = (self.turn.bytes(), 0);
        each_shown_match(matcher, shown(style.color), |found| {
            style.text(out, &text[printed..found.range().start]);
            fields(found).symbols(out, &text[found.range()]);
            printed = found.range().end;
        })?;
        style.text(out, &text[printed..]);
        each_shown_match(matcher, shown(args.values), |found| {
            fields(found).values(out, found.values())
        })?;
        self.end_line();
        Ok(())
    }
}

/// The matches that grep would show: the leftmost, of those the longest, and on from its end.
fn each_shown_match(matcher: &Matcher, line: &[u8], mut show: impl FnMut(&Match)) -> Result<()> {
    if line.is_empty() {
        return Ok(());
    }
    let has_rivals = matcher.patterns().len() > 1;
    let (mut best, mut free_from) = (None::<Match>, 0);
    let _ = matcher.scan(line, |found| {
        let is_rival = best.as_ref().is_some_and(|best| best.start() == found.start());
        if found.start() >= free_from || (is_rival && found.end() > free_from) {
            best.take().filter(|_| !is_rival).inspect(|earlier| show(earlier));
            if has_rivals {
                best = Some(found.clone())
            } else {
                show(found)
            }
            free_from = found.end();
        }
        ControlFlow::Continue(())
    })?;
    best.inspect(|last| show(last));
    Ok(())
}
