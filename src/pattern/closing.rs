//! The order in which a match binds the variables of a pattern, worked out from its tree.
//!
//! The engines do not note that order, since few callers ask. Outside a repeat it is the order in which
//! the variables close in the source. Inside one, it is told from where they end in the text.

use std::sync::Arc;

use super::fallible::filled;
use super::{Cell, Node, Result, Tree};

/// It has no places if all variables stand for one symbol, and so close in the order of their numbers.
#[derive(Clone)]
pub(crate) struct Closing(Option<Arc<Vec<Option<Place>>>>);

#[derive(Clone, Copy)]
struct Place {
    /// How many variables close before this one in the source.
    rank: u32,
    /// The rank of the first variable in the outermost repeat around it, if it is in one.
    repeat: Option<u32>,
}

impl Closing {
    pub(crate) fn of(tree: &Tree) -> Result<Self> {
        if tree.definitions.is_empty() {
            return Ok(Self(None));
        }
        let mut walk = Walk { tree, places: filled(None, tree.names.len())?, closed: 0 };
        walk.visit(&tree.root, None);
        Ok(Self(Some(Arc::new(walk.places))))
    }

    /// A value that is the greater, the later a variable that ends at `end` in the text was bound.
    pub(crate) fn time(&self, variable: usize, end: u64) -> (u32, u64, u32) {
        match self.0.as_ref().and_then(|places| *places.get(variable)?) {
            Some(Place { rank, repeat }) => (repeat.unwrap_or(rank), end, rank),
            None => (0, end, variable as u32),
        }
    }
}

struct Walk<'a> {
    tree: &'a Tree,
    places: Vec<Option<Place>>,
    closed: u32,
}

impl Walk<'_> {
    fn visit(&mut self, nodes: &[Node], repeat: Option<u32>) {
        for &node in nodes {
            let loops = matches!(node, Node::Repeat { count, .. } if count.most > 1);
            self.visit(self.tree.inside(node), repeat.or(loops.then_some(self.closed)));
            if let Node::Cell { cell: Cell::Variable(variable), .. }
            | Node::Image { variable, .. }
            | Node::Capture { variable, .. }
            | Node::Bind { variable, .. } = node
                && let place @ None = &mut self.places[variable as usize]
            {
                *place = Some(Place { rank: self.closed, repeat });
                self.closed += 1;
            }
        }
    }
}
