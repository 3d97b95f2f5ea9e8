//! Shifting graphs: what must hold of a matched prefix for the pattern to slide along it.
//!
//! Lay a copy of the pattern `shift` places to the right of the original, and join the elements
//! that stand above each other. Joined elements cover the same symbol, so the graph's components
//! say which values must be equal. For `AABaaCb`, matched, and a shift of 1:
//!
//! ```text
//! A  A  B  a  a  C  b
//!    A' A' B' a  a  C'       components: {A, B, A'}  {a, C, B'}  {b, C'}
//! ```
//!
//! The copy fits if `A = B` and `C = a`. The paper's `G(k, j)` is the graph of the shift `k - j`
//! with its first `j` edges. One more edge leads to `G(k + 1, j + 1)`, so one union-find serves all
//! prefixes, and only the edges that merge components have anything to say.
//!
//! Of the paper's shifting condition table, `A` is [`ShiftingGraph::representative`] and `A'` is
//! [`ShiftingGraph::source`]. The copy's variables need no nodes: each is replaced by its source.

use super::shape::{Node, Shape};
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, filled};

/// What an edge adds to a shifting graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// Nothing: its ends were connected already.
    Implied,
    /// A variable of the copy appears, and takes its value from this node.
    Binds(Node),
    /// Two components merge, so their representatives must have one value. The lesser comes first.
    Merges(Node, Node),
    /// The shift is impossible, for this prefix and all longer ones.
    Invalid,
}

/// What a component holds, kept at its representative.
#[derive(Clone, Copy, Default)]
struct Contents {
    /// A variable of the original, besides the representative.
    variable: bool,
    /// A variable of the copy.
    copy: bool,
}

/// The graph of one shift, growing an edge at a time.
pub(crate) struct ShiftingGraph {
    injective: bool,
    shift: usize,
    parents: Vec<Node>,
    /// What each component holds. It is empty unless the mode is injective.
    contents: Vec<Contents>,
    /// The nodes that `restart` must put back, so that a graph costs no more than its edges.
    changed: Vec<Node>,
}

impl ShiftingGraph {
    /// What a graph takes for a shape of `nodes` nodes.
    pub(crate) fn bytes(nodes: usize, injective: bool) -> u64 {
        nodes as u64 * if injective { 14 } else { 8 }
    }

    /// An injective graph is invalid wherever the paper's is injectively invalid.
    pub(crate) fn new(shape: &Shape, injective: bool) -> Result<Self> {
        let count = shape.node_count();
        let mut parents = Vec::new();
        parents.try_resize(count, 0)?;
        parents.iter_mut().zip(0..).for_each(|(parent, node)| *parent = node);
        let mut changed = Vec::new();
        changed.try_reserve_exact(if injective { 2 * count } else { count })?;
        let contents = filled(Contents::default(), if injective { count } else { 0 })?;
        Ok(Self { injective, shift: 0, parents, contents, changed })
    }

    /// Removes all edges, and moves the copy to `shift`.
    pub(crate) fn restart(&mut self, shift: usize) {
        self.shift = shift;
        for node in self.changed.drain(..) {
            self.parents[node as usize] = node;
            if self.injective {
                self.contents[node as usize] = Contents::default();
            }
        }
    }

    /// The constant of a node's component, or else its first variable.
    #[inline]
    pub(crate) fn representative(&mut self, mut node: Node) -> Node {
        while self.parents[node as usize] != node {
            let grandparent = self.parents[self.parents[node as usize] as usize];
            self.parents[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }

    /// The node of the original from which the copy's element `position` takes its value.
    #[inline]
    pub(crate) fn source(&self, shape: &Shape, position: usize) -> Node {
        shape.nodes[shape.first_occurrence(position).map_or(position, |first| self.shift + first)]
    }

    /// Joins the copy's element `position` to the element above it. Edges come in rising order.
    #[inline]
    pub(crate) fn add_edge(&mut self, shape: &Shape, position: usize) -> Edge {
        let above = shape.nodes[self.shift + position];
        if shape.first_occurrence(position) == Some(position) {
            return self.bind(above);
        }
        let source = self.source(shape, position);
        let (one, other) = (self.representative(above), self.representative(source));
        if one == other { Edge::Implied } else { self.merge(shape, one.min(other), one.max(other)) }
    }

    fn bind(&mut self, source: Node) -> Edge {
        if self.injective {
            let root = self.representative(source);
            if std::mem::replace(&mut self.contents[root as usize].copy, true) {
                return Edge::Invalid;
            }
            self.changed.push(root);
        }
        Edge::Binds(source)
    }

    fn merge(&mut self, shape: &Shape, kept: Node, absorbed: Node) -> Edge {
        debug_assert!(kept < absorbed, "the least node represents a component");
        if shape.variable(absorbed).is_none() {
            return Edge::Invalid;
        }
        if self.injective {
            let (one, other) = (self.contents[kept as usize], self.contents[absorbed as usize]);
            if shape.variable(kept).is_some() || one.variable || (one.copy && other.copy) {
                return Edge::Invalid;
            }
            self.contents[kept as usize] =
                Contents { variable: true, copy: one.copy || other.copy };
            self.changed.push(kept);
        }
        self.parents[absorbed as usize] = kept;
        self.changed.push(absorbed);
        Edge::Merges(kept, absorbed)
    }
}
