//! Describes a program for people, as `--explain` shows it.

use std::fmt::{self, Write};

use super::program::{Greed, Occurrence, Op, Program, Repeated, Step, Then};
use crate::pattern::{Names, shown_symbol};

const MAX_OPS_SHOWN: usize = 40;

impl Program {
    /// One line for each of the first operations.
    pub(crate) fn explain(&self, names: &Names, out: &mut String) -> fmt::Result {
        writeln!(
            out,
            "matcher: backtracking that remembers failures, with {} operations",
            self.ops.len()
        )?;
        for (pc, &op) in self.ops.iter().enumerate().take(MAX_OPS_SHOWN) {
            writeln!(out, "  {pc}: {}", self.describe(op, names))?;
        }
        if self.ops.len() > MAX_OPS_SHOWN {
            writeln!(out, "  and {} more", self.ops.len() - MAX_OPS_SHOWN)?;
        }
        Ok(())
    }

    fn describe(&self, op: Op, names: &Names) -> String {
        let name =
            |variable: u32| format!("{{{}}}", names.get(variable as usize).unwrap_or_default());
        let step = |Step { class, except }| {
            let class = self.class(class).map_or("any symbol".into(), ToString::to_string);
            except.map_or(class.clone(), |except| {
                format!("{class} but the first of {}", name(except.variable))
            })
        };
        match op {
            Op::Symbol(symbol) => shown_symbol(symbol),
            Op::Step(test) => step(test),
            Op::NoStep(test) => format!("fail before {}", step(test)),
            Op::Peek { class, behind, negated } => {
                let (verb, side) =
                    (if negated { "fail" } else { "be" }, if behind { "after" } else { "before" });
                format!("{verb} {side} {}", step(Step { class, except: None }))
            }
            Op::Variable { variable, .. } => format!("bind or repeat {}", name(variable)),
            Op::Copy { variable, .. } => format!("a copy of {}", name(variable)),
            Op::Image(index) => match self.occurrences[index as usize] {
                Occurrence { variable, negated: true, .. } => {
                    format!("any symbol but {}", name(variable))
                }
                Occurrence { variable, image, .. } => {
                    format!("bind or repeat {}", image.shown(name(variable)))
                }
            },
            Op::Reversed { variable, .. } => {
                format!("the reverse complement of {}", name(variable))
            }
            Op::Assert(assertions) => format!("assert {assertions}"),
            Op::Run(index) => {
                let run = &self.runs[index as usize];
                let greed = match run.greed {
                    Greed::Greedy => "greedy",
                    Greed::Lazy => "lazy",
                    Greed::Possessive | Greed::Final => "possessive",
                };
                let most = run.most.map_or("or more".into(), |most| format!("to {most}"));
                let what = match run.what {
                    Repeated::Step(test) => step(test),
                    Repeated::Copy(variable) => name(variable),
                };
                format!("a {greed} run of {} {most} of {what}", run.least)
            }
            Op::Split { first, second, .. } => format!("try {first}, and then {second}"),
            Op::Jump(target) => format!("go to {target}"),
            Op::JumpIfBound { variable, target } => {
                format!("go to {target} if {} is bound", name(variable))
            }
            Op::Open { variable, .. } => format!("begin {}", name(variable)),
            Op::Close { variable, .. } => format!("end {}", name(variable)),
            Op::CloseLast { variable, .. } => {
                format!("make {} the last symbol of the run", name(variable))
            }
            Op::Admit { .. } => "check the domain and the mode".into(),
            Op::Mark(_) => "begin an iteration".into(),
            Op::JumpIfEmpty { target, .. } => format!("go to {target} if the iteration was empty"),
            Op::Enter(_) => "begin an atomic group or a lookaround".into(),
            Op::Cut(_, Then::GoOn) => "end the atomic group".into(),
            Op::Cut(_, Then::Return) => "end the lookaround".into(),
            Op::Cut(_, Then::Fail) => "fail, since a negative lookaround has matched".into(),
            Op::Back { least, most } => format!("go back by {least} to {most} symbols"),
            Op::Arrive(_) => "be where the lookbehind began".into(),
            Op::Budget { most, .. } => format!("allow {most} mismatches"),
            Op::Raise { .. } => "allow one more mismatch".into(),
            Op::Spent(_) => "have as many mismatches as are allowed".into(),
            Op::Excusable(_) => {
                format!("{}, or a mismatch", self.describe(self.test_of(op), names))
            }
            Op::Unbound(_) => "a mismatch, if that variable is unbound".into(),
            Op::Call(index) => format!("call {}", self.subroutines[index as usize].entry),
            Op::Return => "return".into(),
            Op::Keep(_) => "let the match start here".into(),
            Op::Skip => "go on to this place if what follows fails".into(),
            Op::Match => "match".into(),
        }
    }
}
