//! Files and consoles on Windows, where pipes and devices answer only some of the calls that files do.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsRawHandle;

use winapi_util::{AsHandleRef, console, file};

/// The console mode `ENABLE_PROCESSED_OUTPUT`, with `ENABLE_VIRTUAL_TERMINAL_PROCESSING`, which needs it.
const OBEYS_ESCAPES: u32 = 0x1 | 0x4;
const ERROR_PIPE_NOT_CONNECTED: i32 = 233;

/// Whether the file's kind, identity and position can be asked for. Devices refuse those questions, even
/// some that call themselves disks. A pipe passes for a regular file that may be the same as every other pipe.
pub fn has_metadata(file: &File) -> bool {
    file::typ(file).is_ok_and(|kind| kind.is_disk()) && file::information(file).is_ok()
}

/// The bytes of a file that is read from start to end. What is typed would come in the console's code page,
/// and `Stdin` gives it in UTF-8.
pub fn reader(file: &File) -> Box<dyn Read + '_> {
    let is_standard_input = file.as_raw_handle() == io::stdin().as_raw_handle();
    if is_standard_input && file.is_terminal() { Box::new(io::stdin()) } else { Box::new(file) }
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(buffer, offset)
}

/// Lets a file that only `read_at` has read be read from its start. Those reads move its position.
pub fn undo_reads_at(mut file: &File) -> io::Result<()> {
    if has_metadata(file) { file.rewind() } else { Ok(()) }
}

/// Writes to standard output. `Stdout` would report success if there is none.
pub fn print(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    if stdout.as_raw_handle().is_null() && !bytes.is_empty() {
        return Err(io::Error::other("standard output is closed"));
    }
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

/// Whether a write failed because nobody reads any more.
pub fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
        || error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED)
}

/// Whether a stream is a terminal that obeys escape sequences. A console is first asked to.
pub fn enable_escapes(stream: impl IsTerminal + AsHandleRef) -> bool {
    match console::mode(stream.as_handle_ref()) {
        Ok(mode) => console::set_mode(stream, mode | OBEYS_ESCAPES).is_ok(),
        // The terminals of MSYS2 and Cygwin are no consoles, and always obey.
        Err(_) => stream.is_terminal(),
    }
}
