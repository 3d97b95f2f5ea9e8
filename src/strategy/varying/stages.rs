//! The stages of the filter for one pattern. Each is a condition that every match meets:
//!
//! | stage | the condition | it suits |
//! | --- | --- | --- |
//! | prefix | the pattern's one rough outline, or a rarer piece near its start | `([a-z])\1{2,}` |
//! | sieve | the pattern with its copies relaxed to sets | `\d+([-/.])\d+\1` |
//! | outlines | one of up to 32 outlines | `(.{2,6})\1{3,}` |
//! | periods | in place of outlines, a string of many possible lengths and its copies | `(.{1,1024}?)\1{3,}` |
//! | copies | the first copy begins as its original does | `\b(\w+)\s+\1\b` |

use std::fmt::{self, Write};
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use crate::engine::Problem;
use crate::engine::periods::Periods;
use crate::engine::sieve::Sieve;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cell, Engine, Options, Result, Rules, Tree, Unit};
use crate::strategy::fixed::Matcher;
use crate::strategy::outline::Outliner;
use crate::strategy::piece::{self, Piece};
use crate::text::Encoding;

/// The most symbols from a start on that a stage must see, but for the periods, which can do with less.
/// It leaves an outline one for an assertion.
pub(super) const REACH: usize = 64;
const MAX_OUTLINES: usize = 32;
/// The sieve follows a prefix of up to this length exactly.
const MAX_IMPLIED: usize = 12;
/// A prefix that is worth this much, as six constants are, is not given up for a piece further on.
const ENOUGH_WORTH: usize = 12;

pub(super) struct Stages {
    pub(super) encoding: Encoding,
    /// The prefix, or else a piece further on that is rarer, with its distances from a start.
    pub(super) prefix: Option<Matcher>,
    pub(super) distances: RangeInclusive<usize>,
    /// Whether the prefix is so short and plain that the sieve rules out all that it does.
    pub(super) is_prefix_implied: bool,
    /// Whether the prefix lies at the start, has a constant or a copy, and is for a text that `glance` reads.
    is_worth_a_glance: bool,
    /// In UTF-8, the prefix as far as it is ASCII. It can be found in a text that has not been decoded.
    pub(super) ascii_prefix: Option<Matcher>,
    pub(super) sieve: Sieve,
    pub(super) periods: Option<Periods>,
    /// They are built when a search first wants them, from the tree and with the options.
    outlines: OnceLock<Vec<Matcher>>,
    tree: Tree,
    rules: Rules,
    options: Options,
}

impl Stages {
    pub(super) fn new(
        tree: Tree,
        rules: Rules,
        encoding: Encoding,
        options: &Options,
    ) -> Result<Self> {
        let (sieve, options) =
            (Sieve::new(&tree, &rules, options.unit)?, options.clone().engine(Engine::Simd));
        let mut stages = Self {
            encoding,
            prefix: None,
            distances: 0..=0,
            is_prefix_implied: false,
            is_worth_a_glance: false,
            ascii_prefix: None,
            sieve,
            periods: Periods::new(&tree, &rules),
            outlines: OnceLock::new(),
            tree,
            rules,
            options,
        };
        stages.prefix = stages.matchers(1)?.pop();
        stages.ascii_prefix = stages.ascii_part()?;
        // The prefix's worth is counted as a piece's is, and each copy in it as a constant.
        let worth = stages.prefix.as_ref().map_or(0, |Matcher { problem, .. }| {
            let counts = |cell: &&Cell| matches!(cell, Cell::Constant(_) | Cell::Variable(_));
            2 * (problem.cells.iter().filter(counts).count() - problem.variables.len())
        });
        stages.is_worth_a_glance = worth > 0 && encoding.width.bytes() == 1;
        if let Some(piece) =
            stages.piece()?.filter(|piece| piece.worth > worth + 1 && worth < ENOUGH_WORTH)
        {
            stages.prefix = Some(Matcher::new(piece.problem, &stages.options, encoding.isa)?);
            stages.distances = piece.distances;
            stages.is_worth_a_glance = false;
        }
        stages.is_prefix_implied =
            stages.prefix.as_ref().is_some_and(|Matcher { problem, .. }| {
                problem.cells.len() <= MAX_IMPLIED
                    && problem.variables.is_empty()
                    && stages.distances == (0..=0)
            });
        Ok(stages)
    }

