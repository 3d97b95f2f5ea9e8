//! The extended Knuth-Morris-Pratt method of Igarashi, Diptarama, Yoshinaka and Shinohara.
//!
//! The search moves forward through the text with a matched prefix of the pattern. At a mismatch
//! it slides the pattern as little as that prefix allows, and tries the same symbol again. With
//! variables, how far that is depends on their values: `AABaaCb` keeps six symbols of `bbbaaab`,
//! but only three of `bbaaaab`. A [`graph`] gives the [`conditions`] of each shift, and
//! [`bitmaps`] test them a word at a time.
//!
//! The paper keeps the values in a function that it rewrites at each shift. Here a variable's value
//! is the symbol under its first occurrence, so moving the start is all the rewriting there is.

mod bitmaps;
mod conditions;
mod cost;
pub(super) mod graph;
pub(super) mod shape;
mod step;
mod subpattern;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::bitmaps::Bitmaps;
use self::shape::Shape;
use self::step::Step;
use self::subpattern::Subpattern;
use super::candidates::{Candidates, Estimate};
use crate::analysis::Problem;
use crate::pattern::fallible::filled;
use crate::pattern::{Flow, Interrupt, Result};
use crate::text::{Symbols, Width};

/// The caller may end a search after each so many starts.
const STRETCH: usize = 1024;

/// The automaton of one pattern.
pub(crate) struct Kmp {
    subpattern: Subpattern,
    shape: Shape,
    steps: Vec<Step>,
    bitmaps: Bitmaps,
}

/// The working memory of one search.
pub(crate) struct KmpScratch {
    values: Vec<u64>,
}

impl Kmp {
    pub(crate) fn estimate(problem: &Problem) -> Estimate {
        cost::estimate(problem)
    }

    pub(crate) fn describe(problem: &Problem) -> String {
        let subpattern = Subpattern::new(problem);
        let Range { start, end } = subpattern.cells;
        let rule = if subpattern.injective { "injective" } else { "function" };
        let rows = subpattern.rows(problem).count();
        format!(
            "extended KMP, {rule} shifts, on elements {start}..{end}; bitmaps for each prefix: {rows}"
        )
    }

    pub(crate) fn new(problem: &Problem, interrupt: &Interrupt<'_>) -> Result<Self> {
        let subpattern = Subpattern::new(problem);
        let shape = Shape::new(&problem.cells[subpattern.cells.clone()], problem.variables.len())?;
        let steps = Step::all(&shape, subpattern.injective)?;
        let bitmaps = Bitmaps::new(&shape, subpattern.injective, interrupt)?;
        Ok(Self { subpattern, shape, steps, bitmaps })
    }

    pub(crate) fn scratch(&self) -> Result<KmpScratch> {
        Ok(KmpScratch { values: filled(0, self.shape.first_occurrences.len())? })
    }

    /// Reports, in rising order, a superset of the matches that start in `starts`.
    pub(crate) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        (scratch, interrupt): (&mut KmpScratch, &Interrupt<'_>),
        found: &mut Candidates<'_>,
    ) -> Flow {
        let Subpattern { ref cells, proved, .. } = self.subpattern;
        if cells.is_empty() {
            let all = |first: usize| u64::MAX >> (first + 64).saturating_sub(starts.end);
            return starts.clone().step_by(64).try_for_each(|at| found(at, all(at), proved));
        }
        let text = text.slice(starts.start + cells.start..starts.end + cells.end - 1);
        let found = &mut |first, bits| found(starts.start + first, bits, proved);
        let values = (&mut scratch.values[..], interrupt);
        match text.width() {
            Width::One => self.run(text.bytes(), u8::from_ne_bytes, values, found),
            Width::Two => self.run(text.bytes(), u16::from_ne_bytes, values, found),
            Width::Four => self.run(text.bytes(), u32::from_ne_bytes, values, found),
            Width::Eight => self.run(text.bytes(), u64::from_ne_bytes, values, found),
        }
    }

    /// Reports the matches of the subpattern in `text`, a word of starts at a time.
    fn run<const SIZE: usize, T: Into<u64>>(
        &self,
        text: &[u8],
        decode: impl Fn([u8; SIZE]) -> T,
        (values, interrupt): (&mut [u64], &Interrupt<'_>),
        found: &mut dyn FnMut(usize, u64) -> Flow,
    ) -> Flow {
        let text = text.as_chunks().0;
        let length = self.steps.len();
        let (mut start, mut matched) = (0, 0);
        let (mut first, mut bits) = (0, 0u64);
        let mut stretch = &text[..0];
        loop {
            let Some(window) = stretch.get(start..start + length) else {
                if start + length > text.len() {
                    break;
                }
                interrupt.spend((STRETCH * (8 + values.len() * values.len())) as u64)?;
                stretch = &text[..text.len().min(start + length + STRETCH)];
                continue;
            };
            let covered = |position: usize| decode(window[position]).into();
            while matched < length && self.accepts(matched, covered) {
                matched += 1;
            }
            if matched == length {
                if bits != 0 && start - first >= 64 {
                    found(first, std::mem::take(&mut bits))?;
                }
                first = if bits == 0 { start } else { first };
                bits |= 1 << (start - first);
            }
            if matched == 0 {
                start += 1;
            } else {
                let shift = self.bitmaps.shift(&self.shape, matched, covered, values);
                debug_assert!((1..=matched).contains(&shift));
                (start, matched) = (start + shift, matched - shift);
            }
        }
        if bits == 0 { Ok(()) } else { found(first, bits) }
    }

    /// Whether a prefix that is matched up to `position` goes on there.
    #[cfg_attr(optimised, inline(always))]
    fn accepts(&self, position: usize, covered: impl Fn(usize) -> u64) -> bool {
        let step = self.steps[position];
        let symbol = covered(position);
        if step.must_be_new {
            let firsts = self.shape.first_occurrences.iter().map(|&first| first as usize);
            return firsts.take_while(|&first| first < position).all(|at| covered(at) != symbol);
        }
        let value = covered(step.first_occurrence as usize);
        symbol == if step.is_variable { value } else { step.constant }
    }
}
