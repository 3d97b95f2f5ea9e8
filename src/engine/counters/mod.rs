//! Rules out the starts at which windows have more mismatches than their budgets allow.
//!
//! A *stream* has a bit for each position of the text, which is set where some question gets the wrong answer. A
//! *count* adds up shifted streams for thousands of starts at once, in counters that are sliced into their bits. Its
//! terms concern different symbols, so their sum is a lower bound on the mismatches. Windows share their streams,
//! so the 20 terms of a guide take only the four streams of the bases.

mod kernel;
mod plan;
mod terms;

pub(crate) use kernel::CountersScratch;
pub(crate) use plan::Counters;
