//! A problem with its engines. It finds the starts of the matches in plain symbols.
//!
//! The SIMD engine searches until the planner gives a stretch of text to a fallback, whose candidates
//! the SIMD engine then verifies. This file makes the engines take their turns; when they should is
//! the planner's business.

use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::fallback::{Algorithm, Fallback, PerAlgorithm, Runner};
use super::planner::{Planner, Turn, first_budget};
use crate::analysis::Problem;
use crate::engine::simd::{self, Plan, Tuning, Verifier};
use crate::engine::{Budget, Output};
use crate::pattern::{Engine, ErrorKind, Flow, Interrupt, Options, Result};
use crate::strategy::blocks::search_blocks;
use crate::text::{Encoding, Symbols, Width};
use crate::vector::{Isa, ones};

/// A search of so many starts may learn something of its text that is worth keeping for the next.
const LEARNING_STARTS: usize = 16 * 1024;

pub(in crate::strategy) struct Matcher {
    pub(in crate::strategy) problem: Problem,
    pub(in crate::strategy) plan: Plan,
    pub(super) engine: Engine,
    pub(super) table_limit: usize,
    /// Most patterns never need even the estimates of these.
    fallbacks: OnceLock<Box<PerAlgorithm<Fallback>>>,
    /// What the last long search has learnt, since one caller's texts are often alike. No search waits for it.
    learnt: Option<Box<Mutex<Tuning>>>,
}

/// What a search keeps from one part of its text to the next.
pub(in crate::strategy) struct MatcherScratch {
    tuning: Tuning,
    budget: Budget,
    turn: Turn,
    hard: Option<Box<Hard>>,
    /// The estimated cycles of the search so far.
    pub(in crate::strategy) work: u64,
}

/// The part of a scratch that only a hard text or a forced engine needs.
#[derive(Default)]
struct Hard {
    planner: Planner,
    runners: PerAlgorithm<Option<Runner>>,
}

impl Matcher {
    /// A forced engine's tables are built at once, so that a refusal is an error of compiling.
    pub(in crate::strategy) fn new(problem: Problem, options: &Options, isa: Isa) -> Result<Self> {
        let (engine, table_limit) = (options.engine, options.table_limit);
        let fallbacks = OnceLock::new();
        if let Some(forced) = Algorithm::forced_by(engine) {
            fallbacks.get_or_init(|| Fallback::all(&problem))[forced]
                .build(&problem, table_limit)?;
        }
        let plan = Plan::new(&problem, isa)?;
        Ok(Self { plan, problem, engine, table_limit, fallbacks, learnt: None })
    }

    /// The same with room for what `with_scratch` learns. One that is only a part of a search has no use for that.
    pub(super) fn learning(self) -> Self {
        Self { learnt: Some(Box::new(Mutex::new(Tuning::NEW))), ..self }
    }

