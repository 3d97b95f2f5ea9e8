//! Why the search of a file cannot go on, and the message that says where in the file it stopped.

use std::{error, fmt, io};

use varmatch::Error;

use crate::input::Input;
use crate::remedies;

#[derive(Debug)]
pub struct Halt {
    pub cause: String,
    pub hint: Option<String>,
    /// At a limit, the position of the start that could not be decided.
    pub position: Option<u64>,
}

/// The message for a limit.
#[derive(Debug)]
struct Limit(String);

impl Halt {
    /// The error of a search whose offsets count steps of `width` bytes from the position `origin`.
    pub fn new(error: &Error, origin: u64, width: u64) -> Self {
        let pattern = error.pattern_index().map(|index| format!("pattern {index}: "));
        Self {
            cause: pattern.unwrap_or_default() + error.cause(),
            hint: remedies::hint(error),
            position: error.text_offset().map(|offset| origin + offset * width),
        }
    }

    /// The error for the file. `input` must still hold the position.
    pub fn in_file(self, input: &impl Input) -> io::Error {
        let (cause, hint) =
            (self.cause, self.hint.map(|hint| format!("; {hint}")).unwrap_or_default());
        match self.position.map(|position| input.offsets(position..position + 1).start) {
            Some(offset) => {
                io::Error::other(Limit(format!("stopped at offset {offset}: {cause}{hint}")))
            }
            None => io::Error::other(cause + &hint),
        }
    }
}

/// Whether a search has reached a limit, which is worth a message even where unreadable files are not.
pub fn is_limit(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<Limit>())
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl error::Error for Limit {}
