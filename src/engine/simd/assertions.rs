//! Turns a problem's assertions into tests.
//!
//! Those that a repeat of earlier cells implies are left out.

use super::test::{Probe, Test, ask_at};
use crate::analysis::Problem;
use crate::pattern::fallible::collected;
use crate::pattern::{Assertions, Result};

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
        ask_at(&positions, probe, answer, &mut tests)?;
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
