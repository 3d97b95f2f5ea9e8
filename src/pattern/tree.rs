//! A pattern as it was written: the one tree that every syntax produces.
//!
//! The tree says what a pattern covers, and nothing of how to search for it. Case is already
//! folded in it. The mode, the domain and the other flags are left to the strategy.
//!
//! The children of a node lie side by side in one vector, so a tree of millions of nodes is a few
//! allocations, each of which can fail gracefully.

use super::{Assertions, Cell, ClassTable, Names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// Covers one symbol.
    Cell(Cell),
    /// Covers nothing, and asks something of the place where it stands.
    Assert(Assertions),
    /// Covers `count` copies of `body`, which is not empty. The count is at least 2.
    Repeat { body: Sequence, count: u32 },
}

/// Nodes that follow each other in the pattern, as a range of [`Tree::inner`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sequence {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// The least and the greatest number of symbols that a match covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub(crate) least: usize,
    /// `None` if there is no bound.
    pub(crate) greatest: Option<usize>,
}

impl Lengths {
    pub(crate) const fn exactly(length: usize) -> Self {
        Self { least: length, greatest: Some(length) }
    }

    /// The length, if there is only one.
    pub(crate) fn fixed(self) -> Option<usize> {
        self.greatest.filter(|&greatest| greatest == self.least)
    }

    /// The lengths of a choice between two patterns.
    pub(crate) fn or(self, other: Self) -> Self {
        let greatest = self.greatest.zip(other.greatest).map(|(one, other)| one.max(other));
        Self { least: self.least.min(other.least), greatest }
    }
}

#[derive(Debug)]
pub(crate) struct Tree {
    /// The nodes of the whole pattern, in order.
    pub(crate) root: Vec<Node>,
    /// The nodes that lie inside another.
    pub(crate) inner: Vec<Node>,
    pub(crate) lengths: Lengths,
    /// Each entry is a variable and a class that it is restricted to. A variable may have several.
    pub(crate) restrictions: Vec<(u32, u32)>,
    pub(crate) classes: ClassTable,
    /// The variables' names. Variables are numbered by first occurrence.
    pub(crate) names: Names,
}

impl Tree {
    pub(crate) fn nodes(&self, sequence: Sequence) -> &[Node] {
        &self.inner[sequence.start as usize..sequence.end as usize]
    }
}
