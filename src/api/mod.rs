//! The public Rust types for compiling and searching.
//!
//! This layer checks a caller's arguments and shapes the results. It leaves parsing to `syntax`, the
//! choice of engines to `strategy`, and the searching to the drivers in `search`.

mod buffer;
mod matches;
mod pattern;
mod repeats;
mod replace;
mod rows;
mod set;
mod source;
mod stream;
mod template;
mod text;

pub use matches::Matches;
pub use pattern::Pattern;
pub use repeats::find_repeats;
pub use set::PatternSet;
pub use stream::Stream;
pub use text::Text;
