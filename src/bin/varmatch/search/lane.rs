//! One stream of the library, which is fed the whole symbols from some position on.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use varmatch::{Error, Match, Search, Stream};

use super::halt::Halt;
use crate::input::Held;
use crate::output::{Found, Kept};

pub struct Lane {
    stream: Stream,
    /// The position of its first symbol, and the bytes that one step of the stream's offsets stands for.
    pub origin: u64,
    width: u64,
    fed_to: u64,
    is_finished: bool,
    /// The matches that wait because another lane may still find an earlier one.
    waiting: VecDeque<Kept>,
    /// What has ended the stream, which waits in the same way.
    halt: Option<Halt>,
}

impl Lane {
    pub fn new(stream: Stream, origin: u64, width: u64) -> Self {
        let waiting = VecDeque::new();
        Self { stream, origin, width, fed_to: origin, is_finished: false, waiting, halt: None }
    }

    /// Begins a new text at `origin`.
    pub fn restart(&mut self, origin: u64) {
        self.stream.reset();
        self.waiting.clear();
        (self.origin, self.fed_to, self.is_finished, self.halt) = (origin, origin, false, None);
    }

    /// Makes it try no start before `starts`, and if that is one position no other. It must not have been fed.
    pub fn take_only(&mut self, starts: &Range<u64>) {
        let from = starts.start.saturating_sub(self.origin).div_ceil(self.width);
        let search = Search::new().from(from.try_into().unwrap_or(usize::MAX));
        self.stream.reset_with(search.anchored(starts.end - starts.start == 1));
    }

    /// No match that it has yet to pass on starts before this position.
    pub fn next_start(&self) -> u64 {
        match (self.waiting.front(), &self.halt) {
            (Some(first), _) => first.positions.start,
            (None, Some(halt)) => halt.position.unwrap_or(0),
            (None, None) if self.is_finished => u64::MAX,
            (None, None) => self.origin + self.stream.decided() * self.width,
        }
    }

    /// The position up to which a turn of so many bytes feeds it, if there is anything to do before `end`.
    pub fn turn_end(&self, bytes: u64, end: u64, is_last: bool) -> Option<u64> {
        let has_work = !self.is_finished && (is_last || self.fed_to + self.width <= end);
        has_work.then(|| end.min(self.fed_to + bytes))
    }

    /// Counts the matches that the input up to `end` decides.
    pub fn count(&mut self, held: Held<'_>, end: u64, is_last: bool) -> Result<u64, Halt> {
        let chunk = self.next_chunk(held, end);
        let mut count = self.stream.write_count(chunk).map_err(|error| self.halted(&error))?;
        if is_last && self.origin <= end {
            count += self.stream.finish_count().map_err(|error| self.halted(&error))?;
        }
        Ok(count)
    }

    /// Reports the matches that the input up to `end` decides.
    pub fn scan(
        &mut self,
        held: Held<'_>,
        end: u64,
        is_last: bool,
        mut on_match: impl FnMut(&Found<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Halt> {
        let (chunk, origin, width) = (self.next_chunk(held, end), self.origin, self.width);
        let mut report = |found: &Match| on_match(&Found::new(found, origin, width));
        let mut flow = self.stream.write(chunk, &mut report);
        // A lane that would begin after the input's end has no text, not even an empty one.
        if is_last && origin <= end && flow.is_ok() {
            flow = self.stream.finish(report);
        }
        self.is_finished = is_last;
        flow.map_err(|error| self.halted(&error))
    }

    /// As [`scan`](Self::scan), but lets the matches wait. They may take `room` bytes.
    pub fn gather(&mut self, held: Held<'_>, end: u64, is_last: bool, mut room: usize) {
        let (mut waiting, mut refused) = (std::mem::take(&mut self.waiting), None);
        let flow = self.scan(held, end, is_last, |found| {
            let kept = Kept::new(found);
            let Some(left) = room.checked_sub(kept.size()) else {
                refused = Some(too_many(found.positions.start));
                return ControlFlow::Break(());
            };
            room = left;
            waiting.push_back(kept);
            ControlFlow::Continue(())
        });
        (self.waiting, self.halt) = (waiting, flow.err().or(refused));
    }

    /// Passes on the first thing that waits, if anything does.
    pub fn pass_on(
        &mut self,
        on_match: impl FnOnce(&Found<'_>) -> ControlFlow<()>,
    ) -> Result<Option<ControlFlow<()>>, Halt> {
        match self.waiting.pop_front() {
            Some(kept) => Ok(Some(on_match(&kept.found()))),
            None => self.halt.take().map_or(Ok(None), Err),
        }
    }

    /// The whole symbols before `end` that the stream has not had yet.
    fn next_chunk<'a>(&mut self, held: Held<'a>, end: u64) -> &'a [u8] {
        let length = end.saturating_sub(self.fed_to) / self.width * self.width;
        self.fed_to += length;
        if length == 0 { &[] } else { held.slice(self.fed_to - length..self.fed_to) }
    }

    fn halted(&self, error: &Error) -> Halt {
        Halt::new(error, self.origin, self.width)
    }
}

fn too_many(position: u64) -> Halt {
    Halt {
        cause: "too many matches wait for those at the other alignments".into(),
        hint: Some("add --non-overlapping, or raise --stream-limit".into()),
        position: Some(position),
    }
}
