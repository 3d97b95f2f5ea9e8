//! The operations for one-symbol variables, images and reverse complements, and the mode's rule, which must know of images.
//!
//! The value of a variable that has an image need not be a symbol of the text. So beside the span that
//! bound it, the machine keeps which image stood there, in the variable's third register.

use std::ops::Range;

use super::machine::{Machine, Outcome};
use super::program::Occurrence;
use super::reader::Reader;
use crate::pattern::fallible::Grow;
use crate::pattern::{Image, dna};

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// Binds a one-symbol variable without images, or covers its value.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn variable(
        &mut self,
        variable: u32,
        class: Option<u32>,
        folds: bool,
        at: usize,
    ) -> Outcome<Option<usize>> {
        let Some((symbol, next)) = self.read(at)? else { return Ok(None) };
        if let Some(value) = self.span(variable) {
            return Ok(self
                .are_equal(self.text.read(value.start).0, symbol, folds)
                .then_some(next));
        }
        if !self.is_member(class, symbol) || self.program.injective && !self.is_new(at..next, folds)
        {
            return Ok(None);
        }
        self.bind(variable, at, next).map(|()| Some(next))
    }

    /// Binds a variable by the occurrence with this index, or covers what that asks of its value.
    #[inline(never)]
    pub(super) fn image(&mut self, index: u32, at: usize) -> Outcome<Option<usize>> {
        let Occurrence { variable, image, negated, folds, values, symbols } =
            self.program.occurrences[index as usize];
        let Some((symbol, next)) = self.read(at)? else { return Ok(None) };
        let value = self.value_at(at, image, folds).filter(|_| self.is_member(symbols, symbol));
        let Some(value) = value else { return Ok(None) };
        if self.span(variable).is_some() {
            return Ok(((self.value(variable, folds) == Some(value)) != negated).then_some(next));
        }
        if negated {
            let is_met = self.deferred(variable).next().is_some();
            return if is_met { self.defer(index, at).map(|()| Some(next)) } else { Ok(None) };
        }
        if !self.is_member(values, value)
            || self.program.injective && !self.is_new_value(value, folds)
        {
            return Ok(None);
        }
        self.set_register(self.program.third_register(variable), index as usize)?;
        self.bind(variable, at, next)?;
        let is_refuted = |(own, at): (Occurrence, usize)| {
            own.negated
                && self.value_at(at, own.image, own.folds) == self.value(variable, own.folds)
        };
        Ok((!self.deferred(variable).any(is_refuted)).then_some(next))
    }

    /// Notes an occurrence of a variable that stays unbound: one that is excused, or a `{!x}` after that.
    pub(super) fn defer(&mut self, index: u32, at: usize) -> Outcome<()> {
        let Some(register) = self.program.mismatches.filter(|_| self.program.defers) else {
            return Ok(());
        };
        let count = self.scratch.registers[register as usize + 1];
        self.scratch.deferred.truncate(count);
        self.scratch.deferred.try_push((index, at))?;
        self.set_register(register + 1, count + 1)
    }

    fn deferred(&self, variable: u32) -> impl Iterator<Item = (Occurrence, usize)> {
        let count = self.program.mismatches.map_or(0, |it| self.scratch.registers[it as usize + 1]);
        let all = self.scratch.deferred[..count].iter();
        all.map(|&(index, at)| (self.program.occurrences[index as usize], at))
            .filter(move |it| it.0.variable == variable)
    }

    /// The value of which the symbol at a position is this image.
    fn value_at(&self, at: usize, image: Image, folds: bool) -> Option<u64> {
        let symbol = self.text.read(at).0;
        image.value_of(
            if folds { self.program.cases.fold(symbol) } else { symbol },
            self.program.unit,
        )
    }

    /// The value of a variable, if it is bound to one symbol.
    fn value(&self, variable: u32, folds: bool) -> Option<u64> {
        let at = self.only_symbol(self.span(variable)?)?;
        self.value_at(at, self.program.binding_image(&self.scratch.registers, variable), folds)
    }

    fn only_symbol(&self, span: Range<usize>) -> Option<usize> {
        (!span.is_empty() && self.text.read(span.start).1 == span.end).then_some(span.start)
    }

    /// Whether a new value differs from that of every bound variable.
    #[inline(never)]
    pub(super) fn is_new(&mut self, value: Range<usize>, folds: bool) -> bool {
        self.steps += self.program.variables as u64 / 2;
        (0..self.program.variables as u32).all(|variable| {
            let Some(other) = self.span(variable) else { return true };
            if self.program.has_image(variable) {
                return !self.has_value(variable, value.clone(), folds);
            }
            let may_be_equal = other.len() == value.len() || folds && R::IS_UTF8;
            !may_be_equal || self.copy_end(other, value.start, folds) != Ok(Some(value.end))
        })
    }

    /// As `is_new`, for a value that need not stand in the text.
    fn is_new_value(&mut self, value: u64, folds: bool) -> bool {
        self.steps += self.program.variables as u64 / 2;
        (0..self.program.variables as u32).all(|other| self.value(other, folds) != Some(value))
    }

    /// Whether a variable that has an image has the text at `span` as its value.
    fn has_value(&self, variable: u32, span: Range<usize>, folds: bool) -> bool {
        let value = self.only_symbol(span).and_then(|at| self.value_at(at, Image::SAME, folds));
        value.is_some() && self.value(variable, folds) == value
    }

    /// The end of the reverse complement of a string variable, if that stands at `at`.
    #[inline(never)]
    pub(super) fn reversed(
        &mut self,
        variable: u32,
        folds: bool,
        mut at: usize,
    ) -> Outcome<Option<usize>> {
        let Some(original) = self.span(variable) else { return Ok(None) };
        let cases = self.program.cases;
        let fold = |symbol| if folds { cases.fold(symbol) } else { symbol };
        let mut end = original.end;
        while end > original.start {
            end = self.text.floor(end - 1);
            let Some(wanted) = dna::complement(fold(self.text.read(end).0)) else {
                return Ok(None);
            };
            match self.read(at)? {
                Some((found, next)) if fold(found) == wanted => at = next,
                _ => return Ok(None),
            }
            self.steps += 1;
        }
        Ok(Some(at))
    }
}
