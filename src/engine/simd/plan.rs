//! A problem as an ordered list of tests: all that the engine knows before it sees a text.
//!
//! The most promising tests are the *leading* ones. They reject nearly all starts, so a search may
//! reorder them to suit its text. The others follow in a fixed order.

use std::ops::Range;

use super::distinct::Distinct;
use super::head::Head;
use super::links;
use super::promise::promise;
use super::reduce::reduce;
use super::rows::Row;
use super::start_check::StartCheck;
use super::test::{Kind, Probe, Test};
use crate::analysis::Problem;
use crate::analysis::Relation;
use crate::engine::candidates::Proved;
use crate::pattern::{Class, Result};
use crate::vector::Isa;

/// The most leading tests. A sample of the text keeps 512 bytes on the stack for each.
pub(super) const MAX_LEADING: usize = 32;

#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) isa: Isa,
    /// The leading tests, the most promising first; then the others, by kind.
    pub(super) tests: Vec<Test>,
    /// The number of leading tests.
    pub(super) leading: usize,
    /// Where each kind begins among the other tests.
    kinds: [usize; 4],
    /// How many of the tests are runs. None of those is a leading test.
    pub(super) runs: usize,
    /// What the `Related` probes ask.
    pub(super) relations: Vec<Relation>,
    /// They serve only a text of bytes.
    pub(super) rows: Vec<Row>,
    pub(super) head: Option<Head>,
    pub(super) start_check: Option<Box<StartCheck>>,
    /// A bit for each leading test that the start check covers, and whether it covers all tests.
    pub(super) start_checked: u32,
    pub(super) start_check_decides: bool,
    /// The mode's rule, where the tests do not cover it.
    pub(super) distinct: Option<Distinct>,
    /// What assertions look for, if there are any: the symbols within a line, and word symbols.
    contexts: Option<Box<[Class; 2]>>,
}

impl Plan {
    pub(crate) fn new(problem: &Problem, isa: Isa) -> Result<Self> {
        let (mut tests, distinct) = reduce(problem)?;
        let relations = links::tests(problem, &mut tests)?;
        tests.shrink_to_fit();
        let mut runs = 0;
        for test in tests.iter_mut().filter(|test| test.is_run()) {
            test.memo = runs;
            runs += 1;
        }
        let runs = runs as usize;

        let leading = (tests.len() - runs).min(MAX_LEADING);
        let rank =
            |test: &Test| (std::cmp::Reverse(promise(test, problem, &relations)), test.offset);
        if leading < tests.len() {
            tests.select_nth_unstable_by_key(leading, rank);
        }
        let (first, others) = tests.split_at_mut(leading);
        first.sort_unstable_by_key(rank);
        debug_assert!(!first.iter().any(Test::is_run));
        others.sort_unstable_by_key(|test| (test.kind, !test.is_run(), test.offset));
        let kinds = [Kind::Inequality, Kind::Assertion, Kind::Class, Kind::Equality]
            .map(|kind| leading + others.partition_point(|test| test.kind < kind));

        let contexts = (!problem.assertions.is_empty())
            .then(|| Box::new([Class::in_line(problem.unit), Class::word_symbols(problem.unit)]));
        let is_covered = |test: &Test| test.kind != Kind::Assertion;
        Ok(Self {
            start_check: StartCheck::new(problem)?.map(Box::new),
            start_checked: (tests[..leading].iter().rev())
                .fold(0, |bits, test| bits << 1 | u32::from(is_covered(test))),
            start_check_decides: tests.iter().all(is_covered),
            head: Head::new(&tests, problem),
            rows: Row::all(problem)?,
            isa,
            tests,
            leading,
            kinds,
            runs,
            relations,
            distinct,
            contexts,
        })
    }

    /// Roughly the bytes that it holds on the heap, but for the start check, which stays small.
    pub(crate) fn memory(&self) -> usize {
        self.tests.capacity() * size_of::<Test>()
            + size_of_val(&self.relations[..])
            + size_of_val(&self.rows[..])
            + self.distinct.as_ref().map_or(0, Distinct::memory)
    }

    /// Whether the `byte_mask` of each cell is all that a match in bytes needs.
    pub(crate) fn is_masks_alone(&self) -> bool {
        self.start_check_decides && self.start_check.as_deref().is_some_and(StartCheck::is_plain)
    }

    /// The number of steps in a search. Each test is one step, and if some tests are not leading
    /// ones, the one of them that last rejected a start gets an extra, early step.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn steps(&self) -> usize {
        self.tests.len() + usize::from(self.tests.len() > self.leading)
    }

    /// The tests after the leading ones that another engine's proof leaves open.
    pub(super) fn left_open(&self, proved: Proved) -> Range<usize> {
        let [inequalities, assertions, classes, equalities] = self.kinds;
        match proved {
            Proved::Nothing => inequalities..self.tests.len(),
            Proved::Equalities => inequalities..equalities,
            Proved::Mode => assertions..equalities,
            Proved::Classes => inequalities..classes,
        }
    }

    /// The class that a probe other than `Gap`, `Related` and `Equals` asks about.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn class<'a>(&'a self, probe: Probe, problem: &'a Problem) -> &'a Class {
        match (probe, &self.contexts) {
            (Probe::In(class), _) => &problem.classes[class as usize],
            (Probe::InLine, Some(contexts)) => &contexts[0],
            (Probe::WordSymbol | Probe::WordBoundary, Some(contexts)) => &contexts[1],
            _ => unreachable!("the probe has no class"),
        }
    }
}
