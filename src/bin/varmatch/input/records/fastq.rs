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
use super::cursor::{BeforeRead, Cursor, MARK, invalid};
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
            Some(_) if cursor.skip_mark() => {}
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
    loop {
        match cursor.peek(before_read)? {
            Some(b'+') => break,
            Some(b'@') | None => return Err(invalid("it is cut short before its `+` line")),
            Some(_) => {
                let line = cursor.line(before_read)?;
                sequence.add(&cursor.text, line)?;
            }
        }
    }
    cursor.line(before_read)?;
    read_scores(cursor, sequence.letters.end(), before_read)
}

/// `@` is a score too, so only the number of scores tells where they end. But in a record that is cut short, a
/// line that starts with `@` is the next header, even if that makes the number come out right.
fn read_scores(
    cursor: &mut Cursor<impl Read>,
    letters: u64,
    before_read: BeforeRead<'_>,
) -> io::Result<()> {
    let counts = |scores| format!("{scores} quality scores for {letters} letters");
    let cut_short = |scores| Err(invalid(format!("it is cut short, with {}", counts(scores))));
    // The scores before the first line that may be a header, and whether the last line may be one.
    let (mut scores, mut sure, mut follows_header) = (0, None, false);
    while cursor.peek(before_read)?.is_some_and(|first| letters > 0 || first != b'@') {
        let line = cursor.line(before_read)?;
        let text = cursor.text.held().slice(line.clone()).trim_ascii_start();
        // After a file without a final newline, the next one's header follows the last score.
        let surplus =
            text.get((letters - scores) as usize..).unwrap_or_default().trim_ascii_start();
        if surplus.strip_prefix(MARK).unwrap_or(surplus).starts_with(b"@") {
            cursor.taken = line.end - surplus.len() as u64;
            return Ok(());
        }
        let length = text.trim_ascii_end().len() as u64;
        let is_sequence = follows_header && length > 0 && text.iter().all(is_base);
        follows_header = text.starts_with(b"@") && (scores > 0 || length < letters);
        sure = sure.or(follows_header.then_some(if scores > 0 { scores } else { length }));
        scores += length;
        if is_sequence && cursor.peek(before_read)? == Some(b'+') {
            return cut_short(sure.unwrap_or(scores));
        }
        if scores >= letters {
            break;
        }
    }
    let is_amid_record = |next: u8| next.is_ascii_graphic() && next != b'@';
    match sure {
        Some(sure)
            if scores != letters || cursor.peek(before_read)?.is_some_and(is_amid_record) =>
        {
            cut_short(sure)
        }
        _ if scores < letters => cut_short(scores),
        _ if scores > letters => Err(invalid(format!("it has {}", counts(scores)))),
        _ => Ok(()),
    }
}

fn is_base(letter: &u8) -> bool {
    b"ACGTUNacgtun".contains(letter)
}
