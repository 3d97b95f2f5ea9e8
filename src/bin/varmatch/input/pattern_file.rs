//! Files of patterns: text files with one pattern a line, in which blank lines mean nothing.

use std::io::{self, Read};

use bstr::ByteSlice;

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
}

impl PatternFile {
    /// Reads all of `source`. The named encoding is meant for the files that are searched, so it
    /// applies here only if the patterns make no sense without it.
    pub fn read(mut source: impl Read, options: TextOptions) -> io::Result<Self> {
        let mut stored = Vec::new();
        source.read_to_end(&mut stored)?;
        let file = Self::parse(&stored, TextOptions { encoding: None, ..options })?;
        let is_misread = file.findings.binary || file.findings.malformed.is_some();
        if is_misread && options.encoding.is_some() {
            Self::parse(&stored, options)
        } else {
            Ok(file)
        }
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
        Ok(Self { patterns, findings: text.findings() })
    }
}
