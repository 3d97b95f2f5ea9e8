//! The output of `--duplicates`: for each repeat a heading and its places, a JSON object, or rows of BED.

use std::ops::{Range, RangeInclusive};

use super::json::{Object, string};
use super::queue::Turn;
use super::site::Site;
use crate::settings::{Reading, Report, Settings};
use crate::style::{MATCHED, NUMBER, Out, decimal, escape, hex, offset};

/// A heading shows so many characters of a repeat, or in raw reading so many bytes.
const SHOWN_CHARACTERS: usize = 60;
const SHOWN_BYTES: usize = 16;

/// One of the places of a repeat.
pub struct Occurrence<'a> {
    pub path: &'a [u8],
    pub offsets: Range<u64>,
    pub lines: Option<RangeInclusive<u64>>,
    pub site: Option<Site<'a>>,
}

pub struct RepeatPrinter<'a> {
    settings: &'a Settings,
    out: Turn<'a>,
    /// The number of repeats that have been printed.
    pub printed: u64,
}

impl<'a> RepeatPrinter<'a> {
    pub fn new(settings: &'a Settings, out: Turn<'a>) -> Self {
        Self { settings, out, printed: 0 }
    }

    /// Prints a repeat of `length` symbols, whose first occurrence is `text`.
    pub fn print<'o>(
        &mut self,
        length: u64,
        text: &[u8],
        places: impl ExactSizeIterator<Item = Occurrence<'o>>,
    ) {
        self.printed += 1;
        match self.settings.report {
            Report::Json => self.json(length, places),
            Report::Bed => places.filter_map(|place| place.site).for_each(|site| self.bed(site)),
            _ => {
                self.heading(length, places.len(), text);
                places.for_each(|place| self.place(place));
            }
        }
    }

    fn heading(&mut self, length: u64, count: usize, text: &[u8]) {
        let (Settings { reading, symbols, style, .. }, out) = (self.settings, &mut self.out);
        let (noun, most) = match (reading, symbols.unit.bytes()) {
            (Reading::Text | Reading::Code, _) => ("character", SHOWN_CHARACTERS),
            (Reading::Fasta, _) => ("letter", SHOWN_CHARACTERS),
            (Reading::Raw, 1) => ("byte", SHOWN_BYTES),
            (Reading::Raw, width) => ("symbol", SHOWN_BYTES / width),
        };
        let plural = if length == 1 { "" } else { "s" };
        out.add(format!("{count} copies of {length} {noun}{plural}: ").as_bytes());
        style.paint(out, MATCHED, |out| {
            for (index, symbol) in symbols.split(text).take(most).enumerate() {
                match symbol.bytes {
                    bytes if !symbols.are_characters => {
                        out.add(if index > 0 { b" " } else { b"" });
                        hex(out, symbol.value, 2 * bytes.len());
                    }
                    b"\n" => out.add(b"\\n"),
                    b"\t" => out.add(b"\\t"),
                    bytes => escape(bytes, out, false),
                }
            }
        });
        out.add(if length > most as u64 { b"...\n" } else { b"\n" });
    }

    fn place(&mut self, Occurrence { path, offsets, lines, site }: Occurrence<'_>) {
        let (Settings { args, reading, style, .. }, out) = (self.settings, &mut self.out);
        out.add(b"  ");
        let path = (!args.no_filename).then_some(path);
        for name in path.into_iter().chain(site.map(|site| site.record)) {
            style.name(out, name);
            style.separator(out, b":");
        }
        let shows_offsets = args.byte_offset || *reading == Reading::Raw;
        let ranges = [
            lines.map(|lines| (*lines.start(), *lines.end(), false)),
            site.map(|site| (site.start, site.end, false)),
            shows_offsets.then_some((offsets.start, offsets.end, args.hex_offsets)),
        ];
        for (index, (start, end, in_hex)) in ranges.into_iter().flatten().enumerate() {
            if index > 0 {
                style.separator(out, b":");
            }
            style.paint(out, NUMBER, |out| {
                offset(out, start, in_hex);
                out.push(b'-');
                offset(out, end, in_hex);
            });
        }
        out.push(b'\n');
        out.write_if_large();
    }

    fn json<'o>(&mut self, length: u64, places: impl Iterator<Item = Occurrence<'o>>) {
        let mut repeat = Object::open(&mut self.out);
        decimal(repeat.member("length"), length);
        let out = repeat.member("places");
        for (index, Occurrence { path, offsets, lines, site }) in places.enumerate() {
            out.push(if index == 0 { b'[' } else { b',' });
            let mut place = Object::open(out);
            place.path(path);
            decimal(place.member("start"), offsets.start);
            decimal(place.member("end"), offsets.end);
            if let Some(lines) = lines {
                decimal(place.member("line"), *lines.start());
                decimal(place.member("end_line"), *lines.end());
            }
            if let Some(site) = site {
                string(place.member("record"), site.record);
                decimal(place.member("position"), site.start);
            }
            place.close();
        }
        out.push(b']');
        repeat.close();
        self.out.push(b'\n');
        self.out.write_if_large();
    }

    /// The rows of one repeat have the same name.
    fn bed(&mut self, site: Site<'_>) {
        site.add_bed_columns(&mut self.out, self.settings.style);
        self.out.add(b"repeat");
        decimal(&mut self.out, self.printed);
        self.out.add(b"\t0\t+\n");
        self.out.write_if_large();
    }
}
