//! Searches one buffer on several threads, with the results of one.
//!
//! The starts are cut into *shares*. The threads record what they find in each, and the calling thread reports that in
//! order. The threads live for one call: the library keeps none, and a forked child inherits nothing stale.
//!
//! If matches must not overlap, or the pattern has `\K` or `(*SKIP)`, a share depends on where the last match before it ends. A thread
//! guesses that, by searching a little text before its share. The calling thread checks the guess, and
//! searches the share itself if it was wrong. It also does whatever a thread had to leave undone.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::pool::{MAX_THREADS, work_in_order};
use super::recording::{Detail, Recording};
use crate::pattern::fallible::Grow;
use crate::pattern::{Excludes, Flow, Result, Settings, Stop};
use crate::strategy::{Input, Resumption, Sink, State, Strategy};

/// About the cycles that starting and ending a thread takes, and the bytes that memory gives in one
/// cycle. The benchmark's `threads` section has searches on both sides of the line that they draw.
const THREAD_COST: u64 = 600_000;
const BYTES_PER_CYCLE: usize = 6;
/// The fewest starts in a share. Even at the speed of memory, they take far longer than handing it out.
const MIN_SHARE: usize = 256 * 1024;
/// Where the search is cheap, a share has so many starts as take these cycles, up to a limit. Memory is read faster in
/// long stretches.
const SHARE_CYCLES: u128 = 1_000_000;
const MAX_SHARE: usize = 16 * MIN_SHARE;
/// A share is also at least this many times the pattern's length, which each share reads anew.
const LENGTHS_PER_SHARE: usize = 8;
/// With fewer shares than this, a second thread would have too little to do.
const MIN_SHARES: usize = 4;
/// The starts before a share, beyond the pattern's length, from which a thread guesses where the share
/// resumes. The guess is right if one match among them is one that a single search finds too.
const LEAD_IN: usize = 1024;
/// The most words that a share records: 512 KiB. It leaves its other starts to the calling thread.
const RECORDED_WORDS: usize = 64 * 1024;

/// Whether an input is long enough for [`search`] to consider threads.
#[cfg_attr(optimised, inline(always))]
pub(super) fn may_pay(threads: usize, input: &Input<'_>) -> bool {
    threads > 1
        && input.starts.len() >= MIN_SHARES * MIN_SHARE
        && input.settings.excludes != Excludes::All
}

/// As [`Strategy::search`], on up to `threads` threads.
#[inline(never)]
pub(super) fn search(
    strategy: &dyn Strategy,
    threads: usize,
    input: &Input<'_>,
    state: &mut State,
    sink: &mut Sink<'_>,
) -> Flow<usize> {
    let share = MIN_SHARE.max(LENGTHS_PER_SHARE * strategy.properties().lead_in());
    Team { strategy, input: input.clone(), share }.search(threads, state, sink)
}

struct Team<'a> {
    strategy: &'a dyn Strategy,
    /// Its starts are those that are in no share yet.
    input: Input<'a>,
    /// The number of starts in a share.
    share: usize,
}

struct Share {
    starts: Range<usize>,
    recording: Recording,
    /// `None` if the thread failed. The calling thread then searches the share, and meets the error
    /// at its place among the matches.
    progress: Option<Progress>,
}

/// How far a thread got with a share.
struct Progress {
    /// Where it guessed that the patterns resume, at the share's first start.
    guess: Vec<Resumption>,
    /// The first start that it did not search, and where the patterns resume there.
    reached: usize,
    resumptions: Vec<Resumption>,
}

