//! The matches that a chained pattern has found ahead of its set.
//!
//! Such a pattern cannot go back to a section's end, since each of its attempts depends on the last. With `\K`, a match
//! may also start past the section in which it was found. So the pattern keeps its own place in the text, and its
//! matches wait here until those of the others before them have been found.

use std::ops::ControlFlow;

use crate::pattern::{Flow, Result};
use crate::strategy::contract::Strategy;
use crate::strategy::found::Match;
use crate::strategy::input::Input;
use crate::strategy::sink::Sink;
use crate::strategy::state::State;

#[derive(Default)]
pub(super) struct Queue {
    /// Packed matches, of which the first `taken` words have been handed on.
    words: Vec<u64>,
    taken: usize,
    /// Offsets in the stream: the first start that has not been searched, and one before which no attempt began that
    /// has found a waiting match.
    next: u64,
    from: u64,
}

impl Queue {
    /// Searches those starts of `input` that it has not. Past `most` words it has had enough, and notes where.
    pub(super) fn fill(
        &mut self,
        strategy: &dyn Strategy,
        mut input: Input<'_>,
        state: &mut State,
        (most, stopped_at): (usize, &mut usize),
    ) -> Flow<usize> {
        let (base, starts) = (input.base, &mut input.starts);
        starts.start = starts.start.max(self.next.saturating_sub(base) as usize);
        if starts.start >= starts.end {
            return Ok(starts.end);
        }
        self.words.drain(..std::mem::take(&mut self.taken));
        if self.words.is_empty() {
            self.from = base + starts.start as u64;
        }
        self.next = base + starts.start as u64;
        let mut stored = Ok(());
        let mut keep = |found: &Match| {
            if self.words.len() > most {
                *stopped_at = (self.next - base) as usize;
                return ControlFlow::Break(());
            }
            (stored, self.next) = (found.pack(&mut self.words), found.start() + 1);
            if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let flow = strategy.search(&input, state, &mut Sink::Matches(&mut keep));
        stored?;
        flow.inspect(|&reached| self.next = self.next.max(base + reached as u64))
    }

    /// Makes `found` the next match, if that starts before the offset `due`.
    pub(super) fn take(&mut self, due: u64, found: &mut Match) -> Result<bool> {
        let is_due = self.words.get(self.taken).is_some_and(|&start| start < due);
        if is_due {
            self.taken += found.unpack(&self.words[self.taken..])?;
            self.from = found.start();
        }
        Ok(is_due)
    }

    pub(super) fn waiting_from(&self) -> Option<u64> {
        (self.taken < self.words.len()).then_some(self.from)
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        (self.taken, self.next) = (0, 0);
    }
}
