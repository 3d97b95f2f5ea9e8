//! The stored bytes of a file, buffered for its decoders.
//!
//! Each decoder has its own words for a failure. The source notes whether it had ended or failed itself,
//! which tells a file that is cut short from one that is damaged.

use std::io::{self, BufRead, Read};

use super::super::window::Window;
use super::format::Compression;

pub struct Source<R> {
    file: R,
    window: Window,
    /// Whether the file's end has been read. A terminal would wait if it were read again.
    has_ended: bool,
    /// Whether bytes were asked for and none were left.
    pub is_exhausted: bool,
    /// Why the file could not be read.
    pub failure: Option<io::Error>,
}

impl<R: Read> Source<R> {
    pub fn new(file: R) -> Self {
        Self {
            file,
            window: Window::default(),
            has_ended: false,
            is_exhausted: false,
            failure: None,
        }
    }

    /// The next `length` bytes or more, or else all that are left.
    pub fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        self.read_while(|held| held.len() < length)
    }

    /// The next bytes: enough to tell their format, or else all that are left.
    pub fn head(&mut self) -> io::Result<&[u8]> {
        self.read_while(Compression::is_undecided)
    }

    fn read_while(&mut self, is_short: impl Fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        while !self.has_ended && is_short(self.window.held().bytes) {
            self.has_ended = self.window.read_from(&mut self.file)? == 0;
        }
        Ok(self.window.held().bytes)
    }

    /// Skips the zeros that fill a tape block, as gzip does, or that pad an xz stream.
    pub fn skip_zeros(&mut self) -> io::Result<()> {
        loop {
            match self.head()?.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(()),
                zeros => self.consume(zeros),
            }
        }
    }

    /// The number of bytes that have been taken.
    pub fn offset(&self) -> u64 {
        self.window.held().start
    }

    /// Gives back the last `bytes` that were taken.
    pub fn put_back(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut window = Window::at(self.offset() - bytes.len() as u64);
        window.extend(&[bytes, self.window.held().bytes].concat())?;
        self.window = window;
        Ok(())
    }

    /// As `read`, but straight from the file once the buffer is empty.
    pub fn read_unbuffered(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.window.held().bytes.is_empty() && !self.has_ended {
            true => self.file.read(buffer),
            false => self.read(buffer),
        }
    }
}

impl<R: Read> BufRead for Source<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.window.held().bytes.is_empty() {
            if !self.has_ended {
                let length = self.window.read_from(&mut self.file);
                self.has_ended = length.map_err(|error| self.failure.insert(error).kind())? == 0;
            }
            self.is_exhausted = self.has_ended;
        }
        Ok(self.window.held().bytes)
    }

    fn consume(&mut self, length: usize) {
        self.window.release(self.offset() + length as u64);
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
