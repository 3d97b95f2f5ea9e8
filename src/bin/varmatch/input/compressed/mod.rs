//! Compressed files: gzip, xz, lzma, bzip2 and zstd.
//!
//! `format` tells them by their first bytes. `streams` goes from one compressed stream to the next, which
//! it decodes from a `source`, and names what is wrong with a file. `zstd` adds the checks that its crate
//! leaves to the caller.

mod format;
mod source;
mod streams;
mod zstd;

pub use format::Compression;
pub use streams::decompress;
