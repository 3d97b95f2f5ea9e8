//! From the bytes of a file to the bytes that are searched, in bounded memory.
//!
//! ```text
//! file ── gzip ─┬─ RawReader
//!               └─ TextReader: decode, unify line ends, compose accents ─┬─ lines
//!                                                                        ├─ FastaReader
//!                                                                        └─ pattern file
//! ```
//!
//! A *position* counts the bytes that a reader gives out, and an *offset* counts the bytes of the
//! file as stored. What a reader gives out does not depend on how its source divides into reads.
//!
//! This folder uses nothing else of the command, so that a fuzz target can include it.

mod compose;
mod decode;
mod encoding;
mod fasta;
mod gzip;
mod line_ends;
mod offsets;
mod pattern_file;
mod raw;
mod settled;
#[cfg(test)]
mod tests;
mod text;
mod window;

use std::io;
use std::ops::Range;

pub use compose::composed;
pub use encoding::Encoding;
pub use fasta::FastaReader;
pub use gzip::decompress;
pub use pattern_file::PatternFile;
pub use raw::RawReader;
pub use text::{TextOptions, TextReader};
pub use window::Held;

/// A long run of bytes, of which only a stretch is in memory.
pub trait Input {
    /// Reads on, and waits no longer than it takes to get something. It may add nothing to what
    /// is held. Returns false, having added nothing, once the input has ended.
    fn fill(&mut self) -> io::Result<bool>;

    /// The bytes that were read and not yet released.
    fn held(&self) -> Held<'_>;

    /// Forgets the bytes before a position that is held, or is the end of what is held.
    fn release(&mut self, before: u64);

    /// The offsets that a non-empty range of held positions came from.
    fn offsets(&self, positions: Range<u64>) -> Range<u64>;

    /// What the bytes so far have shown about the file.
    fn findings(&self) -> Findings {
        Findings::default()
    }
}

/// Signs that a file is not the text it was read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// The text has a NUL.
    pub binary: bool,
    /// The file starts as gzip data does.
    pub compressed: bool,
    /// The first bytes that are no character.
    pub malformed: Option<Malformed>,
}

/// Bytes that mean nothing in the encoding that a file was read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed {
    /// Where they start in the file.
    pub offset: u64,
    /// The encoding that was expected.
    pub encoding: Encoding,
}
