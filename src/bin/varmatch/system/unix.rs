//! Files and terminals on Unix, where pipes and devices answer the same calls as files.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::unix::fs::FileExt;

/// Whether the file's kind, identity and position can be asked for. A pipe says itself that it has no position.
pub fn has_metadata(_: &File) -> bool {
    true
}

/// The bytes of a file that is read from start to end.
pub fn reader(file: &File) -> impl Read {
    file
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Lets a file that only `read_at` has read be read from its start.
pub fn undo_reads_at(_: &File) -> io::Result<()> {
    Ok(())
}

/// Whether a write failed because nobody reads any more.
pub fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Whether a stream is a terminal that obeys escape sequences.
pub fn enable_escapes(stream: impl IsTerminal) -> bool {
    stream.is_terminal()
}
