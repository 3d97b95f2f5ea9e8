//! The shifting condition table, a shift at a time and as a list of changes.
//!
//! The paper stores the conditions of every prefix and shift. Those of one shift only grow with
//! the prefix, by a few changes for each variable, so we list the changes. Two observations let
//! the walk along a graph skip edges that cannot change it:
//!
//! - within a prefix of period `q`, the edges repeat after the first `q`;
//! - once all of a prefix's nodes are connected, nothing happens until a new one appears.

use super::graph::{Edge, ShiftingGraph};
use super::shape::{Shape, prefix_periods};
use crate::pattern::Result;
use crate::pattern::fallible::{collected, filled};

pub(super) struct Conditions<'a> {
    shape: &'a Shape,
    graph: ShiftingGraph,
    /// The least period of each prefix.
    periods: Vec<u32>,
    /// For each prefix, the longest one with the same period.
    period_ends: Vec<u32>,
    /// Where each node first appears, rising. Empty in injective mode, which connects few nodes.
    appearances: Vec<u32>,
}

/// Whether an edge may rule its shift out.
pub(super) fn restricts(edge: Edge, shape: &Shape, injective: bool) -> bool {
    match edge {
        Edge::Implied => false,
        Edge::Binds(source) => injective && shape.variable(source).is_none(),
        Edge::Merges(..) | Edge::Invalid => true,
    }
}

impl<'a> Conditions<'a> {
    /// The memory that it takes for a shape of `length` elements and `nodes` nodes.
    pub(super) fn bytes(length: usize, nodes: usize, injective: bool) -> u64 {
        8 * (length as u64 + 1) + 4 * (nodes as u64 + 1) + ShiftingGraph::bytes(nodes, injective)
    }

    pub(super) fn new(shape: &'a Shape, injective: bool) -> Result<Self> {
        let length = shape.len();
        let mut periods = filled(0, length + 1)?;
        prefix_periods(|one, other| shape.nodes[one] == shape.nodes[other], &mut periods);
        let mut period_ends = collected(0..length as u32 + 1)?;
        for prefix in (0..length).rev().filter(|&prefix| periods[prefix] == periods[prefix + 1]) {
            period_ends[prefix] = period_ends[prefix + 1];
        }
        let mut appearances = Vec::new();
        if !injective {
            appearances = filled(length as u32, shape.node_count() + 1)?;
            for (position, &node) in shape.nodes.iter().enumerate().rev() {
                appearances[node as usize] = position as u32;
            }
            appearances.sort_unstable();
        }
        let graph = ShiftingGraph::new(shape, injective)?;
        Ok(Self { shape, graph, periods, period_ends, appearances })
    }

    /// The edges of a shift's graph, each with the shortest prefix that has it, up to the first
    /// invalid one. Those that are left out add no condition.
    pub(super) fn of_shift(&mut self, shift: usize) -> impl Iterator<Item = (usize, Edge)> {
        self.graph.restart(shift);
        let (mut above, mut merges) = (shift, 0);
        std::iter::from_fn(move || {
            if above >= self.shape.len() {
                return None;
            }
            let edge = self.graph.add_edge(self.shape, above - shift);
            let prefix = above + 1;
            merges += usize::from(matches!(edge, Edge::Merges(..)));
            let repeats = prefix - shift >= self.periods[prefix] as usize;
            above = if repeats { self.period_ends[prefix] as usize } else { prefix };
            above = above.max(self.appearances.get(merges + 1).map_or(0, |&at| at as usize));
            if edge == Edge::Invalid {
                above = usize::MAX;
            }
            Some((prefix, edge))
        })
    }
}
