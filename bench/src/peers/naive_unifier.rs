//! The plain way to unify an example with each window: one union-find, which stops at the first conflict.
//!
//! No other tool does this job, so the benchmark has its own peer. Symbols are small ids that index its tables,
//! and a stamp on each node spares it any clearing between windows.

use crate::pattern::{Mode, Unify, Unifying};

const CONSTANT: u8 = 1;
const OF_EXAMPLE: u8 = 2;
const OF_TEXT: u8 = 4;

#[derive(Clone, Copy)]
struct Node {
    /// The window in which `parent` and `holds` were last set.
    stamp: u32,
    parent: u32,
    holds: u8,
    kind: u8,
}

pub struct NaiveUnifier {
    example: Vec<u32>,
    /// One for each id, and then one for each id as a variable of the example's own substitution.
    nodes: Vec<Node>,
    /// The kinds of which a component may hold only one.
    limited: u8,
    stamp: u32,
}

impl NaiveUnifier {
    /// All ids of the example and the text are below `ids`.
    pub fn new(query: &Unifying, mode: Mode, ids: u32) -> Self {
        let kind = |id: u32| match query.is_parameter(id) {
            _ if id >= ids => OF_EXAMPLE,
            true => OF_TEXT,
            false => CONSTANT,
        };
        let nodes = (0..2 * ids).map(|id| Node { stamp: 0, parent: id, holds: 0, kind: kind(id) });
        let is_own = |id: u32| query.unify == Unify::Two && query.is_parameter(id);
        Self {
            example: query
                .example
                .iter()
                .map(|&id| if is_own(id) { ids + id } else { id })
                .collect(),
            nodes: nodes.collect(),
            limited: if mode == Mode::Function { CONSTANT } else { u8::MAX },
            stamp: 0,
        }
    }

    pub fn count(&mut self, text: &[u32]) -> u64 {
        text.windows(self.example.len()).filter(|window| self.unifies(window)).count() as u64
    }

    fn unifies(&mut self, window: &[u32]) -> bool {
        self.stamp += 1;
        for (position, &id) in window.iter().enumerate() {
            let (one, other) = (self.root(self.example[position]), self.root(id));
            if one != other {
                let holds = self.nodes[one].holds;
                if holds & self.nodes[other].holds & self.limited != 0 {
                    return false;
                }
                self.nodes[other].holds |= holds;
                self.nodes[one].parent = other as u32;
            }
        }
        true
    }

    #[inline(always)]
    fn root(&mut self, id: u32) -> usize {
        let (node, mut at) = (&mut self.nodes[id as usize], id as usize);
        if node.stamp != self.stamp {
            (node.stamp, node.parent, node.holds) = (self.stamp, id, node.kind);
            return at;
        }
        while self.nodes[at].parent as usize != at {
            let grandparent = self.nodes[self.nodes[at].parent as usize].parent;
            (self.nodes[at].parent, at) = (grandparent, grandparent as usize);
        }
        at
    }
}
