//! The pigeonhole principle: if a part with up to `k` mismatches is cut into `k + 1` pieces, one of them is exact.

use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Node, Result, Tree};

/// More pieces than this would be too short to rule out much.
const MAX_PIECES: usize = 8;
/// Repeats are written out for as long as there are fewer nodes than this.
const MAX_NODES: usize = 256;

/// The nodes of a part, each with the number of the piece that it belongs to. A node that has none asks too little.
pub(super) fn cut(tree: &Tree, nodes: &[Node], count: usize) -> Result<Vec<(Node, Option<usize>)>> {
    let mut all = Vec::new();
    flatten(tree, nodes, &mut all)?;
    let mut left = all.iter().filter(|(node, _)| asks(tree, *node)).count();
    if count <= left.min(MAX_PIECES) && all.len() <= MAX_NODES {
        let (mut piece, mut room) = (0, left / count);
        for (_, own) in all.iter_mut().filter(|(node, _)| asks(tree, *node)) {
            if room == 0 {
                piece += 1;
                room = left / (count - piece);
            }
            (*own, room, left) = (Some(piece), room - 1, left - 1);
        }
    }
    Ok(all)
}

fn flatten(tree: &Tree, nodes: &[Node], all: &mut Vec<(Node, Option<usize>)>) -> Result<()> {
    for &node in nodes {
        let copies = match node {
            _ if node.is_deep() => None,
            Node::Repeat { count, .. } => count.is_exact().then_some(count.least as usize),
            Node::Capture { .. } | Node::Atomic(_) | Node::Budget { .. } => Some(1),
            Node::Cell { .. } | Node::Other { .. } | Node::Copy { .. } | Node::Image { .. } => None,
            Node::Reversed { .. } | Node::Assert(_) | Node::Choice(_) | Node::Branch(_) => None,
            Node::Condition { .. } | Node::Look { .. } | Node::Bind { .. } => None,
            Node::Call(_) | Node::Verb(_) => None,
        };
        match copies.filter(|&copies| {
            asks(tree, node) && all.len() + copies * tree.inside(node).len() < MAX_NODES
        }) {
            Some(copies) => (0..copies).try_for_each(|_| flatten(tree, tree.inside(node), all))?,
            None => all.try_push((node, None))?,
        }
    }
    Ok(())
}

/// Whether a node must cover a constant, or a member of a set with at most 32 bytes in it.
fn asks(tree: &Tree, node: Node) -> bool {
    let inside = || tree.inside(node).iter();
    match node {
        _ if node.is_deep() => false,
        Node::Cell { cell: Cell::Set(class), .. } => {
            tree.classes.get(class).byte_table().iter().map(|word| word.count_ones()).sum::<u32>()
                <= 32
        }
        Node::Cell { cell, .. } => cell.constant().is_some(),
        Node::Repeat { count, .. } if count.least == 0 => false,
        Node::Choice(_) | Node::Condition { .. } => inside().all(|&it| asks(tree, it)),
        Node::Repeat { .. }
        | Node::Branch(_)
        | Node::Atomic(_)
        | Node::Capture { .. }
        | Node::Budget { .. } => inside().any(|&it| asks(tree, it)),
        Node::Other { .. } | Node::Copy { .. } | Node::Image { .. } | Node::Reversed { .. } => {
            false
        }
        Node::Assert(_) | Node::Look { .. } | Node::Bind { .. } => false,
        Node::Call(_) | Node::Verb(_) => false,
    }
}
