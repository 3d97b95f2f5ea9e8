//! FASTA: a line `>name description`, then a sequence that is broken into lines.
//!
//! A sequence may be a whole chromosome, so it is taken piece by piece, as the text comes.

use std::io::{self, Read};

use memchr::memchr2;

use super::cursor::Cursor;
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
    /// Takes the text up to the next change of place. There must be some.
    pub fn advance(
        &mut self,
        cursor: &mut Cursor<impl Read>,
        sequence: &mut Sequence,
    ) -> io::Result<()> {
        let rest = cursor.rest();
        match (*self, rest[0]) {
            (Self::LineStart, b'>') | (Self::Header, _) => {
                *self = Self::Header;
                return Ok(());
            }
            (Self::LineStart, b' ' | b'\t' | b'\r' | b'\n') => {
                cursor.taken += 1;
                return Ok(());
            }
            (Self::LineStart, b';') => *self = Self::Remark,
            (Self::LineStart, _) => *self = Self::Sequence,
            (Self::Sequence | Self::Remark, _) => {}
        }
        let line_end = memchr2(b'\n', b'\r', rest);
        let end = cursor.taken + line_end.unwrap_or(rest.len()) as u64;
        if *self == Self::Sequence {
            sequence.add(&cursor.text, cursor.taken..end)?;
        }
        cursor.taken = end;
        if line_end.is_some() {
            (*self, cursor.taken) = (Self::LineStart, end + 1);
        }
        Ok(())
    }
}
