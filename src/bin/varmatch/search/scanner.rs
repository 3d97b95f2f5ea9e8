//! Feeds the library's streams from a reader, and gives their matches in order of position.
//!
//! Usually there is one stream. With `--any-alignment` there is one for each byte of a symbol, each
//! starting a byte later than the one before. Such a stream is a *lane*. The lane that is furthest behind
//! always has the next turn, so no lane has more matches waiting than one turn gave it.

use std::ops::{ControlFlow, Range};

use varmatch::{DEFAULT_STREAM_LIMIT, Result};

use super::halt::Halt;
use super::lane::Lane;
use crate::input::Held;
use crate::matcher::Matcher;
use crate::output::Found;
use crate::settings::{Reading, Settings};

/// The bytes of a lane's turn.
const TURN: u64 = 8 << 10;

pub struct Scanner {
    lanes: Vec<Lane>,
    /// The bytes that one step of a stream's offsets stands for.
    pub width: u64,
    /// The input before this position has been offered to the lanes.
    pub scanned_to: u64,
    /// The most bytes before a match that its variables may cover.
    behind: u64,
    /// The bytes that the waiting matches of one lane may take.
    room: usize,
    /// In text, how many patterns match nothing after the last line end. No line is there, so these matches
    /// do not count.
    after_lines: Option<u64>,
}

impl Scanner {
    pub fn new(settings: &Settings, matcher: &Matcher) -> Result<Self> {
        let width = settings.symbols.unit.bytes() as u64;
        let lanes = (0..if settings.args.any_alignment { width } else { 1 })
            .map(|origin| Ok(Lane::new(matcher.stream()?, origin, width)))
            .collect::<Result<_>>()?;
        let behind = (matcher.behind * settings.symbols.widest()) as u64;
        // One turn can decide all starts in a long run, but only for a pattern of varying length.
        let room = match matcher.varies {
            true => settings.stream_limit().max(DEFAULT_STREAM_LIMIT),
            false => usize::MAX,
        };
        let is_text = settings.reading == Reading::Text;
        let after_lines = is_text.then(|| matches_after_lines(matcher)).transpose()?;
        Ok(Self { lanes, width, scanned_to: 0, behind, room, after_lines })
    }

    /// Begins a new text at `position`.
    pub fn restart(&mut self, position: u64) {
        self.lanes.iter_mut().zip(position..).for_each(|(lane, origin)| lane.restart(origin));
        self.scanned_to = position;
    }

    /// Spares it the starts outside these positions, where that is simple. It must not have been fed.
    pub fn prefer(&mut self, starts: &Range<u64>) {
        self.lanes.iter_mut().for_each(|lane| lane.take_only(starts));
    }

    /// No match that is still to come starts before this position.
    pub fn next_start(&self) -> u64 {
        self.lanes.iter().map(Lane::next_start).fold(self.scanned_to, u64::min)
    }

    /// No match that is still to come needs the input before this position.
    pub fn needed_from(&self) -> u64 {
        self.next_start().saturating_sub(self.behind)
    }

    /// Counts the matches that the input up to `end` decides.
    pub fn count(&mut self, held: Held<'_>, end: u64, is_last: bool) -> Result<u64, Halt> {
        self.scanned_to = end;
        let counts = self.lanes.iter_mut().map(|lane| lane.count(held, end, is_last));
        let count = counts.sum::<Result<u64, Halt>>()?;
        Ok(match self.after_lines {
            Some(_) if end == self.lanes[0].origin => 0,
            Some(surplus) if is_last => count.saturating_sub(surplus),
            _ => count,
        })
    }

    /// Reports the matches that the input up to `end` decides.
    pub fn scan(
        &mut self,
        held: Held<'_>,
        end: u64,
        is_last: bool,
        mut on_match: impl FnMut(&Found<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Halt> {
        self.scanned_to = end;
        if let [only] = &mut self.lanes[..] {
            let ends_line = held.slice(held.start..end).last().is_none_or(|&last| last == b'\n');
            let has_no_line = self.after_lines.is_some() && is_last && ends_line;
            return only.scan(held, end, is_last, |found| {
                let is_after_lines = has_no_line && found.positions.start == end;
                if is_after_lines { ControlFlow::Continue(()) } else { on_match(found) }
            });
        }
        while let Some(lane) = self.lanes.iter_mut().min_by_key(|lane| lane.next_start()) {
            match (lane.pass_on(&mut on_match)?, lane.turn_end(TURN, end, is_last)) {
                (Some(ControlFlow::Break(())), _) => return Ok(ControlFlow::Break(())),
                (Some(ControlFlow::Continue(())), _) => {}
                (None, Some(stop)) => lane.gather(held, stop, is_last && stop == end, self.room),
                (None, None) => break,
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// Without -U no pattern looks across a line end, so it does not matter what the last line holds.
fn matches_after_lines(matcher: &Matcher) -> Result<u64> {
    let may_be_empty = matcher.patterns().iter().filter(|pattern| pattern.min_length() == 0);
    may_be_empty.map(|pattern| Ok(u64::from(pattern.match_at("\n", 1)?.is_some()))).sum()
}
