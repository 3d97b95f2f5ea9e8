//! The convolution method of Igarashi, Diptarama, Yoshinaka and Shinohara.
//!
//! A sum over a window, weighted by the pattern, is a correlation, and the fast Fourier transform
//! gives it for all windows of a block at once. So the time for each symbol grows with the
//! logarithm of the pattern's length, whatever the text.
//!
//! With few repeated variables, such sums decide the equalities ([`exact`]). With many, one random
//! sum tests them all ([`filter`]), and what passes is confirmed ([`confirm`]). Widely scattered
//! sets have sums of their own ([`classes`]). The mode's rule is left to the verifier.

mod alive;
mod classes;
mod confirm;
mod cost;
mod counts;
mod exact;
mod filter;
mod ranks;
mod scramble;
mod signals;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::alive::Alive;
use self::classes::Classes;
use self::confirm::Confirmer;
use self::cost::{CostModel, Method};
use self::counts::Counts;
use self::exact::Exact;
use self::filter::Filter;
use self::scramble::Scrambler;
use self::signals::Signals;
use super::candidates::{Candidates, Estimate, Proved};
use super::kmp::shape::Shape;
use super::transform::{Limbs, Transform};
use crate::analysis::Problem;
use crate::pattern::fallible::filled;
use crate::pattern::{Flow, Interrupt, Result};
use crate::text::Symbols;

/// The transforms of one pattern.
pub(crate) struct Fft {
    counts: Counts,
    transform: Transform,
    exact: Option<Exact>,
    filter: Option<(Filter, Shape)>,
    classes: Option<Classes>,
}

/// The working memory of one search.
pub(crate) struct FftScratch {
    signals: Signals,
    alive: Alive,
    exact: Option<exact::ExactScratch>,
    confirmer: Option<Confirmer>,
    marks: Vec<u64>,
}

impl Fft {
    pub(crate) fn estimate(problem: &Problem) -> Estimate {
        CostModel(&Counts::new(problem)).estimate()
    }

    pub(crate) fn describe(problem: &Problem) -> String {
        let counts = Counts::new(problem);
        let equalities = match CostModel(&counts).method() {
            Method::Nothing => "no equalities to test".to_owned(),
            Method::Exact => {
                let bits = Limbs::new(counts.size, counts.length).bits;
                format!("exact correlations, {} for each {bits}-bit limb", counts.repeated + 1)
            }
            Method::Filter | Method::FilterOrExact => {
                "a random correlation, confirmed exactly".to_owned()
            }
        };
        let classes = if counts.scatter.is_wide() { ", and one for each set" } else { "" };
        format!("convolution in blocks of {} symbols: {equalities}{classes}", counts.size.values())
    }

    pub(crate) fn new(problem: &Problem, interrupt: &Interrupt<'_>) -> Result<Self> {
        let counts = Counts::new(problem);
        Self::with_method(problem, CostModel(&counts).method(), counts, interrupt)
    }

    fn with_method(
        problem: &Problem,
        method: Method,
        counts: Counts,
        interrupt: &Interrupt<'_>,
    ) -> Result<Self> {
        let transform = Transform::new(counts.size)?;
        let (mut exact, mut filter) = (None, None);
        if matches!(method, Method::Filter | Method::FilterOrExact) {
            let shape = Shape::new(&problem.cells, problem.variables.len())?;
            filter =
                Some((Filter::new(&shape, transform.with(interrupt), Scrambler::random())?, shape));
        }
        if matches!(method, Method::Exact | Method::FilterOrExact) {
            exact = Some(Exact::new(problem, &counts, transform.with(interrupt))?);
        }
        let scatter = counts.scatter;
        let classes = scatter.is_wide().then(|| Classes::new(problem, scatter)).transpose()?;
        Ok(Self { counts, transform, exact, filter, classes })
    }

    pub(crate) fn scratch(&self, interrupt: &Interrupt<'_>) -> Result<FftScratch> {
        let signal =
            |needed| if needed { self.transform.with(interrupt).signal() } else { Ok(Vec::new()) };
        let needs_two = self.exact.is_some() || self.classes.is_some();
        let marks = if self.classes.is_some() { self.counts.size.values() / 64 + 1 } else { 0 };
        Ok(FftScratch {
            signals: Signals {
                main: signal(needs_two || self.filter.is_some())?,
                spare: signal(needs_two)?,
                workspace: self.transform.workspace()?,
            },
            alive: Alive::new(self.counts.block_starts())?,
            exact: self
                .exact
                .as_ref()
                .map(|_| exact::ExactScratch::new(&self.counts))
                .transpose()?,
            confirmer: self.filter.as_ref().map(|(_, shape)| Confirmer::new(shape)).transpose()?,
            marks: filled(0, marks)?,
        })
    }

    /// Reports, in rising order, a superset of the matches that start in `starts`.
    pub(crate) fn search(
        &self,
        problem: &Problem,
        text: Symbols<'_>,
        starts: Range<usize>,
        (scratch, interrupt): (&mut FftScratch, &Interrupt<'_>),
        found: &mut Candidates<'_>,
    ) -> Flow {
        let step = self.counts.block_starts();
        starts.clone().step_by(step).try_for_each(|first| {
            let count = step.min(starts.end - first);
            scratch.alive.reset(count);
            let block = text.slice(first..first + count + self.counts.length - 1);
            let proved = self.search_block(problem, block, scratch, interrupt)?;
            let words = scratch.alive.words().iter().zip((first..).step_by(64));
            words
                .filter(|(bits, _)| **bits != 0)
                .try_for_each(|(&bits, at)| found(at, bits, proved))
        })
    }

    /// Leaves the candidates of one block in `scratch.alive`, and tells what is proved of them.
    fn search_block(
        &self,
        problem: &Problem,
        block: Symbols<'_>,
        scratch: &mut FftScratch,
        interrupt: &Interrupt<'_>,
    ) -> Result<Proved> {
        let FftScratch { signals, alive, exact, confirmer, marks } = scratch;
        let transform = self.transform.with(interrupt);
        let apply_classes = |marks: &mut [u64], signals: &mut Signals, alive: &mut Alive| {
            let passes = |all: &Classes| {
                all.retain_matches(problem, transform, block, (marks, signals), alive)
            };
            let has_passed = self.classes.as_ref().map_or(Ok(false), passes)?;
            Ok(if has_passed { Proved::Classes } else { Proved::Equalities })
        };
        let mut proved = None;
        if let (Some((filter, shape)), Some(confirmer)) = (&self.filter, confirmer) {
            filter.retain_likely(transform, block, signals, alive)?;
            // What the classes reject need not be confirmed.
            let claim = *proved.insert(apply_classes(marks, signals, alive)?);
            let budget = CostModel(&self.counts).confirming_budget(exact.is_some());
            if confirmer.retain_matches(shape, block, alive, (budget, interrupt))? {
                return Ok(claim);
            } else if exact.is_none() {
                return Ok(Proved::Nothing);
            }
        }
        if let (Some(method), Some(scratch)) = (&self.exact, exact) {
            method.retain_matches(&problem.cells, transform, block, (scratch, signals), alive)?;
        }
        proved.map_or_else(|| apply_classes(marks, signals, alive), Ok)
    }
}
