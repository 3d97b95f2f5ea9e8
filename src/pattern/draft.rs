//! A pattern as it was written: what every syntax produces.

use super::fallible::Grow;
use super::{Assertions, Cell, ClassTable, Names, Result};

/// Repeats are expanded and case is folded. The mode, the domain and the flags are still to come.
#[derive(Debug)]
pub(crate) struct Draft {
    /// Never empty. Variables are numbered by first occurrence.
    pub(crate) cells: Vec<Cell>,
    /// The assertions in front of a cell or at the end, by rising position.
    pub(crate) assertions: Vec<(u32, Assertions)>,
    /// A variable and a class that it is restricted to. A variable may have several.
    pub(crate) restrictions: Vec<(u32, u32)>,
    pub(crate) classes: ClassTable,
    /// One for each variable.
    pub(crate) names: Names,
}

/// Adds assertions at a position that is not before any in the list.
pub(crate) fn add_assertions(
    list: &mut Vec<(u32, Assertions)>,
    position: u32,
    added: Assertions,
) -> Result<()> {
    match list.last_mut() {
        Some((last, there)) if *last == position => *there |= added,
        _ if added == Assertions::NONE => {}
        _ => list.try_push((position, added))?,
    }
    Ok(())
}
