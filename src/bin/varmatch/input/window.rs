//! The buffer of every reader: bytes are added at its end and released at its start.
//!
//! Files are read and never mapped. A block that stays in the cache is searched about as fast as a
//! mapping, and a file that shrinks meanwhile merely ends early.

use std::io::{self, Read};
use std::ops::Range;

/// The most that one read asks for. It fits the second-level cache several times.
pub const BLOCK: usize = 128 << 10;
/// On some processors the system copies a read five times as fast if it begins at a multiple of this in memory
/// as it does in the file.
const ALIGNMENT: usize = 64;

/// A stretch of an input, addressed by positions in the whole input.
#[derive(Clone, Copy, Debug)]
pub struct Held<'a> {
    /// The position of the first byte.
    pub start: u64,
    /// The bytes from there on.
    pub bytes: &'a [u8],
}

impl<'a> Held<'a> {
    /// The position after the last byte.
    pub fn end(self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// The bytes from `position` on.
    pub fn since(self, position: u64) -> &'a [u8] {
        &self.bytes[(position - self.start) as usize..]
    }

    /// The bytes at `positions`.
    pub fn slice(self, positions: Range<u64>) -> &'a [u8] {
        &self.since(positions.start)[..(positions.end - positions.start) as usize]
    }
}

#[derive(Default)]
pub struct Window {
    buffer: Vec<u8>,
    /// The part of `buffer` that is held.
    used: Range<usize>,
    start: u64,
    /// The bytes that have been added since the held ones were last moved.
    added: usize,
}

impl Window {
    /// An empty one, whose first byte will have this position.
    pub fn at(start: u64) -> Self {
        Self { start, ..Self::default() }
    }

    pub fn held(&self) -> Held<'_> {
        Held { start: self.start, bytes: &self.buffer[self.used.clone()] }
    }

    pub fn end(&self) -> u64 {
        self.held().end()
    }

    pub fn since_mut(&mut self, position: u64) -> &mut [u8] {
        let first = self.index(position);
        &mut self.buffer[first..self.used.end]
    }

    pub fn release(&mut self, before: u64) {
        self.used.start = self.index(before);
        self.start = before;
    }

    pub fn truncate(&mut self, end: u64) {
        self.used.end = self.index(end);
    }

    /// Makes the first held byte position 0.
    pub fn renumber(&mut self) {
        self.start = 0;
    }

    pub fn extend(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.room(bytes.len())?.copy_from_slice(bytes);
        self.used.end += bytes.len();
        Ok(())
    }

    /// Adds one read. Returns its length, which is 0 at the source's end.
    pub fn read_from(&mut self, source: &mut impl Read) -> io::Result<usize> {
        self.align()?;
        loop {
            match source.read(self.room(BLOCK)?) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
                Ok(length) => {
                    (self.used.end, self.added) = (self.used.end + length, self.added + length);
                    return Ok(length);
                }
            }
        }
    }

    /// Moves the held bytes to the front, so that they end at an aligned address, if they are few beside what
    /// has been read. Reads then also keep to one part of the buffer, which stays in the cache.
    fn align(&mut self) -> io::Result<()> {
        let held = self.used.len();
        if held <= self.added / 2 {
            self.grow(held + ALIGNMENT + BLOCK)?;
            let first = (self.buffer.as_ptr().addr() + held).wrapping_neg() % ALIGNMENT;
            self.buffer.copy_within(self.used.clone(), first);
            (self.used, self.added) = (first..first + held, 0);
        }
        Ok(())
    }

    fn grow(&mut self, size: usize) -> io::Result<()> {
        if size > self.buffer.len() {
            self.buffer.try_reserve(size - self.buffer.len())?;
            self.buffer.resize(size, 0);
        }
        Ok(())
    }

    fn index(&self, position: u64) -> usize {
        debug_assert!((self.start..=self.end()).contains(&position));
        self.used.start + (position - self.start) as usize
    }

    /// The `length` bytes after the held ones.
    fn room(&mut self, length: usize) -> io::Result<&mut [u8]> {
        // Moving no more bytes than were released keeps the cost linear, however much is held.
        if self.used.end + length > self.buffer.len() && self.used.len() <= self.used.start {
            self.buffer.copy_within(self.used.clone(), 0);
            self.used = 0..self.used.len();
        }
        let needed = self.used.end + length;
        self.grow(needed)?;
        Ok(&mut self.buffer[self.used.end..needed])
    }
}
