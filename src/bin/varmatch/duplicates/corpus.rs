//! All files as one text in memory, and the way from a place in that text back to its file.

use std::io::{self, Read};
use std::ops::Range;

use memchr::memchr_iter;

use crate::input::{Findings, Input, Keep, Offsets, RawReader, RecordReader, TextReader};
use crate::output::{BINARY_AS_TEXT, NOT_BASES, Occurrence, Record, STRAY_CR, Suspect};
use crate::settings::{Reading, Settings};

pub struct Corpus<'a> {
    settings: &'a Settings,
    pub text: Vec<u8>,
    paths: Vec<Vec<u8>>,
    documents: Vec<Document>,
    /// The position of each LF, in text reading.
    line_ends: Vec<usize>,
}

/// A file, or in FASTA reading a record.
struct Document {
    start: usize,
    /// An index of the paths.
    file: usize,
    record: Option<Vec<u8>>,
    /// The number of line ends before it.
    lines_before: usize,
    offsets: Offsets,
}

impl<'a> Corpus<'a> {
    pub fn new(settings: &'a Settings) -> Self {
        let (text, paths, documents, line_ends) = Default::default();
        Self { settings, text, paths, documents, line_ends }
    }

    /// Adds a file, and returns any warning about it. After an error, the records before it stay.
    pub fn add(
        &mut self,
        path: &[u8],
        is_named: bool,
        source: &mut dyn Read,
    ) -> io::Result<Option<String>> {
        let (settings, start) = (self.settings, self.text.len());
        self.paths.push(path.to_vec());
        let (findings, warning) = match settings.reading {
            Reading::Raw => (self.add_raw(source)?, None),
            Reading::Text | Reading::Code => self.add_text(source, is_named)?,
            Reading::Fasta => self.add_records(source)?,
        };
        if findings.binary && settings.args.skip_binary {
            return Ok(None);
        }
        let file = Suspect { findings, head: &self.text[start..], is_named };
        Ok(file.warning(settings, true).or(warning.map(String::from)))
    }

    fn add_raw(&mut self, source: &mut dyn Read) -> io::Result<Findings> {
        let mut reader = RawReader::new(source, 0);
        while reader.fill()? {}
        let (bytes, width) = (reader.held().bytes, self.settings.symbols.unit.bytes());
        self.append(&bytes[..bytes.len() / width * width])?;
        Ok(reader.findings())
    }

    fn add_text(
        &mut self,
        source: &mut dyn Read,
        is_named: bool,
    ) -> io::Result<(Findings, Option<&'static str>)> {
        let (settings, args) = (self.settings, &self.settings.args);
        let mut reader = TextReader::new(source, settings.text_options());
        if settings.keeps_cr() {
            reader = reader.keeping_bytes();
        }
        while reader.fill()? {
            if reader.findings().binary && args.skip_binary {
                return Ok((reader.findings(), None));
            }
        }
        let (findings, start) = (reader.findings(), self.text.len());
        self.line_ends.try_reserve(memchr_iter(b'\n', reader.whole()).count())?;
        let document = self.append(reader.whole())?;
        document.offsets = reader.into_offsets();
        self.line_ends.extend(memchr_iter(b'\n', &self.text[start..]).map(|at| start + at));
        let warning = match findings.binary && !args.text {
            true => is_named.then_some(BINARY_AS_TEXT),
            false => findings.stray_cr.then_some(STRAY_CR),
        };
        Ok((findings, warning))
    }

    fn add_records(
        &mut self,
        source: &mut dyn Read,
    ) -> io::Result<(Findings, Option<&'static str>)> {
        let args = &self.settings.args;
        let mut reader = RecordReader::new(source, self.settings.text_options(), Keep::default());
        while let Some(name) = reader
            .next_record(&mut || {})
            .map_err(|error| reader.explained(error, args.search_zip))?
        {
            while reader.fill()? {}
            if reader.findings().binary && args.skip_binary {
                break;
            }
            let document = self.append(reader.held().bytes)?;
            (document.record, document.offsets) = (Some(name), reader.take_offsets());
        }
        let is_misread = args.dna && reader.looks_like_bases() == Some(false);
        Ok((reader.findings(), is_misread.then_some(NOT_BASES)))
    }

    /// Adds a document of the last file.
    fn append(&mut self, bytes: &[u8]) -> io::Result<&mut Document> {
        self.text.try_reserve(bytes.len()).or_else(|_| self.text.try_reserve_exact(bytes.len()))?;
        self.documents.try_reserve(1)?;
        let (start, file, lines_before) =
            (self.text.len(), self.paths.len() - 1, self.line_ends.len());
        self.text.extend_from_slice(bytes);
        let offsets = Offsets::default();
        self.documents.push(Document { start, file, record: None, lines_before, offsets });
        Ok(self.documents.last_mut().expect("it was just added"))
    }

    /// The library's offsets at which the documents begin.
    pub fn breaks(&self) -> Vec<usize> {
        let width = self.settings.symbols.unit.bytes();
        self.documents.iter().map(|document| document.start / width).collect()
    }

    /// From the library's offsets to positions in the text.
    pub fn bytes(&self, offsets: Range<usize>) -> Range<usize> {
        let width = self.settings.symbols.unit.bytes();
        offsets.start * width..offsets.end * width
    }

    /// The place of some bytes of the text, which lie in one document.
    pub fn occurrence(&self, bytes: Range<usize>) -> Occurrence<'_> {
        let count = self.documents.partition_point(|document| document.start <= bytes.start);
        let Document { start, file, record, lines_before, offsets } = &self.documents[count - 1];
        let positions = (bytes.start - start) as u64..(bytes.end - start) as u64;
        let line = |at| (self.line_ends.partition_point(|&end| end < at) - lines_before) as u64 + 1;
        Occurrence {
            path: &self.paths[*file],
            offsets: offsets.of(positions.clone()),
            lines: (self.settings.reading == Reading::Text)
                .then(|| line(bytes.start)..=line(bytes.end - 1)),
            site: record
                .as_ref()
                .map(|name| Record { name, strand: None, circle: None }.site(positions)),
        }
    }
}
