//! `--replace`: lines with a template in place of each match, as ripgrep prints them.
//!
//! It takes the leftmost match, of those the first pattern's, and goes on from its end. An empty match counts too,
//! unless another ends there.

use std::ops::ControlFlow;

use varmatch::{Match, Result, Search};

use super::fields::Fields;
use super::found::Found;
use super::line::Line;
use super::printer::{Passage, Printer};
use crate::input::Input;
use crate::matcher::Matcher;
use crate::style::{MATCHED, Out};
use crate::template::Part;

impl Printer<'_> {
    pub(super) fn replaced_line(&mut self, input: &impl Input, line: &Line<'_>) -> Result<()> {
        let (settings, matcher, held, text) =
            (self.settings, self.matcher, input.held(), line.text());
        if self.passage.end != Some(text.start) || !settings.crosses_lines() {
            self.end_passage();
            self.passage.number = line.number;
        }
        self.passage.end = Some(line.positions.end);
        let (mut printed, mut notes) = (text.start, Vec::new());
        let mut show = |found: &Found<'_>| {
            let start = found.positions.start;
            if start >= text.start {
                if settings.args.only_matching {
                    self.passage.number = line.number;
                    self.open_line(input, line, start);
                } else {
                    self.write(input, line, held.slice(printed..start), Paint::None);
                }
                self.expand(input, line, found);
                if settings.args.annotates_matches() {
                    Fields::new(settings, matcher, found.pattern).annotate(&mut notes, held, found);
                }
                if settings.args.only_matching && self.passage.is_open {
                    self.close_line(&mut notes);
                }
            }
            printed = found.positions.end;
        };
        let shown = match line.matches {
            Some(all) => {
                all.iter().for_each(|kept| show(&kept.found()));
                Ok(())
            }
            None => {
                each_replaced(matcher.for_one_line(), held.slice(text.clone()), |found, pattern| {
                    show(&Found { pattern, ..Found::new(found, text.start, 1) })
                })
            }
        };
        if printed <= text.end && !settings.args.only_matching {
            self.open_line(input, line, text.start);
            settings.style.text(&mut self.turn, held.slice(printed..text.end));
            self.close_line(&mut notes);
        }
        self.turn.add(&notes);
        shown
    }

    fn expand(&mut self, input: &impl Input, line: &Line<'_>, found: &Found<'_>) {
        for part in &self.matcher.templates[found.pattern].0 {
            let positions = match part {
                Part::Literal(text) => {
                    self.write(input, line, text, Paint::Template);
                    continue;
                }
                Part::Match => Some(found.positions.clone()),
                Part::Variables(all) => all.iter().find_map(|&variable| found.span(variable)),
            };
            if let Some(positions) = positions {
                self.write(input, line, input.held().slice(positions), Paint::Matched);
            }
        }
    }

    /// With -U, each line of `text` is a line of output.
    #[inline]
    fn write(&mut self, input: &impl Input, line: &Line<'_>, mut text: &[u8], paint: Paint) {
        let (style, crosses_lines) = (self.settings.style, self.settings.crosses_lines());
        while !text.is_empty() {
            let end = crosses_lines.then(|| memchr::memchr(b'\n', text)).flatten();
            let own = &text[..end.unwrap_or(text.len())];
            self.open_line(input, line, line.positions.start);
            match paint {
                Paint::None => style.text(&mut self.turn, own),
                Paint::Matched => style.paint(&mut self.turn, MATCHED, |out| style.text(out, own)),
                Paint::Template => style.paint(&mut self.turn, MATCHED, |out| out.add(own)),
            }
            text = &text[end.map_or(text.len(), |end| end + 1)..];
            if end.is_some() {
                self.close_line(&mut Vec::new());
            }
        }
    }

    #[inline]
    fn open_line(&mut self, input: &impl Input, line: &Line<'_>, position: u64) {
        if !std::mem::replace(&mut self.passage.is_open, true) {
            self.line_prefix(input, line, self.passage.number, position);
        }
    }

    /// Ends the line of output with the `notes` on its matches.
    fn close_line(&mut self, notes: &mut Vec<u8>) {
        self.turn.add(notes);
        notes.clear();
        self.end_line();
        let Passage { number, is_open, .. } = &mut self.passage;
        (*number, *is_open) = (number.map(|number| number + 1), false);
    }
}

/// Where some text comes from. A terminal may act only on the user's own.
#[derive(Clone, Copy)]
enum Paint {
    None,
    Matched,
    Template,
}

/// Calls `show` with each match in `line` that is replaced, and with the index of its pattern.
fn each_replaced(
    matcher: &Matcher,
    line: &[u8],
    mut show: impl FnMut(&Match, usize),
) -> Result<()> {
    let mut last_end = None;
    let mut offer = |found: &Match, pattern: usize| {
        if last_end.is_none_or(|end| found.start() >= end && found.end() > end) {
            last_end = Some(found.end());
            show(found, pattern);
        }
        last_end.unwrap_or(0)
    };
    let patterns = matcher.patterns();
    // In a scan, a pattern goes on at the end of its own match, even if another's was taken in its place.
    let is_one_scan =
        patterns.len() == 1 || !matcher.varies || matcher.is_chained || matcher.is_whole;
    let mut next = Vec::<(Match, usize)>::new();
    let _ = matcher.scan(line, |found| {
        if is_one_scan {
            offer(found, found.pattern_index());
        } else if next.iter().all(|it| it.1 != found.pattern_index()) {
            next.push((found.clone(), found.pattern_index()));
        }
        ControlFlow::Continue(())
    })?;
    while let Some(first) = (0..next.len()).min_by_key(|&it| (next[it].0.start(), next[it].1)) {
        let (found, pattern) = next.swap_remove(first);
        let from = offer(&found, pattern).max(found.start() + 1) as usize;
        if from <= line.len() {
            next.extend(
                patterns[pattern]
                    .find_with(line, &Search::new().from(from))?
                    .map(|it| (it, pattern)),
            );
        }
    }
    Ok(())
}
