//! Finds the matches of all patterns of a set in one section of text, in no order.
//!
//! The prefilter proposes starts for the patterns that have a literal, and the others run their own
//! engine. So do the patterns of a literal that is so common in this section that verifying each of
//! its starts would cost more.

use std::ops::Range;
use std::sync::Arc;

use super::prefilter::Prefilter;
use crate::engine::Output;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Engine, Flow, Result, Stop};
use crate::strategy::fixed::{self, Fixed};
use crate::text::Symbols;
use crate::vector::Isa;

/// About the cycles that it takes to set out to verify one start, or to search one section.
const CALL_COST: u64 = 60;
/// An engine searches about this many bytes in the time that one start is verified. That sets how often
/// a literal may occur in a section, within the two bounds. The benchmark's `sets` section has texts
/// with rare literals and with common ones.
const BYTES_PER_CANDIDATE: usize = 512;
const MIN_CANDIDATES: usize = 4;
const MAX_CANDIDATES: usize = 1024;
/// So many candidates are verified without a tally for each literal, which a short text would not repay.
const UNTALLIED: usize = 256;

/// The patterns of a set, with the prefilter that some of them share.
pub(super) struct Members {
    pub(super) patterns: Vec<Arc<Fixed>>,
    prefilter: Option<Prefilter>,
    /// The indices of the patterns that the prefilter does not cover.
    unfiltered: Vec<u32>,
}

pub(super) struct Scratch {
    /// One for each of the unfiltered patterns.
    engines: Vec<fixed::Scratch>,
    candidates: Candidates,
    /// The estimated cycles so far.
    pub(super) work: u64,
}

/// The literals that the prefilter has found in a section.
#[derive(Default)]
struct Candidates {
    /// Each is a literal's number and its position. No more of one literal are kept than are worth
    /// verifying.
    places: Vec<(u32, usize)>,
    /// One for each literal, once a section has had many candidates. Until then it is empty.
    tallies: Vec<Tally>,
}

#[derive(Clone, Copy)]
enum Tally {
    /// The literal has been found so many times in the section.
    Found(u32),
    /// It was too common, and its patterns have searched the whole section.
    Searched,
}

/// What becomes of a section's matches.
pub(super) enum Goal<'a> {
    Count(&'a mut u64),
    /// Each start is kept with its pattern's index. The search stops at more than this many.
    Keep(&'a mut Vec<(usize, u32)>, usize),
}

impl Members {
    pub(super) fn new(patterns: Vec<Arc<Fixed>>, engine: Engine, isa: Isa) -> Result<Self> {
        let cells = patterns.iter().map(|pattern| &pattern.matcher.problem.cells[..]);
        let prefilter = if engine == Engine::Auto { Prefilter::new(cells, isa)? } else { None };
        let mut is_filtered = filled(false, patterns.len())?;
        for owner in prefilter.iter().flat_map(Prefilter::all_owners) {
            is_filtered[owner.pattern as usize] = true;
        }
        let indices = 0..patterns.len() as u32;
        let unfiltered = collected(indices.filter(|&index| !is_filtered[index as usize]))?;
        Ok(Self { patterns, prefilter, unfiltered })
    }

    /// How many patterns the prefilter covers.
    pub(super) fn filtered(&self) -> usize {
        self.patterns.len() - self.unfiltered.len()
    }

    pub(super) fn scratch(&self) -> Result<Scratch> {
        let engines =
            collected(self.unfiltered.iter().map(|&index| self.matcher(index).scratch()))?;
        Ok(Scratch { engines, candidates: Candidates::default(), work: 0 })
    }

    fn matcher(&self, index: u32) -> &fixed::Matcher {
        &self.patterns[index as usize].matcher
    }

    /// Hands the matches at `starts` to `goal`.
    pub(super) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        Scratch { engines, candidates, work }: &mut Scratch,
        goal: &mut Goal<'_>,
    ) -> Flow {
        // It returns the cycles that it took.
        let run_engine = |index: u32, own: &mut fixed::Scratch, goal: &mut Goal<'_>| {
            goal.take(index, |output| self.matcher(index).search(text, starts.clone(), own, output))
                .map(|()| std::mem::take(&mut own.work) + CALL_COST)
        };
        for (&index, own) in self.unfiltered.iter().zip(engines) {
            *work += run_engine(index, own, goal)?;
        }
        let Some(prefilter) = &self.prefilter else { return Ok(()) };

        let bytes = starts.len() * text.width().bytes();
        let most = (MIN_CANDIDATES + (bytes / BYTES_PER_CANDIDATE).min(MAX_CANDIDATES)) as u32;
        candidates.collect(prefilter, text, starts.clone(), most)?;
        for &(literal, position) in &candidates.places {
            match candidates.tallies.get_mut(literal as usize) {
                Some(Tally::Searched) => {}
                Some(tally @ &mut Tally::Found(count)) if count > most => {
                    *tally = Tally::Searched;
                    for owner in prefilter.owners(literal) {
                        let own = &mut self.matcher(owner.pattern).scratch();
                        *work += CALL_COST + run_engine(owner.pattern, own, goal)?;
                    }
                }
                Some(Tally::Found(_)) | None => {
                    for owner in prefilter.owners(literal) {
                        let start = position.wrapping_sub(owner.offset as usize);
                        *work += CALL_COST;
                        if starts.contains(&start)
                            && self.matcher(owner.pattern).matches_at(text, start, work)?
                        {
                            goal.take(owner.pattern, |output| output.word(start, 1))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

impl Candidates {
    /// Finds the literals of a new section. Once one has been found `most` times, it is only tallied.
    fn collect(
        &mut self,
        prefilter: &Prefilter,
        text: Symbols<'_>,
        starts: Range<usize>,
        most: u32,
    ) -> Result<()> {
        let Self { places, tallies } = self;
        if !tallies.is_empty() {
            // Every literal that the last section tallied has a place.
            places.iter().for_each(|&(literal, _)| tallies[literal as usize] = Tally::Found(0));
        }
        places.clear();
        prefilter.search(text, starts, &mut |literal, position| {
            if tallies.is_empty() && places.len() >= UNTALLIED {
                *tallies = filled(Tally::Found(0), prefilter.literal_count())?;
                for &(literal, _) in places.iter() {
                    tallies[literal as usize].add_one();
                }
            }
            let count = tallies.get_mut(literal as usize).map_or(1, Tally::add_one);
            if count <= most {
                places.try_push((literal, position))?;
            }
            Ok(count <= most)
        })
    }
}

impl Tally {
    /// Counts one more, and returns the count.
    #[inline(always)]
    fn add_one(&mut self) -> u32 {
        let Self::Found(count) = self else { unreachable!("tallies are reset for each section") };
        *count += 1;
        *count
    }
}

impl Goal<'_> {
    /// Takes the starts that `search` reports for the pattern with this index.
    #[inline]
    fn take(&mut self, index: u32, search: impl FnOnce(&mut Output<'_>) -> Flow) -> Flow {
        let (hits, most) = match self {
            Self::Count(count) => return search(&mut Output::Count(count)),
            Self::Keep(hits, most) => (hits, *most),
        };
        search(&mut Output::Starts(&mut |starts| {
            hits.try_reserve(starts.len())?;
            hits.extend(starts.iter().map(|&start| (start, index)));
            if hits.len() > most { Err(Stop::Enough) } else { Ok(()) }
        }))
    }
}
