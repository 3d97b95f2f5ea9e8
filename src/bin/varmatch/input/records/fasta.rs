//! FASTA: a line `>name description`, then a sequence that is broken into lines.
//!
//! A sequence may be a whole chromosome, so it is taken piece by piece, as the text comes. A `>` with
//! more text after it starts a header even inside a line, as it does after a file without a final newline.

use std::io::{self, Read};

use memchr::{memchr2, memchr3};

use super::cursor::{Cursor, MARK, invalid};
use super::sequence::Sequence;

/// Where in its line the next byte of the text stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    LineStart,
    Sequence,
    /// In a description or a `;` comment.
    Remark,
    /// At the `>` of the next record.
    Header,
}

impl Place {
    /// Takes the text up to the next change of place. The cursor must be ready.
    pub fn advance(
        &mut self,
        cursor: &mut Cursor<impl Read>,
        sequence: &mut Sequence,
    ) -> io::Result<()> {
        let rest = cursor.rest();
        match (*self, rest[0]) {
            (Self::Sequence, b'>') if matches!(rest, [_, b'\r' | b'\n', ..]) => {
                cursor.taken += 1;
                return sequence.add(&cursor.text, cursor.taken - 1..cursor.taken);
            }
            (Self::LineStart | Self::Sequence, b'>') | (Self::Header, _) => {
                *self = Self::Header;
                return Ok(());
            }
            (Self::LineStart, b' ' | b'\t' | b'\r' | b'\n') => {
                cursor.taken += 1;
                return Ok(());
            }
            (Self::LineStart, 0xef) if rest.starts_with(MARK) => {
                cursor.taken += MARK.len() as u64;
                return Ok(());
            }
            (Self::LineStart, b';') => *self = Self::Remark,
            (Self::LineStart, b'@') => return Err(joined("a FASTQ header")),
            (Self::LineStart, 0xfe | 0xff) => return Err(joined("text in UTF-16")),
            (Self::LineStart, _) => *self = Self::Sequence,
            (Self::Sequence | Self::Remark, _) => {}
        }
        let stop = match self {
            Self::Sequence => memchr3(b'\n', b'\r', b'>', rest),
            _ => memchr2(b'\n', b'\r', rest),
        };
        let ends_line = stop.is_some_and(|stop| rest[stop] != b'>');
        let end = cursor.taken + stop.unwrap_or(rest.len()) as u64;
        if *self == Self::Sequence {
            sequence.add(&cursor.text, cursor.taken..end)?;
        }
        cursor.taken = end;
        if ends_line {
            (*self, cursor.taken) = (Self::LineStart, end + 1);
        }
        Ok(())
    }
}

fn joined(what: &str) -> io::Error {
    invalid(format!(
        "{what} follows it; search files of different kinds apart, and do not join them"
    ))
}
