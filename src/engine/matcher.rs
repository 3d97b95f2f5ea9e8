//! A problem with its engines: finds the starts of its matches in plain symbols.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::OnceLock;

use super::budget::Budget;
use super::candidates::{Flow, Proved};
use super::fallback::{Fallback, Runner};
use super::output::Output;
use super::planner::{Planner, Stretch, first_budget};
use super::problem::Problem;
use super::simd::{Pass, Plan, Progress, Tuning};
use super::verifier::verified;
use crate::pattern::{Engine, Error, Options, Result};
use crate::text::{Symbols, Width};
use crate::vector::Isa;

pub(crate) struct Matcher {
    pub(crate) problem: Problem,
    plan: Plan,
    engine: Engine,
    table_limit: usize,
    /// KMP and FFT. Most patterns never need even their estimates.
    fallbacks: OnceLock<Box<[Fallback; 2]>>,
}

/// What a search keeps from one piece of its text to the next.
pub(crate) struct Scratch {
    tuning: Tuning,
    budget: Budget,
    /// What is left of the stretch that was handed over.
    stretch: Stretch,
    hard: Option<Box<Hard>>,
    /// The estimated cycles of the search so far.
    pub(crate) work: u64,
}

/// The part of it that only a hard text or a forced engine needs.
#[derive(Default)]
struct Hard {
    planner: Planner,
    runners: [Option<Runner>; 2],
}

impl Matcher {
    pub(crate) fn new(problem: Problem, options: &Options, isa: Isa) -> Result<Self> {
        let (engine, table_limit) = (options.engine, options.table_limit);
        let fallbacks = OnceLock::new();
        if let Some(forced) = forced(engine) {
            let fallback = &fallbacks.get_or_init(|| both_fallbacks(&problem))[forced];
            check_table_limit(fallback, table_limit)?;
            fallback.build(&problem)?;
        }
        Ok(Self { plan: Plan::new(&problem, isa)?, problem, engine, table_limit, fallbacks })
    }

    /// In symbols.
    #[inline(always)]
    pub(crate) fn length(&self) -> usize {
        self.problem.cells.len()
    }

    pub(crate) fn isa(&self) -> Isa {
        self.plan.isa()
    }

    /// Roughly the bytes that it holds, with a forced engine's tables and working memory.
    pub(crate) fn memory(&self) -> usize {
        let tables = forced(self.engine)
            .map_or(0, |forced| self.fallbacks()[forced].estimate.memory as usize);
        self.problem.memory() + self.plan.memory() + tables
    }

    #[inline(always)]
    pub(crate) fn scratch(&self) -> Scratch {
        let budget = if self.engine == Engine::Auto {
            first_budget(self.length())
        } else {
            Budget::UNLIMITED
        };
        let stretch = forced(self.engine).map(|fallback| Stretch { fallback, starts: usize::MAX });
        Scratch {
            tuning: Tuning::NEW,
            budget,
            stretch: stretch.unwrap_or_default(),
            hard: None,
            work: 0,
        }
    }

    /// Reports the matches that begin at `starts`.
    pub(crate) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<Flow> {
        let Range { start: mut next, end } = self.fitting(text, starts);
        let Scratch { tuning, budget, stretch, hard, work } = scratch;
        let (count, work_before) = (end.saturating_sub(next), *work);
        let mut pass = Pass::new(&self.plan, &self.problem, text, tuning)?;
        while next < end {
            if stretch.starts > 0 {
                let stop = end.min(next.saturating_add(stretch.starts));
                let hard = hard.get_or_insert_default();
                match self.hand_over(&mut pass, text, next..stop, stretch, hard, output)? {
                    Progress::Continue(reached) => {
                        *work +=
                            self.fallbacks()[stretch.fallback].search_cost((reached - next) as u64);
                        next = reached;
                    }
                    Progress::Break(()) => return Ok(Flow::Break(())),
                }
                continue;
            }
            let Progress::Continue(reached) = pass.search(next..end, budget, output)? else {
                return Ok(Flow::Break(()));
            };
            if let Some(hard) = hard {
                hard.planner.note_simd(reached - next, budget);
            }
            next = reached;
            if budget.is_spent() {
                let (planner, limits) =
                    (&mut hard.get_or_insert_default().planner, (self.length(), self.table_limit));
                *stretch = planner
                    .decide(self.fallbacks(), limits, budget, end - next)
                    .unwrap_or_default();
            }
        }
        *work += pass.work();
        if hard.is_some() && self.engine == Engine::Auto {
            self.fallbacks()
                .iter()
                .for_each(|fallback| fallback.note_search(count, *work - work_before));
        }
        Ok(Flow::Continue(()))
    }

    /// Searches UTF-8 as bytes, for as long as it is ASCII and SIMD has no trouble with it.
    pub(crate) fn search_ascii(
        &self,
        text: &[u8],
        starts: Range<usize>,
        scratch: &mut Scratch,
        output: &mut Output<'_>,
    ) -> Result<Progress> {
        let text = Symbols::new(text, Width::One);
        let fitting = self.fitting(text, starts.clone());
        if fitting.is_empty() {
            return Ok(Progress::Continue(starts.end));
        }
        if scratch.stretch.starts > 0 || scratch.budget.is_spent() {
            return Ok(Progress::Continue(starts.start));
        }
        let mut pass = Pass::new(&self.plan, &self.problem, text, &mut scratch.tuning)?;
        pass.stay_in_ascii(starts.start);
        let progress = pass.search(fitting.clone(), &mut scratch.budget, output)?;
        scratch.work += pass.work();
        Ok(progress
            .map_continue(|reached| if reached == fitting.end { starts.end } else { reached }))
    }

