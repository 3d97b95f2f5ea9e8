//! From a source, an array of elements or an example to a [`Draft`].
//!
//! Each syntax is one pass without recursion that feeds the same [`builder::Builder`], which holds
//! the limits and expands repeats last.

mod builder;
mod cursor;
mod elements;
mod hex;
mod like;
mod sets;
mod shape;
#[cfg(test)]
pub(crate) mod tests;
mod text;

pub(crate) use elements::from_elements;
pub(crate) use like::from_example;

use crate::pattern::{Draft, Error, Options, Result, Syntax, Unit};

/// Reads `source` in the syntax that `options` name.
pub(crate) fn parse(source: &[u8], options: &Options) -> Result<Draft> {
    match options.syntax {
        Syntax::Text => text::parse(source, options),
        Syntax::Shape => shape::parse(source, options),
        Syntax::Hex => hex::parse(source, options),
        Syntax::Like => like::parse(source, options),
    }
}

/// What a message says of a symbol past the unit's largest.
fn too_large(what: &str, unit: Unit) -> String {
    format!("{what} does not fit the unit {}, which ends at {:#x}", unit.name(), unit.max_symbol())
}

/// Refuses a symbol that a program gave, if no text of this unit can hold it.
fn check_fits(what: &str, symbol: u64, unit: Unit) -> Result<()> {
    if symbol <= unit.max_symbol() {
        return Ok(());
    }
    let cause = too_large(&format!("{what} {symbol:#x}"), unit);
    Err(Error::argument(cause).with_hint("choose a wider unit, or leave the symbol out"))
}
