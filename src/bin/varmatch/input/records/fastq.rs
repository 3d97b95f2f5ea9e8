//! FASTQ: a line `@name description`, the sequence, a line that starts with `+`, and a quality score for
//! each letter. The sequence and the scores may be broken into lines.
//!
//! A record is taken whole and checked before it is searched, so one that is cut short has no matches.
//!
//! The crates for FASTQ do not fit. `needletail` and `seq_io` wait until their buffer is full, which holds
//! back the matches of a slow pipe. `noodles-fastq` drops the text of the `+` line and accepts a record
//! that is cut short in its scores. None of them reads a record that is broken into lines.

use std::io::{self, Read};

use super::super::reader::Input;
use super::cursor::{BeforeRead, Cursor, invalid};
use super::sequence::Sequence;

/// Skips blank lines. Returns whether a header follows them, and not the file's end.
pub fn find_header(
    cursor: &mut Cursor<impl Read>,
    before_read: BeforeRead<'_>,
) -> io::Result<bool> {
    loop {
        match cursor.peek(before_read)? {
            Some(b' ' | b'\t' | b'\r' | b'\n') => cursor.taken += 1,
            Some(b'@') => return Ok(true),
            Some(_) => return Err(invalid("the next line is not the `@name` line of a record")),
            None => return Ok(false),
        }
    }
}

/// Takes what follows a record's name. The cursor must keep its text.
pub fn read_body(
    cursor: &mut Cursor<impl Read>,
    sequence: &mut Sequence,
    before_read: BeforeRead<'_>,
) -> io::Result<()> {
    debug_assert!(cursor.kept_from.is_some());
    cursor.line(before_read)?;
    let mut lines = 0;
    loop {
        match cursor.peek(before_read)? {
            Some(b'+') => break,
            Some(b'@') | None => return Err(invalid("it is cut short before its `+` line")),
            Some(_) => {
                let line = cursor.line(before_read)?;
                lines += usize::from(!line.is_empty());
                sequence.add(&cursor.text, line)?;
            }
        }
    }
    cursor.line(before_read)?;
    let (letters, mut scores) = (sequence.letters.end(), 0);
    // `@` is a score too, so only the number of scores tells where they end. They are broken into lines
    // only if the sequence is.
    while cursor.peek(before_read)?.is_some_and(|first| letters > 0 || first != b'@') {
        let line = cursor.line(before_read)?;
        scores += cursor.text.held().slice(line).trim_ascii().len() as u64;
        if scores >= letters || lines == 1 {
            break;
        }
    }
    let counts = || format!("{scores} quality scores for {letters} letters");
    match scores {
        _ if scores < letters => Err(invalid(format!("it is cut short, with {}", counts()))),
        _ if scores > letters => Err(invalid(format!("it has {}", counts()))),
        _ => Ok(()),
    }
}
