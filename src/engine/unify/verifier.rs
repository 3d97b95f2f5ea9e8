//! Decides one start, by joining the symbols of its window to the example's until two conflict.
//!
//! In function mode every conflict involves a constant. So there the constants of both sides are joined first,
//! and a window that cannot bring two different ones together needs no other join.

use std::collections::VecDeque;

use super::example::Example;
use super::graph::Graph;
use crate::pattern::fallible::collected;
use crate::pattern::{Result, Unify};
use crate::text::Symbols;

/// An example up to this long that has two constants is joined from left to right in function mode too. Finding
/// the constants of its windows would cost more than it saves.
const SHORT: usize = 64;

pub(super) struct Verifier {
    /// The positions to join after those of the window's constants. Without it, all are joined from left to right.
    order: Option<Vec<u32>>,
}

#[derive(Default)]
pub(super) struct VerifierScratch {
    /// The joins that the verifier has tried, which is what its time depends on.
    pub(super) joins: u64,
    /// The positions of the text's constants from the last start on, as far as the text is `scanned`.
    constants: VecDeque<usize>,
    scanned: usize,
}

impl Verifier {
    pub(super) fn new(example: &Example) -> Result<Self> {
        if example.injective || example.length() <= SHORT && example.constants().len() > 1 {
            return Ok(Self { order: None });
        }
        // A variable that occurs once, and has a substitution of its own, connects nothing.
        let occurrences = example.occurrences()?;
        let connects = |node: u32| example.unify == Unify::One || occurrences[node as usize] > 1;
        let positions = || (0..).zip(example.nodes.iter().copied());
        let constants = positions().filter(|&(_, node)| !example.is_variable(node));
        let variables =
            positions().filter(|&(_, node)| example.is_variable(node) && connects(node));
        Ok(Self { order: Some(collected(constants.chain(variables).map(|it| it.0))?) })
    }

    pub(super) fn memory(&self) -> usize {
        self.order.as_deref().map_or(0, size_of_val)
    }

    /// Within one text, starts must rise.
    #[inline(never)]
    pub(super) fn unifies(
        &self,
        example: &Example,
        (graph, scratch): (&mut Graph, &mut VerifierScratch),
        text: Symbols<'_>,
        start: usize,
    ) -> Result<bool> {
        graph.prepare(example)?;
        let window = text.slice(start..start + example.length());
        let verdict = match &self.order {
            None => scratch.join(example, graph, window, 0..example.length()),
            Some(order) => match scratch.join_constants(example, graph, text, start) {
                Ok(None) => {
                    scratch.join(example, graph, window, order.iter().map(|&it| it as usize))
                }
                verdict => verdict.map(|verdict| verdict == Some(true)),
            },
        };
        graph.undo(0);
        verdict
    }
}

impl VerifierScratch {
    /// Begins a new text.
    pub(super) fn begin(&mut self) {
        self.constants.clear();
        self.scanned = 0;
    }

    /// Whether all these positions of a window can be joined.
    #[cfg_attr(optimised, inline(always))]
    fn join(
        &mut self,
        example: &Example,
        graph: &mut Graph,
        window: Symbols<'_>,
        mut positions: impl ExactSizeIterator<Item = usize>,
    ) -> Result<bool> {
        let (all, mut is_joined) = (positions.len(), true);
        while is_joined && let Some(position) = positions.next() {
            let node = graph.node_of(example, window.get(position))?;
            is_joined = graph.join(example.nodes[position], node);
        }
        self.joins += (all - positions.len()) as u64;
        Ok(is_joined)
    }

    /// Joins the positions at which the window has a constant. It gives the verdict if that settles it.
    fn join_constants(
        &mut self,
        example: &Example,
        graph: &mut Graph,
        text: Symbols<'_>,
        start: usize,
    ) -> Result<Option<bool>> {
        self.find_constants(example, text, start)?;
        let (mut sole, mut may_conflict) = match *example.constants() {
            [] => (None, false),
            [sole] => (Some(sole), !example.allows(sole)),
            _ => (None, true),
        };
        for &at in &self.constants {
            let symbol = text.get(at);
            let node = graph.node_of(example, symbol)?;
            self.joins += 1;
            if !graph.join(example.nodes[at - start], node) {
                return Ok(Some(false));
            }
            may_conflict |= *sole.get_or_insert(symbol) != symbol;
        }
        Ok((!may_conflict).then_some(true))
    }

    /// Moves the list of constants on to this window. Each symbol of the text is looked at once.
    fn find_constants(&mut self, example: &Example, text: Symbols<'_>, start: usize) -> Result<()> {
        while self.constants.front().is_some_and(|&at| at < start) {
            self.constants.pop_front();
        }
        let end = start + example.length();
        debug_assert!(self.scanned <= end, "starts rise");
        for at in self.scanned.max(start)..end {
            if !example.parameters.contains(text.get(at)) {
                self.constants.try_reserve(1)?;
                self.constants.push_back(at);
            }
        }
        self.scanned = end;
        Ok(())
    }
}
