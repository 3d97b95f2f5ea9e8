//! Source code as the library's symbols: one for each token.
//!
//! `languages` holds the data from which the `lexer` reads a text into `tokens`. A `snippet` becomes a pattern of those,
//! and `copies` makes a report from the repeats among them.

pub mod copies;
mod language;
mod languages;
mod lexer;
mod snippet;
mod symbol;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

pub use language::Language;
pub use languages::{LANGUAGES, PLAIN, by_content, by_extension, by_name};
pub use lexer::lex;
pub use snippet::{Hit, Kind, Query, Refusal};
pub use tokens::{Fault, MAX_TEXT, Tokens};
