//! The strategy for a set whose patterns cannot all share one search.
//!
//! The set is divided into *parts*, each with a strategy of its own. They take turns on a section of the
//! text, and their matches are merged. If one part cannot finish the section, because a start is
//! undecided or it has too many matches, the section ends there for all of them.

mod prefilter;

use std::ops::ControlFlow;
use std::sync::Arc;

pub(super) use self::prefilter::PrefilterBuilder;
use self::prefilter::{Opening, Prefilter};
use super::contract::Strategy;
use super::found::Match;
use super::input::Input;
use super::properties::Properties;
use super::set::explain_each;
use super::sink::Sink;
use super::state::{Resume, State};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Error, Excludes, Flow, MAX_ELEMENTS, Options, Result, Stop};
use crate::vector::Isa;

/// Sections begin short, for a caller who stops early, and double up to what a second-level cache holds.
const FIRST_SECTION: usize = 1024;
const MAX_SECTION: usize = 128 * 1024;
/// The words that a section's matches may take, beyond those of its first start: 1 MiB.
const MAX_WORDS: usize = 128 * 1024;
/// Taking a search up again costs about the pattern's length, so the largest section grows by so many lengths.
const LENGTHS_PER_SECTION: usize = 8;
/// About the cycles that it takes to give a part its turn.
const PART_CYCLES: u64 = 200;

pub(super) struct Part {
    pub(super) strategy: Arc<dyn Strategy>,
    /// The index in the set of each of its patterns.
    pub(super) indices: Vec<u32>,
    /// Whether it is searched only where the prefilter says.
    pub(super) is_prefiltered: bool,
    /// Whether it takes the varying strategy, which may stop at any start.
    pub(super) is_varying: bool,
}

pub(super) struct Mixed {
    properties: Properties,
    patterns: Vec<Arc<dyn Strategy>>,
    parts: Vec<Part>,
    prefilter: Option<Prefilter>,
    /// For each pattern, its part and its index there.
    places: Vec<(u32, u32)>,
}

struct MixedScratch {
    /// One for each part.
    states: Vec<State>,
    prefilter: State,
    openings: Vec<Opening>,
    /// A section's matches, packed, and for each its start, its pattern and its place among the words.
    words: Vec<u64>,
    hits: Vec<(u64, u32, usize)>,
    size: usize,
}

impl Mixed {
    pub(super) fn new(
        patterns: Vec<Arc<dyn Strategy>>,
        parts: Vec<Part>,
        prefilter: Option<Prefilter>,
        options: &Options,
        isa: Isa,
    ) -> Result<Self> {
        let mut places = filled((0, 0), patterns.len())?;
        for (number, part) in (0..).zip(&parts) {
            (0..)
                .zip(&part.indices)
                .for_each(|(own, &index)| places[index as usize] = (number, own));
        }
        let mut properties =
            Properties::of_set(patterns.iter().map(|one| one.properties()), options, isa);
        if prefilter.is_some() {
            properties.reach = properties.reach.map(|reach| reach.max(prefilter::REACH));
        }
        Ok(Self { properties, patterns, parts, prefilter, places })
    }

    /// Tells each part where its patterns resume, for a search from the offset `first` on.
    fn hand_out(&self, resume: &Resume, first: u64, states: &mut [State]) -> Result<()> {
        states.iter_mut().try_for_each(|state| state.resume.restore(&[]))?;
        resume.beyond(first)?.into_iter().try_for_each(|(index, offset)| {
            let (part, own) = self.places[index];
            states[part as usize].resume.of(own as usize).map(|resume| *resume = offset)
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
        self.hand_out(resume, input.base + starts.start as u64, states)?;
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
        let MixedScratch { states, prefilter, openings, words, hits, .. } = scratch;
        let (first, mut early) = (input.base + input.starts.start as u64, Early::No);
        words.clear();
        hits.clear();
        self.hand_out(resume, first, states)?;
        if let Some(own) = &self.prefilter {
            let decided = own.open(&input, prefilter, openings)?;
            if decided < input.starts.end {
                (input.starts.end, early) = (decided, Early::Undecided);
            }
        }
        let unfiltered = (0..).zip(&self.parts).filter(|(_, part)| !part.is_prefiltered);
        let everywhere = unfiltered.map(|(number, _)| (number, 0..usize::MAX));
        for (number, starts) in openings.iter().cloned().chain(everywhere) {
            let (part, state) = (&self.parts[number as usize], &mut states[number as usize]);
            let starts = starts.start.max(input.starts.start)..starts.end.min(input.starts.end);
            let is_finished = |&index: &u32| resume.is_finished(index as usize);
            if starts.is_empty() || part.indices.iter().all(is_finished) {
                continue;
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
            let (end, why) = match part.strategy.search(
                &input.at(starts.clone()),
                state,
                &mut Sink::Matches(&mut keep),
            ) {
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
            self.report(scratch, input, end, resume, sink)?;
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

    fn report(
        &self,
        scratch: &mut MixedScratch,
        input: &Input<'_>,
        end: usize,
        resume: &mut Resume,
        sink: &mut Sink<'_>,
    ) -> Flow {
        scratch.hits.retain(|hit| hit.0 < input.base + end as u64);
        scratch.hits.sort_unstable();
        let mut found = Match::new();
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
            Ok(MixedScratch {
                states,
                prefilter: State::default(),
                openings: Vec::new(),
                words: Vec::new(),
                hits: Vec::new(),
                size: FIRST_SECTION,
            })
        })?;
        let only_counts =
            matches!(sink, Sink::Count(_)) && !self.parts.iter().any(|it| it.is_varying);
        let next = match only_counts {
            true => self.count(input, &mut state.resume, &mut scratch.states, sink)?,
            false => self.merge(input, &mut state.resume, scratch, sink)?,
        };
        let states = scratch.states.iter_mut().chain([&mut scratch.prefilter]);
        let work: u64 = states.map(|state| std::mem::take(&mut state.cache.work)).sum();
        state.cache.work += work;
        Ok(next)
    }

    fn explain(&self) -> String {
        let (all, parts) = (self.patterns.len(), self.parts.len());
        let filtered = self.prefilter.as_ref().map_or(0, Prefilter::patterns);
        format!(
            "patterns: {all}, in {parts} searches whose matches are merged; {filtered} share a search for their required parts\n"
        ) + &explain_each(self.patterns.iter().map(|pattern| &**pattern))
    }
}
