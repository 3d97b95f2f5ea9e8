//! A search of a text that comes in chunks.
//!
//! A stream keeps the tail of its text: the starts that are not yet decided, and one symbol before
//! them. A large chunk is searched where it lies, after its head has been joined to the tail.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::found::Match;
use super::input::{Text, check_whole_integers, chunk_bytes};
use super::source::{Piece, Report, Search, Source};
use crate::engine::Flow;
use crate::pattern::fallible::Grow;
use crate::pattern::{Error, Result, Unit};
use crate::text::Reading;

/// Patterns up to this long are searched on every write, however short.
const MAX_PROMPT_REACH: usize = 257;
/// A longer one waits for one new symbol for each so many cycles that its last search took.
const CYCLES_PER_SYMBOL: u64 = 32;

/// A search of a text that comes in chunks, in memory that depends on the pattern alone.
///
/// Any division into chunks gives the matches of one search, with offsets from the stream's start.
/// A chunk may end inside an integer or a code point. A match is reported by the write that decides
/// it; in a set, by the one that decides the longest pattern at that start. A pattern of over 256
/// elements may wait for up to its own length of further text, so that small chunks stay cheap.
///
/// ```
/// let mut stream = varmatch::Pattern::new("{x}{y}{y}{x}")?.stream()?;
/// let count = stream.write_count("at no")? + stream.write_count("on")? + stream.finish_count()?;
/// assert_eq!(count, 1);
/// # Ok::<(), varmatch::Error>(())
/// ```
pub struct Stream {
    feed: Box<dyn Feed + Send + Sync>,
    reading: Reading,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Open,
    Stopped,
    Finished,
    /// An error or a panic has left a chunk half searched.
    Failed,
}

impl Stream {
    pub(super) fn new<S: Source + Send + 'static>(source: Arc<S>) -> Self
    where
        Search<S>: Send + Sync,
    {
        Self {
            reading: source.settings().reading,
            feed: Box::new(Tail::new(source)),
            state: State::Open,
        }
    }

    /// Adds a chunk, and calls `on_match` for the matches that it decides. Once `on_match` has
    /// broken, the stream reports nothing and returns `Break` until it is reset.
    pub fn write(
        &mut self,
        chunk: &(impl Text + ?Sized),
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.step(Some(chunk_bytes(chunk, &self.reading)?), &mut Report::Matches(&mut on_match))
    }

    /// Ends the text, and calls `on_match` for the remaining matches. If the text ends inside an
    /// integer, they are reported and then an error is returned.
    pub fn finish(
        &mut self,
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.step(None, &mut Report::Matches(&mut on_match))
    }

    /// As [`write`](Self::write), but only counts the matches, which is faster.
    pub fn write_count(&mut self, chunk: &(impl Text + ?Sized)) -> Result<u64> {
        let mut count = 0;
        self.step(Some(chunk_bytes(chunk, &self.reading)?), &mut Report::Count(&mut count))
            .map(|_| count)
    }

    /// As [`finish`](Self::finish), but only counts the matches. If the text ends inside an integer,
    /// the error leaves the stream open, so that the missing bytes or `finish` can follow.
    pub fn finish_count(&mut self) -> Result<u64> {
        if self.state == State::Open {
            check_whole_integers(self.feed.held(), &self.reading)?;
        }
        let mut count = 0;
        self.step(None, &mut Report::Count(&mut count)).map(|_| count)
    }

    /// Begins a new text, at offset 0.
    pub fn reset(&mut self) {
        self.feed.reset();
        self.state = State::Open;
    }

    /// Takes a chunk, or the text's end.
    fn step(&mut self, chunk: Option<&[u8]>, report: &mut Report<'_>) -> Result<Flow> {
        let refusal = |cause: &'static str| {
            Err(Error::argument(cause).with_hint("reset it to begin a new text"))
        };
        match self.state {
            State::Open => self.state = State::Failed,
            State::Stopped => return Ok(Flow::Break(())),
            State::Finished => return refusal("the stream is finished"),
            State::Failed => return refusal("an earlier call on the stream failed"),
        }
        let (flow, state) = match chunk {
            Some(chunk) => (self.feed.write(chunk, report)?, State::Open),
            None => (self.feed.finish(report)?, State::Finished),
        };
        self.state = if flow.is_break() { State::Stopped } else { state };
        if self.state == State::Finished {
            check_whole_integers(self.feed.held(), &self.reading)?;
        }
        Ok(flow)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("state", &self.state).finish_non_exhaustive()
    }
}

