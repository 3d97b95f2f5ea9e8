//! The public Rust API: one buffer, streams, sets and threads.

mod anchor;
mod compiled;
mod found;
mod input;
mod literal_walk;
mod matches;
mod pattern;
mod prefilter;
mod set;
mod set_search;
mod source;
mod stream;
mod threads;
mod utf8_shortcuts;

pub use found::Match;
pub use input::Text;
pub use matches::Matches;
pub use pattern::Pattern;
pub use set::PatternSet;
pub use stream::Stream;
