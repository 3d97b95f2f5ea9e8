//! Files of patterns: text files with one pattern a line, in which blank lines mean nothing.

use std::io::{self, Read};

use bstr::ByteSlice;

use super::encoding::Encoding;
use super::options::TextOptions;
use super::reader::{Findings, Input};
use super::text::TextReader;

/// The content of a file of patterns.
#[derive(Debug, PartialEq, Eq)]
pub struct PatternFile {
    /// Each pattern with the number of its line, which counts from 1.
    pub patterns: Vec<(usize, Vec<u8>)>,
    /// Signs that the file was misread.
    pub findings: Findings,
    /// The first line that is other text in the encoding of the searched files, if the file was read as
    /// UTF-8 and is valid in both.
    pub ambiguous_line: Option<usize>,
}

impl PatternFile {
    /// Reads all of `source`, in its `own` encoding if that is named. The one in `options` is meant for the
    /// files that are searched, so it applies here only if the patterns make no sense without it.
    pub fn read(
        mut source: impl Read,
        own: Option<Encoding>,
        options: TextOptions,
    ) -> io::Result<Self> {
        let mut stored = Vec::new();
        source.read_to_end(&mut stored)?;
        let file = Self::parse(&stored, TextOptions { encoding: own, ..options })?;
        let Some(encoding) = options.encoding.filter(|_| own.is_none()) else { return Ok(file) };
        let other = Self::parse(&stored, options)?;
        if file.is_misread() {
            return Ok(other);
        }
        let mut pairs = file.patterns.iter().zip(&other.patterns);
        let difference =
            pairs.find(|((_, one), (_, other))| one != other && encoding.may_pass_for_utf8(one));
        let ambiguous_line = difference.filter(|_| !other.is_misread()).map(|((line, _), _)| *line);
        Ok(Self { ambiguous_line, ..file })
    }

    fn is_misread(&self) -> bool {
        self.findings.binary || self.findings.malformed.is_some()
    }

    fn parse(stored: &[u8], options: TextOptions) -> io::Result<Self> {
        let mut text = TextReader::new(stored, options);
        while text.fill()? {}
        // Files that were joined with `cat` have a byte-order mark at each seam.
        let unmarked = |line| <[u8]>::strip_prefix(line, "\u{feff}".as_bytes()).unwrap_or(line);
        let is_blank = |line: &[u8]| line.iter().all(|byte| b" \t".contains(byte));
        let patterns = (1..)
            .zip(text.held().bytes.lines().map(unmarked))
            .filter(|(_, line)| !is_blank(line))
            .map(|(number, line)| (number, line.to_vec()))
            .collect();
        Ok(Self { patterns, findings: text.findings(), ambiguous_line: None })
    }
}
