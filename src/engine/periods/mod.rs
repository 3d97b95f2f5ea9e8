//! Rules out the starts at which no string of many possible lengths is followed by its copies, as in
//! `{p:.{1,1024}?}{p}{3,}`.
//!
//! A string of length `d` and `k` copies of it are `k·d` positions in a row whose symbol equals the one `d`
//! further on. To test each `d` at each position would take a thousand passes over the text. But so long a
//! row cannot lie between two *probes* that are fewer than `k·d` positions apart. So the lengths from `D`
//! to `2D` are tried together at about one position in `k·D`, and only a hit is followed up. Each such
//! *band* of lengths costs the same, and a thousand lengths are seven bands.

mod scan;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::RangeInclusive;

use crate::pattern::{Node, Rules, Tree};

/// Outlines serve better for fewer lengths than this, if the longest string and a copy fit into one.
const MIN_LENGTHS: usize = 16;
const MAX_OUTLINED: usize = 30;
/// Further copies are left to the matcher, so that a start looks at no more symbols than this.
const MAX_REACH: usize = 1 << 18;

/// How every match of a pattern begins: with a string of one of these lengths, and so many copies of it.
#[derive(Debug)]
pub(crate) struct Periods {
    lengths: RangeInclusive<usize>,
    copies: usize,
}

impl Periods {
    /// There are none unless the pattern begins in that way, with more lengths than outlines serve for.
    pub(crate) fn new(tree: &Tree, rules: &Rules) -> Option<Self> {
        let covers_nothing = |node: &&Node| match node {
            Node::Assert(_) => true,
            // What a negative lookaround binds is forgotten after it.
            Node::Look { negated, .. } => *negated,
            _ => false,
        };
        let mut nodes = tree.root.iter().skip_while(covers_nothing);
        let (Node::Bind { variable, body, .. } | Node::Capture { variable, body }) =
            *nodes.next()?
        else {
            return None;
        };
        // The text is folded only if all nodes ignore case.
        let is_copy = |nodes: &[Node]| {
            matches!(*nodes, [Node::Copy { variable: copied, folds } | Node::Bind { variable: copied, folds, .. }]
                if copied == variable && folds == rules.folds)
        };
        let copies = nodes.map_while(|&node| match node {
            Node::Repeat { body, count } if is_copy(tree.nodes(body)) => Some(count.least as usize),
            _ => is_copy(&[node]).then_some(1),
        });
        let lengths = tree.lengths_of(tree.nodes(body));
        let (least, most) = (lengths.least, lengths.greatest.filter(|&most| most > 0)?);
        let copies =
            copies.fold(0, usize::saturating_add).min((MAX_REACH / most).saturating_sub(1));
        let is_wanted = most - least >= MIN_LENGTHS || most > MAX_OUTLINED;
        (least > 0 && copies > 0 && is_wanted).then_some(Self { lengths: least..=most, copies })
    }

    /// The most symbols from a start on that it looks at.
    pub(crate) fn reach(&self) -> usize {
        (self.copies + 1) * self.lengths.end()
    }
}

impl fmt::Display for Periods {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (least, most) = self.lengths.clone().into_inner();
        write!(f, "a string of {least} to {most} symbols, {} times in a row", self.copies + 1)
    }
}
