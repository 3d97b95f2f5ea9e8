//! Lines, and the matches in them, in grep's form.

use std::ops::Range;

use varmatch::Result;

use super::fields::Fields;
use super::found::Found;
use super::printer::{Place, Printer};
use super::queue::Turn;
use super::shown_matches::each_shown_match;
use crate::input::Input;
use crate::style::Out;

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
            self.settings.style.separator(&mut self.turn, b"--");
            self.turn.push(b'\n');
            if first {
                self.turn.mark_first_separator();
            }
        }
    }

    /// Prints the line at `positions`, which end with its LF. An error's offset counts from its start.
    pub fn line(
        &mut self,
        input: &impl Input,
        positions: Range<u64>,
        number: Option<u64>,
        role: Role,
    ) -> Result<()> {
        let (settings, matcher) = (self.settings, self.matcher);
        let (args, style) = (&settings.args, settings.style);
        let (held, text) = (input.held(), positions.start..positions.end - 1);
        let separator = if role == Role::Selected { b":" } else { b"-" };
        let place = |position: u64| {
            let offset = args.byte_offset.then(|| input.offsets(position..position + 1).start);
            Place { site: None, line: number, offset }
        };
        let fields = |found: &Found<'_>| Fields::new(settings, matcher, found.pattern);
        let annotate = |out: &mut Turn<'_>, found: &Found<'_>| match args.values {
            true => fields(found).values(out, held, found),
            false => fields(found).pattern_name(out),
        };
        let matcher = matcher.one_line.as_ref().map_or(matcher, |one_line| &one_line.matcher);
        let has_matches = (role == Role::Selected) != args.invert_match;
        let shown =
            |wanted: bool| if has_matches && wanted { held.slice(text.clone()) } else { &[] };

        if args.only_matching {
            let mut crowding = std::mem::take(&mut self.crowding);
            let listed =
                each_shown_match(matcher, &mut crowding, shown(true), text.start, |found| {
                    self.prefix(place(found.positions.start), separator);
                    fields(found).symbols(&mut self.turn, held, found);
                    annotate(&mut self.turn, found);
                    self.end_line();
                });
            self.crowding = crowding;
            return listed;
        }
        self.prefix(place(text.start), separator);
        let (out, crowding, mut printed) = (&mut self.turn, &mut self.crowding, text.start);
        // The line is printed whole even if a limit keeps some of its matches from being shown.
        let colored =
            each_shown_match(matcher, crowding, shown(style.color), text.start, |found| {
                style.text(out, held.slice(printed..found.positions.start));
                fields(found).symbols(out, held, found);
                printed = found.positions.end;
            });
        style.text(out, held.slice(printed..text.end));
        let listed = each_shown_match(
            matcher,
            crowding,
            shown(args.annotates_matches()),
            text.start,
            |found| annotate(out, found),
        );
        self.end_line();
        colored.and(listed)
    }
}
