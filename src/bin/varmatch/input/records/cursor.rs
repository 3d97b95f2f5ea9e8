//! The text of a file of records, and how far the parser of its format has taken it.

use std::io::{self, Read};
use std::ops::Range;

use memchr::memchr2;

use super::super::options::TextOptions;
use super::super::reader::Input;
use super::super::text::TextReader;

/// A name has to be held whole, so a file without line ends must not pass for one.
const MAX_NAME: usize = 64 << 10;

/// It is called before each read of the source, which may take long.
pub type BeforeRead<'a> = &'a mut dyn FnMut();

pub struct Cursor<R> {
    /// Its line ends are as they are stored, so that a record can be printed unchanged.
    pub text: TextReader<R>,
    pub taken: u64,
    /// The text from this position on stays held, though it is taken.
    pub kept_from: Option<u64>,
}

impl<R: Read> Cursor<R> {
    pub fn new(source: R, options: TextOptions) -> Self {
        let text = TextReader::new(source, TextOptions { normalize: false, ..options });
        Self { text: text.keeping_line_ends(), taken: 0, kept_from: None }
    }

    /// The text that is held and not yet taken.
    pub fn rest(&self) -> &[u8] {
        self.text.held().since(self.taken)
    }

    /// Reads until there is text to take. Returns its first byte, or `None` at the file's end.
    pub fn peek(&mut self, before_read: BeforeRead<'_>) -> io::Result<Option<u8>> {
        while self.rest().is_empty() {
            self.text.release(self.kept_from.unwrap_or(self.taken));
            before_read();
            if !self.text.fill()? {
                break;
            }
        }
        Ok(self.rest().first().copied())
    }

    /// Takes the rest of a line with its end, and returns the positions before that end. They are held
    /// only if the text is kept.
    pub fn line(&mut self, before_read: BeforeRead<'_>) -> io::Result<Range<u64>> {
        let start = self.taken;
        while self.peek(before_read)?.is_some() {
            let rest = self.rest();
            let Some(length) = memchr2(b'\n', b'\r', rest) else {
                self.taken += rest.len() as u64;
                continue;
            };
            let (end, is_cr) = (self.taken + length as u64, rest[length] == b'\r');
            self.taken = end + 1;
            if is_cr && self.peek(before_read)? == Some(b'\n') {
                self.taken += 1;
            }
            return Ok(start..end);
        }
        Ok(start..self.taken)
    }

    /// Takes the sign that starts a header and the word after it, which it adds to `name`.
    pub fn name(&mut self, name: &mut Vec<u8>, before_read: BeforeRead<'_>) -> io::Result<()> {
        self.taken += 1;
        while let Some(first) = self.peek(before_read)? {
            let rest = self.rest();
            let length =
                rest.iter().position(|byte| b" \t\r\n".contains(byte)).unwrap_or(rest.len());
            if name.len() + length > MAX_NAME {
                name.clear();
                return Err(invalid("its name is longer than 64 KiB"));
            }
            name.extend_from_slice(&rest[..length]);
            self.taken += match (length, first) {
                (0, b' ' | b'\t') if name.is_empty() => 1,
                (0, _) => break,
                _ => length as u64,
            };
        }
        Ok(())
    }
}

pub fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}
