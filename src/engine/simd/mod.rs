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
//! Each file below uses only those above it.
//!
//! | files | job |
//! | --- | --- |
//! | `test` | a question about the text, and the answers that a match needs |
//! | `runs`, `assertions`, `links`, `distinct`, `reduce` | turn a problem into tests |
//! | `start_check` | decides one start of a short pattern in bytes |
//! | `head`, `rows`, `promise`, `plan` | order the tests before any text is seen |
//! | `prober`, `kernel` | read the text, with the code for one instruction set and width |
//! | `op`, `fusion`, `guess`, `survivors`, `streamed`, `opening` | choose the pass that opens a tile, and its few checks |
//! | `tuning`, `state` | what a search learns and remembers |
//! | `word`, `tile` | apply tests to 64 starts, and to up to 4,096 |
//! | `fused`, `stream_pass`, `ngrams` | make several checks on a tile in one pass |
//! | `sample` | reorders the tests by a sample of the text |
//! | `tiles` | takes one tile after another through the passes and the tests |
//! | `search`, `short` | search a text, and a few starts without any setup |
//! | `verifier`, `explain` | check another engine's candidates, and put a plan into words |

mod assertions;
mod distinct;
mod explain;
mod fused;
mod fusion;
mod guess;
mod head;
mod kernel;
mod links;
mod ngrams;
mod op;
mod opening;
mod plan;
mod prober;
mod promise;
mod reduce;
mod rows;
mod runs;
mod sample;
mod search;
mod short;
mod start_check;
mod state;
mod stream_pass;
mod streamed;
mod survivors;
mod test;
#[cfg(test)]
mod tests;
mod tile;
mod tiles;
mod tuning;
mod verifier;
mod word;

pub(crate) use plan::Plan;
pub(crate) use search::Search;
pub(crate) use tuning::Tuning;
pub(crate) use verifier::Verifier;
