//! Finds the places where a valid source probably does not mean what its writer thinks.
//!
//! A warning changes no meaning. The parsers show some of their elements to `spellings`, `dialects`, `bits`
//! and `line_ends` as they go, and the other files look at a source and its tree once those are whole.

mod bits;
mod dialects;
mod distinct;
mod line_ends;
mod spellings;
#[cfg(test)]
mod tests;
mod whole;

pub(super) use bits::of_hex_piece;
pub(super) use line_ends::LineEnds;
pub(super) use spellings::{Suspects, of_image};

use crate::pattern::{Options, Syntax, Tree};

pub(super) fn add_for_whole(source: &[u8], options: &Options, tree: &mut Tree) {
    let mut warnings = std::mem::take(&mut tree.warnings);
    match options.syntax {
        Syntax::Text => {
            distinct::check(source, options, tree, &mut warnings);
            whole::prosite(source, &mut warnings);
            whole::hex_as_text(source, &mut warnings);
        }
        Syntax::Regex => whole::hex_as_text(source, &mut warnings),
        Syntax::Hex => distinct::check(source, options, tree, &mut warnings),
        Syntax::Shape => whole::shape(source, options, &mut warnings),
        Syntax::Like => {}
    }
    tree.warnings = warnings;
}
