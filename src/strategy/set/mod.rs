//! The strategy for many patterns at once.
//!
//! The text is decoded once for all of them, and searched in *sections*, so that every pattern finds
//! its section in the cache. `section` finds the matches in one, in no order: a `prefilter` looks for the rarest
//! literal of each pattern, and the `candidates` are verified by a `masked` compare. This
//! file sizes the sections, and reports each one's matches in order.

mod candidates;
mod goal;
mod masked;
mod prefilter;
mod section;

use std::sync::Arc;

use self::goal::Goal;
use self::section::{Members, SectionScratch};
use super::contract::Strategy;
use super::fixed::{Fixed, Reporter};
use super::input::Input;
use super::properties::Properties;
use super::sink::Sink;
use super::state::{Resume, State};
use crate::pattern::{Flow, Options, Result, Stop};
use crate::text::Block;
use crate::vector::Isa;

/// The first section has so many symbols. It is short, for a caller who stops at an early match.
const FIRST_SECTION: usize = 1024;
/// Sections double up to this many bytes, which is what a first-level cache holds.
const MAX_SECTION_BYTES: usize = 32 * 1024;
/// A section reads one reach beyond its starts, so it may grow to this many reaches all the same.
const REACHES_PER_SECTION: usize = 4;
/// A section with more matches than this, beyond those that one start can have, is searched again in
/// quarters. That bounds the memory for sorting them at about 512 KiB.
const MAX_HITS: usize = 32 * 1024;
/// The patterns that an explanation shows.
const PATTERNS_SHOWN: usize = 10;

pub(super) struct Set {
    properties: Properties,
    members: Members,
}

/// What a search keeps from one section to the next.
struct Sections {
    scratch: SectionScratch,
    /// The starts of a section's matches, each with its pattern's index.
    hits: Vec<(usize, u32)>,
    /// The number of starts in the next section.
    size: usize,
}

impl Set {
    pub(super) fn new(patterns: Vec<Arc<Fixed>>, options: &Options, isa: Isa) -> Result<Self> {
        let properties =
            Properties::of_set(patterns.iter().map(|one| one.properties()), options, isa);
        Ok(Self { properties, members: Members::new(patterns, options, isa)? })
    }

    fn sections(&self) -> Result<Sections> {
        Ok(Sections { scratch: SectionScratch::default(), hits: Vec::new(), size: FIRST_SECTION })
    }

    fn search_with(
        &self,
        input: &Input<'_>,
        resume: &mut Resume,
        sections: &mut Sections,
        sink: &mut Sink<'_>,
    ) -> Flow<usize> {
        let (encoding, reach) = (&self.properties.encoding, self.properties.lead_in());
        let (starts, undecided) = input.decided(encoding, reach);
        if starts.is_empty() {
            return Ok(undecided);
        }
        let mut reporter = Reporter::new(&self.properties, input, resume, sink);
        encoding.for_each_block(input.text, starts, reach, &mut |block| {
            // Making a block takes about a cycle for each symbol.
            sections.scratch.work +=
                if encoding.is_direct() { 0 } else { block.symbols.len() as u64 };
            self.search_block(block, sections, &mut reporter)
        })?;
        Ok(undecided)
    }

    fn search_block(
        &self,
        block: &Block<'_>,
        Sections { scratch, hits, size }: &mut Sections,
        reporter: &mut Reporter<'_, '_>,
    ) -> Flow {
        let (patterns, reach) = (&self.members.patterns, self.properties.lead_in());
        let largest =
            block.symbols.width().count(MAX_SECTION_BYTES).max(REACHES_PER_SECTION * reach);
        let most_hits = MAX_HITS + patterns.len() + 2 * reach;
        let (mut next, mut offsets) = (block.starts.start, block.offsets());
        while next < block.starts.end {
            let starts = next..block.starts.end.min(next + *size);
            hits.clear();
            let interrupt = &reporter.input().settings.interrupt;
            let mut goal = match reporter.plain_count() {
                Some(count) => Goal::Count(count),
                None => Goal::Keep(hits, most_hits, reporter.resume()),
            };
            match self.members.search(
                block.symbols,
                starts.clone(),
                (scratch, interrupt),
                &mut goal,
            ) {
                Err(Stop::Enough) => {
                    debug_assert!(starts.len() > 1, "the matches of one start always fit");
                    *size = starts.len().div_ceil(4);
                    continue;
                }
                flow => flow?,
            }
            if hits.len() <= most_hits / 4 {
                *size = largest.min(2 * *size);
            }
            next = starts.end;
            hits.sort_unstable();
            for &(start, index) in hits.iter() {
                let problem = &patterns[index as usize].matcher.problem;
                reporter.report(problem, index as usize, offsets.of(start))?;
            }
        }
        Ok(())
    }
}

impl Strategy for Set {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn search(&self, input: &Input<'_>, state: &mut State, sink: &mut Sink<'_>) -> Flow<usize> {
        let sections = state.cache.scratch.get(|| self.sections())?;
        let undecided = self.search_with(input, &mut state.resume, sections, sink)?;
        state.cache.work += std::mem::take(&mut sections.scratch.work);
        Ok(undecided)
    }

    fn search_once(&self, input: &Input<'_>, sink: &mut Sink<'_>) -> Flow<usize> {
        self.search_with(input, &mut Resume::default(), &mut self.sections()?, sink)
    }

    fn explain(&self) -> String {
        let (all, filtered) = (self.members.patterns.len(), self.members.filtered());
        let out =
            format!("patterns: {all}, of which {filtered} share a prefilter on their constants\n");
        out + &explain_each(self.members.patterns.iter().map(|pattern| &**pattern as _))
    }
}

/// The explanations of a set's first patterns.
pub(super) fn explain_each<'a>(
    patterns: impl ExactSizeIterator<Item = &'a dyn Strategy>,
) -> String {
    let (all, mut out) = (patterns.len(), String::new());
    for (index, pattern) in patterns.enumerate().take(PATTERNS_SHOWN) {
        out += &format!("pattern {index}:\n");
        out.extend(pattern.explain().lines().map(|line| format!("  {line}\n")));
    }
    if all > PATTERNS_SHOWN {
        out += &format!("and {} more\n", all - PATTERNS_SHOWN);
    }
    out
}
