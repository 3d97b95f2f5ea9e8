//! The components that joining pairs of symbols makes: a union-find that refuses a conflict, and can undo.
//!
//! The example's nodes come first, and a symbol of the text gets one when it is first seen. Paths are never
//! compressed, so that a join changes two nodes. A constant is always the root of its component, and
//! otherwise the higher tree's root is, so a path has at most two more nodes than log₂ of their number.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::example::Example;
use crate::pattern::fallible::Grow;
use crate::pattern::{Result, Unify};

/// About the cycles that one join takes, with finding the node of its symbol.
pub(super) const JOIN_CYCLES: u64 = 10;

/// The kinds of node that a component may hold. Under one substitution all variables are of the first kind.
const VARIABLE: u8 = 1;
const VARIABLE_OF_TEXT: u8 = 2;
const CONSTANT: u8 = 4;

/// The graph remembers the text's symbols from window to window, until it has this many more than a window can.
const SPARE_NODES: usize = 4096;
const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// For a root: the kinds that its component holds, those that it must not be joined to, and its height.
    holds: u8,
    refuses: u8,
    height: u8,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    /// The nodes of the text's symbols: by index below 256, and by hash above.
    small: Vec<u32>,
    large: HashMap<u64, u32, RandomState>,
    /// For each join that changed something: the root that got a parent, and that parent as it was.
    log: Vec<(u32, Node)>,
}

impl Graph {
    /// Makes the graph ready for a window, and forgets the text's symbols if they have become many.
    #[inline]
    pub(super) fn prepare(&mut self, example: &Example) -> Result<()> {
        debug_assert!(self.log.is_empty(), "the last window has been undone");
        if self.nodes.is_empty() || self.nodes.len() > 3 * example.length() + SPARE_NODES {
            return self.reset(example);
        }
        Ok(())
    }

    /// Leaves only the example's nodes, none of them joined. If that fails, it leaves none.
    pub(super) fn reset(&mut self, example: &Example) -> Result<()> {
        self.nodes.clear();
        self.small.clear();
        self.large.clear();
        self.log.clear();
        self.small.try_resize(256, UNSEEN)?;
        self.nodes.try_reserve(example.symbols.len())?;
        self.log.try_reserve(self.nodes.capacity())?;
        for _ in &example.first_occurrences {
            self.add_variable(example)?;
        }
        example.constants().iter().try_for_each(|&it| self.add_constant(example, it).map(drop))
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a variable of the example's substitution.
    pub(super) fn add_variable(&mut self, example: &Example) -> Result<u32> {
        self.add(VARIABLE, if example.injective { VARIABLE } else { 0 })
    }

    fn add_constant(&mut self, example: &Example, symbol: u64) -> Result<u32> {
        let variables = if example.allows(symbol) { 0 } else { VARIABLE | VARIABLE_OF_TEXT };
        self.add(CONSTANT, CONSTANT | variables)
    }

    /// The log has room for every node, so that a join needs no memory.
    fn add(&mut self, holds: u8, refuses: u8) -> Result<u32> {
        let parent = self.nodes.len() as u32;
        self.log.try_reserve(self.nodes.len() + 1 - self.log.len())?;
        self.nodes.try_push(Node { parent, holds, refuses, height: 0 })?;
        Ok(parent)
    }

    /// The node of a symbol of the text.
    #[inline(always)]
    pub(super) fn node_of(&mut self, example: &Example, symbol: u64) -> Result<u32> {
        let known = match symbol {
            0..256 => self.small[symbol as usize],
            _ => self.large.get(&symbol).copied().unwrap_or(UNSEEN),
        };
        if known == UNSEEN { self.add_symbol(example, symbol) } else { Ok(known) }
    }

    #[inline(never)]
    fn add_symbol(&mut self, example: &Example, symbol: u64) -> Result<u32> {
        self.large.try_reserve(usize::from(symbol >= 256))?;
        let is_variable = example.parameters.contains(symbol);
        // A line end can be a variable in the example, and still a constant in the text.
        let is_same =
            |node: &u32| example.shares(*node) && example.is_variable(*node) == is_variable;
        let node = match example.by_symbol.get(&symbol).copied().filter(is_same) {
            Some(node) => node,
            None if !is_variable => self.add_constant(example, symbol)?,
            None if example.unify == Unify::One => self.add_variable(example)?,
            None => self.add(VARIABLE_OF_TEXT, u8::from(example.injective) * VARIABLE_OF_TEXT)?,
        };
        match symbol {
            0..256 => self.small[symbol as usize] = node,
            _ => drop(self.large.insert(symbol, node)),
        }
        Ok(node)
    }

    #[inline(always)]
    pub(super) fn root(&self, mut node: u32) -> u32 {
        while self.nodes[node as usize].parent != node {
            node = self.nodes[node as usize].parent;
        }
        node
    }

    /// Whether a node is a constant. Only then can its component hold one, if it is a root.
    #[inline]
    pub(super) fn is_constant(&self, node: u32) -> bool {
        self.nodes[node as usize].holds & CONSTANT != 0
    }

    /// Joins the components of two nodes, unless they conflict. Returns whether they are now one.
    #[inline(always)]
    pub(super) fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.root(one), self.root(other));
        one == other || self.join_roots(one, other)
    }

    #[inline]
    fn join_roots(&mut self, one: u32, other: u32) -> bool {
        let (a, b) = (self.nodes[one as usize], self.nodes[other as usize]);
        if a.holds & b.refuses | b.holds & a.refuses != 0 {
            return false;
        }
        let weight = |node: Node| (node.holds & CONSTANT, node.height);
        let (root, child) = if weight(a) >= weight(b) { (a, b) } else { (b, a) };
        debug_assert!(self.log.len() < self.log.capacity());
        self.log.push((child.parent, root));
        self.nodes[child.parent as usize].parent = root.parent;
        self.nodes[root.parent as usize] = Node {
            parent: root.parent,
            holds: a.holds | b.holds,
            refuses: a.refuses | b.refuses,
            height: root.height.max(child.height + 1),
        };
        true
    }

    /// The state of the joins, for [`undo`](Self::undo).
    pub(super) fn mark(&self) -> usize {
        self.log.len()
    }

    /// Takes back the joins since `mark`. A mark of 0 stands for all.
    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        for (child, root) in self.log.drain(mark..).rev() {
            self.nodes[child as usize].parent = child;
            self.nodes[root.parent as usize] = root;
        }
    }
}
