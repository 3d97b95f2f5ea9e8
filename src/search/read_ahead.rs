//! Makes a loop that asks for one match at a time about as fast as a scan.
//!
//! Starting a search costs as much as searching thousands of symbols. So once calls follow each other through a text,
//! a window ahead of them is searched in one go, as a part of a stream is, and its matches are recorded. A caller may
//! change the text between calls. So the window is copied, and a recorded match is handed out only while all that
//! decided it is still the same.
//!
//! A window is never longer than the way that the loop has come, which bounds the loss if the loop ends.

use std::ops::Range;

use super::recording::{Detail, Recording};
use crate::pattern::fallible::Grow;
use crate::pattern::{ErrorKind, Excludes, Flags, Result, Settings};
use crate::strategy::{Input, Match, Properties, State, Strategy};

/// The fewest starts in a window, and the most bytes in it or in the margin after it.
const MIN_WINDOW: usize = 512;
const MAX_BYTES: usize = 64 * 1024;
/// Without a bound on the reach, each call compares about half a window. Each window has a cost of its own too, and
/// the sum is least at about so many times the square root of the distance between matches, in bytes.
const WINDOW_FACTOR: usize = 320;
/// The text goes on for at least so many symbols after a window, so that its last starts can be decided.
const MIN_MARGIN: usize = 192;
/// A longer pattern, or one that looks further back, keeps too much from one search to the next.
const MAX_LENGTH: usize = 1024;
/// A call goes on from the last if it begins within so many offsets of that one's end, which is one symbol.
const MAX_STEP: u64 = 4;
/// What a window may take: 32 KiB of recording, and about a millisecond of costly attempts.
const RECORDED_WORDS: usize = 4096;
const WORK_LIMIT: u64 = 1 << 18;

pub(super) struct ReadAhead {
    /// The bytes that an offset counts, and those before a start and from it on that decide it.
    size: usize,
    context: (usize, usize),
    /// Whether the pattern has `\K`. A recorded match is then the answer only from the last one's end.
    keeps: bool,
    /// The text's address and length and the flags of the last call, and the match that it found.
    call: (usize, usize, Flags),
    pub(super) found: Match,
    is_answered: bool,
    /// The calls of the loop so far, and the offsets that they have passed.
    calls: usize,
    covered: usize,
    /// Which matches the loop passes over.
    excludes: Excludes,
    /// The offsets from which the recording has the next match, or tells that it lies past them.
    recorded: Range<usize>,
    recording: Recording,
    /// The text that the recording was made of, from the byte `copied_from` on.
    copy: Vec<u8>,
    copied_from: usize,
    margin: usize,
    state: State,
}

pub(super) fn suits(Properties { lengths, behind, chaining, .. }: &Properties) -> bool {
    lengths.least.max(*behind) <= MAX_LENGTH && !chaining.skips && !chaining.continues
}

#[cfg_attr(optimised, inline(always))]
pub(super) fn may_pay(input: &Input<'_>) -> bool {
    input.text.len() >= 4 * MIN_WINDOW
        && !input.settings.flags.has(Flags::ANCHORED.with(Flags::END_ANCHORED))
}

impl ReadAhead {
    #[cold]
    pub(super) fn new(
        Properties { encoding, behind, reach, chaining, .. }: &Properties,
    ) -> Box<Self> {
        let (call, excludes, recorded, recording, copy, state) = Default::default();
        // One more symbol on each side settles where the characters of UTF-8 begin.
        let bytes = |symbols: usize| (symbols + 1) * encoding.longest_symbol();
        Box::new(Self {
            size: encoding.width.bytes(),
            context: (bytes(*behind), reach.map_or(usize::MAX, bytes)),
            keeps: chaining.keeps,
            call,
            found: Match::new(),
            is_answered: false,
            calls: 0,
            covered: 0,
            excludes,
            recorded,
            recording,
            copy,
            copied_from: 0,
            margin: MIN_MARGIN,
            state,
        })
    }

