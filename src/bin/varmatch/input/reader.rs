//! What every reader offers to the searches.

use std::io;
use std::ops::Range;

use super::compressed::Compression;
use super::encoding::Encoding;
use super::window::Held;

/// A file as a reader gives it out. Only a stretch of it is in memory, which is said to be *held*.
pub trait Input {
    /// Reads once more from the source. That may add nothing to what is held, as when it brings only
    /// a part of a character. Returns false, having added nothing, once the input has ended.
    fn fill(&mut self) -> io::Result<bool>;

    /// Whether the next [`fill`](Self::fill) may have to wait for the source.
    fn may_wait(&self) -> bool {
        true
    }

    /// The bytes that were read and not yet released.
    fn held(&self) -> Held<'_>;

    /// The end of what is held, without any LF that was added to the last line.
    fn stored_end(&self) -> u64 {
        self.held().end()
    }

    /// Forgets the bytes before a position that is held, or is the end of what is held.
    fn release(&mut self, before: u64);

    /// The offsets that a non-empty range of held positions came from.
    fn offsets(&self, positions: Range<u64>) -> Range<u64>;

    /// The offset of the place before a held position, or of the end of what is held.
    fn offset(&self, position: u64) -> u64 {
        self.offsets(position..position + 1).start
    }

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
    /// The text is not all ASCII.
    pub beyond_ascii: bool,
    /// The format of compressed data that the file starts like.
    pub compressed: Option<Compression>,
    /// The first bytes that are no character.
    pub malformed: Option<Malformed>,
    /// The UTF-16 or UTF-32 that the file starts like, if it has turned out not to be all such text.
    pub misread_as: Option<Encoding>,
    /// A CR alone has ended a line of a text that has LF too, so other tools count fewer lines.
    pub stray_cr: bool,
}

impl Findings {
    /// Those of a text that goes on with one of which `later` is known.
    pub fn and_then(self, later: Self) -> Self {
        Self {
            binary: self.binary || later.binary,
            beyond_ascii: self.beyond_ascii || later.beyond_ascii,
            compressed: self.compressed.or(later.compressed),
            malformed: self.malformed.or(later.malformed),
            misread_as: self.misread_as.or(later.misread_as),
            stray_cr: self.stray_cr || later.stray_cr,
        }
    }
}

/// Bytes that mean nothing in the encoding that a file was read in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed {
    /// Where they start in the file.
    pub offset: u64,
    /// The encoding that was expected.
    pub encoding: Encoding,
}
