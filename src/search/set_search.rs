//! The search of a set: span by span, so that all patterns find the text in the cache.
//!
//! In each span the prefilter proposes starts for the patterns that have a literal, and the others
//! run their own engine. So do the patterns of a literal that is so common in this span that
//! verifying each start would cost more.

use std::ops::Range;

use super::compiled::Compiled;
use super::pattern::Pattern;
use super::prefilter::Prefilter;
use super::source::{Settings, Source, with_fallible_output};
use crate::engine::{Flow, Output, Scratch};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Engine, Options, Result};
use crate::text::{Block, Reading, Symbols};
use crate::vector::Isa;

/// Spans grow from the first size to the second, in bytes, for a caller who stops early.
const FIRST_SPAN: usize = 1024;
const SPAN: usize = 32 * 1024;
/// A span with more hits than this, beyond those that one start can have, is searched in parts.
const MAX_HITS: usize = 32 * 1024;
/// About the cycles that setting out to verify a start takes, and to search a span.
const CALL_COST: u64 = 60;
/// An engine searches this many bytes in the time that one start is verified.
const BYTES_PER_CANDIDATE: usize = 512;
/// So many candidates are verified without a count for each literal, which a short text would not repay.
const UNCOUNTED: usize = 256;

/// A start and a pattern's index.
type Hit = (usize, u32);

pub(super) struct Members {
    pub(super) patterns: Vec<Pattern>,
    pub(super) settings: Settings,
    prefilter: Option<Prefilter>,
    /// The patterns that the prefilter does not cover.
    unfiltered: Vec<u32>,
}

#[derive(Default)]
pub(super) struct SetScratch {
    /// The patterns that run their own engine.
    engines: Vec<(u32, Scratch)>,
    /// For each literal, how often it is in the span. Empty while candidates are few.
    counts: Vec<u32>,
    /// Literals in the span and their positions, but no more of one than are worth verifying.
    candidates: Vec<(u32, usize)>,
    hits: Vec<Hit>,
    /// In symbols; 0 before the first.
    span: usize,

    work: u64,
}

impl Members {
    pub(super) fn new(patterns: Vec<Pattern>, options: &Options, isa: Isa) -> Result<Self> {
        let reach = patterns.iter().map(|pattern| pattern.0.settings.reach).max().unwrap_or(1);
        let settings = Settings::new(options, Reading::new(options, isa), reach);
        let prefilter =
            if options.engine == Engine::Auto { Prefilter::new(&patterns, isa)? } else { None };
        let mut is_filtered = filled(false, patterns.len())?;
        for member in prefilter.iter().flat_map(Prefilter::all_members) {
            is_filtered[member.pattern as usize] = true;
        }
        let unfiltered =
            collected((0..patterns.len() as u32).filter(|&index| !is_filtered[index as usize]))?;
        Ok(Self { patterns, settings, prefilter, unfiltered })
    }

    pub(super) fn filtered(&self) -> usize {
        self.patterns.len() - self.unfiltered.len()
    }

    fn search_block(
        &self,
        block: &Block<'_>,
        scratch: &mut SetScratch,
        output: &mut Output<'_, Hit>,
    ) -> Result<Flow> {
        let largest = block.symbols.width().count(SPAN).max(4 * self.settings.reach);
        let most_hits = MAX_HITS + self.patterns.len() + 2 * self.settings.reach;
        let (mut next, mut offsets) = (block.starts.start, block.offsets());
        while next < block.starts.end {
            let starts = next..block.starts.end.min(next + scratch.span);
            scratch.hits.clear();
            let mut hits = std::mem::take(&mut scratch.hits);
            let mut goal = match output {
                Output::Count(count) => Goal::Count(count),
                Output::Starts(_) => Goal::Keep(&mut hits, most_hits),
            };
            let flow = self.search_span(block.symbols, starts.clone(), scratch, &mut goal)?;
            scratch.hits = hits;

            if flow.is_break() {
                scratch.span = starts.len().div_ceil(4);
                continue;
            }
            if scratch.hits.len() <= most_hits / 4 {
                scratch.span = largest.min(2 * scratch.span);
            }
            next = starts.end;
            if let Output::Starts(take) = output
                && !scratch.hits.is_empty()
            {
                scratch.hits.sort_unstable();
                scratch.hits.iter_mut().for_each(|(start, _)| *start = offsets.of(*start));
                if take(&scratch.hits).is_break() {
                    return Ok(Flow::Break(()));
                }
            }
        }
        Ok(Flow::Continue(()))
    }