    /// The number of symbols in a match.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn length(&self) -> usize {
        self.problem.cells.len()
    }

    /// Roughly the bytes that it holds, with a forced engine's tables and working memory.
    pub(in crate::strategy) fn memory(&self) -> usize {
        let tables = Algorithm::forced_by(self.engine)
            .map_or(0, |forced| self.fallbacks()[forced].estimate.memory as usize);
        self.problem.memory() + self.plan.memory() + tables
    }

    pub(super) fn fallbacks(&self) -> &PerAlgorithm<Fallback> {
        self.fallbacks.get_or_init(|| Fallback::all(&self.problem))
    }

    #[cfg_attr(optimised, inline(always))]
    pub(in crate::strategy) fn scratch(&self) -> MatcherScratch {
        let is_auto = self.engine == Engine::Auto;
        MatcherScratch {
            tuning: Tuning::NEW,
            budget: if is_auto { first_budget(self.length()) } else { Budget::UNLIMITED },
            turn: Algorithm::forced_by(self.engine).map_or(Turn::Simd, Turn::Forced),
            hard: None,
            work: 0,
        }
    }

    /// Lends a new scratch to a `search` of so many starts. A long one goes on from what the last has learnt.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn with_scratch(
        &self,
        starts: usize,
        search: impl FnOnce(&mut MatcherScratch) -> Flow,
    ) -> Flow {
        let mut scratch = self.scratch();
        let learnt = || self.learnt.as_ref().filter(|_| starts >= LEARNING_STARTS)?.try_lock().ok();
        if let Some(tuning) = learnt() {
            scratch.tuning = tuning.for_new_text();
        }
        let flow = search(&mut scratch);
        if let Some(mut tuning) = learnt() {
            tuning.clone_from(&scratch.tuning);
        }
        flow
    }

    /// Reports the matches that begin at `starts`.
    pub(in crate::strategy) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        (scratch, interrupt): (&mut MatcherScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow {
        let Range { start: mut next, end } = self.fitting(text, starts);
        let MatcherScratch { tuning, budget, turn, hard, work } = scratch;
        let (count, work_before) = (end.saturating_sub(next), *work);
        let mut simd = simd::Search::new(&self.plan, &self.problem, text, tuning, interrupt)?;
        while next < end {
            if let Some((algorithm, count)) = turn.take(end - next) {
                let (hard, starts) = (hard.get_or_insert_default(), next..next + count);
                if self.hand_over(algorithm, (hard, interrupt), &mut simd, text, starts, output)? {
                    *work += self.fallbacks()[algorithm].search_cost(count as u64);
                    next += count;
                } else {
                    *turn = Turn::Simd;
                }
                continue;
            }
            let reached = simd.find(next..end, budget, output)?;
            if let Some(hard) = hard {
                hard.planner.note_simd(reached - next, budget);
            }
            next = reached;
            if budget.is_spent() {
                let planner = &mut hard.get_or_insert_default().planner;
                let limits = (self.length(), self.table_limit);
                *turn = planner.decide(self.fallbacks(), limits, budget, end - next);
            }
        }
        *work += simd.work();
        if hard.is_some() && self.engine == Engine::Auto {
            for algorithm in Algorithm::ALL {
                self.fallbacks()[algorithm].note_search(count, *work - work_before);
            }
        }
        Ok(())
    }

    /// Searches `starts` with a fallback, and verifies what that finds. Returns false, and searches
    /// nothing, if the automatic engine must do without the fallback for want of memory.
    #[inline(never)]
    fn hand_over(
        &self,
        algorithm: Algorithm,
        (hard, interrupt): (&mut Hard, &Interrupt<'_>),
        simd: &mut simd::Search<'_>,
        text: Symbols<'_>,
        starts: Range<usize>,
        output: &mut Output<'_>,
    ) -> Flow<bool> {
        let runner = match &mut hard.runners[algorithm] {
            Some(runner) => runner,
            missing => match self.fallbacks()[algorithm].runner(&self.problem, interrupt) {
                Ok(runner) => missing.insert(runner),
                Err(error)
                    if self.engine != Engine::Auto || error.kind() == ErrorKind::Interrupted =>
                {
                    return Err(error.into());
                }
                Err(_) => {
                    hard.planner.rule_out(algorithm);
                    return Ok(false);
                }
            },
        };
        let work = simd.work();
        let mut verifier = Verifier::new(simd, output);
        let mut verify = |first, candidates, proved| verifier.take(first, candidates, proved);
        runner.search(&self.problem, text, starts.clone(), interrupt, &mut verify)?;
        verifier.finish()?;
        simd.cool_down();
        hard.planner.note_verifying(algorithm, starts.len(), simd.work() - work);
        Ok(true)
    }

    /// As `search`, for a text that must first be decoded, folded or swapped. It goes by offsets.
    #[inline(never)]
    pub(super) fn search_blocks(
        &self,
        encoding: &Encoding,
        text: &[u8],
        starts: Range<usize>,
        (scratch, interrupt): (&mut MatcherScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow {
        search_blocks(
            encoding,
            text,
            starts,
            self.length(),
            output,
            &mut |symbols, starts, output| {
                // Making a block takes about a cycle for each symbol.
                scratch.work += symbols.len() as u64;
                self.search(symbols, starts, (scratch, interrupt), output)
            },
        )
    }

    /// Searches UTF-8 as bytes, for as long as it is ASCII and the SIMD engine has no trouble with it.
    /// Returns the first start that it has not searched.
    pub(super) fn search_ascii(
        &self,
        text: &[u8],
        starts: Range<usize>,
        (scratch, interrupt): (&mut MatcherScratch, &Interrupt<'_>),
        output: &mut Output<'_>,
    ) -> Flow<usize> {
        let text = Symbols::new(text, Width::One);
        let fitting = self.fitting(text, starts.clone());
        if fitting.is_empty() {
            return Ok(starts.end);
        }
        if scratch.turn != Turn::Simd || scratch.budget.is_spent() {
            return Ok(starts.start);
        }
        let mut simd =
            simd::Search::new(&self.plan, &self.problem, text, &mut scratch.tuning, interrupt)?;
        simd.stay_in_ascii(starts.start);
        let reached = simd.find(fitting.clone(), &mut scratch.budget, output)?;
        scratch.work += simd.work();
        Ok(if reached == fitting.end { starts.end } else { reached })
    }

    /// Whether `search_statelessly` serves this pattern.
    pub(super) fn is_stateless(&self) -> bool {
        Algorithm::forced_by(self.engine).is_none() && self.plan.is_stateless()
    }

    /// As `search`, but with nothing to set up, which is the fastest way over a few words of starts.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn search_statelessly(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        output: &mut Output<'_>,
    ) -> Flow {
        let Range { start: mut next, end } = self.fitting(text, starts);
        while next < end {
            let (first, bits) = self.plan.first_matches(&self.problem, text, next..end);
            output.word(first, bits)?;
            next = first + 64;
        }
        Ok(())
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn count_statelessly(&self, text: Symbols<'_>) -> u64 {
        let mut count = 0;
        let flow = self.search_statelessly(text, 0..text.len(), &mut Output::Count(&mut count));
        debug_assert!(flow.is_ok(), "nothing stops a count");
        count
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn first_statelessly(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
    ) -> Option<usize> {
        let (first, bits) =
            self.plan.first_matches(&self.problem, text, self.fitting(text, starts));
        ones(bits).next().map(|bit| first + bit)
    }

    /// Whether there is a match at `start`, whatever engine is forced. Adds the cycles to `work`.
    pub(in crate::strategy) fn matches_at(
        &self,
        text: Symbols<'_>,
        start: usize,
        work: &mut u64,
    ) -> Result<bool> {
        if start + self.length() > text.len() {
            return Ok(false);
        }
        if self.plan.is_stateless() {
            return Ok(self.plan.first_matches(&self.problem, text, start..start + 1).1 != 0);
        }
        let mut tuning = Tuning::NEW;
        let mut simd =
            simd::Search::new(&self.plan, &self.problem, text, &mut tuning, Interrupt::never())?;
        let is_match = simd.is_match(start)?;
        *work += simd.work();
        Ok(is_match)
    }

    /// Those of `starts` at which the pattern fits in the text.
    #[cfg_attr(optimised, inline(always))]
    fn fitting(&self, text: Symbols<'_>, starts: Range<usize>) -> Range<usize> {
        starts.start..starts.end.min((text.len() + 1).saturating_sub(self.length()))
    }
}

#[cfg(test)]
mod tests;
