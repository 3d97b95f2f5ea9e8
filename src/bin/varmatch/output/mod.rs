//! Everything that is printed: its form, and its way to standard output and standard error.

mod fields;
mod json;
mod lines;
mod matches;
mod messages;
mod printer;
mod progress;
mod queue;
mod style;

pub use matches::Found;
pub use messages::{complain, describe, describe_malformed, print_or_exit, shown, shown_path};
pub use printer::{Place, Printer};
pub use progress::Progress;
pub use queue::{Queue, Turn};
pub use style::{Style, is_dumb_terminal};

pub use self::lines::Role;