    /// What every match begins with, if a glance at that may spare a short text the matcher.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn beginning(&self) -> Option<&Problem> {
        self.prefix.as_ref().filter(|_| self.is_worth_a_glance).map(|prefix| &prefix.problem)
    }

    fn ascii_part(&self) -> Result<Option<Matcher>> {
        let is_wanted = self.encoding.unit == Unit::Utf8 && !self.encoding.folds();
        let Some(Matcher { problem, .. }) = self.prefix.as_ref().filter(|_| is_wanted) else {
            return Ok(None);
        };
        let is_ascii = |class: &u32| {
            let ranges = problem.classes[*class as usize].as_ranges();
            ranges.and_then(<[_]>::last).is_some_and(|range| range.1 < 0x80)
        };
        let cells = collected(problem.cells.iter().map_while(|&cell| match cell {
            Cell::Constant(..0x80) => Some(cell),
            Cell::Set(class) => Some(cell).filter(|_| is_ascii(&class)),
            Cell::Variable(variable) => {
                problem.variables[variable as usize].class.filter(is_ascii).map(Cell::Set)
            }
            _ => None,
        }))?;
        if cells.is_empty() {
            return Ok(None);
        }
        let mut classes = Vec::new();
        problem.classes.iter().try_for_each(|class| classes.try_push(class.try_clone()?))?;
        let part = Problem::of_cells(cells, classes, Unit::Utf8);
        Matcher::new(part.without_unused_classes()?, &self.options, self.encoding.isa).map(Some)
    }

    pub(super) fn piece(&self) -> Result<Option<Piece>> {
        piece::best(&self.tree, &self.rules, self.encoding.unit)
    }

    fn matchers(&self, room: usize) -> Result<Vec<Matcher>> {
        // Each outline knows of every variable, so there is no room for many of both.
        let room = if self.tree.names.len() > 64 { 1 } else { room };
        let mut matchers = Vec::new();
        for problem in
            Outliner::new(&self.tree, &self.rules, self.encoding.unit, REACH - 1)?.rough(room)?
        {
            matchers.try_push(Matcher::new(problem, &self.options, self.encoding.isa)?)?;
        }
        Ok(matchers)
    }

    /// There are none if they would say no more than the prefix or the periods, or if memory is short.
    pub(super) fn outlines(&self) -> &[Matcher] {
        self.outlines.get_or_init(|| {
            let all = self.periods.is_none().then(|| self.matchers(MAX_OUTLINES).ok());
            all.flatten().filter(|all| all.len() > 1).unwrap_or_default()
        })
    }

    /// The symbols from a start on that a block must hold, unless the text ends sooner.
    pub(super) fn block_reach(&self) -> usize {
        self.periods.as_ref().map_or(0, Periods::reach).max(REACH)
    }

    pub(super) fn memory(&self) -> usize {
        let nodes = size_of_val(&self.tree.root[..]) + size_of_val(&self.tree.inner[..]);
        nodes + self.prefix.iter().chain(&self.ascii_prefix).map(Matcher::memory).sum::<usize>()
    }

    /// The number of outlines, if they have been built.
    pub(super) fn built_outlines(&self) -> Option<usize> {
        self.outlines.get().map(Vec::len)
    }

    pub(super) fn explain(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "filter: each of these runs where it saves more than it costs")?;
        if let Some(Matcher { plan, problem, .. }) = &self.prefix {
            let (mut tests, Problem { cells, .. }) = (String::new(), problem);
            plan.explain(problem, |constant| constant, &mut tests)?;
            let (near, far) = self.distances.clone().into_inner();
            writeln!(
                out,
                "  piece: of length {}, {near} to {far} symbols from the start, by simd",
                cells.len()
            )?;
            tests.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
        if !self.outlines().is_empty() {
            writeln!(
                out,
                "  outlines: {} ways to begin, each of fixed length, by simd",
                self.outlines().len()
            )?;
        }
        if let Some(periods) = &self.periods {
            writeln!(out, "  periods: {periods}")?;
        }
        self.sieve.explain(&self.tree.names, out)
    }
}
