//! The strategy for a set whose patterns cannot all share one search.
//!
//! The set is divided into *parts*, each with a strategy of its own. They take turns on a section of the
//! text, and their matches are merged. If one part cannot finish the section, because a start is
//! undecided or it has too many matches, the section ends there for all of them.
//! Their matches past that end are found again in the next, except those of a pattern with a [`Queue`].

mod prefilter;
mod queue;

use std::mem::take;
use std::ops::ControlFlow;
use std::sync::Arc;

use self::prefilter::Prefilter;
use self::queue::Queue;
use super::contract::Strategy;
use super::found::Match;
use super::input::Input;
use super::properties::Properties;
use super::screen::Screen;
use super::set::explain_each;
use super::sink::Sink;
use super::state::{Resume, State};
use crate::filter::{LocatorScratch, NEAR};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Error, Excludes, Flags, Flow, MAX_ELEMENTS, Options, Pool, Result, Stop};
use crate::vector::Isa;

/// Sections begin short, for a caller who stops early, and double up to what a second-level cache holds.
const FIRST_SECTION: usize = 1024;
const MAX_SECTION: usize = 128 * 1024;
/// The words that a section's matches may take, beyond those of its first start: 1 MiB.
const MAX_WORDS: usize = 128 * 1024;
/// Taking a search up again costs about the pattern's length, so the largest section grows by so many lengths.
const LENGTHS_PER_SECTION: usize = 8;
/// A search of a text of up to so many bytes keeps its memory for the next.
const MAX_SHORT: usize = 4096;
/// About the cycles that it takes to give a part its turn.
const PART_CYCLES: u64 = 200;

pub(super) struct Part {
    pub(super) strategy: Arc<dyn Strategy>,
    /// The index in the set of each of its patterns.
    pub(super) indices: Vec<u32>,
    /// Whether it takes the varying strategy, which may stop at any start.
    pub(super) is_varying: bool,
}

impl Part {
    /// Tells its state where its patterns resume, for a search from the offset `first` on.
    fn hand_over(&self, resume: &Resume, first: u64, state: &mut State) -> Result<()> {
        state.resume.restore(&[])?;
        state.resume.began = resume.began;
        let indices = if resume.is_unused() { &[][..] } else { &self.indices };
        for (own, offset) in indices.iter().map(|&index| resume.get(index as usize)).enumerate() {
            if offset > first {
                *state.resume.of(own)? = offset;
            }
        }
        Ok(())
    }
}

pub(super) struct Mixed {
    properties: Properties,
    patterns: Vec<Arc<dyn Strategy>>,
    parts: Vec<Part>,
    prefilter: Option<Prefilter>,
    /// The parts that are searched everywhere, and not only where the prefilter says.
    unfiltered: Vec<u32>,
    has_varying: bool,
    /// One for each part.
    screens: Vec<Screen>,
    /// The memory of the last search of a short text.
    spare: Pool<State>,
}

struct MixedScratch {
    /// One for each part.
    states: Vec<State>,
    /// By part, if any is chained.
    queues: Vec<Queue>,
    /// The parts that have had a turn in this text, as a list and by part.
    used: Vec<u32>,
    is_used: Vec<bool>,
    prefilter: LocatorScratch,
    /// A section's matches, packed, and for each its start, its pattern and its place among the words.
    words: Vec<u64>,
    hits: Vec<(u64, u32, usize)>,
    size: usize,
}

impl Mixed {
    pub(super) fn new(
        patterns: Vec<Arc<dyn Strategy>>,
        parts: Vec<Part>,
        options: &Options,
        isa: Isa,
    ) -> Result<Self> {
        let mut properties =
            Properties::of_set(patterns.iter().map(|one| one.properties()), options, isa);
        let switches = options.switches.or_environment();
        let screens = filled(Screen::new(&properties.encoding, &switches), parts.len())?;
        let prefilter = match switches.is_off("literals") {
            true => None,
            false => Prefilter::new(
                parts.iter().map(|part| &*part.strategy),
                &properties.encoding,
                switches.is_on("literals"),
            )?,
        };
        if prefilter.is_some() {
            properties.reach = properties.reach.map(|reach| reach.max(NEAR + 4));
        }
        let filtered = prefilter.as_ref().map_or(&[][..], |own| &own.parts);
        let unfiltered =
            collected((0..parts.len() as u32).filter(|it| filtered.binary_search(it).is_err()))?;
        let has_varying = parts.iter().any(|part| part.is_varying);
        Ok(Self {
            properties,
            patterns,
            parts,
            prefilter,
            unfiltered,
            has_varying,
            screens,
            spare: Pool::default(),
        })
    }

    fn largest_section(&self) -> usize {
        MAX_SECTION + LENGTHS_PER_SECTION * self.properties.lead_in().min(MAX_ELEMENTS)
    }

