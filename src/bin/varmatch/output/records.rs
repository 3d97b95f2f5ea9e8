//! The output that other tools for sequences read: whole records, and matches as BED.
//!
//! Neither format has a place for a file's name.

use super::fields::Fields;
use super::found::Found;
use super::printer::Printer;
use super::site::Site;
use crate::input::Held;
use crate::style::decimal;

/// BED has no empty fields.
const NOTHING: &[u8] = b".";
/// A long record is passed on in pieces of this size, so that it is not held twice.
const PIECE: usize = 128 << 10;

impl Printer<'_> {
    /// Prints the text of a record, which ends with a line end.
    pub fn record(&mut self, text: &[u8]) {
        let style = self.settings.style;
        if style.terminal {
            for line in text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()) {
                style.text(self.turn.bytes(), line);
                self.end_line();
            }
            return;
        }
        for piece in text.chunks(PIECE) {
            self.turn.bytes().extend_from_slice(piece);
            self.turn.write_if_large();
        }
    }

    pub(super) fn bed(
        &mut self,
        fields: Fields<'_>,
        held: Held<'_>,
        found: &Found<'_>,
        site: Site<'_>,
    ) {
        let (style, out) = (self.settings.style, self.turn.bytes());
        style.name(out, if site.record.is_empty() { NOTHING } else { site.record });
        for position in [site.start, site.end] {
            out.push(b'\t');
            decimal(out, position);
        }
        out.push(b'\t');
        match found.positions.is_empty() {
            true => out.extend_from_slice(NOTHING),
            false => fields.symbols(out, held, found),
        }
        out.extend_from_slice(b"\t0\t");
        out.push(site.strand.unwrap_or(b'+'));
        if self.settings.args.values {
            fields.values(out, held, found);
        }
        self.end_line();
    }
}
