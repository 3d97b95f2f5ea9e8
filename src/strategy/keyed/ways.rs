//! Writes a pattern out as rows of constants, sets and wildcards: one for each way through its alternatives and its
//! repeats, in the order in which they are tried.

use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cases, Cell, ClassTable, Count, Error, Node, Result, Syntax, Tree};

const MAX_WAYS: usize = 1024;
/// The most cells in all ways together.
const MAX_CELLS: usize = 1 << 20;

pub(super) type Way = Vec<Cell>;

pub(super) struct Writer<'a> {
    pub(super) tree: &'a Tree,
    /// The tree's, and those of the cases of its letters.
    pub(super) classes: ClassTable,
    pub(super) cases: Cases,
    pub(super) syntax: Syntax,
}

impl Writer<'_> {
    pub(super) fn sequence(&mut self, nodes: &[Node]) -> Result<Vec<Way>> {
        let mut ways = collected([Way::new()])?;
        for &node in nodes {
            ways = then(ways, &self.node(node)?)?;
        }
        Ok(ways)
    }

    fn node(&mut self, node: Node) -> Result<Vec<Way>> {
        let body = self.tree.inside(node);
        let cell = match node {
            _ if node.is_deep() => return Err(too_many()),
            Node::Cell { cell: cell @ Cell::Constant(symbol), folds: true } => {
                self.classes.cases_of(symbol, self.cases)?.map_or(cell, Cell::Set)
            }
            Node::Cell { cell, .. } if !matches!(cell, Cell::Variable(_)) => cell,
            Node::Branch(_) | Node::Capture { .. } => return self.sequence(body),
            Node::Choice(_) => {
                return body
                    .iter()
                    .try_fold(Vec::new(), |all, &branch| or(all, self.node(branch)?));
            }
            Node::Repeat { count, .. } if count.most().is_some() => {
                return self.repeat(body, count);
            }
            _ => {
                let cause = "under a key, a pattern has only constants and wildcards, or sets, alternatives and \
                             bounded repeats of those";
                return Err(Error::argument(cause).with_hint(match self.syntax {
                    Syntax::Regex => "leave out the rest",
                    _ => "leave out the rest, or write the key as a variable, as in {k^0x4d}[0-9]+{k^0x5a}",
                }));
            }
        };
        collected([collected([cell])?])
    }

    fn repeat(&mut self, body: &[Node], count: Count) -> Result<Vec<Way>> {
        let (once, nothing) = (self.sequence(body)?, || collected([Way::new()]));
        let mut optional = nothing()?;
        for _ in count.least..count.most {
            let more = then(then(nothing()?, &once)?, &optional)?;
            optional = if count.lazy { or(nothing()?, more)? } else { or(more, nothing()?)? };
        }
        then((0..count.least).try_fold(nothing()?, |ways, _| then(ways, &once))?, &optional)
    }
}

fn or(mut ways: Vec<Way>, others: Vec<Way>) -> Result<Vec<Way>> {
    others.into_iter().try_for_each(|way| ways.try_push(way))?;
    check(ways.len(), cells(&ways)).map(|()| ways)
}

/// Each of `ways` followed by each of the `next`.
fn then(mut ways: Vec<Way>, next: &[Way]) -> Result<Vec<Way>> {
    check(ways.len() * next.len(), cells(&ways) * next.len() + cells(next) * ways.len())?;
    if let [only] = next {
        return ways.iter_mut().try_for_each(|way| way.try_extend(only)).map(|()| ways);
    }
    let mut all = Vec::new();
    for (first, second) in ways.iter().flat_map(|way| next.iter().map(move |it| (way, it))) {
        all.try_push(collected(first.iter().chain(second).copied())?)?;
    }
    Ok(all)
}

fn cells(ways: &[Way]) -> usize {
    ways.iter().map(Vec::len).sum()
}

fn check(ways: usize, cells: usize) -> Result<()> {
    if ways > MAX_WAYS || cells > MAX_CELLS { Err(too_many()) } else { Ok(()) }
}

fn too_many() -> Error {
    Error::limit(format!(
        "under a key, a pattern has at most {MAX_WAYS} ways through its alternatives and repeats, \
         and {MAX_CELLS} elements in all of them"
    ))
    .with_hint("search for a shorter part of it, or for the alternatives as a set of patterns")
}
