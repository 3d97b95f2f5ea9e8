//! The search of a set: span by span, so that all patterns find the text in the cache.
//!
//! In each span the prefilter proposes starts for the patterns that have a literal, and the others
//! run their own engine. A literal that is so common that verifying costs more than an engine would
//! is dropped for the rest of the search, and its patterns join the others.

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
/// About the cycles that proposing and verifying a start takes, beyond the tests.
const CANDIDATE_COST: u64 = 60;
const DROPPED: u64 = u64::MAX;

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
    /// For each literal, the cycles spent on its candidates, or `DROPPED`.
    costs: Vec<u64>,
    /// Literals to be dropped once the span is done.
    too_common: Vec<u32>,
    hits: Vec<Hit>,
    /// In symbols; 0 before the first.
    span: usize,
    searched: u64,
    work: u64,
}

impl Members {
    pub(super) fn new(patterns: Vec<Pattern>, options: &Options, isa: Isa) -> Result<Self> {
        let reach = patterns.iter().map(|pattern| pattern.0.settings.reach).max().unwrap_or(1);
        let settings = Settings::new(options, Reading::new(options, isa), reach);
        let prefilter =
            if options.engine == Engine::Auto { Prefilter::new(&patterns)? } else { None };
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

    fn with_engine(&self, index: u32) -> (u32, Scratch) {
        (index, self.pattern(index as usize).scratch())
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
            let count = if let Output::Count(count) = output { Some(&mut **count) } else { None };
            let flow = self.search_span(
                block.symbols,
                starts.clone(),
                scratch,
                &mut count.ok_or(most_hits),
            )?;
            self.drop_common_literals(scratch)?;
            if flow.is_break() {
                scratch.span = starts.len().div_ceil(4);
                continue;
            }
            if scratch.hits.len() <= most_hits / 4 {
                scratch.span = largest.min(2 * scratch.span);
            }
            (next, scratch.searched) = (starts.end, scratch.searched + starts.len() as u64);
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

    /// Counts the span's matches, or keeps its hits and breaks if there are more than the given number.
    fn search_span(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        scratch: &mut SetScratch,
        goal: &mut Result<&mut u64, usize>,
    ) -> Result<Flow> {
        let SetScratch { engines, hits, work, .. } = scratch;
        for (index, own) in engines {
            let matcher = &self.pattern(*index as usize).matcher;
            let mut search =
                |output: &mut Output<'_>| matcher.search(text, starts.clone(), own, output);
            let flow = match goal {
                Ok(count) => search(&mut Output::Count(count))?,
                Err(most) => {
                    with_fallible_output(|found| keep(hits, found, *index, *most), search)?
                }
            };
            *work += std::mem::take(&mut own.work) + CANDIDATE_COST;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        self.prefilter.as_ref().map_or(Ok(Flow::Continue(())), |prefilter| {
            self.verify_candidates(prefilter, text, starts, scratch, goal)
        })
    }

    fn verify_candidates(
        &self,
        prefilter: &Prefilter,
        text: Symbols<'_>,
        starts: Range<usize>,
        scratch: &mut SetScratch,
        goal: &mut Result<&mut u64, usize>,
    ) -> Result<Flow> {
        let SetScratch { costs, too_common, hits, searched, work, .. } = scratch;
        // What an engine of its own would have cost a pattern so far, and then some.
        let engine_cost = 20_000 + *searched * text.width().bytes() as u64 / 4;
        prefilter.search(text, starts.clone(), &mut |literal, position| {
            let cost = &mut costs[literal as usize];
            if *cost == DROPPED {
                return Ok(Flow::Continue(()));
            }
            let (members, before) = (prefilter.members(literal), *cost);
            for member in members {
                let start = position.wrapping_sub(member.offset as usize);
                *cost += CANDIDATE_COST;
                if !starts.contains(&start)
                    || !self
                        .pattern(member.pattern as usize)
                        .matcher
                        .matches_at(text, start, cost)?
                {
                    continue;
                }
                match goal {
                    Ok(count) => **count += 1,
                    Err(most) if keep(hits, &[start], member.pattern, *most)?.is_break() => {
                        return Ok(Flow::Break(()));
                    }
                    Err(_) => {}
                }
            }
            *work += *cost - before;
            if *cost > engine_cost * members.len() as u64 && too_common.last() != Some(&literal) {
                too_common.try_push(literal)?;
            }
            Ok(Flow::Continue(()))
        })
    }

    fn drop_common_literals(&self, scratch: &mut SetScratch) -> Result<()> {
        let Some(prefilter) = &self.prefilter else { return Ok(()) };
        for literal in scratch.too_common.drain(..) {
            if std::mem::replace(&mut scratch.costs[literal as usize], DROPPED) != DROPPED {
                for member in prefilter.members(literal) {
                    scratch.engines.try_push(self.with_engine(member.pattern))?;
                }
            }
        }
        Ok(())
    }
}

fn keep(hits: &mut Vec<Hit>, starts: &[usize], pattern: u32, most: usize) -> Result<Flow> {
    hits.try_reserve(starts.len())?;
    hits.extend(starts.iter().map(|&start| (start, pattern)));
    Ok(if hits.len() > most { Flow::Break(()) } else { Flow::Continue(()) })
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
            scratch.engines =
                collected(self.unfiltered.iter().map(|&index| self.with_engine(index)))?;
            scratch.costs = filled(0, self.prefilter.as_ref().map_or(0, Prefilter::literal_count))?;
            scratch.span = FIRST_SPAN;
        }
        let reading = &self.settings.reading;
        reading.for_each_block(text, starts, self.settings.reach, &mut |block| {
            scratch.work += if reading.is_direct() { 0 } else { block.symbols.len() as u64 };
            self.search_block(block, scratch, output)
        })
    }
}
