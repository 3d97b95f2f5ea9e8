//! The output that other tools for sequences read: whole records, and matches as BED.
//!
//! Neither format has a place for a file's name.

use super::fields::Fields;
use super::found::Found;
use super::printer::Printer;
use super::site::Site;
use crate::input::Held;
use crate::style::{Out, Style, decimal};
use crate::symbols::character_start;

/// BED has no empty fields.
const NOTHING: &[u8] = b".";
/// The most bytes in BED's name column. A longer name is cut, and ends with the `DOTS`.
const MAX_NAME: usize = 255;
const DOTS: &[u8] = b"...";

impl Site<'_> {
    /// Adds the first three columns of BED, each with a tab after it.
    pub(super) fn add_bed_columns(self, out: &mut impl Out, style: Style) {
        style.name(out, if self.record.is_empty() { NOTHING } else { self.record });
        for position in [self.start, self.end] {
            out.push(b'\t');
            decimal(out, position);
        }
        out.push(b'\t');
    }
}

impl Printer<'_> {
    /// Prints the text of a record, and a line end if it has none.
    pub fn record(&mut self, text: &[u8]) {
        let style = self.settings.style;
        if style.terminal {
            for line in text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()) {
                style.text(&mut self.turn, line);
                self.end_line();
            }
            return;
        }
        self.turn.add(text);
        self.turn.write_if_large();
        if !matches!(text, [.., b'\r' | b'\n']) {
            self.end_line();
        }
    }

    pub(super) fn bed(
        &mut self,
        fields: Fields<'_>,
        held: Held<'_>,
        found: &Found<'_>,
        site: Site<'_>,
    ) {
        let (style, out) = (self.settings.style, &mut self.turn);
        site.add_bed_columns(out, style);
        let label = self.matcher.labels.get(found.pattern).map(String::as_bytes);
        let name = label.unwrap_or_else(|| held.slice(found.positions.clone()));
        let (length, dots) = match name.len() {
            ..=MAX_NAME => (name.len(), &b""[..]),
            _ => (character_start(name, MAX_NAME - DOTS.len()), DOTS),
        };
        if name.is_empty() {
            out.add(NOTHING);
        } else if label.is_some() {
            out.add(&name[..length]);
        } else {
            let positions = found.positions.start..found.positions.start + length as u64;
            fields.part(out, held, found, positions);
        }
        out.add(dots);
        out.push(b'\t');
        decimal(out, found.excused.len() as u64);
        out.push(b'\t');
        out.push(site.strand.unwrap_or(b'+'));
        if self.settings.args.values {
            // Every row has the column of values, if any may.
            let has_column = self.matcher.has_variables && self.settings.args.key.is_none();
            if has_column && fields.bound(found).next().is_none() {
                out.push(b'\t');
                out.add(NOTHING);
            }
            fields.values(out, held, found);
        }
        self.end_line();
    }
}
