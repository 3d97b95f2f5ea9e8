//! FASTA files: a line `>name description`, then a sequence that is broken into lines.

use std::io::{self, Read};
use std::ops::Range;

use memchr::{memchr, memchr3};

use super::offsets::OffsetMap;
use super::options::TextOptions;
use super::reader::{Findings, Input};
use super::text::TextReader;
use super::window::{Held, Window};

/// A name has to be held whole, so a file without line ends must not pass for one.
const MAX_NAME: usize = 64 << 10;

/// Gives out the sequence of one record at a time, without white space and `;` comment lines.
/// Positions start at 0 in each record.
pub struct FastaReader<R> {
    text: TextReader<R>,
    exact_offsets: bool,
    /// The position in the text up to which it is taken.
    taken: u64,
    place: Place,
    sequence: Window,
    /// From positions in the sequence straight to the file's offsets.
    offsets: OffsetMap,
    in_record: bool,
}

/// Where in its line the next byte of the text stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    LineStart,
    Sequence,
    /// In a description or a comment.
    Remark,
    /// At the `>` of the next record.
    Header,
}

impl<R: Read> FastaReader<R> {
    /// Reads nothing yet, and is in no record.
    pub fn new(source: R, options: TextOptions) -> Self {
        Self {
            text: TextReader::new(source, TextOptions { normalize: false, ..options }),
            exact_offsets: options.exact_offsets,
            taken: 0,
            place: Place::LineStart,
            sequence: Window::default(),
            offsets: OffsetMap::default(),
            in_record: false,
        }
    }

    /// Skips what is left of this record, and returns the name of the next: its header's first word.
    pub fn next_record(&mut self) -> io::Result<Option<Vec<u8>>> {
        while self.fill()? {
            if !self.in_record && self.sequence.end() > 0 {
                return Err(self.not_fasta("it does not start with a `>name` line"));
            }
            self.release(self.sequence.end());
        }
        if self.place != Place::Header {
            return Ok(None);
        }
        self.release(self.sequence.end());
        self.sequence.renumber();
        self.offsets = OffsetMap::default();
        self.taken += 1;
        (self.place, self.in_record) = (Place::Remark, true);
        let name = self.read_name()?;
        // A regex may match in a record without letters, which then lies at the end of its name.
        self.offsets.skip_to(self.text.offsets(self.taken..self.taken + 1).start);
        Ok(Some(name))
    }

    fn read_name(&mut self) -> io::Result<Vec<u8>> {
        let mut name = Vec::new();
        while self.has_text()? {
            for &byte in self.text.held().since(self.taken) {
                match byte {
                    b' ' | b'\t' if name.is_empty() => {}
                    b' ' | b'\t' | b'\n' => return Ok(name),
                    _ if name.len() == MAX_NAME => {
                        return Err(self.not_fasta("a record's name is longer than 64 KiB"));
                    }
                    _ => name.push(byte),
                }
                self.taken += 1;
            }
        }
        Ok(name)
    }

    /// Reads until there is text to take. Returns false at the file's end.
    fn has_text(&mut self) -> io::Result<bool> {
        while self.taken == self.text.held().end() {
            self.text.release(self.taken);
            if !self.text.fill()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the text up to the next change of place.
    fn advance(&mut self) -> io::Result<()> {
        let rest = self.text.held().since(self.taken);
        let stop = match (self.place, rest[0]) {
            (Place::LineStart, b'>') | (Place::Header, _) => {
                self.place = Place::Header;
                return Ok(());
            }
            (Place::LineStart, b';') | (Place::Remark, _) => {
                self.place = Place::Remark;
                memchr(b'\n', rest)
            }
            (Place::LineStart | Place::Sequence, _) => {
                let stop = memchr3(b'\n', b' ', b'\t', rest);
                let letters = &rest[..stop.unwrap_or(rest.len())];
                if !letters.is_empty() {
                    self.place = Place::Sequence;
                    self.sequence.extend(letters)?;
                    if self.exact_offsets {
                        record_offsets(&self.text, self.taken, letters, &mut self.offsets);
                    }
                }
                stop
            }
        };
        if stop.is_some_and(|stop| rest[stop] == b'\n') {
            self.place = Place::LineStart;
        }
        self.taken += stop.map_or(rest.len(), |stop| stop + 1) as u64;
        Ok(())
    }

    fn not_fasta(&self, cause: &str) -> io::Error {
        let cause = if self.findings().compressed { "it is compressed; add -z" } else { cause };
        io::Error::new(io::ErrorKind::InvalidData, format!("not a FASTA file: {cause}"))
    }
}

/// Records where the `letters` at `position` in `text` are stored.
fn record_offsets(text: &impl Input, position: u64, letters: &[u8], map: &mut OffsetMap) {
    let mut record = |first: usize, count: usize| {
        let start = position + first as u64;
        let stored = text.offsets(start..start + count as u64);
        map.skip_to(stored.start);
        map.record(count, (stored.end - stored.start) as usize / count, 1);
    };
    // Letters in ASCII are all equally wide, in any encoding.
    match letters.is_ascii() {
        true => record(0, letters.len()),
        false => (0..letters.len()).for_each(|index| record(index, 1)),
    }
}

impl<R: Read> Input for FastaReader<R> {
    /// Returns false at the end of the record.
    fn fill(&mut self) -> io::Result<bool> {
        if self.place == Place::Header || !self.has_text()? {
            return Ok(false);
        }
        while self.place != Place::Header && self.taken < self.text.held().end() {
            self.advance()?;
        }
        Ok(true)
    }

    fn held(&self) -> Held<'_> {
        self.sequence.held()
    }

    fn release(&mut self, before: u64) {
        self.sequence.release(before);
        self.offsets.release(before);
    }

    /// They mean nothing without [`TextOptions::exact_offsets`].
    fn offsets(&self, positions: Range<u64>) -> Range<u64> {
        self.offsets.source(positions)
    }

    fn findings(&self) -> Findings {
        self.text.findings()
    }
}
