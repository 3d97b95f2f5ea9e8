//! Lines, and the matches in them, in grep's form.

use std::ops::Range;

use varmatch::Result;

use super::fields::Fields;
use super::found::Found;
use super::line::{Line, Role};
use super::printer::Printer;
use super::queue::Turn;
use super::shown_matches::each_shown_match;
use crate::input::Input;
use crate::style::Out;

impl Printer<'_> {
    /// Prints `--`. Before a file's `first` group it is dropped if no other file has printed one.
    pub fn group_separator(&mut self, first: bool) {
        self.end_passage();
        if !self.settings.args.no_group_separator {
            self.settings.style.separator(&mut self.turn, b"--");
            self.turn.push(b'\n');
            if first {
                self.turn.mark_first_separator();
            }
        }
    }

    /// Prints a line. An error's offset counts from its start.
    pub fn line(&mut self, input: &impl Input, line: &Line<'_>) -> Result<()> {
        let (settings, matcher) = (self.settings, self.matcher);
        let (args, style) = (&settings.args, settings.style);
        let (held, text) = (input.held(), line.text());
        let has_matches = (line.role == Role::Selected) != args.invert_match;
        if has_matches && args.replace.is_some() {
            return self.replaced_line(input, line);
        }
        self.end_passage();
        let fields = |found: &Found<'_>| Fields::new(settings, matcher, found.pattern);
        let annotate = |out: &mut Turn<'_>, found: &Found<'_>| {
            if found.positions.end <= line.positions.end {
                fields(found).annotate(out, held, found);
            }
        };
        let mut crowding = std::mem::take(&mut self.crowding);
        let mut each = |is_wanted: bool, show: &mut dyn FnMut(&Found<'_>, Range<u64>)| {
            let mut show = |found: &Found<'_>| {
                let Range { start, end } = found.positions;
                show(found, start.clamp(text.start, text.end)..end.min(text.end));
            };
            match line.matches {
                _ if !has_matches || !is_wanted => Ok(()),
                Some(all) => {
                    all.iter().for_each(|kept| show(&kept.found()));
                    Ok(())
                }
                None => each_shown_match(
                    matcher.for_one_line(),
                    &mut crowding,
                    held.slice(text.clone()),
                    text.start,
                    show,
                ),
            }
        };

        let shown = if args.only_matching && (has_matches || !args.passthru) {
            each(true, &mut |found, part| {
                if !part.is_empty() || found.positions.start < text.start {
                    self.line_prefix(input, line, line.number, part.start);
                    fields(found).part(&mut self.turn, held, found, part);
                    annotate(&mut self.turn, found);
                    self.end_line();
                }
            })
        } else {
            self.line_prefix(input, line, line.number, text.start);
            let (out, mut printed) = (&mut self.turn, text.start);
            // The line is printed whole even if a limit keeps some of its matches from being shown.
            let colored = each(style.color, &mut |found, part| {
                style.text(out, held.slice(printed..part.start));
                printed = part.end;
                fields(found).part(out, held, found, part);
            });
            style.text(out, held.slice(printed..text.end));
            let listed = each(args.annotates_matches(), &mut |found, _| annotate(out, found));
            self.end_line();
            colored.and(listed)
        };
        self.crowding = crowding;
        shown
    }
}
