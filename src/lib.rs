//! Finds patterns of constants and variables in byte and integer buffers.
//!
//! A variable stands for any one symbol, the same at each of its occurrences, so `{x}{y}{y}{x}`
//! finds `abba` and `noon`. Compile a [`Pattern`] once and search with it often. A [`PatternSet`]
//! searches for many in one pass, and a [`Stream`] takes a text in chunks. Without
//! any pattern, [`find_repeats`] finds all that a text holds twice.
//!
//! ```
//! use varmatch::Pattern;
//!
//! let pattern = Pattern::new("{x}{y}{y}{x}")?;
//! let text = "a deed at noon";
//! let mut words = Vec::new();
//! for found in pattern.find_iter(text) {
//!     words.push(&text[found?.range()]);
//! }
//! assert_eq!(words, ["deed", "noon"]);
//! # Ok::<(), varmatch::Error>(())
//! ```

mod analysis;
mod api;
mod confirm;
mod engine;
#[cfg(c_api)]
mod ffi;
mod filter;
mod pattern;
mod repeats;
mod search;
mod strategy;
mod syntax;
mod text;
mod vector;

pub use api::{Matches, Pattern, PatternSet, Stream, Text, find_repeats};
pub use pattern::{
    Assertion, ByteOrder, DEFAULT_STREAM_LIMIT, DEFAULT_TABLE_LIMIT, DEFAULT_WORK_LIMIT, Element,
    Engine, Error, ErrorKind, Image, InstructionSet, Key, KeyOperation, MAX_ELEMENTS,
    MAX_GROUP_DEPTH, Mode, Options, Remedy, Result, Search, SymbolSet, Syntax, Unify, Unit,
    Warning, WarningKind,
};
pub use repeats::Repeat;
pub use strategy::{Match, Span};

/// The library's version, as `major.minor.patch`.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct ManualExamples;
