//! Finds, for each operation, the registers that the rest of a match may read.
//!
//! A failure is remembered by its place, its position and the values of just those registers. The fewer
//! they are, the more ways lead to one remembered failure: with none, a search takes linear time.

use super::program::{Excusable, Input, Op, Program, Repeated, Step, Then};
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, filled};

/// Fills in `is_read`, `inputs`, `live` and `goals`.
pub(super) fn analyse(program: &mut Program) -> Result<()> {
    program.goals = goals(&program.ops)?;
    program.is_read = filled(program.injective, program.variables)?;
    for pc in 0..program.ops.len() {
        match (variable_read(program, program.ops[pc]), program.ops[pc]) {
            (Some(variable), _) => program.is_read[variable as usize] = true,
            // The domain is checked from the register that the variable's `Open` sets.
            (_, Op::Admit { .. }) => {
                if let Op::Close { variable, .. } = program.ops[pc + 1] {
                    program.is_read[variable as usize] = true;
                }
            }
            _ => {}
        }
    }
    program.live = filled(None, program.ops.len())?;
    // What has been deferred is no input.
    if program.defers {
        return Ok(());
    }
    let read = (0..program.variables as u32).filter(|&variable| program.is_read[variable as usize]);
    let temporary = program.ops.iter().filter_map(|&op| match op {
        Op::Open { variable, register } if program.is_read[variable as usize] => {
            Some(Input::Start(register))
        }
        Op::Mark(register) => Some(Input::Mark(register)),
        Op::Budget { register, .. } => Some(Input::Limit(register)),
        _ => None,
    });
    let mut inputs = Vec::new();
    for input in read.map(Input::Variable).chain(temporary) {
        if !inputs.contains(&input) {
            // With more inputs than bits, nothing is remembered.
            if inputs.len() == 64 {
                return Ok(());
            }
            inputs.try_push(input)?;
        }
    }
    program.inputs = inputs;
    let live = fixed_point(program)?;
    // A lookbehind must end where it began, which is no input. So nothing inside one is remembered.
    let mut open_lookbehinds = 0;
    for (pc, &op) in program.ops.iter().enumerate() {
        open_lookbehinds += usize::from(matches!(op, Op::Back { .. }));
        open_lookbehinds -= usize::from(matches!(op, Op::Arrive(_)));
        program.live[pc] = (open_lookbehinds == 0).then_some(live[pc]);
    }
    Ok(())
}

fn goals(ops: &[Op]) -> Result<Vec<u32>> {
    let (mut goals, mut open) = (filled(0, ops.len())?, Vec::new());
    for (pc, op) in ops.iter().enumerate().rev() {
        if matches!(op, Op::Match | Op::Return | Op::Cut(..)) {
            open.try_push(pc as u32)?;
        }
        let closed = open.pop_if(|_| matches!(op, Op::Enter(_)));
        goals[pc] = *open.last().expect("the program ends with a match");
        // A negative lookaround and a condition begin with a split, whose second way leads past the cut.
        if closed.is_some_and(|cut| matches!(ops[pc + 1], Op::Split { second, .. } if second > cut))
        {
            goals[pc + 1] = goals[pc];
        }
    }
    Ok(goals)
}

fn variable_read(program: &Program, op: Op) -> Option<u32> {
    let of_step = |step: Step| step.except.map(|except| except.variable);
    match program.test_of(op) {
        Op::Step(step) | Op::NoStep(step) => of_step(step),
        Op::Variable { variable, .. } | Op::Copy { variable, .. } => Some(variable),
        Op::JumpIfBound { variable, .. } | Op::Reversed { variable, .. } => Some(variable),
        Op::Image(index) => Some(program.occurrences[index as usize].variable),
        Op::Run(index) => match program.runs[index as usize].what {
            Repeated::Step(step) => of_step(step),
            Repeated::Copy(variable) => Some(variable),
        },
        _ => None,
    }
}

/// Each pass goes backwards, so the passes are no more than the loops and the calls that lie within each other.
fn fixed_point(program: &Program) -> Result<Vec<u64>> {
    let bit =
        |input| program.inputs.iter().position(|&known| known == input).map_or(0, |at| 1 << at);
    let all_variables =
        (0..program.variables as u32).take(64).fold(0, |all, v| all | bit(Input::Variable(v)));
    let by_mode = if program.injective { all_variables } else { 0 };
    let (mut live, mut has_changed) =
        (filled(0u64, program.ops.len() + 1)?, !program.inputs.is_empty());
    while std::mem::take(&mut has_changed) {
        for (pc, &op) in program.ops.iter().enumerate().rev() {
            let next = live[pc + 1];
            let after = match op {
                Op::Split { first, second, .. } => live[first as usize] | live[second as usize],
                Op::Jump(target) => live[target as usize],
                Op::JumpIfBound { target, .. } => next | live[target as usize],
                Op::JumpIfEmpty { register, target } => {
                    next | live[target as usize] | bit(Input::Mark(register))
                }
                Op::Mark(register) => next & !bit(Input::Mark(register)),
                Op::Open { register, .. } => next & !bit(Input::Start(register)),
                Op::Close { variable, register } => match bit(Input::Variable(variable)) & next {
                    0 => next,
                    own => next & !own | bit(Input::Start(register)),
                },
                Op::CloseLast { variable, register }
                    if bit(Input::Variable(variable)) & next != 0 =>
                {
                    next | bit(Input::Start(register))
                }
                Op::Admit { register, .. } => next | by_mode | bit(Input::Start(register)),
                Op::Variable { .. } | Op::Image(_) => next | by_mode,
                Op::Budget { register, outer, .. } => {
                    next & !bit(Input::Limit(register))
                        | outer.map_or(0, |it| bit(Input::Limit(it)))
                }
                Op::Raise { register, outer } => {
                    next | bit(Input::Limit(register)) | bit(Input::Limit(outer))
                }
                Op::Spent(register) => next | bit(Input::Limit(register)),
                Op::Excusable(index) | Op::Unbound(index) => {
                    let Excusable { test, limit } = program.excusables[index as usize];
                    let may_bind = matches!(test, Op::Variable { .. } | Op::Image(_));
                    next | bit(Input::Limit(limit)) | if may_bind { by_mode } else { 0 }
                }
                Op::Call(index) => next | live[program.subroutines[index as usize].entry as usize],
                // What is read after a return was fixed at the call, which is part of the place.
                Op::Match | Op::Return | Op::Cut(_, Then::Fail) => 0,
                _ => next,
            };
            let before = after | variable_read(program, op).map_or(0, |v| bit(Input::Variable(v)));
            has_changed |= std::mem::replace(&mut live[pc], before) != before;
        }
    }
    Ok(live)
}