    /// Counts the matches of parts that all have a fixed length. None of them stops early, so there is nothing
    /// to merge, and no match needs its values.
    fn count(
        &self,
        input: &Input<'_>,
        resume: &mut Resume,
        states: &mut [State],
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        let (starts, undecided) =
            input.decided(&self.properties.encoding, self.properties.lead_in());
        for (part, state) in self.parts.iter().zip(&mut *states) {
            part.hand_over(resume, input.base + starts.start as u64, state)?;
        }
        for first in starts.clone().step_by(self.largest_section()) {
            let section = input.at(first..starts.end.min(first + self.largest_section()));
            for (part, state) in self.parts.iter().zip(&mut *states) {
                let reached = part.strategy.search(&section, state, sink)?;
                debug_assert_eq!(reached, section.starts.end);
            }
        }
        for (part, state) in self.parts.iter().zip(states) {
            for (own, offset) in state.resume.beyond(input.base + starts.end as u64)? {
                *resume.of(part.indices[own] as usize)? = offset;
            }
        }
        Ok(undecided)
    }

    /// Collects the matches of a section. Returns the start at which it ended, and why if that was early.
    fn collect(
        &self,
        mut input: Input<'_>,
        resume: &Resume,
        scratch: &mut MixedScratch,
    ) -> Result<(usize, Early)> {
        let MixedScratch { states, queues, used, is_used, prefilter, words, hits, .. } = scratch;
        let (first, mut early) = (input.base + input.starts.start as u64, Early::No);
        words.clear();
        hits.clear();
        if let Some(own) = &self.prefilter {
            let decided = own.open(&input, &self.properties.encoding, prefilter)?;
            if decided < input.starts.end {
                (input.starts.end, early) = (decided, Early::Undecided);
            }
        }
        let filtered = self.prefilter.iter().flat_map(|own| {
            prefilter
                .openings
                .iter()
                .map(|(clause, starts)| (own.parts[*clause as usize], starts.clone()))
        });
        let mut last = None;
        for (number, starts) in
            filtered.chain(self.unfiltered.iter().map(|&it| (it, 0..usize::MAX)))
        {
            let part = &self.parts[number as usize];
            let starts = starts.start.max(input.starts.start)..starts.end.min(input.starts.end);
            if starts.is_empty() || part.indices.iter().all(|&it| resume.is_finished(it as usize)) {
                continue;
            }
            let (state, screen) = (&mut states[number as usize], &self.screens[number as usize]);
            if input.is_complete && screen.rules_out(&*part.strategy, input.text, starts.start) {
                continue;
            }
            let queue = queues
                .get_mut(number as usize)
                .filter(|_| part.strategy.properties().chaining.any());
            let is_new = !std::mem::replace(&mut is_used[number as usize], true);
            if is_new {
                used.try_push(number)?;
            }
            if last.replace(number) != Some(number) && (is_new || queue.is_none()) {
                part.hand_over(resume, first, state)?;
            }
            input.settings.interrupt.spend(PART_CYCLES)?;
            let (mut refused, mut stored) = (0, Ok(()));
            let mut keep = |found: &Match| {
                if words.len() > MAX_WORDS && found.start() > first {
                    refused = (found.start() - input.base) as usize;
                    return ControlFlow::Break(());
                }
                let hit = (found.start(), part.indices[found.pattern_index()], words.len());
                stored = hits.try_push(hit).and_then(|()| found.pack(words));
                if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let own = input.at(starts.clone());
            let flow = match queue {
                Some(queue) => queue.fill(
                    &*part.strategy,
                    own,
                    state,
                    (MAX_WORDS / self.parts.len(), &mut refused),
                ),
                None => part.strategy.search(&own, state, &mut Sink::Matches(&mut keep)),
            };
            let (end, why) = match flow {
                Ok(undecided) => (undecided, Early::Undecided),
                Err(Stop::Enough) => stored.map(|()| (refused, Early::Full))?,
                Err(Stop::Failed(error)) => match error.text_offset() {
                    Some(offset) => {
                        let index = part.indices[error.pattern_index().unwrap_or(0)];
                        (
                            (offset - input.base) as usize,
                            Early::Failed(error.in_pattern(index as usize)),
                        )
                    }
                    None => return Err(error),
                },
            };
            if end < starts.end {
                (input.starts.end, early) = (end, why);
            }
        }
        Ok((input.starts.end, early))
    }

    /// Reports the matches of all parts in order, section by section.
    fn merge(
        &self,
        input: &Input<'_>,
        resume: &mut Resume,
        scratch: &mut MixedScratch,
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        let mut next = input.starts.start;
        while next < input.starts.end {
            let section = input.at(next..input.starts.end.min(next + scratch.size));
            let (end, early) = self.collect(section, resume, scratch)?;
            // After the last start, no match need wait for an earlier one.
            let is_last = end == input.starts.end
                && (input.settings.flags.has(Flags::ANCHORED)
                    || input.is_complete && end > self.properties.encoding.length(input.text));
            let due = if is_last { u64::MAX } else { input.base + end as u64 };
            self.report(scratch, input, due, resume, sink)?;
            next = end;
            scratch.size = match early {
                Early::No if scratch.words.len() > MAX_WORDS / 4 => scratch.size,
                Early::No => self.largest_section().min(2 * scratch.size),
                Early::Full => scratch.size.div_ceil(4),
                Early::Undecided => break,
                Early::Failed(error) => return Err(error.into()),
            };
        }
        Ok(next)
    }

    /// Reports the matches that start before the offset `due` in the stream.
    fn report(
        &self,
        scratch: &mut MixedScratch,
        input: &Input<'_>,
        due: u64,
        resume: &mut Resume,
        sink: &mut Sink<'_>,
    ) -> Flow {
        scratch.hits.retain(|hit| hit.0 < due);
        let mut found = Match::new();
        for &number in if scratch.queues.is_empty() { &[][..] } else { &scratch.used } {
            let (queue, index) =
                (&mut scratch.queues[number as usize], self.parts[number as usize].indices[0]);
            while queue.take(due, &mut found)? {
                scratch.hits.try_push((found.start(), index, scratch.words.len()))?;
                found.pack(&mut scratch.words)?;
            }
        }
        scratch.hits.sort_unstable();
        for &(start, index, place) in &scratch.hits {
            found.unpack(&scratch.words[place..])?;
            found.place(start, found.end(), index as usize);
            match sink {
                Sink::Count(count) => **count += 1,
                Sink::Starts(take) => take(&[(start - input.base) as usize])?,
                Sink::Matches(on_match) => {
                    if on_match(&found).is_break() {
                        return Err(Stop::Enough);
                    }
                }
            }
            if input.settings.excludes != Excludes::None {
                *resume.of(index as usize)? = input.settings.excludes.resume(start, || found.end());
            }
        }
        Ok(())
    }
}

/// Why a section has ended early.
enum Early {
    No,
    Undecided,
    Full,
    Failed(Error),
}

impl Strategy for Mixed {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let scratch = state.cache.scratch.get(|| {
            let states = collected(self.parts.iter().map(|_| State::default()))?;
            let queues = if self.properties.chaining.any() { self.parts.len() } else { 0 };
            Ok(MixedScratch {
                states,
                queues: collected((0..queues).map(|_| Queue::default()))?,
                used: Vec::new(),
                is_used: filled(false, self.parts.len())?,
                prefilter: LocatorScratch::default(),
                words: Vec::new(),
                hits: Vec::new(),
                size: FIRST_SECTION,
            })
        })?;
        if matches!(sink, Sink::Count(_)) && !self.has_varying && self.prefilter.is_none() {
            let next = self.count(input, &mut state.resume, &mut scratch.states, sink)?;
            state.cache.work +=
                scratch.states.iter_mut().map(|it| take(&mut it.cache.work)).sum::<u64>();
            return Ok(next);
        }
        state.resume.began.get_or_insert(input.beginning());
        let next = self.merge(input, &mut state.resume, scratch, sink)?;
        let queues = scratch.used.iter().map_while(|&it| scratch.queues.get(it as usize));
        state.cache.waiting_from = queues.filter_map(Queue::waiting_from).min();
        let each = scratch.used.iter().map(|&it| take(&mut scratch.states[it as usize].cache.work));
        let own = if self.prefilter.is_some() { input.starts.len() as u64 } else { 0 };
        state.cache.work += own + each.sum::<u64>();
        Ok(next)
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        if input.text.len() > MAX_SHORT {
            return self.search(input, &mut State::default(), sink);
        }
        self.spare.with(|spare| {
            let state = spare.get_or_insert_default();
            let flow = self.search(input, state, sink);
            self.forget_text(state);
            state.resume.restore(&[])?;
            flow
        })
    }

    fn forget_text(&self, state: &mut State) {
        let Some(MixedScratch { states, queues, used, is_used, .. }) = state.cache.scratch.made()
        else {
            return;
        };
        for number in used.drain(..).map(|it| it as usize) {
            self.parts[number].strategy.forget_text(&mut states[number]);
            is_used[number] = false;
            queues.get_mut(number).map(Queue::clear);
        }
    }

    fn explain(&self) -> String {
        let (all, parts) = (self.patterns.len(), self.parts.len());
        let filtered = self.prefilter.as_ref().map_or(0, |own| own.parts.len());
        format!(
            "patterns: {all}, in {parts} searches whose matches are merged; {filtered} share a search for their literals\n"
        ) + &explain_each(self.patterns.iter().map(|pattern| &**pattern))
    }
}
