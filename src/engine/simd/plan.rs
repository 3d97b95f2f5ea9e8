//! A problem as a list of tests.

use std::ops::Range;

use super::distinct::Distinct;
use super::short::Head;
use super::test::{Kind, Probe, Test};
use super::{reduce, tuning};
use crate::engine::candidates::Proved;
use crate::engine::problem::Problem;
use crate::pattern::{Class, Result, Unit};
use crate::vector::Isa;

/// What the SIMD engine knows of a pattern before it sees a text.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) isa: Isa,
    /// The leading tests, the most promising first; then the others, by kind.
    pub(super) tests: Vec<Test>,
    /// How many tests a search may reorder.
    pub(super) leading: usize,
    /// Where each kind begins among the other tests.
    kinds: [usize; 4],
    pub(super) runs: usize,
    pub(super) head: Option<Head>,
    /// The mode's rule, where the tests do not cover it.
    pub(super) distinct: Option<Distinct>,
    /// What assertions look for, if there are any: symbols within a line, and those of words.
    contexts: Option<Box<[Class; 2]>>,
}

impl Plan {
    pub(crate) fn new(problem: &Problem, isa: Isa) -> Result<Self> {
        let (mut tests, distinct) = reduce::reduce(problem)?;
        tests.shrink_to_fit();
        let mut runs = 0;
        for test in tests.iter_mut().filter(|test| test.run > 0) {
            test.memo = runs;
            runs += 1;
        }
        let runs = runs as usize;

        let leading = (tests.len() - runs).min(tuning::MAX_LEADING);
        let rank = |test: &Test| (std::cmp::Reverse(promise(test, problem)), test.offset);
        if leading < tests.len() {
            tests.select_nth_unstable_by_key(leading, rank);
        }
        let (first, others) = tests.split_at_mut(leading);
        first.sort_unstable_by_key(rank);
        others.sort_unstable_by_key(|test| (test.kind, test.run == 0, test.offset));
        let kinds = [Kind::Inequality, Kind::Assertion, Kind::Class, Kind::Equality]
            .map(|kind| leading + others.partition_point(|test| test.kind < kind));

        let contexts = (!problem.assertions.is_empty())
            .then(|| Box::new([Class::in_line(problem.unit), Class::word(problem.unit)]));
        Ok(Self {
            head: Head::new(&tests, problem),
            isa,
            tests,
            leading,
            kinds,
            runs,
            distinct,
            contexts,
        })
    }

    pub(crate) fn isa(&self) -> Isa {
        self.isa
    }

    pub(crate) fn memory(&self) -> usize {
        self.tests.capacity() * size_of::<Test>()
            + self.distinct.as_ref().map_or(0, Distinct::memory)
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

    /// The class that a probe other than `Gap` and `Equals` asks about.
    #[inline(always)]
    pub(super) fn class<'a>(&'a self, probe: Probe, problem: &'a Problem) -> &'a Class {
        match (probe, &self.contexts) {
            (Probe::In(class), _) => &problem.classes[class as usize],
            (Probe::InLine, Some(contexts)) => &contexts[0],
            (Probe::Word | Probe::WordEdge, Some(contexts)) => &contexts[1],
            _ => unreachable!("the probe has no class"),
        }
    }
}

/// A guess at how well a test rejects starts for what it costs. It orders the tests until a sample
/// of the text says better.
fn promise(test: &Test, problem: &Problem) -> u32 {
    // Sixteenths of a bit of information that a yes and a no give.
    let (for_yes, for_no) = match test.probe {
        _ if test.run > 0 => return 0,
        Probe::Gap(_) => (56, 3),
        // In the bytes of UTF-8, one script has few lead bytes.
        Probe::Equals(0xc2..=0xef) if problem.unit == Unit::Utf8 => (4, 0),
        Probe::Equals(0 | 0x20 | 0xff) => (40, 0),
        Probe::Equals(constant) if b"etaoinsrh".map(u64::from).contains(&constant) => (66, 0),
        Probe::Equals(0x61..=0x7a) => (90, 0),
        Probe::Equals(_) => (110, 0),
        Probe::In(class) => {
            let table = problem.classes[class as usize].byte_table();
            let members: u32 = table.iter().map(|word| word.count_ones()).sum();
            (if members > 128 { 1 } else { 8 * (8 - members.max(1).ilog2()) }, 0)
        }
        Probe::InLine => (0, 60),
        Probe::Word => (0, 16),
        Probe::WordEdge => (16, 6),
    };
    let information =
        (test.yes.count_ones() * for_yes + test.no.count_ones() * for_no).min(16 * 16);
    1 + information * 64 / (8 + u32::from(test.shifts))
}
