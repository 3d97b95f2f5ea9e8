//! Decides a block of starts for an example that has a period, by sharing joins among its windows.
//!
//! The example is continued by its period p. The window at `s + i·p` then has the same pairs of symbols as
//! the text from `s` on has with the continued example, between the offsets `i·p` and `i·p + m`. So windows
//! that are a multiple of p apart share most of their joins. A range of such windows makes the joins that all of
//! them have, and is then halved. Each join is made about log₂ m times, rather than once for each window.
//!
//! Under two substitutions, the period may rename the variables, as that of `abcdef` is 1.

use std::ops::Range;

use super::example::Example;
use super::graph::{Graph, JOIN_CYCLES};
use crate::engine::kmp::shape::prefix_periods;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Interrupt, Result};

/// An example with fewer periods than this is verified faster.
const MIN_PERIODS: usize = 16;
/// The distance back from a variable that has no earlier occurrence.
const NEW: u32 = 0;

pub(super) struct Sliding {
    /// For each position of the example's last period, how far back the symbol one period on is a copy of.
    distances: Vec<u32>,
}

impl Sliding {
    /// There is none unless the example has a short period.
    pub(super) fn new(example: &Example) -> Result<Option<Self>> {
        let (nodes, length) = (&example.nodes, example.length());
        if length < MIN_PERIODS {
            return Ok(None);
        }
        let back = collected(example.gaps()?.map(|gap| gap.unwrap_or(NEW)))?;
        let extends = |matched: usize, at: usize| {
            if example.shares(nodes[at]) || example.shares(nodes[matched]) {
                return nodes[at] == nodes[matched];
            }
            back[matched] == if back[at] as usize > matched { NEW } else { back[at] }
        };
        let mut periods = filled(0, length + 1)?;
        prefix_periods(extends, &mut periods);
        let period = periods[length] as usize;
        if period * MIN_PERIODS > length {
            return Ok(None);
        }
        let distance = |at: usize| if example.shares(nodes[at]) { period as u32 } else { back[at] };
        Ok(Some(Self { distances: collected((length - period..length).map(distance))? }))
    }

    pub(super) fn period(&self) -> usize {
        self.distances.len()
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(&self.distances[..])
    }

    /// About the joins for so many starts.
    pub(super) fn joins(&self, length: usize, starts: usize) -> u64 {
        let levels = starts.min(length).div_ceil(self.period()).next_power_of_two().ilog2() as u64;
        self.period() as u64 * ((starts.div_ceil(length) * length) as u64 + starts as u64 * levels)
    }

    /// Sets the bit of each start that matches, given the nodes of the text. `continued` is working memory.
    pub(super) fn run(
        &self,
        example: &Example,
        graph: &mut Graph,
        text: &[u32],
        continued: &mut Vec<u32>,
        (matches, interrupt): (&mut [u64], &Interrupt<'_>),
    ) -> Result<()> {
        let (length, period) = (example.length(), self.period());
        let starts = text.len() + 1 - length;
        continued.clear();
        continued.try_extend(&example.nodes)?;
        for &distance in self.distances.iter().cycle().take(starts.min(length) - 1) {
            let node = match distance {
                NEW => graph.add_variable(example)?,
                _ => continued[continued.len() - distance as usize],
            };
            continued.try_push(node)?;
        }
        // Starts are taken so many at a time that all their windows overlap.
        for chunk in (0..starts).step_by(length) {
            let end = starts.min(chunk + length);
            for first in chunk..end.min(chunk + period) {
                let (text, count) = (&text[first..], (end - first).div_ceil(period));
                let mut windows =
                    Windows { graph, continued, text, first, length, period, matches, interrupt };
                let shared = windows.shared(&(0..count));
                windows.decide(0..count, shared.start..shared.start)?;
            }
        }
        Ok(())
    }
}

/// The windows that begin at the start `first` and at each period after it. They are numbered from 0.
struct Windows<'a> {
    graph: &'a mut Graph,
    continued: &'a [u32],
    /// The nodes of the text, from `first` on.
    text: &'a [u32],
    first: usize,
    length: usize,
    period: usize,
    matches: &'a mut [u64],
    interrupt: &'a Interrupt<'a>,
}

impl Windows<'_> {
    /// The offsets that all of these windows cover.
    fn shared(&self, windows: &Range<usize>) -> Range<usize> {
        (windows.end - 1) * self.period..windows.start * self.period + self.length
    }

    /// Marks those of `windows` that match, where the offsets `joined` are joined already. Halving
    /// keeps the recursion to log₂ of the example's length.
    fn decide(&mut self, windows: Range<usize>, joined: Range<usize>) -> Result<()> {
        let (shared, mark) = (self.shared(&windows), self.graph.mark());
        debug_assert!(shared.start <= joined.start && joined.end <= shared.end);
        self.interrupt.spend(JOIN_CYCLES * (1 + shared.len() - joined.len()) as u64)?;
        let mut added = (shared.start..joined.start).chain(joined.end..shared.end);
        if added.all(|offset| self.graph.join(self.continued[offset], self.text[offset])) {
            if windows.len() == 1 {
                let start = self.first + shared.start;
                self.matches[start / 64] |= 1 << (start % 64);
            } else {
                let middle = windows.start.midpoint(windows.end);
                self.decide(windows.start..middle, shared.clone())?;
                self.decide(middle..windows.end, shared)?;
            }
        }
        self.graph.undo(mark);
        Ok(())
    }
}
