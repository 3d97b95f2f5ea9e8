//! The exact matcher for patterns of varying length: it finds the match that Perl would at one start.
//!
//! A tree is compiled to a program, and a machine runs that with a stack on the heap. It wins by big
//! steps, such as a whole run of a set in one vector scan, and it avoids the exponential cases of
//! backtracking by remembering what has failed. Which starts are worth trying is the caller's business.
//!
//! Each file below uses only those above it.
//!
//! | files | job |
//! | --- | --- |
//! | `symbols`, `scan`, `reader` | sets of small symbols, and reading a text in each encoding |
//! | `program` | the operations |
//! | `steps`, `leads`, `liveness`, `compile` | from a tree to a program |
//! | `memo`, `scratch` | what a search remembers |
//! | `machine`, `effort` | the machine's state, and its limits |
//! | `stops`, `runs`, `distant`, `ends` | repeats that take one step |
//! | `images`, `excuses`, `calls` | images of variables, mismatches, and subroutines |
//! | `ways`, `attempt` | run the program at one start |
//! | `search`, `explain` | run it at many starts, and put it into words |

mod attempt;
mod calls;
mod compile;
mod distant;
mod effort;
mod ends;
mod excuses;
mod explain;
mod images;
mod leads;
mod liveness;
mod machine;
mod memo;
mod program;
mod reader;
mod runs;
mod scan;
mod scratch;
mod search;
mod steps;
mod stops;
mod symbols;
#[cfg(test)]
mod tests;
mod ways;

pub(crate) use program::{Program, UNSET};
pub(crate) use scratch::BacktrackScratch;
pub(crate) use search::Backtracker;
