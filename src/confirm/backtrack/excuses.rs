//! The operations inside budgets of mismatches.
//!
//! A symbol that passes its test is never excused. Only where a variable is still unbound is there a choice, and the
//! compiler makes a split of that.

use super::machine::{Machine, Outcome};
use super::program::{Excusable, Op};
use super::reader::Reader;
use crate::pattern::dna;
use crate::pattern::fallible::Grow;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    pub(super) fn open_budget(
        &mut self,
        register: u32,
        outer: Option<u32>,
        most: u32,
    ) -> Outcome<()> {
        let outer = outer.map_or(usize::MAX, |outer| self.scratch.registers[outer as usize]);
        self.set_register(register, outer.min(self.mismatches() + most as usize))
    }

    pub(super) fn raise(&mut self, register: u32, outer: u32) -> Outcome<bool> {
        let [own, outer] = [register, outer].map(|it| self.scratch.registers[it as usize]);
        if own < outer { self.set_register(register, own + 1).map(|()| true) } else { Ok(false) }
    }

    #[inline(never)]
    pub(super) fn excusable(&mut self, index: u32, at: usize) -> Outcome<Option<usize>> {
        let Excusable { test, limit } = self.program.excusables[index as usize];
        let is_exact = self.is_unbound(test);
        let passed = match test {
            Op::Symbol(wanted) => self.read(at)?.filter(|read| read.0 == wanted).map(|read| read.1),
            Op::Step(step) => {
                self.read(at)?.filter(|read| self.passes(step, read.0)).map(|read| read.1)
            }
            Op::Variable { variable, class, folds } => self.variable(variable, class, folds, at)?,
            Op::Image(index) => self.image(index, at)?,
            Op::Copy { variable, folds } => {
                return self.near_copy::<false>(variable, folds, limit, at);
            }
            Op::Reversed { variable, folds } => {
                return self.near_copy::<true>(variable, folds, limit, at);
            }
            _ => unreachable!("it covers a symbol or a copy"),
        };
        if passed.is_some() || is_exact { Ok(passed) } else { self.excuse(limit, at) }
    }

    #[inline(never)]
    pub(super) fn excuse_unbound(&mut self, index: u32, at: usize) -> Outcome<Option<usize>> {
        let Excusable { test, limit } = self.program.excusables[index as usize];
        let next = if self.is_unbound(test) { self.excuse(limit, at)? } else { None };
        if let (Op::Image(index), Some(_)) = (test, next)
            && !self.program.occurrences[index as usize].negated
        {
            self.defer(index, at)?;
        }
        Ok(next)
    }

    fn is_unbound(&self, test: Op) -> bool {
        match test {
            Op::Variable { variable, .. } => self.span(variable).is_none(),
            Op::Image(index) => {
                self.span(self.program.occurrences[index as usize].variable).is_none()
            }
            _ => false,
        }
    }

    /// The position after the symbol at `at`, if that can be excused.
    fn excuse(&mut self, limit: u32, at: usize) -> Outcome<Option<usize>> {
        let (count, Some((symbol, next))) = (self.mismatches(), self.read(at)?) else {
            return Ok(None);
        };
        if !self.note(count, limit, symbol, at)? {
            return Ok(None);
        }
        self.set_mismatches(count + 1).map(|()| Some(next))
    }

    /// Writes down a symbol that would be excused after `count` others. Returns false if it cannot be.
    #[cfg_attr(optimised, inline(always))]
    fn note(&mut self, count: usize, limit: u32, symbol: u64, at: usize) -> Outcome<bool> {
        let registers = &mut self.scratch.registers;
        if count >= registers[limit as usize]
            || self.program.keeps_lines && matches!(symbol, 0x0A | 0x0D)
        {
            return Ok(false);
        }
        registers.truncate(self.program.registers + count);
        Ok(registers.try_push(at).map(|()| true)?)
    }

    fn set_mismatches(&mut self, count: usize) -> Outcome<()> {
        self.set_register(self.program.mismatches.expect("there is a budget"), count)
    }

    /// The end of a copy, or of a reverse complement, whose mismatches stay within a limit.
    #[inline(never)]
    fn near_copy<const REVERSED: bool>(
        &mut self,
        variable: u32,
        folds: bool,
        limit: u32,
        mut at: usize,
    ) -> Outcome<Option<usize>> {
        let Some(mut original) = self.span(variable) else { return Ok(None) };
        let (cases, before) = (self.program.cases, self.mismatches());
        let (fold, mut count) = (|symbol| if folds { cases.fold(symbol) } else { symbol }, before);
        while !original.is_empty() {
            let wanted = if REVERSED {
                original.end = self.text.floor(original.end - 1);
                dna::complement(fold(self.text.read(original.end).0))
            } else {
                let symbol;
                (symbol, original.start) = self.text.read(original.start);
                Some(fold(symbol))
            };
            let Some((symbol, next)) = self.read(at)? else { return Ok(None) };
            if wanted != Some(fold(symbol)) {
                if !self.note(count, limit, symbol, at)? {
                    return Ok(None);
                }
                count += 1;
            }
            (at, self.steps) = (next, self.steps + 1);
        }
        if count > before {
            self.set_mismatches(count)?;
        }
        Ok(Some(at))
    }
}
