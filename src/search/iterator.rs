//! Hands out the matches of one buffer one at a time, on the calling thread.
//!
//! A strategy pushes its matches, and an iterator's caller pulls them. So the iterator searches a
//! *window* of starts ahead and records what it finds. Windows begin short and double, so a caller who
//! stops early has waited for at most twice the search that it needed.

use super::recording::{Detail, Recording};
use crate::pattern::{Error, Result};
use crate::strategy::{Input, Match, State, Strategy};

/// The starts in the first window, and in the largest, which is long enough to hide the cost of taking
/// a search up again. Both grow with the pattern's length.
const FIRST_WINDOW: usize = 512;
const MAX_WINDOW: usize = 256 * 1024;
/// The words of a recording: 16 KiB, which stay in the first-level cache until they are read.
const RECORDED_WORDS: usize = 2048;
/// Taking a search up again costs about the pattern's length. So the largest window and the recording
/// each grow by this many lengths, to make that a small part of the work.
const LENGTHS_PER_WINDOW: usize = 8;

pub(crate) struct MatchIterator<'a> {
    strategy: &'a dyn Strategy,
    /// Its starts are those that have not been searched.
    input: Input<'a>,
    state: State,
    window: usize,
    recording: Recording,
    /// An error that is due once the recorded matches have been handed out.
    failure: Option<Error>,
}

impl<'a> MatchIterator<'a> {
    /// If `input` is an error, that is the only item.
    pub(crate) fn new(strategy: &'a dyn Strategy, input: Result<Input<'a>>) -> Self {
        let (input, failure) = match input {
            Ok(input) => (input, None),
            Err(error) => (Input::buffer(&[], 0..0), Some(error)),
        };
        debug_assert!(input.is_complete);
        let window = FIRST_WINDOW.max(strategy.properties().lead_in());
        let (state, recording) = Default::default();
        Self { strategy, input, state, window, recording, failure }
    }

    fn search_window(&mut self) {
        let starts = &self.input.starts;
        let starts = starts.start..starts.end.min(starts.start + self.window);
        let input = Input { starts, settings: &self.input.settings.clone(), ..self.input };
        let growth = LENGTHS_PER_WINDOW * self.strategy.properties().lead_in();
        self.window = (2 * self.window).min(MAX_WINDOW + growth);
        let wanted = (Detail::Matches, RECORDED_WORDS + growth);
        match self.recording.record(self.strategy, &input, &mut self.state, wanted) {
            Ok(reached) => self.input.starts.start = reached,
            Err(error) => self.fail(error),
        }
    }

    fn fail(&mut self, error: Error) {
        (self.input.starts, self.failure) = (0..0, Some(error));
    }
}

/// An error is the last item.
impl Iterator for MatchIterator<'_> {
    type Item = Result<Match>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let mut found = Match::new();
        loop {
            match self.recording.next_match(&mut found) {
                Ok(true) => return Some(Ok(found)),
                Ok(false) if self.input.starts.is_empty() => return self.failure.take().map(Err),
                Ok(false) => self.search_window(),
                Err(error) => {
                    self.recording.clear();
                    self.fail(error);
                }
            }
        }
    }
}
