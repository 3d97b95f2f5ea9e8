//! Chooses when the verifier gives up a block of starts, and to which of [`Sliding`] and [`Sums`].
//!
//! The verifier keeps the block for as long as it is on course to cost less than the cheaper one's estimate.
//! So a block costs at most about twice that estimate, and an easy block builds nothing.

use std::fmt::{self, Write};
use std::ops::Range;

use super::example::Example;
use super::graph::{Graph, JOIN_CYCLES};
use super::sliding::Sliding;
use super::sums::{self, Groups, Sums};
use crate::pattern::fallible::Grow;
use crate::pattern::{Engine, Interrupt, Options, Result};
use crate::text::Symbols;

/// The least starts in a block that the sums do not decide the size of. It is a few whole tiles.
const MIN_BLOCK: usize = 16 * 1024;
/// The costs are worked out once the verifier has spent so many cycles for each symbol of the block. That is
/// several times what working them out takes.
const REVIEW_CYCLES: u64 = 40;
/// The verifier may spend at least one part in so many of a fallback's cost, so that a few hard starts at the
/// beginning of a block do not decide for all.
const GRACE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Sliding,
    Sums,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) method: Method,
    /// Its estimated cost for a whole block.
    pub(super) cycles: u64,
}

pub(super) struct Fallbacks {
    pub(super) sliding: Option<Sliding>,
    pub(super) sums: Option<Sums>,
    length: usize,
    table_limit: u64,
}

#[derive(Default)]
pub(super) struct FallbackScratch {
    /// The node of each symbol of the block.
    text: Vec<u32>,
    groups: Groups,
    continued: Vec<u32>,
    sums: Option<sums::SumsScratch>,
    matches: Vec<u64>,
}

/// What is known of one block while the verifier works through it.
pub(super) struct Pace<'a> {
    fallbacks: &'a Fallbacks,
    block: Range<usize>,
    /// Nothing needs deciding until the verifier has spent so many cycles.
    review_at: u64,
    /// The cheaper fallback, once the costs are worked out.
    choice: Option<Choice>,
}

impl Fallbacks {
    /// There are none if the SIMD engine is forced.
    pub(super) fn new(example: &Example, options: &Options) -> Result<Self> {
        let (sliding, sums) = match options.engine {
            Engine::Auto => (Sliding::new(example)?, Sums::new(example)?),
            _ => (None, None),
        };
        Ok(Self {
            sliding,
            sums,
            length: example.length(),
            table_limit: options.table_limit as u64,
        })
    }

    pub(super) fn memory(&self) -> usize {
        self.sliding.as_ref().map_or(0, Sliding::memory)
            + self.sums.as_ref().map_or(0, Sums::memory)
    }

    pub(super) fn block_starts(&self) -> usize {
        match &self.sums {
            Some(sums) => sums.size.values() + 1 - self.length,
            None => MIN_BLOCK.max(self.length),
        }
    }

    pub(super) fn pace(&self, block: Range<usize>) -> Pace<'_> {
        let review_at = match (&self.sliding, &self.sums) {
            (None, None) => u64::MAX,
            _ => REVIEW_CYCLES * (block.len() + self.length) as u64,
        };
        Pace { fallbacks: self, block, review_at, choice: None }
    }

    /// The cheaper method for all starts of `text`, if either is there and fits.
    fn choose(
        &self,
        example: &Example,
        graph: &mut Graph,
        (scratch, interrupt): (&mut FallbackScratch, &Interrupt<'_>),
        text: Symbols<'_>,
    ) -> Result<Option<Choice>> {
        let starts = text.len() + 1 - self.length;
        let mut best = self.sliding.as_ref().map(|sliding| Choice {
            method: Method::Sliding,
            cycles: JOIN_CYCLES * sliding.joins(self.length, starts),
        });
        if let Some(sums) = &self.sums {
            scratch.number(example, graph, text, interrupt)?;
            scratch.groups.assign(example, graph, &scratch.text)?;
            let (cycles, bytes) = sums.cost(&scratch.groups, starts);
            if bytes <= self.table_limit && best.is_none_or(|best| cycles < best.cycles) {
                best = Some(Choice { method: Method::Sums, cycles });
            }
        }
        Ok(best)
    }

    /// A bit for each start of `text`, which is set if its window unifies.
    pub(super) fn run<'s>(
        &self,
        method: Method,
        example: &Example,
        graph: &mut Graph,
        (scratch, interrupt): (&'s mut FallbackScratch, &Interrupt<'_>),
        text: Symbols<'_>,
    ) -> Result<&'s [u64]> {
        scratch.number(example, graph, text, interrupt)?;
        let FallbackScratch { text, groups, continued, sums: transforms, matches } = scratch;
        matches.clear();
        matches.try_resize((text.len() + 1 - self.length).div_ceil(64), 0)?;
        match (method, &self.sliding, &self.sums) {
            (Method::Sliding, Some(sliding), _) => {
                sliding.run(example, graph, text, continued, (matches, interrupt))?;
            }
            (Method::Sums, _, Some(sums)) => {
                groups.assign(example, graph, text)?;
                let transforms = match transforms {
                    Some(transforms) => transforms,
                    missing => missing.insert(sums.scratch(example, interrupt)?),
                };
                sums.run(example, graph, (text, groups), transforms, (matches, interrupt))?;
            }
            _ => unreachable!("only a method that is there is chosen"),
        }
        Ok(matches)
    }

    pub(super) fn explain(&self, out: &mut String) -> fmt::Result {
        if self.sliding.is_none() && self.sums.is_none() {
            return writeln!(out, "engine: simd");
        }
        writeln!(out, "engine: auto, which is simd until a stretch of text is cheaper on")?;
        if let Some(sliding) = &self.sliding {
            writeln!(out, "  sliding: the example's period is {}", sliding.period())?;
        }
        if let Some(sums) = &self.sums {
            writeln!(out, "  sums: convolutions for {} of its symbols", sums.frequent_symbols())?;
        }
        Ok(())
    }
}

impl FallbackScratch {
    /// Gives the graph a node for each symbol of `text`, and for no other but the example's.
    fn number(
        &mut self,
        example: &Example,
        graph: &mut Graph,
        text: Symbols<'_>,
        interrupt: &Interrupt<'_>,
    ) -> Result<()> {
        graph.reset(example)?;
        self.text.clear();
        (0..text.len()).try_for_each(|at| {
            interrupt.spend(JOIN_CYCLES)?;
            self.text.try_push(graph.node_of(example, text.get(at))?)
        })
    }
}

impl Pace<'_> {
    #[inline]
    pub(super) fn is_worth_reviewing(&self, spent: u64) -> bool {
        spent >= self.review_at
    }

    /// The fallback that should take over at the start `next`, if the verifier has `spent` too much by then.
    #[inline(never)]
    pub(super) fn review(
        &mut self,
        example: &Example,
        graph: &mut Graph,
        (scratch, interrupt): (&mut FallbackScratch, &Interrupt<'_>),
        text: Symbols<'_>,
        next: usize,
        spent: u64,
    ) -> Result<Option<Choice>> {
        let Self { fallbacks, block, .. } = self;
        if self.choice.is_none() {
            let text = text.slice(block.start..block.end + fallbacks.length - 1);
            self.choice = fallbacks.choose(example, graph, (scratch, interrupt), text)?;
        }
        let done = (next - block.start).max(block.len() / GRACE) as u64;
        self.review_at = self.choice.map_or(u64::MAX, |it| it.cycles / block.len() as u64 * done);
        Ok(self.choice.filter(|_| spent >= self.review_at))
    }
}
