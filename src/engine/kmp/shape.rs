//! A pattern as the paper sees it: a string over constants and variables, both densely numbered.

use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Cell, Result};

/// A constant or a variable. Constants come first, so the least node of a group is its constant.
pub(crate) type Node = u32;

/// A run of cells in which each set stands as a variable that occurs once.
pub(crate) struct Shape {
    /// One for each element.
    pub(crate) nodes: Vec<Node>,
    /// The distinct constants, rising; a constant's node is its index.
    pub(crate) constants: Vec<u64>,
    /// Where each variable first occurs, rising; a variable's node follows the constants'.
    pub(crate) first_occurrences: Vec<u32>,
}

impl Shape {
    /// `variable_count` is above every variable's number in `cells`.
    pub(crate) fn new(cells: &[Cell], variable_count: usize) -> Result<Self> {
        let constants = distinct_constants(cells)?;
        let mut variable_nodes = filled(Node::MAX, variable_count)?;
        let mut first_occurrences = Vec::new();
        let mut nodes = filled(0, cells.len())?;
        for (position, (cell, node)) in cells.iter().zip(&mut nodes).enumerate() {
            let fresh = (constants.len() + first_occurrences.len()) as Node;
            *node = match *cell {
                Cell::Constant(symbol) => constants.partition_point(|&c| c < symbol) as Node,
                Cell::Variable(variable) => {
                    let known = &mut variable_nodes[variable as usize];
                    *known = fresh.min(*known);
                    *known
                }
                Cell::Any | Cell::Set(_) => fresh,
            };
            if *node == fresh {
                first_occurrences.try_push(position as u32)?;
            }
        }
        Ok(Self { nodes, constants, first_occurrences })
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.constants.len() + self.first_occurrences.len()
    }

    /// The number of the variable that `node` is, unless it is a constant.
    #[inline]
    pub(crate) fn variable(&self, node: Node) -> Option<usize> {
        (node as usize).checked_sub(self.constants.len())
    }

    /// Where the variable at `position` first occurs, unless a constant stands there.
    #[inline]
    pub(crate) fn first_occurrence(&self, position: usize) -> Option<usize> {
        let variable = self.variable(self.nodes[position])?;
        Some(self.first_occurrences[variable] as usize)
    }
}

/// The constants of `cells`, rising, each once.
pub(crate) fn distinct_constants(cells: &[Cell]) -> Result<Vec<u64>> {
    // Dropping what was seen lately leaves little to sort unless the constants are really many.
    let mut recent = [None; 256];
    let mut constants = collected(cells.iter().filter_map(|cell| match *cell {
        Cell::Constant(symbol) => {
            (recent[symbol as usize % 256].replace(symbol) != Some(symbol)).then_some(symbol)
        }
        _ => None,
    }))?;
    constants.sort_unstable();
    constants.dedup();
    collected(constants.iter().copied())
}

/// For each length `k` from 0, the least period of the first `k` items (1 for none). `extends(border, at)` tells
/// whether the item `at` can follow a copy of the first `border` items, as it can if it equals the item `border`.
pub(crate) fn prefix_periods(extends: impl Fn(usize, usize) -> bool, periods: &mut [u32]) {
    let mut border = 0;
    periods.iter_mut().take(2).for_each(|period| *period = 1);
    for length in 2..periods.len() {
        while border > 0 && !extends(border, length - 1) {
            border -= periods[border] as usize;
        }
        border += usize::from(extends(border, length - 1));
        periods[length] = (length - border) as u32;
    }
}
