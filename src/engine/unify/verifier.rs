//! Decides one start, by joining the symbols of its window to the example's until two conflict.
//!
//! In function mode every conflict involves a constant. So the window's constants are joined first, and a
//! window that cannot bring two different ones together needs no other join.

use std::collections::VecDeque;

use super::example::Example;
use super::graph::Graph;
use crate::pattern::Result;
use crate::text::Symbols;

#[derive(Default)]
pub(super) struct Verifier {
    /// The joins that it has tried, which is what its time depends on.
    pub(super) joins: u64,
    /// The positions of the text's constants from the last start on, as far as the text is `scanned`.
    constants: VecDeque<usize>,
    scanned: usize,
}

impl Verifier {
    /// Begins a new text. Within one, starts must rise.
    pub(super) fn begin(&mut self) {
        self.constants.clear();
        self.scanned = 0;
    }

    pub(super) fn unifies(
        &mut self,
        example: &Example,
        graph: &mut Graph,
        text: Symbols<'_>,
        start: usize,
    ) -> Result<bool> {
        graph.prepare(example)?;
        let unifies = self.join_window(example, graph, text, start);
        graph.undo(0);
        unifies
    }

    #[inline(always)]
    fn join_window(
        &mut self,
        example: &Example,
        graph: &mut Graph,
        text: Symbols<'_>,
        start: usize,
    ) -> Result<bool> {
        if !example.injective
            && let Some(verdict) = self.join_constants(example, graph, text, start)?
        {
            return Ok(verdict);
        }
        for (done, &position) in (1..).zip(&example.order) {
            let node = graph.node_of(example, text.get(start + position as usize))?;
            if !graph.join(example.nodes[position as usize], node) {
                self.joins += done;
                return Ok(false);
            }
        }
        self.joins += example.order.len() as u64;
        Ok(true)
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
