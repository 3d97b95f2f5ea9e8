//! The forward part of the automaton: what each element asks of the next symbol.

use super::shape::Shape;
use crate::pattern::Result;
use crate::pattern::fallible::collected;

/// What an element asks of its symbol.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The element's constant, or 0.
    pub(super) constant: u64,
    /// For a variable, where it first occurs: the symbol there is the one to compare with.
    pub(super) first_occurrence: u32,
    pub(super) is_variable: bool,
    /// Whether it must differ from the values of all earlier variables.
    pub(super) must_be_new: bool,
}

impl Step {
    /// One step for each element of `shape`.
    pub(super) fn all(shape: &Shape, injective: bool) -> Result<Vec<Self>> {
        collected(shape.nodes.iter().enumerate().map(|(position, &node)| {
            let first = shape.first_occurrence(position);
            Self {
                constant: shape.constants.get(node as usize).copied().unwrap_or(0),
                first_occurrence: first.unwrap_or(0) as u32,
                is_variable: first.is_some(),
                must_be_new: injective && first == Some(position),
            }
        }))
    }
}
