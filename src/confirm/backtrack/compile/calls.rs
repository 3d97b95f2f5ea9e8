//! Compiles each group that is called once more, as a subroutine.

use super::Compiler;
use crate::confirm::backtrack::program::{Op, Subroutine};
use crate::pattern::Result;
use crate::pattern::fallible::Grow;

impl Compiler<'_> {
    /// A subroutine may call further groups, which then get theirs.
    #[inline(never)]
    pub(super) fn subroutines(&mut self) -> Result<()> {
        while let Some(&group) = self.called.keys().get(self.program.subroutines.len()) {
            let (called, entry) = (self.tree.called(group).expect("it is defined"), self.next_pc());
            self.subroutine = Some(group);
            self.body(called.body)?;
            self.emit(Op::Return)?;
            // A group captures anew anyway. A variable must be unbound for that.
            let locals =
                group..if self.steps.rules.has_variables { called.variables_end } else { group };
            let mut changes = Vec::new();
            for variable in locals.clone() {
                changes.try_extend(&[2 * variable, 2 * variable + 1])?;
            }
            for &op in &self.program.ops[entry as usize..] {
                self.add_changes(op, &mut changes)?;
            }
            changes.sort_unstable();
            changes.dedup();
            self.program.subroutines.try_push(Subroutine {
                entry,
                sequels: Vec::new(),
                changes,
                locals,
            })?;
        }
        for (next, op) in (1..).zip(&self.program.ops) {
            if let Op::Call(index) = *op {
                self.program.subroutines[index as usize].sequels.try_push(next)?;
            }
        }
        Ok(())
    }

    /// Adds the registers that an operation may change. What `\K` has noted outlasts a call.
    fn add_changes(&self, op: Op, all: &mut Vec<u32>) -> Result<()> {
        let variable = match op {
            Op::Open { register, .. } | Op::Mark(register) => return all.try_push(register),
            Op::Enter(register) => return all.try_extend(&[register, register + 1]),
            Op::Close { variable, .. } | Op::CloseLast { variable, .. } => variable,
            Op::Variable { variable, .. } => variable,
            Op::Image(index) => self.program.occurrences[index as usize].variable,
            _ => return Ok(()),
        };
        all.try_extend(&[2 * variable, 2 * variable + 1, self.program.third_register(variable)])
    }
}
