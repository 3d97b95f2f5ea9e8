//! Budgets of mismatches: `{s<=2}` after a part, which the text and the hex syntax write alike, and the option.

use super::builder::{Builder, Mark};
use super::cursor::Cursor;
use super::key::Key;
use crate::pattern::{Cell, Error, MAX_ELEMENTS, Node, Result, Tree, WarningKind};

/// Whether a budget comes next, or what other libraries would take for one.
pub(super) fn is_next(cursor: &Cursor) -> bool {
    matches!(cursor.rest(), [b'{', b's' | b'e' | b'i' | b'd', b'<', ..])
}

/// Reads the budget that comes next.
pub(super) fn read(cursor: &mut Cursor) -> Result<usize> {
    let start = cursor.offset;
    let most = cursor.eat("{s<=").then(|| cursor.count()).flatten();
    most.filter(|_| cursor.eat("}")).ok_or_else(|| {
        Error::syntax(
            start,
            "a budget is a greatest number of mismatches, and allows no insertions or deletions",
        )
        .with_hint("write it as in (ACGT){s<=1}")
    })
}

pub(super) fn without_part(offset: usize) -> Error {
    Error::syntax(offset, "this budget follows no part")
        .with_hint("put the part in parentheses, as in (ACGT){s<=1}")
}

impl<K: Key> Builder<'_, K> {
    /// Gives everything since `from` a budget, which stands at `offset` in the source.
    pub(super) fn budget(&mut self, from: &Mark, most: usize, offset: usize) -> Result<()> {
        // No longer pattern can be written out, and a longer match would need too many ways to be remembered.
        let most = most.min(MAX_ELEMENTS);
        // A variable asks nothing of its first occurrence, and a key nothing of the first symbols under it.
        let is_free = |&variable: &u32| {
            self.tree.definition(variable).is_none()
                && self.options.domain.is_none()
                && self.tree.restrictions.len() == from.restrictions
        };
        let free = (from.variables as u32..self.variable_count() as u32).filter(is_free).count()
            + self.options.key.map_or(0, |key| *key.lengths().end());
        if most > 0 && tests(&self.tree, self.since(from)) <= most + free {
            self.tree.warnings.add(
                WarningKind::LargeBudget,
                offset,
                format_args!(
                    "a budget of {most} can excuse all that is tested, so nearly any text matches"
                ),
                "allow fewer mismatches, or give a longer pattern",
            );
        }
        self.tree.has_budget = true;
        self.wrap(from, |body| Node::Budget { body, most: most as u32 }).map(drop)
    }
}

/// The symbols that the least demanding way through `nodes` tests. It is huge if a lower budget lies within.
fn tests(tree: &Tree, nodes: &[Node]) -> usize {
    let of = |&node: &Node| match node {
        Node::Cell { cell: Cell::Any, .. } | Node::Assert(_) | Node::Verb(_) => 0,
        Node::Cell { .. } | Node::Other { .. } | Node::Image { .. } => 1,
        Node::Copy { .. } | Node::Reversed { .. } => tree.lengths_of(&[node]).least,
        Node::Look { .. } | Node::Call(_) => usize::MAX,
        Node::Repeat { body, count } => {
            tests(tree, tree.nodes(body)).saturating_mul(count.least as usize)
        }
        Node::Choice(branches) | Node::Condition { branches, .. } => {
            tree.nodes(branches).chunks(1).map(|branch| tests(tree, branch)).min().unwrap_or(0)
        }
        Node::Budget { body, most } => Some(tests(tree, tree.nodes(body)))
            .filter(|&own| own <= most as usize)
            .unwrap_or(usize::MAX),
        Node::Branch(_) | Node::Atomic(_) | Node::Capture { .. } | Node::Bind { .. } => {
            tests(tree, tree.inside(node))
        }
    };
    nodes.iter().map(of).fold(0, usize::saturating_add)
}

/// Refuses a budget among the nodes of a lookaround.
pub(super) fn check_lookaround(tree: &Tree, nodes: &[Node], offset: usize) -> Result<()> {
    if tree.has_budget && tree.has(nodes, &|node| matches!(node, Node::Budget { .. })) {
        return Err(Error::syntax(
            offset,
            "this lookaround holds a budget, but a lookaround is always exact",
        )
        .with_hint("make the part a part of the match, or leave its budget out"));
    }
    Ok(())
}
