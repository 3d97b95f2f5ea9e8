//! The public face of a stream. It owns the rules on which call may follow which, and leaves the
//! chunks to the stream driver.

use std::fmt;
use std::ops::ControlFlow;

use super::text::{Text, check_whole_integers, chunk_bytes};
use crate::pattern::{Error, Result, Search, outcome};
use crate::search::{Searcher, Tail};
use crate::strategy::{Match, Sink};
use crate::text::Encoding;

/// A search of a text that comes in chunks, in bounded memory.
///
/// Any division into chunks gives the matches of one search, with offsets from the stream's start.
/// A chunk may end inside an integer or a code point. A match is reported by the write that decides
/// it and all starts before it, in a set for every pattern. A pattern of varying length holds the text
/// from its first undecided start on, up to the [stream limit](crate::Options::stream_limit).
///
/// So that small chunks stay cheap, a pattern of fixed length with over 256 elements may wait for up to
/// its own length of further text, and a set of over 16 patterns of varying length for 125 symbols. A
/// stream that has spent tens of milliseconds on the same undecided text may wait for as much again.
///
/// ```
/// let mut stream = varmatch::Pattern::new("{x}{y}{y}{x}")?.stream()?;
/// let count = stream.write_count("at no")? + stream.write_count("on")? + stream.finish_count()?;
/// assert_eq!(count, 1);
/// # Ok::<(), varmatch::Error>(())
/// ```
pub struct Stream {
    tail: Tail,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Open,
    Stopped,
    Finished,
    /// An error or a panic has left a chunk half searched.
    Failed,
}

impl Stream {
    pub(super) fn new(searcher: Searcher) -> Self {
        Self { tail: Tail::new(searcher), phase: Phase::Open }
    }

    /// Adds a chunk, and calls `on_match` for the matches that it decides. Once `on_match` has
    /// broken, the stream reports nothing and returns `Break` until it is reset.
    pub fn write(
        &mut self,
        chunk: &(impl Text + ?Sized),
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.step(Some(chunk_bytes(chunk, self.encoding())?), &mut Sink::Matches(&mut on_match))
    }

    /// Ends the text, and calls `on_match` for the remaining matches. If the text ends inside an
    /// integer, they are reported and then an error is returned.
    pub fn finish(
        &mut self,
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.step(None, &mut Sink::Matches(&mut on_match))
    }

    /// As [`write`](Self::write), but only counts the matches, which is faster.
    pub fn write_count(&mut self, chunk: &(impl Text + ?Sized)) -> Result<u64> {
        let mut count = 0;
        self.step(Some(chunk_bytes(chunk, self.encoding())?), &mut Sink::Count(&mut count))
            .map(|_| count)
    }

    /// As [`finish`](Self::finish), but only counts the matches. If the text ends inside an integer,
    /// the error leaves the stream open, so that the missing bytes or `finish` can follow.
    pub fn finish_count(&mut self) -> Result<u64> {
        if self.phase == Phase::Open {
            check_whole_integers(self.tail.held(), self.encoding())?;
        }
        let mut count = 0;
        self.step(None, &mut Sink::Count(&mut count)).map(|_| count)
    }

    /// Every match that starts before this offset has been reported. A caller who prints matches must
    /// keep the text from here on, and as much before it as [`Pattern::context`] says.
    ///
    /// [`Pattern::context`]: crate::Pattern::context
    pub fn decided(&self) -> u64 {
        self.tail.decided()
    }

    /// Begins a new text, at offset 0.
    pub fn reset(&mut self) {
        self.tail.reset();
        self.phase = Phase::Open;
    }

    /// Begins a new text as [`reset`](Self::reset) does, with these settings for it and for all later ones.
    pub fn reset_with(&mut self, search: Search<'static>) {
        self.reset();
        self.tail.configure(search);
    }

    fn encoding(&self) -> &Encoding {
        &self.tail.searcher().encoding
    }

    /// Takes a chunk, or with `None` the text's end.
    fn step(&mut self, chunk: Option<&[u8]>, sink: &mut Sink<'_>) -> Result<ControlFlow<()>> {
        let refusal = |cause: &'static str| {
            Err(Error::argument(cause).with_hint("reset it to begin a new text"))
        };
        match self.phase {
            // It stays so if the search ends in an error or a panic.
            Phase::Open => self.phase = Phase::Failed,
            Phase::Stopped => return Ok(ControlFlow::Break(())),
            Phase::Finished => return refusal("the stream is finished"),
            Phase::Failed => return refusal("an earlier call on the stream failed"),
        }
        let (flow, next) = match chunk {
            Some(chunk) => (outcome(self.tail.write(chunk, sink))?, Phase::Open),
            None => (outcome(self.tail.finish(sink))?, Phase::Finished),
        };
        self.phase = if flow.is_break() { Phase::Stopped } else { next };
        if self.phase == Phase::Finished {
            check_whole_integers(self.tail.held(), self.encoding())?;
        }
        Ok(flow)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("state", &self.phase).finish_non_exhaustive()
    }
}