    /// Whether `first_matches` serves this pattern.
    pub(crate) fn is_stateless(&self) -> bool {
        forced(self.engine).is_none() && self.plan.is_stateless()
    }

    /// The first word of `starts` with a match, as its first start and a bit for each match; or their
    /// end and no bit. It has nothing to set up, so it is the fastest way over a few words.
    #[inline(always)]
    pub(crate) fn first_matches(&self, text: Symbols<'_>, starts: Range<usize>) -> (usize, u64) {
        let (first, bits) =
            self.plan.first_matches(&self.problem, text, self.fitting(text, starts.clone()));
        (if bits == 0 { starts.end } else { first }, bits)
    }

    /// Those of `starts` at which the pattern fits in the text.
    #[inline(always)]
    fn fitting(&self, text: Symbols<'_>, starts: Range<usize>) -> Range<usize> {
        starts.start..starts.end.min((text.len() + 1).saturating_sub(self.length()))
    }

    /// Whether there is a match at `start`, by the verifier alone. Adds the cycles it took to `work`.
    pub(crate) fn matches_at(
        &self,
        text: Symbols<'_>,
        start: usize,
        work: &mut u64,
    ) -> Result<bool> {
        if start + self.length() > text.len() {
            return Ok(false);
        }
        if self.plan.is_stateless() {
            return Ok(self.first_matches(text, start..start + 1).1 != 0);
        }
        let mut tuning = Tuning::NEW;
        let mut pass = Pass::new(&self.plan, &self.problem, text, &mut tuning)?;
        let found = pass.verify(start, 1, Proved::Nothing)? != 0;
        *work += pass.work();
        Ok(found)
    }

    /// Searches `starts`, a part of `stretch`, with its fallback, and verifies what that finds.
    #[inline(never)]
    fn hand_over(
        &self,
        pass: &mut Pass<'_>,
        text: Symbols<'_>,
        starts: Range<usize>,
        stretch: &mut Stretch,
        hard: &mut Hard,
        output: &mut Output<'_>,
    ) -> Result<Progress> {
        let runner = match &mut hard.runners[stretch.fallback] {
            Some(runner) => runner,
            missing => match self.fallbacks()[stretch.fallback].runner(&self.problem) {
                Ok(runner) => missing.insert(runner),
                Err(error) if self.engine != Engine::Auto => return Err(error),
                Err(_) => {
                    hard.planner.rule_out(stretch.fallback);
                    stretch.starts = 0;
                    return Ok(Progress::Continue(starts.start));
                }
            },
        };
        let work = pass.work();
        let flow = verified(pass, output, |found| {
            runner.search(&self.problem, text, starts.clone(), found)
        })?;
        pass.cool_down();
        hard.planner.note_verifying(stretch.fallback, starts.len(), pass.work() - work);
        if self.engine == Engine::Auto {
            stretch.starts -= starts.len();
        }
        Ok(flow.map_continue(|()| starts.end))
    }

    fn fallbacks(&self) -> &[Fallback; 2] {
        self.fallbacks.get_or_init(|| both_fallbacks(&self.problem))
    }

    /// The engine, the instruction set and the constraints, a line each. `show` gives a constant as
    /// the user wrote it.
    pub(crate) fn explain(&self, show: impl Fn(u64) -> u64, out: &mut String) -> fmt::Result {
        let described = |fallback: &Fallback| {
            let fits = if fallback.estimate.memory <= self.table_limit as u64 {
                ""
            } else {
                ", over the limit"
            };
            format!(
                "{} ({}{fits})",
                fallback.describe(&self.problem),
                Size(fallback.estimate.memory)
            )
        };
        match forced(self.engine).map(|forced| &self.fallbacks()[forced]) {
            Some(fallback) => {
                writeln!(out, "engine: {}\n  {}", fallback.name(), described(fallback))?
            }
            None if self.engine == Engine::Simd => writeln!(out, "engine: simd")?,
            None => {
                writeln!(
                    out,
                    "engine: auto, which is simd until a stretch of text is cheaper on one of"
                )?;
                for fallback in self.fallbacks() {
                    writeln!(out, "  {}: {}", fallback.name(), described(fallback))?;
                }
            }
        }
        writeln!(out, "instruction set: {}", self.isa().name().name())?;
        self.plan.explain(&self.problem, show, out)
    }
}

fn both_fallbacks(problem: &Problem) -> Box<[Fallback; 2]> {
    Box::new([Engine::Kmp, Engine::Fft].map(|engine| Fallback::new(engine, problem)))
}

/// The place of a forced engine among the fallbacks.
#[inline(always)]
fn forced(engine: Engine) -> Option<usize> {
    match engine {
        Engine::Kmp => Some(0),
        Engine::Fft => Some(1),
        Engine::Auto | Engine::Simd => None,
    }
}

fn check_table_limit(fallback: &Fallback, limit: usize) -> Result<()> {
    let (needed, limit) = (fallback.estimate.memory, limit as u64);
    if needed <= limit {
        return Ok(());
    }
    let cause = format!(
        "the {} engine would need {} ({needed} bytes) for this pattern, and the limit is {}",
        fallback.name(),
        Size(needed),
        Size(limit)
    );
    Err(Error::limit(cause).with_hint("use the auto engine, or raise the table limit"))
}

/// A number of bytes, for people.
struct Size(u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.max(1).ilog2() / 10 {
            0 => write!(f, "{} bytes", self.0),
            power => {
                let name = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power as usize - 1];
                write!(f, "{:.1} {name}", self.0 as f64 / (1u64 << (10 * power)) as f64)
            }
        }
    }
}

#[cfg(test)]
mod tests;
