//! Feeds the library's streams from a reader, and turns their offsets into positions in bytes.
//!
//! Usually there is one stream. With `--any-alignment` there is one for each byte of a symbol, each
//! starting a byte later than the one before. Such a stream is a *lane*, and the matches of all lanes are
//! merged by position.

use std::ops::ControlFlow;

use varmatch::{Match, Result, Stream};

use crate::input::Held;
use crate::matcher::Matcher;
use crate::output::Found;
use crate::settings::Settings;

/// Lanes take turns after this many bytes, so that few matches have to wait to be merged.
const TURN: u64 = 8 << 10;
/// A stream reports a match at most two lengths of the pattern and a few symbols after its start. The
/// scanner allows for so many lengths and symbols, which leaves a wide margin.
const LAG_LENGTHS: usize = 4;
const LAG_SYMBOLS: usize = 16;

pub struct Scanner {
    lanes: Vec<Lane>,
    /// Matches that wait because another lane may still find an earlier one. Each has its lane's shift.
    waiting: Vec<(u64, Match)>,
    /// The bytes that one step of a stream's offsets stands for.
    pub width: u64,
    /// A match is reported before the input is this many bytes past its start.
    pub lag: u64,
    /// The input before this position has been scanned.
    pub scanned_to: u64,
}

struct Lane {
    stream: Stream,
    /// The position of its first symbol.
    shift: u64,
    fed_to: u64,
}

impl Lane {
    /// The whole symbols before `end` that the stream has not had yet.
    fn next_chunk<'a>(&mut self, held: Held<'a>, end: u64, width: u64) -> &'a [u8] {
        let length = end.saturating_sub(self.fed_to) / width * width;
        self.fed_to += length;
        debug_assert!((self.fed_to - self.shift).is_multiple_of(width));
        if length == 0 { &[] } else { held.slice(self.fed_to - length..self.fed_to) }
    }

    fn scan(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        mut on_match: impl FnMut(&Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let flow = self.stream.write(chunk, &mut on_match)?;
        if is_last { self.stream.finish(on_match) } else { Ok(flow) }
    }
}

impl Scanner {
    pub fn new(settings: &Settings, matcher: &Matcher) -> Result<Self> {
        let width = settings.symbols.unit.bytes() as u64;
        let lanes = (0..if settings.args.any_alignment { width } else { 1 })
            .map(|shift| Ok(Lane { stream: matcher.stream()?, shift, fed_to: shift }))
            .collect::<Result<_>>()?;
        let lag = LAG_LENGTHS * matcher.longest() + LAG_SYMBOLS;
        let lag = (lag * settings.symbols.widest()) as u64;
        Ok(Self { lanes, waiting: Vec::new(), width, lag, scanned_to: 0 })
    }

    /// Begins a new text at `position`.
    pub fn restart(&mut self, position: u64) {
        for (lane, shift) in self.lanes.iter_mut().zip(position..) {
            lane.stream.reset();
            (lane.shift, lane.fed_to) = (shift, shift);
        }
        self.waiting.clear();
        self.scanned_to = position;
    }

    /// Counts the matches that the input up to `end` decides.
    pub fn count(&mut self, held: Held<'_>, end: u64, is_last: bool) -> Result<u64> {
        let mut count = 0;
        for lane in &mut self.lanes {
            let chunk = lane.next_chunk(held, end, self.width);
            count += lane.stream.write_count(chunk)?;
            count += if is_last { lane.stream.finish_count()? } else { 0 };
        }
        self.scanned_to = end;
        Ok(count)
    }

    /// Reports the matches that the input up to `end` decides.
    pub fn scan(
        &mut self,
        held: Held<'_>,
        end: u64,
        is_last: bool,
        mut on_match: impl FnMut(&Found<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let width = self.width;
        if let [only] = &mut self.lanes[..] {
            self.scanned_to = end;
            let (shift, chunk) = (only.shift, only.next_chunk(held, end, width));
            return only.scan(chunk, is_last, |found| on_match(&in_bytes(found, width, shift)));
        }
        loop {
            self.scanned_to = end.min(self.scanned_to + TURN);
            let is_done = self.scanned_to == end;
            let due = self.gather(held, is_last && is_done)?;
            let flow = (self.waiting.drain(..due))
                .try_for_each(|(shift, found)| on_match(&in_bytes(&found, width, shift)));
            if is_done || flow.is_break() {
                return Ok(flow);
            }
        }
    }

    /// Lets every lane catch up, and sorts the waiting matches. Returns how many of them are due, because
    /// no lane can still find an earlier one.
    fn gather(&mut self, held: Held<'_>, is_last: bool) -> Result<usize> {
        for lane in &mut self.lanes {
            let (shift, chunk) = (lane.shift, lane.next_chunk(held, self.scanned_to, self.width));
            let _ = lane.scan(chunk, is_last, |found| {
                self.waiting.push((shift, found.clone()));
                ControlFlow::Continue(())
            })?;
        }
        let start = |(shift, found): &(u64, Match)| shift + found.start() * self.width;
        self.waiting.sort_by_key(start);
        Ok(self
            .waiting
            .partition_point(|found| is_last || start(found) + self.lag < self.scanned_to))
    }
}

fn in_bytes<'a>(found: &'a Match, width: u64, shift: u64) -> Found<'a> {
    let positions = shift + found.start() * width..shift + found.end() * width;
    Found { positions, pattern: found.pattern_index(), values: found.values() }
}
