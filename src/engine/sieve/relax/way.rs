//! Follows the nodes that all matches pass exactly once, to plan the check of the first copy.

use super::{MAX_NODES, Relaxer};
use crate::engine::sieve::plan::{CopyCheck, MAX_RUNS, Move, Point, Run};
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Node, Result};

/// The most symbols of fixed length in a row on the way to a copy.
const MAX_OFFSET: usize = 64;

impl Relaxer<'_> {
    /// Adds `nodes`, which all matches pass exactly once. Returns false if it has left the rest out.
    pub(super) fn main_line(&mut self, nodes: &[Node]) -> Result<bool> {
        for &node in nodes {
            let open = self.way.here;
            if let Node::Capture { .. } | Node::Bind { .. } | Node::Atomic(_) = node
                && !matches!(node, Node::Bind { .. } if !self.is_first_binding(node))
            {
                if !self.main_line(self.tree.inside(node))? {
                    return Ok(false);
                }
                if let Node::Capture { variable, .. } | Node::Bind { variable, .. } = node {
                    self.way.spans.try_push((variable, open, self.way.here))?;
                }
                continue;
            }
            let run = if self.way.has_ended { None } else { self.follow(node)? };
            if !self.sequence(&[node])? {
                return Ok(false);
            }
            run.map_or(Ok(()), |run| self.moves.try_push(Move::Save(run)))?;
        }
        Ok(true)
    }

    /// Whether a string variable is sure to be unbound at `node`, which is on the main line.
    fn is_first_binding(&self, node: Node) -> bool {
        let has_it = |other: &Node| matches!((*other, node), (Node::Bind { variable: a, .. }, Node::Bind { variable: b, .. }) if a == b);
        self.tree
            .root
            .iter()
            .chain(&self.tree.inner)
            .take(MAX_NODES + 1)
            .filter(|other| has_it(other))
            .count()
            == 1
            && self.tree.root.len() + self.tree.inner.len() <= MAX_NODES
    }

    /// Follows the way to the first copy past `node`. If that is a run, it returns the run's number.
    fn follow(&mut self, node: Node) -> Result<Option<usize>> {
        let (first, here) = match node {
            Node::Repeat { body, count } if count.least > 0 => {
                (self.tree.nodes(body)[0], self.way.here)
            }
            _ => (node, self.way.here),
        };
        if let Node::Copy { variable, folds }
        | Node::Cell { cell: Cell::Variable(variable), folds } = first
        {
            match self.way.spans.iter().find(|span| span.0 == variable) {
                Some(&(_, open, close)) if open.runs < here.runs && folds == self.rules.folds => {
                    let runs = std::mem::take(&mut self.way.runs);
                    let lengths = self.tree.lengths_of(&[first]);
                    let is_near = runs.last().is_some_and(|run| {
                        let has = |byte: u8| {
                            run.class.is_none_or(|class| self.classes[class].contains(byte.into()))
                        };
                        run.most < 32 || !(has(b' ') && has(b'e'))
                    });
                    self.way.check = Some(CopyCheck {
                        is_near,
                        runs,
                        variable,
                        open,
                        close,
                        gap: here.offset,
                        lengths,
                    });
                    self.way.has_ended = true;
                    return Ok(None);
                }
                None if first == node
                    && matches!(node, Node::Cell { .. })
                    && folds == self.rules.folds =>
                {
                    self.way.spans.try_push((
                        variable,
                        here,
                        Point { offset: here.offset + 1, ..here },
                    ))?;
                }
                _ => {}
            }
        }
        match (self.tree.lengths_of(&[node]).fixed(), node) {
            (Some(length), _) if length <= MAX_OFFSET - here.offset => {
                self.way.here.offset += length
            }
            (None, Node::Repeat { body, count })
                if here.runs < MAX_RUNS
                    && self.tree.lengths_of(self.tree.nodes(body)).fixed() == Some(1) =>
            {
                let (class, least, most) = (
                    self.alphabet(self.tree.nodes(body))?,
                    count.least as usize,
                    count.most as usize,
                );
                self.way.runs.try_push(Run { before: here.offset, class, least, most })?;
                self.way.here = Point { runs: here.runs + 1, offset: 0 };
                return Ok(Some(here.runs));
            }
            _ => self.way.has_ended = true,
        }
        Ok(None)
    }
}
