//! Compiles repeats.
//!
//! A repeat of one symbol, or of a copy, is one operation. Any other is written out as PCRE2 does it, so
//! that both try the same ways in the same order: as copies up to its bound, or else ending in a loop
//! that stops after an iteration which covered nothing.

use super::Compiler;
use crate::confirm::backtrack::program::{Greed, Op, Repeated, Run, Step};
use crate::confirm::backtrack::scan::Trail;
use crate::confirm::backtrack::symbols::Rough;
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Count, Node, Result};

impl Compiler<'_> {
    #[inline(never)]
    pub(super) fn run(&mut self, what: Repeated, count: Count, greed: Greed) -> Result<()> {
        let class = if let Repeated::Step(step) = what { step.class } else { None };
        let outside =
            Rough::outside(class.map(|class| self.steps.classes.get(class)), self.program.unit);
        let (least, most) = (count.least as usize, count.most());
        let cache = self.new_caches(if most.unwrap_or(least) > Run::LONG { 4 } else { 2 });
        let (ends, stops) = (Rough::ALL, Rough::ALL);
        let run = Run {
            what,
            least,
            most,
            greed,
            outside,
            ends,
            trail: Trail::NONE,
            end_register: None,
            further: 0,
            stops,
            cache,
            copy_ahead: None,
        };
        self.program.runs.try_push(run)?;
        self.emit(Op::Run(self.program.runs.len() as u32 - 1)).map(drop)
    }

    pub(super) fn repeat(&mut self, body: &[Node], count: Count, greed: Greed) -> Result<()> {
        if count.most == 0 {
            return Ok(());
        }
        if let Some(step) = self.exact_step(body)? {
            return self.run(Repeated::Step(step), count, greed);
        }
        // A repeated group of one symbol is a run, of which the group keeps the last.
        if let [Node::Capture { variable, body }] = *body
            && self.steps.rules.classes[variable as usize].is_none()
            && let Some(step @ Step { except: None, .. }) =
                self.exact_step(self.tree.nodes(body))?
        {
            let register = self.program.third_register(variable);
            self.emit(Op::Open { variable, register })?;
            self.run(Repeated::Step(step), count, greed)?;
            return self.emit(Op::CloseLast { variable, register }).map(drop);
        }
        match *body {
            _ if self.budgets.excuse() && count.most().is_some() => self.copies(body, count),
            _ if self.budgets.excuse() => self.unbounded(body, count, greed),
            [Node::Copy { variable, folds }]
                if !count.lazy && !self.steps.folds(variable, folds) =>
            {
                self.run(Repeated::Copy(variable), count, greed)
            }
            // The first copy binds the variable if need be, and the others only repeat it.
            [
                Node::Cell { cell: Cell::Variable(variable), folds: false }
                | Node::Bind { variable, folds: false, .. },
            ] if !count.lazy => {
                let skip = (count.least == 0).then(|| self.split(true)).transpose()?;
                self.sequence(body)?;
                let most = count.most().map_or(Count::UNBOUNDED, |_| count.most - 1);
                let others = Count { least: count.least.saturating_sub(1), most, ..count };
                self.run(Repeated::Copy(variable), others, greed)?;
                skip.into_iter().for_each(|skip| self.land(skip));
                Ok(())
            }
            _ if count.most().is_some() => self.copies(body, count),
            _ => self.unbounded(body, count, greed),
        }
    }

    fn copies(&mut self, body: &[Node], count: Count) -> Result<()> {
        let mut splits = Vec::new();
        for copy in 0..count.most {
            if copy >= count.least {
                splits.try_push(self.split(!count.lazy)?)?;
            }
            self.sequence(body)?;
        }
        splits.into_iter().for_each(|split| self.land(split));
        Ok(())
    }

    fn unbounded(&mut self, body: &[Node], count: Count, greed: Greed) -> Result<()> {
        // If `d` is the easy step of `X`, then `X*` is `d*(?:(?!d)X d*)*`, which mostly scans.
        // Inside a budget, an earlier alternative may cover any symbol.
        let may_scan =
            !self.budgets.excuse() || matches!(body, [Node::Cell { .. } | Node::Other { .. }]);
        let easy = if may_scan { self.steps.easy(body)? } else { None };
        let first_copies = if easy.is_some() { count.least } else { count.least.saturating_sub(1) };
        (0..first_copies).try_for_each(|_| self.sequence(body))?;
        let scan = |this: &mut Self, step| {
            this.run(Repeated::Step(step), Count { least: 0, ..count }, greed)
        };
        easy.map_or(Ok(()), |step| scan(self, step))?;
        let skip = (first_copies == count.least).then(|| self.split(!count.lazy)).transpose()?;
        let may_be_empty = self.tree.lengths_of(body).least == 0;
        self.loops += 1;
        self.with_registers(|this, first| {
            let (top, register) = (this.next_pc(), first + 2);
            may_be_empty.then(|| this.emit(Op::Mark(register))).transpose()?;
            easy.map(|step| this.emit(Op::NoStep(step))).transpose()?;
            this.sequence(body)?;
            easy.map_or(Ok(()), |step| scan(this, step))?;
            let if_empty = Op::JumpIfEmpty { register, target: 0 };
            let exit = may_be_empty.then(|| this.emit(if_empty)).transpose()?;
            let after = this.next_pc() + 1;
            let (first, second) = if count.lazy { (after, top) } else { (top, after) };
            this.emit(Op::Split { first, second, guards: 0 })?;
            skip.into_iter().chain(exit).for_each(|jump| this.land(jump));
            Ok(())
        })?;
        self.loops -= 1;
        Ok(())
    }
}
