//! Pattern files in FASTA, where each record is one pattern with a name.

use std::io;

use super::source::Source;
use crate::input::{Input, Keep, RecordReader, TextOptions};
use crate::output::shown;

/// The `lines` of a file from its first header on, if only comments come before that.
pub fn from_first_header(lines: &[Source]) -> Option<&[Source]> {
    let first = lines.iter().position(|line| !matches!(sign(line), b'#' | b';'))?;
    (sign(&lines[first]) == b'>').then(|| &lines[first..])
}

/// Whether there are sequences under the headers, and not just patterns that come after one with a `>`.
pub fn has_sequences(lines: &[Source]) -> bool {
    let is_letter = |byte: &u8| byte.is_ascii_uppercase() || b"acgtun*-. \t".contains(byte);
    let mut others = lines.iter().filter(|line| !matches!(sign(line), b'>' | b';')).peekable();
    others.peek().is_some() && others.all(|line| line.text.iter().all(is_letter))
}

/// Reads the `lines` of the file with this name as a searched file is read.
pub fn records(file: &str, lines: &[Source]) -> io::Result<Vec<Source>> {
    let lines = lines.iter().filter(|line| sign(line) != b'#');
    let text = bstr::join("\n", lines.map(|line| &line.text));
    let mut reader = RecordReader::new(&text[..], TextOptions::default(), Keep::default());
    let mut sources = Vec::new();
    while let Some(name) = reader.next_record(&mut || {})? {
        while reader.fill()? {}
        let (name, text) = (shown(&name), reader.held().bytes.to_vec());
        let record = format!("record {} (`{name}`)", sources.len() + 1);
        if name.is_empty() || text.is_empty() {
            let form = "write >NAME, and the pattern on the lines below";
            let lack = if name.is_empty() { "name" } else { "pattern" };
            return Err(io::Error::other(format!("{record} has no {lack}; {form}")));
        }
        sources.push(Source { text, origin: format!("{file}: {record}: "), name: Some(name) });
    }
    Ok(sources)
}

/// Whether a record is a protein with the sign for its stop codon, which a pattern takes for a repeat.
pub fn ends_in_stop(record: &Source) -> bool {
    record
        .text
        .strip_suffix(b"*")
        .is_some_and(|letters| letters.iter().all(u8::is_ascii_alphabetic))
}

fn sign(line: &Source) -> u8 {
    line.text.trim_ascii_start().first().copied().unwrap_or(b' ')
}
