//! The search algorithms, each in a folder.
//!
//! An engine takes plain symbols and a range of starts, and reports starts. It knows nothing of
//! encodings, streams or threads, nor of any other engine's turn: those are for the strategy.
//!
//! | folder | finds |
//! | --- | --- |
//! | `simd` | the matches of a [`Problem`] |
//! | `kmp`, `fft` | candidates for a problem, in a time that no text can make much worse |
//! | `literals` | where any of many short literals may be |

mod budget;
mod candidates;
pub(crate) mod fft;
#[cfg(test)]
pub(crate) mod fixtures;
pub(crate) mod kmp;
pub(crate) mod literals;
mod output;
mod problem;
pub(crate) mod simd;

pub(crate) use budget::Budget;
pub(crate) use candidates::{Candidates, Estimate};
pub(crate) use output::Output;
pub(crate) use problem::Problem;
