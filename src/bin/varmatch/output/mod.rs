//! Everything that is printed: its form, and its way to standard output and standard error.
//!
//! A search decides what is printed, and tells its file's [`Printer`]. The printer gathers the bytes, and
//! the [`Queue`] writes them when it is that file's turn.

mod fields;
mod json;
mod lines;
mod matches;
mod messages;
mod printer;
mod progress;
mod queue;

pub use lines::Role;
pub use matches::Found;
pub use messages::{complain, describe, describe_malformed, print_or_exit, shown, shown_path};
pub use printer::Printer;
pub use progress::Progress;
pub use queue::Queue;
