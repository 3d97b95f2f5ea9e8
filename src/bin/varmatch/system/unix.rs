//! Files and terminals on Unix, where pipes and devices answer the same calls as files.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::FileExt;
use std::sync::LazyLock;

/// The loader calls this before Rust's runtime starts. That would put /dev/null in place of a closed standard
/// stream, after which nothing tells `>&-` from a stream that is discarded on purpose.
#[allow(unsafe_code)]
#[used]
// SAFETY: the section lists C functions. This one takes no arguments, and needs nothing of the runtime.
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_RUNTIME: extern "C" fn() = keep_closed_streams_failing;

/// A new file gets the lowest free number. One that is open for the wrong direction fails as a closed one does.
extern "C" fn keep_closed_streams_failing() {
    for (number, is_input) in [(0, true), (1, false)] {
        if let Ok(file) = File::options().read(!is_input).write(is_input).open("/dev/null")
            && file.as_raw_fd() == number
        {
            std::mem::forget(file);
        }
    }
}

/// Writes to standard output. `Stdout` would report success if that is not open for writing.
pub fn print(bytes: &[u8]) -> io::Result<()> {
    static OUTPUT: LazyLock<io::Result<File>> =
        LazyLock::new(|| io::stdout().as_fd().try_clone_to_owned().map(File::from));
    match OUTPUT.as_ref() {
        Ok(mut file) => file.write_all(bytes),
        // No descriptor was left for the copy.
        Err(_) => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
    }
}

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
