//! Turns a problem into tests that all hold exactly at its matches.
//!
//! It goes through the cells 64 at a time, since that is as far as a test's masks reach. Such a part
//! is a *window* of the pattern. Long stretches are left to `runs`, and assertions to `assertions`.

use bitvec::vec::BitVec;

use super::distinct::Distinct;
use super::test::{Kind, Probe, Test, shifts};
use super::{assertions, runs};
use crate::analysis::Problem;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Cell, Result};
use crate::vector::{low_bits, ones};

/// Up to this many variables are told apart pair by pair, however far apart they are. That takes at
/// most 28 tests, which can all be leading ones.
const MAX_PAIRWISE: usize = 8;
/// So many shifts cost little beside the comparisons of a test, and are added for what they may reject.
const CHEAP_SHIFTS: u32 = 2;
/// Room for this many tests is made at once. Few patterns that people write have more.
const USUAL_TESTS: usize = 16;

/// The tests, and the check for distinct values if the tests do not cover the mode's rule.
pub(super) fn reduce(problem: &Problem) -> Result<(Vec<Test>, Option<Distinct>)> {
    let mut tests = Vec::new();
    tests.try_reserve(USUAL_TESTS)?;
    let repeated = runs::repeats(problem, &mut tests)?;
    let repeats = tests.len();
    let in_class_run = runs::classes(problem, &mut tests)?;
    let gaps = cells(problem, &repeated, &in_class_run, &mut tests)?;
    first_window(problem, gaps, &mut tests)?;
    let assertions = assertions::tests(problem, &tests[..repeats])?;
    tests.try_extend(&assertions)?;
    // No other engine proves these, so like assertions they are always left to the verifier.
    for &(earlier, later) in &problem.unequal {
        tests.try_push(Test::new(
            Kind::Assertion,
            Probe::Gap(later - earlier),
            earlier as i32,
            0,
            1,
        ))?;
    }

    let reaches_far = problem.variables.last().is_some_and(|last| last.first_occurrence >= 64);
    if !problem.injective || !reaches_far {
        return Ok((tests, None));
    }
    if problem.variables.len() > MAX_PAIRWISE {
        return Ok((tests, Some(Distinct::new(problem)?)));
    }
    for (index, later) in
        problem.variables.iter().enumerate().filter(|(_, later)| later.first_occurrence >= 64)
    {
        for earlier in &problem.variables[..index] {
            let gap = Probe::Gap(later.first_occurrence - earlier.first_occurrence);
            tests.try_push(Test::new(
                Kind::Inequality,
                gap,
                earlier.first_occurrence as i32,
                0,
                1,
            ))?;
        }
    }
    Ok((tests, None))
}

/// Adds the tests for constants, classes and repeated variables, but for those that runs cover.
/// Returns the gaps below 64 that the first window needs, which are left to `first_window`.
fn cells(
    problem: &Problem,
    repeated: &BitVec,
    in_class_run: &BitVec,
    tests: &mut Vec<Test>,
) -> Result<u64> {
    let covered = |bits: &BitVec, position: usize| bits.get(position).is_some_and(|bit| *bit);
    let mut next_occurrence = filled(0u32, problem.variables.len())?;
    let mut near_gaps = 0;
    let mut window: Vec<(Probe, u64)> = Vec::with_capacity(USUAL_TESTS);
    for (number, cells) in problem.cells.chunks(64).enumerate().rev() {
        for (bit, cell) in cells.iter().enumerate().rev() {
            let position = number * 64 + bit;
            let mut need = |probe| match window.iter_mut().find(|(known, _)| *known == probe) {
                Some((_, yes)) => *yes |= 1 << bit,
                None => window.push((probe, 1 << bit)),
            };
            let class = match *cell {
                Cell::Constant(constant) => {
                    if !covered(repeated, position) {
                        need(Probe::Equals(constant));
                    }
                    None
                }
                Cell::Any => None,
                Cell::Set(class) => Some(class),
                Cell::Variable(index) => {
                    let next =
                        std::mem::replace(&mut next_occurrence[index as usize], position as u32)
                            as usize;
                    if next > 0 && !covered(repeated, next) {
                        match next - position {
                            gap @ ..64 if number == 0 => near_gaps |= 1 << gap,
                            gap => need(Probe::Gap(gap as u32)),
                        }
                    }
                    let variable = problem.variables[index as usize];
                    variable.class.filter(|_| variable.first_occurrence as usize == position)
                }
            };
            if let Some(class) = class.filter(|_| !covered(in_class_run, position)) {
                need(Probe::In(class));
            }
        }
        for (probe, yes) in window.drain(..) {
            let kind = if matches!(probe, Probe::In(_)) { Kind::Class } else { Kind::Equality };
            tests.try_push(Test::new(kind, probe, number as i32 * 64, yes, 0))?;
        }
    }
    Ok(near_gaps)
}

/// Adds the short gaps of the first window, each with all that the pattern implies for it: once the
/// answers for a gap are there, each further bit rejects starts for the price of a shift.
fn first_window(problem: &Problem, equality_gaps: u64, tests: &mut Vec<Test>) -> Result<()> {
    // In injective mode, the distance between any two first occurrences is a gap to test.
    let firsts = problem.variables.iter().map(|variable| variable.first_occurrence);
    let firsts = firsts
        .take_while(|&first| problem.injective && first < 64)
        .fold(0, |bits, first| bits | 1 << first);
    let gaps = ones(firsts).fold(equality_gaps, |gaps, first| gaps | firsts >> first) & !1;

    for gap in ones(gaps) {
        let (mut yes, mut implied_no) = (0u64, 0u64);
        for (bit, pair) in problem.cells.iter().zip(&problem.cells[gap..]).take(64).enumerate() {
            if let (Cell::Variable(left), Cell::Variable(right)) = pair {
                yes |= u64::from(left == right) << bit;
                implied_no |= u64::from(left != right && problem.injective) << bit;
            }
        }
        let needed_no = firsts & firsts >> gap;
        let no = if shifts(implied_no) <= shifts(needed_no).max(CHEAP_SHIFTS) {
            implied_no
        } else {
            needed_no
        };
        let mut add =
            |kind, yes, no| tests.try_push(Test::new(kind, Probe::Gap(gap as u32), 0, yes, no));
        if yes == 0 {
            add(Kind::Inequality, 0, no)?;
            continue;
        }
        // An equality rejects far more starts than an inequality, so if there are many inequalities
        // they get a later test of their own. One stays with the equalities, because a text that
        // repeats one symbol passes all of those.
        let stays = no_beside(yes, implied_no);
        if shifts(needed_no & !stays) <= CHEAP_SHIFTS {
            add(
                if needed_no == 0 { Kind::Equality } else { Kind::Inequality },
                yes,
                needed_no | stays,
            )?;
        } else {
            add(Kind::Equality, yes, stays)?;
            add(Kind::Inequality, 0, no)?;
        }
    }
    Ok(())
}

/// One bit of `no`, next to a bit of `yes` if there is such a one.
fn no_beside(yes: u64, no: u64) -> u64 {
    let beside = no & (yes << 1 | yes >> 1);
    let choice = if beside == 0 { no } else { beside };
    choice & low_bits(choice.trailing_zeros() as usize + 1)
}
