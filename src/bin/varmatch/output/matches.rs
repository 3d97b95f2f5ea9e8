//! One line of output for one match.

use memchr::{memchr, memrchr};

use super::fields::Fields;
use super::found::Found;
use super::printer::{Place, Printer};
use crate::input::{Held, Input};
use crate::settings::{Reading, Report};

impl Printer<'_> {
    /// Prints a match, in the named FASTA `record` or the numbered `line` if any.
    pub fn found(
        &mut self,
        input: &impl Input,
        found: &Found<'_>,
        record: Option<&[u8]>,
        line: Option<u64>,
    ) {
        let settings = self.settings;
        let fields = Fields::new(settings, self.matcher, found.pattern);
        let record = record.map(|name| (name, found.positions.start));
        let mut place = Place { record, line, offset: None };
        let around =
            settings.args.decode.map(|reach| self.around(input.held(), found, reach.into()));
        if settings.report == Report::Json {
            return self.json(fields, input, found, place, around.as_deref());
        }
        if settings.args.only_matching && found.positions.is_empty() {
            return;
        }

        if settings.args.byte_offset || settings.reading == Reading::Raw {
            place.offset = Some(input.offsets(found.positions.clone()).start);
        }
        self.prefix(place, b":");
        let out = self.turn.bytes();
        fields.symbols(out, input.held(), found);
        fields.values(out, input.held(), found);
        if let Some(around) = around {
            let by_key = fields.key(found.values).map(|key| key.decoded(&around));
            out.push(b'\t');
            out.extend(by_key.unwrap_or_else(|| fields.decoded(found.values, &around)).bytes());
        }
        self.end_line();
    }

    /// The symbols of a match with up to `reach` on either side, in text no further than its line.
    fn around(&self, held: Held<'_>, found: &Found<'_>, reach: usize) -> Vec<u64> {
        let symbols = self.settings.symbols;
        let (mut before, mut after) =
            (held.slice(held.start..found.positions.start), held.since(found.positions.end));
        let most = reach * symbols.widest();
        before = &before[before.len() - most.min(before.len())..];
        before = &before[before.len() % symbols.unit.bytes()..];
        after = &after[..most.min(after.len())];
        if self.settings.reading == Reading::Text {
            before = &before[memrchr(b'\n', before).map_or(0, |end| end + 1)..];
            after = &after[..memchr(b'\n', after).unwrap_or(after.len())];
        }
        let too_early = symbols.split(before).count().saturating_sub(reach);
        (symbols.split(before).skip(too_early))
            .chain(symbols.split(held.slice(found.positions.clone())))
            .chain(symbols.split(after).take(reach))
            .map(|symbol| symbol.value)
            .collect()
    }
}
