//! The output for one file, and the parts that all its forms share.

use super::messages::shown;
use super::queue::Turn;
use super::shown_matches::Crowding;
use super::site::Site;
use crate::matcher::Matcher;
use crate::settings::Settings;
use crate::style::{self, NUMBER, Out, decimal};

pub struct Printer<'a> {
    pub(super) settings: &'a Settings,
    pub(super) matcher: &'a Matcher,
    pub(super) name: Vec<u8>,
    /// Whether each line starts with the file's name.
    named: bool,
    pub turn: Turn<'a>,
    pub(super) crowding: Crowding,
    pub(super) passage: Passage,
}

/// With `--replace`, the lines that follow each other and have matches. Their line ends may be replaced too.
#[derive(Default)]
pub(super) struct Passage {
    /// The position after them.
    pub(super) end: Option<u64>,
    /// The number of the line of output at hand, and whether any of it has been printed.
    pub(super) number: Option<u64>,
    pub(super) is_open: bool,
}

/// What is printed before a line or a match, after the file's name.
#[derive(Clone, Copy, Default)]
pub struct Place<'a> {
    pub site: Option<Site<'a>>,
    pub line: Option<u64>,
    pub offset: Option<u64>,
}

impl<'a> Printer<'a> {
    pub fn new(
        settings: &'a Settings,
        matcher: &'a Matcher,
        turn: Turn<'a>,
        name: &[u8],
        named: bool,
    ) -> Self {
        let (crowding, passage) = Default::default();
        Self { settings, matcher, name: name.to_vec(), named, turn, crowding, passage }
    }

    /// A printer for a part of the same file.
    pub fn for_part<'t>(&self, turn: Turn<'t>) -> Printer<'t>
    where
        'a: 't,
    {
        Printer::new(self.settings, self.matcher, turn, &self.name, self.named)
    }

    pub fn path(&self) -> &[u8] {
        &self.name
    }

    /// Says something about the file on standard error.
    pub fn message(&mut self, message: &str) {
        self.turn.message(format!("{}: {message}", shown(&self.name)));
    }

    /// Prints the file's name alone.
    pub fn name(&mut self) {
        self.settings.style.name(&mut self.turn, &self.name);
        self.turn.push(if self.settings.args.null { 0 } else { b'\n' });
    }

    pub fn count(&mut self, count: u64) {
        self.prefix(Place::default(), b":");
        decimal(&mut self.turn, count);
        self.end_line();
    }

    pub(super) fn prefix(&mut self, place: Place<'_>, separator: &[u8]) {
        let (style, out) = (self.settings.style, &mut self.turn);
        if self.named {
            style.name(out, &self.name);
            if self.settings.args.null { out.push(0) } else { style.separator(out, separator) }
        }
        if let Some(site) = place.site {
            style.name(out, site.record);
            style.separator(out, separator);
            style.paint(out, NUMBER, |out| decimal(out, site.start));
            style.separator(out, separator);
            if let Some(strand) = site.strand {
                out.push(strand);
                style.separator(out, separator);
            }
        }
        if let Some(line) = place.line {
            style.paint(out, NUMBER, |out| out.line_number(line));
            style.separator(out, separator);
        }
        if let Some(offset) = place.offset {
            style.paint(out, NUMBER, |out| {
                style::offset(out, offset, self.settings.args.hex_offsets)
            });
            style.separator(out, separator);
        }
    }

    pub(super) fn end_line(&mut self) {
        self.turn.push(b'\n');
        self.turn.write_if_large();
    }

    /// Ends a line whose own end has been replaced.
    pub fn end_passage(&mut self) {
        if std::mem::take(&mut self.passage).is_open {
            self.end_line();
        }
    }

    /// Whether lines are printed just as they are read.
    pub fn is_plain(&self) -> bool {
        let (args, style) = (&self.settings.args, self.settings.style);
        let decorated =
            args.line_number || args.byte_offset || args.only_matching || args.annotates_matches();
        !(decorated
            || args.replace.is_some()
            || args.passthru
            || self.named
            || style.color
            || style.terminal)
    }
}
