//! Lets a caller end a long search, by dividing it into *stretches* of starts and asking between them.
//!
//! A start may cost a fraction of a cycle or many thousands, so the stretches are sized by the clock. One
//! start that takes long is not divided here: the backtracking engine asks by itself.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::pattern::{Error, Flow, Interrupt};
use crate::strategy::{Input, Properties, Quick, Sink, State, Strategy};

/// The starts in a stretch. The most bounds the wait where an easy text suddenly becomes hard.
const FIRST_STRETCH: usize = 16 * 1024;
const MIN_STRETCH: usize = 1024;
const MAX_STRETCH: usize = 2 * 1024 * 1024;
/// A stretch is also at least this many times the pattern's length, which each stretch reads anew.
const LENGTHS_PER_STRETCH: usize = 8;
/// A stretch that took less than this is followed by a longer one, and any other by a shorter one.
pub(super) const PERIOD: Duration = Duration::from_millis(4);

/// A strategy that does what another does, until it is interrupted.
pub(super) struct Interruptible {
    pub(super) strategy: Arc<dyn Strategy>,
    pub(super) is_interrupted: Interrupt,
}

impl Strategy for Interruptible {
    fn properties(&self) -> &Properties {
        self.strategy.properties()
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let least = MIN_STRETCH.max(LENGTHS_PER_STRETCH * self.properties().lead_in());
        let (mut starts, mut stretch) = (input.starts.clone(), FIRST_STRETCH.max(least));
        while starts.len() > stretch {
            let (began, end) = (Instant::now(), starts.start + stretch);
            starts.start = self.strategy.search(&input.at(starts.start..end), state, sink)?;
            if starts.start < end {
                return Ok(starts.start);
            }
            let next = if began.elapsed() < PERIOD { 4 * stretch } else { stretch / 2 };
            stretch = next.min(MAX_STRETCH).max(least);
            if (self.is_interrupted)() {
                return Err(Error::interrupted().into());
            }
        }
        self.strategy.search(&input.at(starts), state, sink)
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        if input.starts.len() <= FIRST_STRETCH {
            self.strategy.search_once(input, sink)
        } else {
            self.search(input, &mut State::default(), sink)
        }
    }

    fn count_quickly(&self, text: &[u8]) -> Option<u64> {
        self.strategy.count_quickly(text)
    }

    fn first_quickly(&self, text: &[u8], from: usize) -> Quick {
        self.strategy.first_quickly(text, from)
    }

    fn rules_out(&self, text: &[u8], start: usize) -> bool {
        self.strategy.rules_out(text, start)
    }

    fn interrupt(&self) -> Option<Interrupt> {
        Some(self.is_interrupted)
    }

    fn variable_at(&self, position: usize) -> Option<usize> {
        self.strategy.variable_at(position)
    }

    fn explain(&self) -> String {
        self.strategy.explain()
    }
}
