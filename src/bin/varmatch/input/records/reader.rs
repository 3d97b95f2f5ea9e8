//! Goes from record to record in either format, and names the record in an error.

use std::io::{self, Read};
use std::ops::Range;

use bstr::ByteSlice;

use super::super::options::TextOptions;
use super::super::reader::{Findings, Input};
use super::super::window::Held;
use super::cursor::{BeforeRead, Cursor, invalid};
use super::fasta::Place;
use super::fastq;
use super::sequence::Sequence;

/// The first bytes of compressed files that `-z` does not read, each with the program that does.
const COMPRESSORS: [(&[u8], &str); 3] =
    [(b"BZh", "bzip2"), (b"\xfd7zXZ", "xz"), (b"\x28\xb5\x2f\xfd", "zstd")];

/// Gives out the sequence of one record at a time, without white space and `;` comment lines.
/// Positions start at 0 in each record.
pub struct RecordReader<R> {
    cursor: Cursor<R>,
    sequence: Sequence,
    keep: Keep,
    format: Format,
    /// The name of the last record that was begun, and its number, which counts from 1.
    name: Vec<u8>,
    number: u64,
}

/// What stays held until the next record.
#[derive(Clone, Copy, Debug, Default)]
pub struct Keep {
    /// The whole sequence, even if it is released.
    pub sequence: bool,
    /// The record as it is written.
    pub text: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    /// A file is taken for FASTA until its first header says otherwise.
    Fasta(Place),
    Fastq,
}

impl<R: Read> RecordReader<R> {
    /// Reads nothing yet, and is in no record.
    pub fn new(source: R, options: TextOptions, keep: Keep) -> Self {
        Self {
            cursor: Cursor::new(source, options),
            sequence: Sequence::new(options.exact_offsets),
            keep,
            format: Format::Fasta(Place::LineStart),
            name: Vec::new(),
            number: 0,
        }
    }

    /// Skips what is left of this record, and returns the name of the next: its header's first word.
    /// The sequence of a FASTQ record is held at once.
    pub fn next_record(&mut self, before_read: BeforeRead<'_>) -> io::Result<Option<Vec<u8>>> {
        self.cursor.kept_from = None;
        let has_header = match (self.number, self.format) {
            (0, _) => self.find_first_header(before_read)?,
            (_, Format::Fastq) => fastq::find_header(&mut self.cursor, before_read)
                .map_err(|error| self.placed("after record", error))?,
            (_, Format::Fasta(_)) => {
                self.skip_sequence(before_read)?;
                self.format == Format::Fasta(Place::Header)
            }
        };
        if !has_header {
            return Ok(None);
        }
        self.begin_record(before_read).map_err(|error| self.placed("record", error))?;
        Ok(Some(self.name.clone()))
    }

    /// Reads to the end of this record, and returns it as it is written. It must be [kept](Keep::text).
    pub fn record_text(&mut self, before_read: BeforeRead<'_>) -> io::Result<&[u8]> {
        self.skip_sequence(before_read)?;
        let start = self.cursor.kept_from.expect("the text is kept");
        // The next header may be indented.
        let text = self.cursor.text.held().slice(start..self.cursor.taken);
        Ok(text.trim_end_with(|character| character == ' ' || character == '\t'))
    }

    /// Whether the file seems to hold bases and not amino acids, if enough of it was read to tell.
    pub fn looks_like_bases(&self) -> Option<bool> {
        self.sequence.looks_like_bases()
    }

    fn find_first_header(&mut self, before_read: BeforeRead<'_>) -> io::Result<bool> {
        let mut place = Place::LineStart;
        while let Some(first) = self.cursor.peek(before_read)? {
            match (place, first) {
                (Place::LineStart, b'@') => self.format = Format::Fastq,
                (Place::LineStart, b'>') => self.format = Format::Fasta(Place::Header),
                (Place::LineStart, b' ' | b'\t' | b'\r' | b'\n' | b';') | (Place::Remark, _) => {
                    place.advance(&mut self.cursor, &mut self.sequence)?;
                    continue;
                }
                _ => return Err(self.other_format()),
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn begin_record(&mut self, before_read: BeforeRead<'_>) -> io::Result<()> {
        let Self { cursor, sequence, format, name, .. } = self;
        self.number += 1;
        name.clear();
        sequence.restart();
        cursor.kept_from = (self.keep.text || *format == Format::Fastq).then_some(cursor.taken);
        cursor.name(name, before_read)?;
        sequence.place_at(&cursor.text, cursor.taken);
        match format {
            Format::Fasta(place) => *place = Place::Remark,
            Format::Fastq => fastq::read_body(cursor, sequence, before_read)?,
        }
        Ok(())
    }

    fn skip_sequence(&mut self, before_read: BeforeRead<'_>) -> io::Result<()> {
        while self.read_letters(before_read)? {
            self.forget(self.sequence.letters.end());
        }
        Ok(())
    }

    /// Takes the letters of one read. Returns false at the end of the record.
    fn read_letters(&mut self, before_read: BeforeRead<'_>) -> io::Result<bool> {
        let Format::Fasta(mut place) = self.format else { return Ok(false) };
        if place == Place::Header
            || self
                .cursor
                .peek(before_read)
                .map_err(|error| self.placed("record", error))?
                .is_none()
        {
            return Ok(false);
        }
        while place != Place::Header && !self.cursor.rest().is_empty() {
            place.advance(&mut self.cursor, &mut self.sequence)?;
        }
        self.format = Format::Fasta(place);
        Ok(true)
    }

    fn forget(&mut self, before: u64) {
        self.sequence.letters.release(before);
        self.sequence.offsets.release(before);
    }

    fn placed(&self, place: &str, error: io::Error) -> io::Error {
        let name = self.name.to_str_lossy();
        let name = name.escape_debug();
        io::Error::new(error.kind(), format!("{place} {} (`{name}`): {error}", self.number))
    }

    fn other_format(&self) -> io::Error {
        let compressor =
            COMPRESSORS.iter().find(|(magic, _)| self.cursor.rest().starts_with(magic));
        let cause = match compressor {
            _ if self.findings().compressed => "it is compressed; add -z".into(),
            Some((_, program)) => format!("it is compressed; pipe it through `{program} -dc`"),
            None => "it does not start with a `>name` line, or with an `@name` line as FASTQ does"
                .into(),
        };
        invalid(format!("not a FASTA file: {cause}"))
    }
}

impl<R: Read> Input for RecordReader<R> {
    /// Returns false at the end of the record.
    fn fill(&mut self) -> io::Result<bool> {
        self.read_letters(&mut || {})
    }

    fn may_wait(&self) -> bool {
        self.format != Format::Fastq && self.cursor.rest().is_empty()
    }

    fn held(&self) -> Held<'_> {
        self.sequence.letters.held()
    }

    fn release(&mut self, before: u64) {
        if !self.keep.sequence {
            self.forget(before);
        }
    }

    /// They mean nothing without [`TextOptions::exact_offsets`].
    fn offsets(&self, positions: Range<u64>) -> Range<u64> {
        self.sequence.offsets.source(positions)
    }

    fn findings(&self) -> Findings {
        self.cursor.text.findings()
    }
}
