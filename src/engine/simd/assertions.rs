//! Turns a problem's assertions into tests.
//!
//! Assertions of one kind within 64 positions share a test, and a long row of them is a run. Those
//! that a repeat of earlier cells implies are left out.

use super::test::{Kind, MIN_RUN, Probe, Test};
use crate::engine::problem::Problem;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Assertions, Result};

/// No run begins before this position. A run is never a leading test, so the first assertions keep a
/// test of their own that can be one.
const FIRST_RUN: i32 = 32;

/// For each assertion: its probe, whether that is asked of the symbol before the assertion's place
/// rather than after it, and the answer that it needs.
const MEANINGS: [(Assertions, Probe, bool, bool); 6] = [
    (Assertions::LINE_START, Probe::InLine, true, false),
    (Assertions::LINE_END, Probe::InLine, false, false),
    (Assertions::WORD_BOUNDARY, Probe::WordBoundary, true, true),
    (Assertions::NOT_WORD_BOUNDARY, Probe::WordBoundary, true, false),
    (Assertions::NO_WORD_BEFORE, Probe::WordSymbol, true, false),
    (Assertions::NO_WORD_AFTER, Probe::WordSymbol, false, false),
];

/// The tests for all assertions. `repeats` are the runs that copy earlier cells, by rising position.
pub(super) fn tests(problem: &Problem, repeats: &[Test]) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for (flag, probe, before, answer) in MEANINGS {
        let needed = problem.assertions.iter().filter(|&&(position, flags)| {
            flags.contains(flag) && !is_implied(problem, repeats, position, flag)
        });
        let positions =
            collected(needed.map(|(position, _)| *position as i32 - i32::from(before)))?;
        let mut rest = &positions[..];
        while let Some(&base) = rest.first() {
            let in_a_row = rest.iter().zip(base..).take_while(|(position, next)| *position == next);
            let run = if base < FIRST_RUN { 0 } else { in_a_row.count() };
            let taken = if run >= MIN_RUN {
                run
            } else {
                rest.iter().take_while(|position| *position - base < 64).count()
            };
            let mask = rest[..taken]
                .iter()
                .take(64)
                .fold(0, |mask, position| mask | 1 << (position - base));
            let (yes, no) = if answer { (mask, 0) } else { (0, mask) };
            let run = if run >= MIN_RUN { run as u32 } else { 0 };
            tests.try_push(Test { run, ..Test::new(Kind::Assertion, probe, base, yes, no) })?;
            rest = &rest[taken..];
        }
    }
    Ok(tests)
}

/// Whether the cells on both sides of an assertion repeat two that have the same assertion between them.
fn is_implied(problem: &Problem, repeats: &[Test], position: u32, flag: Assertions) -> bool {
    let gap = |repeat: &Test| if let Probe::Gap(gap) = repeat.probe { gap } else { 0 };
    let copy_start = |repeat: &Test| repeat.offset as u32 + gap(repeat);
    let latest = repeats[..repeats.partition_point(|repeat| copy_start(repeat) < position)].last();
    latest.filter(|repeat| position < copy_start(repeat) + repeat.run).is_some_and(|repeat| {
        let original = problem
            .assertions
            .binary_search_by_key(&(position - gap(repeat)), |assertion| assertion.0);
        original.is_ok_and(|index| problem.assertions[index].1.contains(flag))
    })
}
