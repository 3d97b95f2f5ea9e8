//! From a buffer to symbols: units, UTF-8 and case folding.

mod ascii;
mod blocks;
mod convert;
mod decode;
mod reading;
mod symbols;
pub(crate) mod utf8;

pub(crate) use ascii::is_ascii;
pub(crate) use blocks::Block;
pub(crate) use reading::Reading;
pub(crate) use symbols::{Symbols, Width};
