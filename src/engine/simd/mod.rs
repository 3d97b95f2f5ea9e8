//! The everyday engine: a pattern as tests on shifted views of the text.
//!
//! `{x}{y}{y}{x}` matches at `s` where `T[s+1] == T[s+2]`, `T[s] == T[s+3]` and `T[s] != T[s+1]`.
//! The first and the last ask one question, "does this symbol equal the next?", and one vector
//! comparison answers it for up to 64 positions:
//!
//! ```text
//! text                       a n o o n s
//! T[i] == T[i+1]             0 0 1 0 0 0
//! T[i] == T[i+3]             0 1 0 0 0 0
//! row 1 is 0 at i, 1 at i+1  0 1 0 0 0 0
//! and row 2 is 1 at i        0 1 0 0 0 0     "noon" starts at 1
//! ```
//!
//! `reduce`, `runs` and `assertions` make the tests and `plan` orders them. A `pass` applies them to a whole
//! `tile` while many of its starts are alive, and then `word` by word; `answers` reads the text for
//! both. `tuning` reorders the tests by the text. The word path also verifies what KMP and FFT find.

mod answers;
mod assertions;
mod distinct;
mod explain;
mod job;
mod pass;
mod plan;
mod reduce;
mod runs;
mod short;
mod test;
mod tile;
mod tuning;
mod word;

pub(crate) use pass::{Pass, Progress};
pub(crate) use plan::Plan;
pub(crate) use tuning::Tuning;
