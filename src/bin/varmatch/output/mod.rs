//! Everything that is printed: its form, and its way to standard output and standard error.
//!
//! A search decides what is printed, and tells its file's [`Printer`]. The printer gathers the bytes, and
//! the [`Queue`] writes them when it is that file's turn.

mod code;
mod copies;
mod fields;
mod found;
mod json;
mod key;
mod line;
mod lines;
mod matches;
mod messages;
mod misreading;
mod printer;
mod progress;
mod queue;
mod records;
mod repeats;
mod replaced;
mod shown_matches;
mod site;
mod surroundings;
mod which;

pub use code::CodeFile;
pub use copies::CopyReport;
pub use found::{Found, Kept};
pub use line::{Line, Role};
pub use messages::{complain, describe, print_or_exit, shown, shown_path, warn};
pub use misreading::{
    BINARY_AS_TEXT, NOT_BASES, STRAY_CR, Suspect, TOO_LONG, describe_fault, describe_malformed,
    describe_misread,
};
pub use printer::Printer;
pub use progress::Progress;
pub use queue::{Queue, Turn, end_command};
pub use repeats::{Occurrence, RepeatPrinter};
pub use site::{Record, Strand};
pub use which::Which;
