//! From the bytes of a file to the bytes that are searched, in bounded memory.
//!
//! ```text
//! file ── decompress ─┬─ RawReader
//!                     └─ TextReader: decode, unify line ends, compose accents ─┬─ lines
//!                                                                              ├─ RecordReader
//!                                                                              └─ pattern file
//! ```
//!
//! A *position* counts the bytes that a reader gives out, and an *offset* counts the bytes of the
//! file as stored. What a reader gives out does not depend on how its source divides into reads.
//!
//! This folder uses nothing else of the command, so that a fuzz target can include it.

mod compose;
mod compressed;
mod decode;
mod encoding;
mod line_ends;
mod narrow;
mod offsets;
mod options;
mod pattern_file;
mod raw;
mod reader;
mod records;
mod settled;
mod survey;
#[cfg(test)]
mod tests;
mod text;
mod vectors;
mod window;

pub use compose::composed;
pub use compressed::decompress;
pub use encoding::Encoding;
pub use offsets::Offsets;
pub use options::TextOptions;
pub use pattern_file::PatternFile;
pub use raw::RawReader;
pub use reader::{Findings, Input, Malformed};
pub use records::{Circle, Keep, RecordReader, ReverseStrand, StrandBuffer};
pub use text::TextReader;
pub use window::{BLOCK, Held};
