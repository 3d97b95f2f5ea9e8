//! The components that joining pairs of symbols makes: a union-find that refuses a conflict, and can undo.
//!
//! The example's nodes come first, and a symbol of the text gets one when it is first seen. Paths are never
//! compressed, so that a join changes two nodes. A constant is always the root of its component, and
//! otherwise the higher tree's root is, so a path has at most two more nodes than log₂ of their number.

use super::example::Example;
use super::symbols::SymbolTable;
use crate::pattern::fallible::Grow;
use crate::pattern::{Result, Unify};

/// About the cycles that one join takes, with finding the node of its symbol.
pub(super) const JOIN_CYCLES: u64 = 10;

/// The kinds of node that a component may hold. Under one substitution all variables are of the first kind.
const VARIABLE: u32 = 1;
const VARIABLE_OF_TEXT: u32 = 2;
const CONSTANT: u32 = 4;
/// A root's state has the kinds that its component holds in its lowest byte, and those that it must not be joined
/// to in the next. Its rank lies above them. That is the tree's height, or the greatest rank for a constant.
const REFUSES: u32 = 8;
const RANK: u32 = 16;
const KINDS: u32 = (1 << RANK) - 1;
const CONSTANT_RANK: u32 = 0xff << RANK;

/// The graph remembers the text's symbols from window to window, until it has this many more than a window can.
const SPARE_NODES: usize = 1024;

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    state: u32,
}

/// A join that changed something: the root that got a parent, and that parent with the state that it had.
#[derive(Clone, Copy, Default)]
struct Change {
    child: u32,
    root: u32,
    state: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    of_text: SymbolTable,
    /// It has a place for each node, so that a join needs no memory. The first `changes` are in use.
    log: Vec<Change>,
    changes: usize,
}

impl Graph {
    /// Makes the graph ready for a window, and forgets the text's symbols if they have become many.
    #[inline]
    pub(super) fn prepare(&mut self, example: &Example) -> Result<()> {
        debug_assert_eq!(self.changes, 0, "the last window has been undone");
        if self.nodes.is_empty() || self.nodes.len() > 3 * example.length() + SPARE_NODES {
            return self.reset(example);
        }
        Ok(())
    }

    /// Leaves only the example's nodes, none of them joined. If that fails, it leaves none.
    pub(super) fn reset(&mut self, example: &Example) -> Result<()> {
        self.nodes.clear();
        self.changes = 0;
        self.add_example(example).inspect_err(|_| self.nodes.clear())
    }

    fn add_example(&mut self, example: &Example) -> Result<()> {
        self.of_text.clear()?;
        for (node, &symbol) in (0..).zip(&example.symbols) {
            let is_variable = example.is_variable(node);
            if is_variable {
                self.add_variable(example)
            } else {
                self.add_constant(example, symbol)
            }?;
            // A line end can be a variable in the example, and still a constant in the text.
            if example.shares(node) && example.parameters.contains(symbol) == is_variable {
                self.of_text.insert(symbol, node)?;
            }
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds a variable of the example's substitution.
    pub(super) fn add_variable(&mut self, example: &Example) -> Result<u32> {
        self.add_variable_of(example, VARIABLE)
    }

    fn add_variable_of(&mut self, example: &Example, kind: u32) -> Result<u32> {
        self.add(kind | if example.injective { kind << REFUSES } else { 0 })
    }

    fn add_constant(&mut self, example: &Example, symbol: u64) -> Result<u32> {
        let variables = if example.allows(symbol) { 0 } else { VARIABLE | VARIABLE_OF_TEXT };
        self.add(CONSTANT | (CONSTANT | variables) << REFUSES | CONSTANT_RANK)
    }

    fn add(&mut self, state: u32) -> Result<u32> {
        let parent = self.nodes.len() as u32;
        if self.log.len() == self.nodes.len() {
            self.log.try_push(Change::default())?;
        }
        self.nodes.try_push(Node { parent, state })?;
        Ok(parent)
    }

    /// The node of a symbol of the text.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn node_of(&mut self, example: &Example, symbol: u64) -> Result<u32> {
        self.of_text.get(symbol).map_or_else(|| self.add_symbol(example, symbol), Ok)
    }

    #[inline(never)]
    fn add_symbol(&mut self, example: &Example, symbol: u64) -> Result<u32> {
        let node = match example.unify {
            _ if !example.parameters.contains(symbol) => self.add_constant(example, symbol)?,
            Unify::One => self.add_variable(example)?,
            Unify::Two => self.add_variable_of(example, VARIABLE_OF_TEXT)?,
        };
        self.of_text.insert(symbol, node).map(|()| node)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn root(&self, mut node: u32) -> u32 {
        while self.nodes[node as usize].parent != node {
            node = self.nodes[node as usize].parent;
        }
        node
    }

    /// Whether a node is a constant. Only then can its component hold one, if it is a root.
    #[inline]
    pub(super) fn is_constant(&self, node: u32) -> bool {
        self.nodes[node as usize].state & CONSTANT != 0
    }

    /// Joins the components of two nodes, unless they conflict. Returns whether they are now one.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.root(one), self.root(other));
        one == other || self.join_roots(one, other)
    }

    #[cfg_attr(optimised, inline(always))]
    fn join_roots(&mut self, one: u32, other: u32) -> bool {
        let (a, b) = (self.nodes[one as usize].state, self.nodes[other as usize].state);
        if (a & b >> REFUSES | b & a >> REFUSES) as u8 != 0 {
            return false;
        }
        let (root, child, state) = if a >= b { (one, other, a) } else { (other, one, b) };
        let taller = u32::from(a >> RANK == b >> RANK) << RANK;
        (self.log[self.changes], self.changes) = (Change { child, root, state }, self.changes + 1);
        self.nodes[child as usize].parent = root;
        self.nodes[root as usize].state = (state | (a | b) & KINDS) + taller;
        true
    }

    /// The state of the joins, for [`undo`](Self::undo).
    pub(super) fn mark(&self) -> usize {
        self.changes
    }

    /// Takes back the joins since `mark`. A mark of 0 stands for all.
    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        for &Change { child, root, state } in self.log[mark..self.changes].iter().rev() {
            self.nodes[child as usize].parent = child;
            self.nodes[root as usize].state = state;
        }
        self.changes = mark;
    }
}
