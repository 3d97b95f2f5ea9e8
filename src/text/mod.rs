//! From a buffer to symbols: units, UTF-8 and case folding.

mod symbols;

pub(crate) use symbols::{Symbols, Width};
