//! Keeps the results of a search until they can be handed on: those of another thread, or those that
//! an iterator has found ahead of its caller.
//!
//! A recording is bounded. When it is full it stops the search between two starts, and tells where.

use std::ops::ControlFlow;

use crate::pattern::fallible::Grow;
use crate::pattern::{Flow, Result, Stop};
use crate::strategy::{Input, Match, Sink, State, Strategy};

/// What a sink takes, and so what must be recorded for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    Count,
    Starts,
    Matches,
}

impl Detail {
    pub(super) fn of(sink: &Sink<'_>) -> Self {
        match sink {
            Sink::Count(_) => Self::Count,
            Sink::Starts(_) => Self::Starts,
            Sink::Matches(_) => Self::Matches,
        }
    }
}

/// Only one of its three kinds of result is in use at a time.
#[derive(Default)]
pub(super) struct Recording {
    count: u64,
    starts: Vec<usize>,
    /// Packed matches, of which the first `taken` words have been handed on.
    matches: Vec<u64>,
    taken: usize,
}

impl Recording {
    /// Records a search in place of the last, until that has taken `limit` words or the first start's
    /// matches, if those are more. Returns the first start that was not searched.
    ///
    /// After an error, it holds the matches before that.
    pub(super) fn record(
        &mut self,
        strategy: &dyn Strategy,
        input: &Input<'_>,
        state: &mut State,
        (detail, limit): (Detail, usize),
    ) -> Result<usize> {
        self.clear();
        let Self { count, starts, matches, .. } = self;
        // If the recording stops the search, this is the offset after its last start, or why it failed. With `\K`,
        // the attempt that has found the refused match may lie anywhere from there to that match's start.
        let mut refusal: Option<Result<usize>> = None;
        let flow = match detail {
            Detail::Count => strategy.search(input, state, &mut Sink::Count(count)),
            Detail::Starts => {
                let mut keep = |found: &[usize]| {
                    if starts.len() >= limit && starts.last() != found.first() {
                        refusal =
                            Some(Ok(starts.last().map_or(input.starts.start, |last| last + 1)));
                        return Err(Stop::Enough);
                    }
                    Ok(starts.try_extend(found)?)
                };
                strategy.search(input, state, &mut Sink::Starts(&mut keep))
            }
            Detail::Matches => {
                let mut next = input.starts.start;
                let mut keep = |found: &Match| {
                    let own = (found.start() - input.base) as usize + 1;
                    let before = std::mem::replace(&mut next, own);
                    if before != own && matches.len() >= limit {
                        refusal = Some(Ok(before));
                    } else if let Err(error) = found.pack(matches) {
                        refusal = Some(Err(error));
                    } else {
                        return ControlFlow::Continue(());
                    }
                    ControlFlow::Break(())
                };
                strategy.search(input, state, &mut Sink::Matches(&mut keep))
            }
        };
        flow.or_else(|stop| match stop {
            Stop::Enough => refusal.expect("only the sink can have had enough"),
            Stop::Failed(error) => Err(error),
        })
    }

    /// Whether its matches have taken so many words that a search with this limit would stop.
    pub(super) fn is_full(&self, limit: usize) -> bool {
        self.matches.len() >= limit
    }

    /// Makes `found` the next recorded match, and tells whether there was one.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn next_match(&mut self, found: &mut Match) -> Result<bool> {
        if self.taken == self.matches.len() {
            return Ok(false);
        }
        self.taken += found.unpack(&self.matches[self.taken..])?;
        Ok(true)
    }

    /// Hands everything on to a sink of the detail that was recorded.
    pub(super) fn replay(&mut self, sink: &mut Sink<'_>) -> Flow {
        match sink {
            Sink::Count(count) => **count += self.count,
            Sink::Starts(_) if self.starts.is_empty() => {}
            Sink::Starts(take) => take(&self.starts)?,
            Sink::Matches(on_match) => {
                let mut found = Match::new();
                while self.next_match(&mut found)? {
                    if on_match(&found).is_break() {
                        return Err(Stop::Enough);
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn clear(&mut self) {
        (self.count, self.taken) = (0, 0);
        self.starts.clear();
        self.matches.clear();
    }
}
