//! A pattern with its mode and flags worked in: what the engines are asked to find.

use crate::pattern::{Assertions, Cell, Class, Unit};

/// Constants are already folded, and every rule on a single variable (its restrictions, the
/// domain, the lines flag, exclusive mode) is part of its class.
#[derive(Debug)]
pub(crate) struct Problem {
    /// One for each element; never empty.
    pub(crate) cells: Vec<Cell>,
    /// In order of first occurrence.
    pub(crate) variables: Vec<Variable>,
    /// What `Cell::Set` and `Variable::class` refer to.
    pub(crate) classes: Vec<Class>,
    /// The assertions in front of a cell or at the pattern's end, by rising position.
    pub(crate) assertions: Vec<(u32, Assertions)>,
    /// Whether different variables must have different values.
    pub(crate) injective: bool,
    pub(crate) unit: Unit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) first_occurrence: u32,
    pub(crate) class: Option<u32>,
}
