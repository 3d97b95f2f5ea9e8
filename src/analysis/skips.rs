//! Cuts a tree short at `(*SKIP)`, for the filters.
//!
//! An attempt that gets as far as that verb rules out later starts even if it fails. So a filter must pass every
//! start from which the verb can be reached, as if the pattern ended there.

use crate::pattern::fallible::Grow;
use crate::pattern::{Node, Result, Tree, Verb};

/// Afterwards the tree matches wherever it did, and wherever it could reach the verb.
pub(crate) fn cut_at_skips(tree: &mut Tree) -> Result<()> {
    let (root, mut cut) = (std::mem::take(&mut tree.root), Vec::new());
    add_until_skip(tree, &root, &mut cut)?;
    (tree.lengths, tree.root) = (tree.lengths_of(&cut), cut);
    Ok(())
}

fn add_until_skip(tree: &mut Tree, nodes: &[Node], out: &mut Vec<Node>) -> Result<()> {
    let has_skip = |node: &Node| tree.has(&[*node], &|it| it == Node::Verb(Verb::Skip));
    let Some(first) = nodes.iter().position(has_skip) else { return out.try_extend(nodes) };
    out.try_extend(&nodes[..first])?;
    let (node, mut inside) = (nodes[first], Vec::new());
    inside.try_extend(tree.inside(node))?;
    if node.is_deep() || matches!(node, Node::Repeat { count, .. } if count.least == 0) {
        return Ok(());
    } else if !matches!(node, Node::Choice(_) | Node::Condition { .. }) {
        return add_until_skip(tree, &inside, out);
    }
    for branch in &mut inside {
        let mut own = Vec::new();
        add_until_skip(tree, &[*branch], &mut own)?;
        if own != [*branch] {
            *branch = Node::Branch(tree.store(&own)?);
        }
    }
    out.try_push(Node::Choice(tree.store(&inside)?))
}
