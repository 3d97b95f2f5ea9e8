//! Finds the runs after which every way meets a copy, so that only the copy's occurrences need be tried as their ends.

use crate::analysis::recurrence::Copied;
use crate::confirm::backtrack::program::{CopyAhead, Greed, Op, Program, Repeated};
use crate::pattern::fallible::Grow;
use crate::pattern::{Lengths, Result};

/// A walk gives up after this many operations.
const MAX_WALK: usize = 96;

pub(super) fn note(program: &mut Program, copied: &Copied<'_>) -> Result<()> {
    for pc in 0..program.ops.len() {
        let Op::Run(index) = program.ops[pc] else { continue };
        let run = &program.runs[index as usize];
        if matches!((run.what, run.greed), (Repeated::Step(_), Greed::Greedy | Greed::Lazy))
            && let Some(copy) = first_copy(program, copied, pc as u32 + 1, &mut { MAX_WALK })
        {
            program.runs[index as usize].copy_ahead = Some(program.copies_ahead.len() as u32);
            program.copies_ahead.try_push(copy)?;
        }
    }
    Ok(())
}

/// The first copy on every way from `pc`, if it is of the value that its variable has there.
fn first_copy(
    program: &Program,
    copied: &Copied<'_>,
    mut pc: u32,
    left: &mut usize,
) -> Option<CopyAhead> {
    let (mut between, mut changed) = (Lengths::exactly(0), Vec::new());
    let found = loop {
        *left = left.checked_sub(1)?;
        let op = program.test_of(program.ops[pc as usize]);
        let run = if let Op::Run(index) = op { Some(&program.runs[index as usize]) } else { None };
        let variable = match (op, run.map(|run| (run.what, run.least))) {
            (Op::Copy { variable, .. } | Op::Reversed { variable, .. }, _)
            | (Op::Variable { variable, .. } | Op::JumpIfBound { variable, .. }, _)
            | (_, Some((Repeated::Copy(variable), 1..))) => Some(variable),
            _ => None,
        };
        // The jump may also be that of a condition.
        let is_copy = |variable: &u32| match op {
            Op::JumpIfBound { target, .. } => {
                matches!(program.ops[target as usize], Op::Copy { variable: own, .. } if own == *variable)
            }
            _ => true,
        };
        if let Some(variable) = variable.filter(is_copy)
            && let Some(margins) = copied.margins[variable as usize]
        {
            let is_reversed = matches!(op, Op::Reversed { .. });
            let (between, directions) = (Lengths::exactly(0), [!is_reversed, is_reversed]);
            let mismatches = copied.mismatches[variable as usize];
            break CopyAhead { variable, margins, between, directions, mismatches };
        }
        between = between.then(match op {
            Op::Symbol(_) | Op::Step(_) | Op::Variable { .. } | Op::Image(_) => Lengths::exactly(1),
            Op::Copy { .. } | Op::Reversed { .. } => Lengths::ANY,
            Op::Run(_) => run
                .filter(|run| matches!(run.what, Repeated::Step(_)))
                .map_or(Lengths::ANY, |run| Lengths { least: run.least, greatest: run.most }),
            Op::Close { variable, .. } | Op::CloseLast { variable, .. } => {
                changed.push(variable);
                Lengths::exactly(0)
            }
            Op::NoStep(_) | Op::Peek { .. } | Op::Assert(_) | Op::Open { .. } => {
                Lengths::exactly(0)
            }
            Op::Admit { .. } | Op::Mark(_) | Op::Enter(_) | Op::Keep(_) => Lengths::exactly(0),
            Op::Budget { .. } | Op::Raise { .. } | Op::Spent(_) => Lengths::exactly(0),
            Op::Excusable(_) | Op::Unbound(_) => unreachable!("it stands for its test"),
            Op::Jump(target) => {
                pc = target;
                continue;
            }
            Op::Split { first, second, .. } => {
                break either(program, copied, [first, second], left)?;
            }
            Op::JumpIfBound { target, .. } | Op::JumpIfEmpty { target, .. } => {
                break either(program, copied, [pc + 1, target], left)?;
            }
            // Past a cut, even a way that fails has an effect.
            Op::Cut(..) | Op::Back { .. } | Op::Arrive(_) | Op::Match => return None,
            Op::Skip | Op::Call(_) | Op::Return => return None,
        });
        pc += 1;
    };
    let between = between.then(found.between);
    (!changed.contains(&found.variable)).then_some(CopyAhead { between, ..found })
}

fn either(
    program: &Program,
    copied: &Copied<'_>,
    ways: [u32; 2],
    left: &mut usize,
) -> Option<CopyAhead> {
    let one = first_copy(program, copied, ways[0], left)?;
    let other = first_copy(program, copied, ways[1], left)?;
    let directions = [0, 1].map(|index| one.directions[index] || other.directions[index]);
    let between = one.between.or(other.between);
    (one.variable == other.variable).then_some(CopyAhead { between, directions, ..one })
}
