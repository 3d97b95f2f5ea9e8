//! Rules out the starts at which a pattern of varying length cannot match, and has the rest confirmed.
//!
//! Each *stage* tests a condition that every match meets. A new one is a file that implements `Stage`, and
//! a line in `pipeline`.
//!
//! | stage | the condition | it suits |
//! | --- | --- | --- |
//! | `prefix` | the match begins as a pattern of fixed length does | `([a-z])\1{2,}` |
//! | `literals` | one of some literals stands at a possible distance | `\w+@(gmail\|aol)` |
//! | `sieve` | the pattern matches with its copies relaxed to sets | `\d+([-/.])\d+\1` |
//! | `copies` | the same, and the first copy begins as its original does | `\b(\w+)\s+\1\b` |
//! | `prefixes` | the match begins in one of up to 32 ways of fixed length | `(.{2,6})\1{3,}` |
//! | `periods` | it begins with a string of one of many lengths, and its copies | `(.{1,1024}?)\1{3,}` |
//! | `distant` | the original of a copy comes again at a possible distance | `(.{20}).{0,5000}\1` |
//! | `counters` | the match's beginning has no more mismatches than its budgets allow | `(ACGTTGCA){s<=1}.*TT` |
//! | `ways` | the same for one of up to 1,024 ways of fixed length | `{w:.{9,30}}.{3,9}({~w}){s<=1}` |
//! | `automaton` | as for the sieve, but with no limit on the pattern's shape | a date, or an IPv6 address |
//!
//! | file | job |
//! | --- | --- |
//! | `candidates`, `stage` | what a stage works on, and what it must do |
//! | `schedule` | chooses the stages that pay on the text at hand, and runs them |
//! | `undecoded` | spares UTF-8 the decoding, where the pattern begins with rare ASCII |
//! | `pipeline` | takes a text through all of that, one section at a time |
//! | `suffix` | narrows the starts from the text's end, for a search that is anchored there |

mod automaton;
mod candidates;
mod counters;
mod distant;
mod fixed;
mod literals;
mod periods;
mod pipeline;
mod schedule;
mod sieve;
mod stage;
mod suffix;
#[cfg(test)]
mod tests;
mod undecoded;

pub(crate) use fixed::prefixes_of;
pub(crate) use literals::{Locator, LocatorScratch, NEAR};
pub(crate) use pipeline::{Filter, FilterScratch};
pub(crate) use stage::REACH;
pub(crate) use suffix::Suffix;