impl Team<'_> {
    fn search(mut self, threads: usize, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        // It begins alone, to learn whether the text is worth a thread, and because a caller who
        // wants only the next match is often served before one would have started.
        let (first, work) = (self.input.starts.start, state.cache.work);
        let alone = if matches!(sink, Sink::Count(_)) { 1 } else { THREAD_COST / 2 };
        let width = self.strategy.properties().encoding.width;
        let mut spent = 0;
        while spent < alone {
            let share = self.take_share();
            let reached = self.strategy.search(&self.input.at(share.clone()), state, sink)?;
            if reached < share.end || self.input.starts.is_empty() {
                return Ok(reached);
            }
            let at_memory_speed = (reached - first) * width.bytes() / BYTES_PER_CYCLE;
            spent = (state.cache.work - work).max(at_memory_speed as u64);
        }
        let (done, left) = (self.input.starts.start - first, self.input.starts.len());
        let expected = u128::from(spent) * left as u128 / done as u128;
        let repaid = (expected / u128::from(THREAD_COST)).min(MAX_THREADS as u128) as usize;
        let helpers = repaid.min(threads - 1).min(left.div_ceil(self.share) - 1);
        let longest = (SHARE_CYCLES * done as u128 / u128::from(spent)).min(MAX_SHARE as u128);
        match helpers {
            0 => self.strategy.search(&self.input, state, sink),
            _ => self.together((helpers + 1, longest as usize), state, sink),
        }
    }

    fn take_share(&mut self) -> Range<usize> {
        let starts = &mut self.input.starts;
        let end = starts.end.min(starts.start + self.share);
        std::mem::replace(&mut starts.start, end)..end
    }

    /// No share has more than the `longest` number of starts, unless it must.
    fn together(
        &self,
        (threads, longest): (usize, usize),
        state: &mut State,
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        let (detail, Range { start, end }) = (Detail::of(sink), self.input.starts.clone());
        // Towards the end they get short, so that the threads finish together. So they do once a recording was full.
        let longest = AtomicUsize::new(longest);
        let share_from = |first: usize| {
            let size = ((end - first) / (4 * threads)).min(longest.load(Relaxed)).max(self.share);
            (first < end).then(|| first..end.min(first + size))
        };
        let shares = std::iter::successors(share_from(start), |last| share_from(last.end));
        // Recordings that have been reported are used again, since fresh memory is slow to write.
        let spares = Mutex::new(Vec::new());
        let spares = || spares.lock().unwrap_or_else(PoisonError::into_inner);
        let search = |starts: Range<usize>, state: &mut State, settings: &Settings<'_>| {
            let input = Input { starts: starts.clone(), settings, ..self.input };
            // The calling thread searches shares too, and must not lose its own place in the text by that.
            let resume = std::mem::take(&mut state.resume);
            let mut recording = spares().pop().unwrap_or_default();
            let progress = self.search_share(&input, &mut recording, detail, state).ok();
            state.resume = resume;
            if progress.as_ref().is_some_and(|progress| progress.reached < starts.end) {
                longest.store(0, Relaxed);
            }
            Share { starts, recording, progress }
        };
        let mut undecided = None;
        let report = |mut share: Share, state: &mut State| {
            let reached = self.report_share(&mut share, state, sink)?;
            if reached < share.starts.end {
                undecided = Some(reached);
                return Err(Stop::Enough);
            }
            Ok(spares().try_push(share.recording)?)
        };
        let flow = work_in_order(threads, shares, (state, self.input.settings), search, report);
        undecided.map_or(flow.map(|()| end), Ok)
    }

    /// What any thread does with a share.
    fn search_share(
        &self,
        input: &Input<'_>,
        recording: &mut Recording,
        detail: Detail,
        state: &mut State,
    ) -> Flow<Progress> {
        let (properties, first) = (self.strategy.properties(), input.starts.start);
        if input.settings.excludes != Excludes::None || properties.chaining.any() {
            state.resume.restore(&[])?;
            let lead_in = first.saturating_sub(LEAD_IN + properties.lead_in())..first;
            if self.strategy.search(&input.at(lead_in), state, &mut Sink::Count(&mut 0))? < first {
                // The text does not decide the starts before the share, so it may not be needed at all.
                return Err(Stop::Enough);
            }
        }
        let guess = self.resumptions(state, first)?;
        let reached = recording.record(self.strategy, input, state, (detail, RECORDED_WORDS))?;
        Ok(Progress { guess, reached, resumptions: self.resumptions(state, reached)? })
    }

    /// What the calling thread does with a share. Returns the first start that is still undecided.
    fn report_share(
        &self,
        share: &mut Share,
        state: &mut State,
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        let mut rest = share.starts.clone();
        if let Some(progress) = share.progress.take()
            && progress.guess == self.resumptions(state, rest.start)?
        {
            share.recording.replay(sink)?;
            state.resume.restore(&progress.resumptions)?;
            rest.start = progress.reached;
        }
        if rest.is_empty() {
            return Ok(rest.end);
        }
        self.strategy.search(&self.input.at(rest), state, sink)
    }

    fn resumptions(&self, state: &State, start: usize) -> Result<Vec<Resumption>> {
        state.resume.beyond(self.input.base + start as u64)
    }
}
