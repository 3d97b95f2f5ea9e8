//! The output that other tools for sequences read: whole records, and matches as BED.
//!
//! Neither format has a place for a file's name.

use super::fields::Fields;
use super::found::Found;
use super::printer::Printer;
use super::site::Site;
use crate::input::Held;
use crate::style::{Out, decimal};

/// BED has no empty fields.
const NOTHING: &[u8] = b".";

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
        style.name(out, if site.record.is_empty() { NOTHING } else { site.record });
        for position in [site.start, site.end] {
            out.push(b'\t');
            decimal(out, position);
        }
        out.push(b'\t');
        match found.positions.is_empty() {
            true => out.add(NOTHING),
            false => fields.symbols(out, held, found),
        }
        out.add(b"\t0\t");
        out.push(site.strand.unwrap_or(b'+'));
        if self.settings.args.values {
            fields.values(out, held, found);
        }
        self.end_line();
    }
}