    /// Makes `found` the first match of `input`, and returns `None`. Or it returns the start from which the caller is
    /// to search, and to put the match into `found`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn next(
        &mut self,
        strategy: &dyn Strategy,
        input: &Input<'_>,
    ) -> Result<Option<usize>> {
        let call = (input.text.as_ptr().addr(), input.text.len(), input.settings.flags);
        let (from, last) = (input.starts.start, self.found.start()..self.found.end());
        if !std::mem::take(&mut self.is_answered)
            || self.call != call
            || !(last.start + 1..=last.end + MAX_STEP).contains(&(from as u64))
            || self.keeps && from as u64 != last.end
        {
            (self.call, self.calls, self.covered, self.recorded) = (call, 0, 0, 0..0);
            return Ok(Some(from));
        }
        self.calls += 1;
        let mut next = from;
        if self.recorded.contains(&from) {
            match self.replay(input.text, from)? {
                None => return Ok(None),
                Some(start) => next = start,
            }
        }
        self.excludes =
            if (from as u64) < last.end { Excludes::None } else { Excludes::Overlapping };
        self.record(strategy, &input.at(next..input.starts.end))
    }

    /// Notes that a call from this offset has been answered with `found`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn answer(&mut self, from: usize) -> &Match {
        let (start, end) = (self.found.start(), self.found.end());
        self.covered += start as usize + 1 - from;
        self.covered += if self.excludes == Excludes::None { 0 } else { (end - start) as usize };
        self.recorded.start = self.excludes.resume(start, || end).max(start + 1) as usize;
        self.is_answered = true;
        &self.found
    }

    /// As `next`, from the recording alone.
    #[cfg_attr(optimised, inline(always))]
    fn replay(&mut self, text: &[u8], from: usize) -> Result<Option<usize>> {
        let has_match = loop {
            match self.recording.next_match(&mut self.found)? {
                // The starts inside a match have not been searched, if they were to be passed over.
                true if (self.found.start() as usize) < from => {
                    if self.excludes.resume(self.found.start(), || self.found.end()) > from as u64 {
                        return Ok(Some(from));
                    }
                }
                has_match => break has_match,
            }
        };
        let last = if has_match { self.found.start() as usize } else { self.recorded.end };
        let bytes = self.deciding(from..last);
        let bytes = bytes.start..bytes.end.min(self.copied_from + self.copy.len());
        if text[bytes.clone()] != self.copy[bytes.start - self.copied_from..][..bytes.len()] {
            self.covered = 0;
            return Ok(Some(from));
        }
        Ok((!has_match).then_some(last))
    }

    /// As `next`, with new windows for as long as they are worth it.
    #[inline(never)]
    fn record(&mut self, strategy: &dyn Strategy, input: &Input<'_>) -> Result<Option<usize>> {
        let (properties, mut next) = (strategy.properties(), input.starts.start);
        let (encoding, most) = (&properties.encoding, properties.encoding.width.count(MAX_BYTES));
        let balanced = WINDOW_FACTOR * (self.covered / self.calls / self.size + 1).isqrt();
        let window = properties.reach.map_or(balanced, |_| most).min(self.covered).min(most);
        let work_limit = input.settings.work_limit.min(WORK_LIMIT);
        let settings = Settings { excludes: self.excludes, work_limit, ..input.settings.clone() };
        self.recorded = 0..0;
        // After a long way without a match, a search of its own costs no more, and it can use threads.
        while window >= MIN_WINDOW && next < input.starts.end.min(input.starts.start + 2 * most) {
            let starts = next..input.starts.end.min(next + window);
            let mut part = Input { starts, settings: &settings, ..*input };
            if let Some(cut) =
                input.text.get(..(part.starts.end + self.margin) * encoding.width.bytes())
            {
                part.text = &cut[..encoding.complete_length(cut) * encoding.width.bytes()];
                part.is_complete = false;
            }
            self.state.resume.restore(&[])?;
            let wanted = (Detail::Matches, RECORDED_WORDS);
            let recorded = self.recording.record(strategy, &part, &mut self.state, wanted);
            strategy.forget_text(&mut self.state);
            let reached = match recorded {
                Ok(reached) => reached,
                Err(error) if error.kind() == ErrorKind::Limit => {
                    error.text_offset().map_or(next, |at| at as usize)
                }
                Err(error) => return Err(error),
            };
            let is_cut_short =
                reached < next + part.starts.len() / 2 && !self.recording.is_full(RECORDED_WORDS);
            self.margin = if is_cut_short {
                most.min(2 * self.margin)
            } else {
                MIN_MARGIN.max(self.margin * 3 / 4)
            };
            if self.recording.next_match(&mut self.found)? {
                let start = self.found.start() as usize;
                let bytes = self.deciding(start..reached);
                self.copy.clear();
                self.copy.try_extend(&part.text[bytes.start..bytes.end.min(part.text.len())])?;
                (self.copied_from, self.recorded) = (bytes.start, start..reached);
                return Ok(None);
            }
            if std::mem::replace(&mut next, reached) + window > reached {
                break;
            }
        }
        Ok(Some(next))
    }

    /// The bytes that decide the starts in `starts` and at its end. They may reach past the text.
    #[cfg_attr(optimised, inline(always))]
    fn deciding(&self, starts: Range<usize>) -> Range<usize> {
        (starts.start * self.size).saturating_sub(self.context.0)
            ..(starts.end * self.size).saturating_add(self.context.1)
    }
}
