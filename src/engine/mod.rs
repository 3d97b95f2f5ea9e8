//! The search algorithms, each in a folder.
//!
//! An engine takes plain symbols and a range of starts, and reports starts. It knows nothing of
//! encodings, streams or threads, nor of any other engine's turn: those are for the strategy.
//!
//! | folder | finds |
//! | --- | --- |
//! | `simd` | the matches of a `Problem` |
//! | `kmp`, `fft` | candidates for a problem, in a time that no text can make much worse |
//! | `counters` | candidates for windows, which have budgets of mismatches |
//! | `distance` | the fewest symbols that a window must excuse at one start |
//! | `seeds`, a single file | candidates for many windows at once, by the pieces that may be exact |
//! | `unify` | the windows that unify with an example, where the text has variables too |
//! | `key_prefilter`, a single file | the stretches in which a pattern may stand under a key of two lengths |
//! | `index` | where an n-gram comes again. It alone reads the text as it stands, since it reaches further than any block |
//! | `literals` | where any of many short literals may be |
//! | `nibbles`, a single file | where any of a few rows of four bytes may be |

mod budget;
mod byte_mask;
mod candidates;
pub(crate) mod counters;
pub(crate) mod dictionary;
pub(crate) mod distance;
pub(crate) mod fft;
#[cfg(test)]
pub(crate) mod fixtures;
pub(crate) mod index;
mod key_prefilter;
pub(crate) mod kmp;
pub(crate) mod lanes;
pub(crate) mod literals;
mod ngrams;
pub(crate) mod nibbles;
mod output;
pub(crate) mod seeds;
pub(crate) mod simd;
mod transform;
pub(crate) mod triple;
pub(crate) mod unify;

pub(crate) use budget::Budget;
pub(crate) use byte_mask::byte_mask;
pub(crate) use candidates::{Candidates, Estimate};
pub(crate) use key_prefilter::KeyPrefilter;
pub(crate) use output::Output;
