//! Turns a caller's buffer into the plain symbols that the engines search.
//!
//! This folder owns units, byte order, UTF-8 and case folding, and the way back from a symbol to
//! its offset in the buffer. It knows of a pattern only how far it reaches.

mod ascii;
mod blocks;
mod convert;
mod decode;
mod encoding;
mod fold;
mod symbols;
pub(crate) mod utf8;

pub(crate) use ascii::is_ascii;
pub(crate) use blocks::{Block, Offsets};
pub(crate) use encoding::Encoding;
pub(crate) use symbols::{Symbols, Width};
