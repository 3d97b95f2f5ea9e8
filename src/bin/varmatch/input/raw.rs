//! The bytes of a file as they are.

use std::io::{self, Read};
use std::ops::Range;

use super::compressed::Compression;
use super::reader::{Findings, Input};
use super::window::{Held, Window};

/// Gives out its source unchanged, so that positions are offsets.
pub struct RawReader<R> {
    source: R,
    window: Window,
    findings: Findings,
}

impl<R: Read> RawReader<R> {
    /// A reader for a source that begins at this offset of its file. It reads nothing yet.
    pub fn new(source: R, offset: u64) -> Self {
        Self { source, window: Window::at(offset), findings: Findings::default() }
    }
}

impl<R: Read> Input for RawReader<R> {
    fn fill(&mut self) -> io::Result<bool> {
        let more = self.window.read_from(&mut self.source)? > 0;
        if let Held { start: 0, bytes } = self.held() {
            self.findings.compressed = Compression::detect(bytes);
        }
        Ok(more)
    }

    fn held(&self) -> Held<'_> {
        self.window.held()
    }

    fn release(&mut self, before: u64) {
        self.window.release(before);
    }

    fn offsets(&self, positions: Range<u64>) -> Range<u64> {
        positions
    }

    fn findings(&self) -> Findings {
        self.findings
    }
}
