//! The stages that give a pattern of fixed length to the SIMD engine: `prefix` and `prefixes`.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::candidates::Candidates;
use super::stage::{Cost, REACH, Section, Source, Stage};
use crate::analysis::{Problem, Unroller};
use crate::engine::simd::{self, Plan, Tuning};
use crate::engine::{Budget, Output};
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{AnyScratch, Flow, Interrupt, Names, Result, Rules, Tree};
use crate::text::{Encoding, Symbols};

const MAX_PREFIXES: usize = 32;
/// Each prefix knows of every variable, so there is no room for many of both.
const MAX_VARIABLES: usize = 64;
/// About the cycles for one problem on a section of any size and for each byte, and for building many problems.
const SETUP_CYCLES: f32 = 150.0;
const BYTE_CYCLES: f32 = 0.1;
const BUILD_CYCLES: f32 = 100_000.0;

/// A short problem with its plan.
pub(super) struct Finder {
    pub(super) problem: Problem,
    plan: Plan,
}

impl Finder {
    pub(super) fn new(problem: Problem, encoding: &Encoding) -> Result<Self> {
        Ok(Self { plan: Plan::new(&problem, encoding.isa)?, problem })
    }

    /// Reports the matches at `starts`, and returns about the cycles that this took.
    pub(super) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        tuning: &mut Tuning,
        output: &mut Output<'_>,
    ) -> Flow<u64> {
        let end = starts.end.min((text.len() + 1).saturating_sub(self.problem.cells.len()));
        let (mut search, mut budget) = (
            simd::Search::new(&self.plan, &self.problem, text, tuning, Interrupt::never())?,
            Budget::UNLIMITED,
        );
        let mut next = starts.start;
        while next < end {
            next = search.find(next..end, &mut budget, output)?;
        }
        Ok(search.work())
    }
}

/// Up to `room` problems, one of which matches wherever the pattern does. Each leaves one symbol of the reach to an
/// assertion.
pub(crate) fn prefixes_of(
    (tree, rules): &(Tree, Rules),
    encoding: &Encoding,
    room: usize,
) -> Result<Vec<Problem>> {
    Unroller::new(tree, rules, encoding.unit, REACH - 1)?.rough(room)
}

/// How every match begins, and the bytes in a symbol.
struct Prefix(Finder, f32);

pub(super) fn prefix(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    let Some(problem) = source.prefix else { return Ok(None) };
    let finder = Finder::new(problem.try_clone()?, &source.encoding)?;
    Ok(Some(Box::new(Prefix(finder, source.encoding.width.bytes() as f32))))
}

impl Stage for Prefix {
    fn cost(&self) -> Cost {
        Cost { build: 0.0, setup: SETUP_CYCLES, per_start: BYTE_CYCLES * self.1 }
    }

    fn apply(
        &self,
        Section { text, starts, .. }: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let tuning = scratch.get(|| Ok(Tuning::NEW))?;
        candidates.keep_marked(|output| self.0.search(*text, starts.clone(), tuning, output))
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        let (Finder { plan, problem }, mut tests) = (&self.0, String::new());
        plan.explain(problem, |constant| constant, &mut tests)?;
        writeln!(out, "of length {}", problem.cells.len())?;
        tests.lines().try_for_each(|line| writeln!(out, "    {line}"))
    }
}

/// The ways in which a match can begin. They are built when a search first wants them.
struct Prefixes {
    finders: OnceLock<Vec<Finder>>,
    tree: Arc<(Tree, Rules)>,
    encoding: Encoding,
}

pub(super) fn prefixes(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    let (finders, tree, encoding) = (OnceLock::new(), Arc::clone(source.tree), source.encoding);
    Ok((tree.0.names.len() <= MAX_VARIABLES)
        .then(|| Box::new(Prefixes { finders, tree, encoding }) as _))
}

impl Prefixes {
    /// There are none if they would say no more than the prefix, or if memory is short.
    fn finders(&self) -> &[Finder] {
        let build = || {
            let mut finders = Vec::new();
            for problem in prefixes_of(&self.tree, &self.encoding, MAX_PREFIXES)? {
                finders.try_push(Finder::new(problem, &self.encoding)?)?;
            }
            Result::<_>::Ok(finders)
        };
        self.finders.get_or_init(|| build().ok().filter(|all| all.len() > 1).unwrap_or_default())
    }
}

impl Stage for Prefixes {
    fn cost(&self) -> Cost {
        let (build, count) = self.finders.get().map_or((BUILD_CYCLES, 0), |all| (0.0, all.len()));
        Cost {
            build,
            setup: SETUP_CYCLES * count as f32,
            per_start: 4.0 * BYTE_CYCLES * self.encoding.width.bytes() as f32,
        }
    }

    fn apply(
        &self,
        Section { text, starts, .. }: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let finders @ [_, ..] = self.finders() else { return Ok(0) };
        let tunings: &mut Vec<_> = scratch.get(|| filled(Tuning::NEW, finders.len()))?;
        candidates.keep_marked(|output| {
            let each = finders.iter().zip(tunings);
            each.map(|(finder, own)| finder.search(*text, starts.clone(), own, output)).sum()
        })
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        match self.finders().len() {
            0 => Ok(()),
            count => writeln!(out, "{count} ways to begin, each of fixed length"),
        }
    }
}