    fn search_span(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        scratch: &mut SetScratch,
        goal: &mut Goal<'_>,
    ) -> Result<Flow> {
        let SetScratch { engines, counts, candidates, work, .. } = scratch;
        let mut run_engine = |index: u32, own: &mut Scratch, goal: &mut Goal<'_>| {
            let matcher = &self.pattern(index as usize).matcher;
            let flow =
                goal.take_from(index, |output| matcher.search(text, starts.clone(), own, output));
            *work += std::mem::take(&mut own.work) + CALL_COST;
            flow
        };
        for (index, own) in engines {
            if run_engine(*index, own, goal)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        let Some(prefilter) = &self.prefilter else { return Ok(Flow::Continue(())) };

        let most = 4 + (starts.len() * text.width().bytes() / BYTES_PER_CANDIDATE).min(1024) as u32;
        if !counts.is_empty() {
            candidates.iter().for_each(|&(literal, _)| counts[literal as usize] = 0);
        }
        candidates.clear();
        prefilter.search(text, starts.clone(), &mut |literal, position| {
            if counts.is_empty() {
                if candidates.len() < UNCOUNTED {
                    return candidates.try_push((literal, position)).map(|()| true);
                }
                *counts = filled(0, prefilter.literal_count())?;
                candidates.iter().for_each(|&(literal, _)| counts[literal as usize] += 1);
            }
            let count = &mut counts[literal as usize];
            *count += 1;
            if *count > most {
                Ok(false)
            } else {
                candidates.try_push((literal, position)).map(|()| true)
            }
        })?;
        let mut verifying = 0;
        for &(literal, position) in candidates.iter() {
            let count = counts.get(literal as usize).copied().unwrap_or(1);
            if count > most {
                // Its other candidates are passed over.
                counts[literal as usize] = 0;
            }
            for member in prefilter.members(literal).iter().filter(|_| count > 0) {
                let (pattern, start) = (
                    self.pattern(member.pattern as usize),
                    position.wrapping_sub(member.offset as usize),
                );
                verifying += CALL_COST;
                let flow = if count > most {
                    run_engine(member.pattern, &mut pattern.scratch(), goal)?
                } else if starts.contains(&start)
                    && pattern.matcher.matches_at(text, start, &mut verifying)?
                {
                    goal.take_from(member.pattern, |output| Ok(output.word(start, 1)))?
                } else {
                    continue;
                };
                if flow.is_break() {
                    return Ok(flow);
                }
            }
        }
        *work += verifying;
        Ok(Flow::Continue(()))
    }
}

/// What becomes of a span's matches.
enum Goal<'a> {
    Count(&'a mut u64),
    /// The search breaks when there are more than this many.
    Keep(&'a mut Vec<Hit>, usize),
}

impl Goal<'_> {
    /// Takes the starts that `search` reports for a pattern.
    #[inline]
    fn take_from(
        &mut self,
        pattern: u32,
        search: impl FnOnce(&mut Output<'_>) -> Result<Flow>,
    ) -> Result<Flow> {
        let (hits, most) = match self {
            Self::Count(count) => return search(&mut Output::Count(count)),
            Self::Keep(hits, most) => (hits, *most),
        };
        let keep = |starts: &[usize]| {
            hits.try_reserve(starts.len())?;
            hits.extend(starts.iter().map(|&start| (start, pattern)));
            Ok(if hits.len() > most { Flow::Break(()) } else { Flow::Continue(()) })
        };
        with_fallible_output(keep, search)
    }
}

impl Source for Members {
    type Hit = Hit;
    type Scratch = SetScratch;
    type Ends = Vec<u64>;

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn scratch(&self) -> SetScratch {
        SetScratch::default()
    }

    fn work(scratch: &SetScratch) -> u64 {
        scratch.work
    }

    fn unpack((start, index): Hit) -> (usize, usize) {
        (start, index as usize)
    }

    fn pattern(&self, index: usize) -> &Compiled {
        &self.patterns[index].0
    }

    fn last_end<'e>(&self, ends: &'e mut Vec<u64>, index: usize) -> Result<&'e mut u64> {
        ends.try_resize(self.patterns.len(), 0)?;
        Ok(&mut ends[index])
    }

    fn overlapping(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut SetScratch,
        output: &mut Output<'_, Hit>,
    ) -> Result<Flow> {
        if scratch.span == 0 {
            scratch.engines = collected(
                self.unfiltered
                    .iter()
                    .map(|&index| (index, self.pattern(index as usize).scratch())),
            )?;
            scratch.span = FIRST_SPAN;
        }
        let reading = &self.settings.reading;
        reading.for_each_block(text, starts, self.settings.reach, &mut |block| {
            scratch.work += if reading.is_direct() { 0 } else { block.symbols.len() as u64 };
            self.search_block(block, scratch, output)
        })
    }
}
