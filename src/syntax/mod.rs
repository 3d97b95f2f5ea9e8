//! From a source, an array of elements or an example to a [`Tree`].
//!
//! Each syntax is read without recursion, and feeds the same [`builder::Builder`], which holds
//! the limits. A parser decides what a source means and where it is at fault, and nothing else.

mod budgets;
mod builder;
mod calls;
mod conditions;
mod conflicts;
mod counts;
mod cursor;
mod elements;
mod escapes;
mod fit;
mod flags;
mod group_names;
mod groups;
mod hex;
mod hex_mask;
mod hex_symbols;
mod images;
mod key;
mod like;
mod named_sets;
mod parser;
mod references;
mod sets;
mod shape;
mod shorthands;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod variables;
mod verbs;
mod warnings;

pub(crate) use conflicts::check as check_options;
pub(crate) use elements::from_elements;
pub(crate) use like::from_example;

use crate::pattern::{Options, Result, Syntax, Tree};

/// Reads `source` in the syntax that `options` name.
pub(crate) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    conflicts::check(options, options.syntax == Syntax::Like)?;
    let mut tree = match options.syntax {
        Syntax::Text | Syntax::Regex => text::parse(source, options),
        Syntax::Shape => shape::parse(source, options),
        Syntax::Hex => hex::parse(source, options),
        Syntax::Like => like::parse(source, options),
    }?;
    warnings::add_for_whole(source, options, &mut tree);
    Ok(tree)
}
