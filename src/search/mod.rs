//! The drivers, which take a strategy over a whole text: one buffer, a stream, a buffer on threads, or many rows.
//!
//! A driver decides which starts to ask about, and when, and on which thread. It knows only the
//! [`Strategy`](crate::strategy::Strategy) trait, so it serves every pattern and every set alike.

mod iterator;
mod pool;
mod read_ahead;
mod recording;
mod rows;
mod searcher;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

pub(crate) use iterator::MatchIterator;
pub(crate) use rows::{Answer, OfLines, Rows};
pub(crate) use searcher::Searcher;
pub(crate) use stream::Tail;