/// A `Tail` of either kind of source.
trait Feed {
    fn write(&mut self, chunk: &[u8], report: &mut Report<'_>) -> Result<Flow>;
    fn finish(&mut self, report: &mut Report<'_>) -> Result<Flow>;
    fn reset(&mut self);
    /// The bytes in the tail, which begins between two symbols.
    fn held(&self) -> usize;
}

struct Tail<S: Source> {
    bytes: Vec<u8>,
    cursor: Cursor<S>,
    /// Bytes that must still come before the next search.
    waiting: usize,
}

struct Cursor<S: Source> {
    source: Arc<S>,
    search: Search<S>,
    /// The offset in the stream of the text at hand, and the first undecided start in that text.
    base: u64,
    next: usize,
}

impl<S: Source> Cursor<S> {
    /// Searches the starts that `text` decides, or all if it `is_last`.
    fn advance(&mut self, text: &[u8], is_last: bool, report: &mut Report<'_>) -> Result<Flow> {
        let settings = self.source.settings();
        let reading = &settings.reading;
        let length = if is_last { reading.length(text) } else { reading.complete_length(text) };
        let text = &text[..length * reading.width.bytes()];
        let end = if is_last { length } else { reading.back(text, length, settings.reach - 1) };
        if end <= self.next {
            return Ok(Flow::Continue(()));
        }
        let piece =
            Piece { text, starts: std::mem::replace(&mut self.next, end)..end, base: self.base };
        self.search.report(&self.source, &piece, report)
    }

    /// The bytes at the start of `text` that no search will look at again.
    fn spent(&self, text: &[u8]) -> usize {
        let reading = &self.source.settings().reading;
        reading.back(text, self.next, 1) * reading.width.bytes()
    }

    /// Makes offsets count from so many bytes further on.
    fn skip(&mut self, bytes: usize) {
        let count = self.source.settings().reading.width.count(bytes);
        (self.base, self.next) = (self.base + count as u64, self.next - count);
    }
}

impl<S: Source> Tail<S> {
    fn new(source: Arc<S>) -> Self {
        Self {
            bytes: Vec::new(),
            cursor: Cursor { search: Search::new(&*source), source, base: 0, next: 0 },
            waiting: 0,
        }
    }

    /// Copies a chunk to the tail and searches it there.
    fn append(&mut self, chunk: &[u8], report: &mut Report<'_>) -> Result<Flow> {
        // Moving the tail only once half of it is spent keeps the copying linear.
        let spent = self.cursor.spent(&self.bytes);
        if spent > self.bytes.len() / 2 {
            self.bytes.drain(..spent);
            self.cursor.skip(spent);
        }
        self.bytes.try_extend(chunk)?;
        self.waiting = self.waiting.saturating_sub(chunk.len());
        if self.waiting > 0 {
            return Ok(Flow::Continue(()));
        }
        let work = S::work(&self.cursor.search.scratch);
        let flow = self.cursor.advance(&self.bytes, false, report)?;
        let settings = self.cursor.source.settings();
        if settings.reach > MAX_PROMPT_REACH {
            // Finding the last decided start in UTF-8 walks back over the pattern's length.
            let walk =
                if settings.reading.unit == Unit::Utf8 { 4 * settings.reach as u64 } else { 0 };
            let symbols = (S::work(&self.cursor.search.scratch) - work + walk) / CYCLES_PER_SYMBOL;
            self.waiting =
                symbols.min(settings.reach as u64) as usize * settings.reading.width.bytes();
        }
        Ok(flow)
    }
}

impl<S: Source> Feed for Tail<S> {
    fn write(&mut self, chunk: &[u8], report: &mut Report<'_>) -> Result<Flow> {
        let settings = self.cursor.source.settings();
        let longest_symbol =
            if settings.reading.unit == Unit::Utf8 { 4 } else { settings.reading.width.bytes() };
        // With this much of the chunk, every start before it is decided, and its first symbol too.
        let head = (settings.reach + 3) * longest_symbol;
        if chunk.len() < 2 * head + 1024 {
            return self.append(chunk, report);
        }
        if self.append(&chunk[..head], report)?.is_break() {
            return Ok(Flow::Break(()));
        }
        let spent = self.cursor.spent(&self.bytes);
        let text = &chunk[head - (self.bytes.len() - spent)..];
        self.cursor.skip(spent);
        let flow = self.cursor.advance(text, false, report)?;
        let spent = self.cursor.spent(text);
        self.cursor.skip(spent);
        self.bytes.clear();
        self.bytes.try_extend(&text[spent..]).map(|()| flow)
    }

    fn finish(&mut self, report: &mut Report<'_>) -> Result<Flow> {
        self.cursor.advance(&self.bytes, true, report)
    }

    fn reset(&mut self) {
        self.bytes.clear();
        self.cursor.search = Search::new(&*self.cursor.source);
        (self.cursor.base, self.cursor.next, self.waiting) = (0, 0, 0);
    }

    fn held(&self) -> usize {
        self.bytes.len()
    }
}
