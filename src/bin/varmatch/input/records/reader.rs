//! Goes from record to record in either format, and names the record in an error.

use std::io::{self, Read};
use std::ops::Range;

use bstr::ByteSlice;

use super::super::offsets::Offsets;
use super::super::options::TextOptions;
use super::super::reader::{Findings, Input};
use super::super::window::Held;
use super::cursor::{BeforeRead, Cursor, invalid};
use super::fasta::Place;
use super::fastq;
use super::sequence::Sequence;

const NOT_FASTA: &str = "not a FASTA file: it does not start with a `>name` line, or with an `@name` line as FASTQ does";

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

    /// An error of `next_record`, or a better one if the file is compressed. `search_zip` tells whether -z was given.
    pub fn explained(&self, error: io::Error, search_zip: bool) -> io::Error {
        let Some(format) = self.findings().compressed else { return error };
        io::Error::other(format!("not a FASTA file: {}", format.describe(search_zip)))
    }

    /// Reads to the end of this record, and returns it as it is written. It must be [kept](Keep::text).
    /// It has no line end if the next header stands on its last line.
    pub fn record_text(&mut self, before_read: BeforeRead<'_>) -> io::Result<&[u8]> {
        self.skip_sequence(before_read)?;
        let start = self.cursor.kept_from.expect("the text is kept");
        // The next header may be indented, or follow a byte-order mark.
        let text = self.cursor.text.held().slice(start..self.cursor.taken);
        Ok(text.trim_end_with(|character| matches!(character, ' ' | '\t' | '\u{feff}')))
    }

    /// The offsets of this record, which has been read to its end.
    pub fn take_offsets(&mut self) -> Offsets {
        Offsets::new([std::mem::take(&mut self.sequence.offsets)])
    }

    /// Whether the file seems to hold bases and not amino acids, if enough of it was read to tell.
    pub fn looks_like_bases(&self) -> Option<bool> {
        self.sequence.looks_like_bases()
    }

    /// The file's first letters.
    pub fn sample(&self) -> &[u8] {
        &self.sequence.sample
    }

    fn find_first_header(&mut self, before_read: BeforeRead<'_>) -> io::Result<bool> {
        let mut place = Place::LineStart;
        while let Some(first) = self.cursor.peek(before_read)? {
            match (place, first) {
                (Place::LineStart, _) if self.cursor.skip_mark() => continue,
                (Place::LineStart, b'@') => self.format = Format::Fastq,
                (Place::LineStart, b'>') => self.format = Format::Fasta(Place::Header),
                (Place::LineStart, b' ' | b'\t' | b'\r' | b'\n' | b';') | (Place::Remark, _) => {
                    place.advance(&mut self.cursor, &mut self.sequence)?;
                    continue;
                }
                _ => return Err(invalid(NOT_FASTA)),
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
        let known = self.sequence.letters.end();
        while place != Place::Header && self.cursor.is_ready() {
            if let Err(error) = place.advance(&mut self.cursor, &mut self.sequence) {
                // The letters before the fault are searched first, and the next call meets it again.
                if self.sequence.letters.end() > known && error.kind() == io::ErrorKind::InvalidData
                {
                    break;
                }
                return Err(self.placed("record", error));
            }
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
}

impl<R: Read> Input for RecordReader<R> {
    /// Returns false at the end of the record.
    fn fill(&mut self) -> io::Result<bool> {
        self.read_letters(&mut || {})
    }

    fn may_wait(&self) -> bool {
        self.format != Format::Fastq && !self.cursor.is_ready()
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
