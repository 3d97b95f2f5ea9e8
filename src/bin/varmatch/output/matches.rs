//! One line of output for one match.

use super::fields::Fields;
use super::found::Found;
use super::printer::{Place, Printer};
use super::site::Record;
use crate::input::Input;
use crate::settings::{Reading, Report};
use crate::style::{Out, hex};

impl Printer<'_> {
    /// Prints a match, in its `record` or the numbered `line` if any.
    pub fn found(
        &mut self,
        input: &impl Input,
        found: &Found<'_>,
        record: Option<Record<'_>>,
        line: Option<u64>,
    ) {
        let settings = self.settings;
        let fields = Fields::new(settings, self.matcher, found.pattern);
        let site = record.map(|record| record.site(found.positions.clone()));
        let mut place = Place { site, line, offset: None };
        if settings.report == Report::Json {
            return self.json(fields, input, found, place);
        }
        if settings.args.only_matching && found.positions.is_empty() {
            return;
        }
        if let (Report::Bed, Some(site)) = (settings.report, site) {
            return self.bed(fields, input.held(), found, site);
        }

        if settings.args.byte_offset || settings.reading == Reading::Raw {
            place.offset = Some(input.offsets(found.positions.clone()).start);
        }
        self.prefix(place, b":");
        let out = &mut self.turn;
        match fields.context(input.held(), found) {
            Some(around) => {
                let digits = 2 * settings.symbols.unit.bytes();
                for value in around.before() {
                    hex(out, value, digits);
                    out.push(b' ');
                }
                settings.style.separator(out, b"[");
                fields.symbols(out, input.held(), found);
                settings.style.separator(out, b"]");
                for value in around.after() {
                    out.push(b' ');
                    hex(out, value, digits);
                }
            }
            None => fields.symbols(out, input.held(), found),
        }
        fields.values(out, input.held(), found);
        if let Some(decoded) = fields.decoded(input.held(), found) {
            out.push(b'\t');
            out.add(decoded.as_bytes());
        }
        self.end_line();
    }
}
