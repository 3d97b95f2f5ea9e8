//! Lowers a plain tree to a flat list with one cell for each symbol of a match.

use super::fallible::Grow;
use super::{Assertions, Cell, Node, Result, Tree};

/// A pattern of fixed length with its repeats written out.
#[derive(Debug, Default)]
pub(crate) struct Flat {
    pub(crate) cells: Vec<Cell>,
    /// The assertions in front of a cell or at the end, by rising position.
    pub(crate) assertions: Vec<(u32, Assertions)>,
}

impl Flat {
    pub(crate) fn new(tree: &Tree) -> Result<Self> {
        debug_assert!(tree.is_plain);
        let mut flat = Self::default();
        flat.cells.try_reserve_exact(tree.lengths.least)?;
        flat.append(tree, &tree.root)?;
        debug_assert_eq!(Some(flat.cells.len()), tree.lengths.fixed());
        Ok(flat)
    }

    /// Adds assertions after the last cell.
    pub(crate) fn assert_at_end(&mut self, added: Assertions) -> Result<()> {
        let end = self.cells.len() as u32;
        match self.assertions.last_mut() {
            Some((last, there)) if *last == end => *there |= added,
            _ => self.assertions.try_push((end, added))?,
        }
        Ok(())
    }

    /// Adds assertions in front of the first cell.
    pub(crate) fn assert_at_start(&mut self, added: Assertions) -> Result<()> {
        if self.assertions.first().is_none_or(|first| first.0 != 0) {
            self.assertions.try_push((0, Assertions::NONE))?;
            self.assertions.rotate_right(1);
        }
        self.assertions[0].1 |= added;
        Ok(())
    }

    /// Writes `nodes` out, and tells whether they have an assertion. Each repeat at least doubles
    /// the length, so the limit on that also bounds this recursion.
    fn append(&mut self, tree: &Tree, nodes: &[Node]) -> Result<bool> {
        let mut asserts = false;
        for node in nodes {
            match *node {
                Node::Cell { cell, .. } => self.cells.push(cell),
                Node::Assert(assertions) => {
                    self.assert_at_end(assertions)?;
                    asserts = true;
                }
                Node::Repeat { body, count } => {
                    let (start, body) = (self.cells.len(), tree.nodes(body));
                    if self.append(tree, body)? {
                        (1..count.least).try_for_each(|_| self.append(tree, body).map(drop))?;
                        asserts = true;
                    } else {
                        self.repeat_cells(start, count.least as usize);
                    }
                }
                _ => unreachable!("the tree is plain"),
            }
        }
        Ok(asserts)
    }

    /// Makes `count` copies of the cells from `start` on, by doubling.
    fn repeat_cells(&mut self, start: usize, count: usize) {
        let end = start + (self.cells.len() - start) * count;
        while self.cells.len() < end {
            let copied = (self.cells.len() - start).min(end - self.cells.len());
            self.cells.extend_from_within(start..start + copied);
        }
    }
}
