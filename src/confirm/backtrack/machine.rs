//! The machine's state, and the small things that its operations do: test a symbol or an assertion,
//! compare strings, and change registers so that the change can be undone.

use std::ops::Range;

use super::memo::{OF_CALLS, Place};
use super::program::{Except, Input, Program, Step, UNSET};
use super::reader::Reader;
use super::scan::common_length;
use super::scratch::{BacktrackScratch, Frame};
use crate::pattern::{Assertions, Error, Flags, Settings};
use crate::text::Encoding;
use crate::vector::ones;

/// Comparing or scanning this many bytes counts as one step.
pub(super) const BYTES_PER_STEP: usize = 32;
/// A look-up in the memo counts as this many.
const MEMO_STEPS: u64 = 6;
/// A value is fresh for so many steps after it was bound.
const FRESH_STEPS: u64 = 64;

/// Why an attempt has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// The answer depends on text that has not come yet.
    Undecided,
    WorkLimit,
    StackLimit,
    /// A group has called itself without having covered anything.
    EndlessCall,
    OutOfMemory,
    Interrupted,
}

/// The memo and the stack fail only for want of memory.
impl From<Error> for Halt {
    fn from(_: Error) -> Self {
        Self::OutOfMemory
    }
}

pub(super) type Outcome<T> = Result<T, Halt>;

pub(super) struct Machine<'a, R> {
    pub(super) program: &'a Program,
    pub(super) text: R,
    pub(super) encoding: &'a Encoding,
    /// The offset in the stream of the reader's text, and whether the stream ends where that does.
    pub(super) base: u64,
    pub(super) is_complete: bool,
    pub(super) settings: &'a Settings<'a>,
    /// Whether the settings refuse some matches.
    pub(super) is_choosy: bool,
    pub(super) wants_spans: bool,
    /// Whether all that is on the stack will still hold once more text has come.
    pub(super) can_suspend: bool,
    pub(super) scratch: &'a mut BacktrackScratch,
    /// This attempt's start, and about the farthest position that it has reached if it is costly.
    pub(super) start: usize,
    pub(super) farthest: usize,
    /// Where `(*SKIP)` has last sent the search.
    pub(super) skipped_to: usize,
    /// The offset in the stream at which `\G` holds, or in UTF-8 the next character's.
    pub(super) began: u64,
    /// The steps that it has taken, and those after which it next looks at its limits.
    pub(super) steps: u64,
    pub(super) next_check: u64,
    /// The steps that it had taken when it last bound a variable.
    pub(super) bound_at: u64,
    /// The most debt that a search may have, and what each symbol that it passes pays off.
    pub(super) limit: u64,
    pub(super) rate: u64,
    pub(super) most_frames: usize,
}

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// The symbol at `at` and the position after it, or `None` at the end of a complete text.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn read(&self, at: usize) -> Outcome<Option<(u64, usize)>> {
        if at < self.text.end() {
            Ok(Some(self.text.read(at)))
        } else {
            self.at_end().map(|()| None)
        }
    }

    /// Called where the answer depends on the text's ending here.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn at_end(&self) -> Outcome<()> {
        if self.is_complete { Ok(()) } else { Err(Halt::Undecided) }
    }

    /// The symbols that have been excused so far. The program must have a budget.
    pub(super) fn mismatches(&self) -> usize {
        self.scratch.registers[self.program.mismatches.expect("there is a budget") as usize]
    }

    /// Where a match would be reported to start.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn match_start(&self) -> usize {
        self.program.kept.map_or(self.start, |register| self.scratch.registers[register as usize])
    }

    /// Whether the settings refuse a match that ends at `at`, for being empty.
    pub(super) fn is_refused_as_empty(&self, at: usize) -> bool {
        let Settings { flags, from, .. } = *self.settings;
        at == self.match_start()
            && (flags.has(Flags::NOT_EMPTY)
                || flags.has(Flags::NOT_EMPTY_AT_START) && self.base + at as u64 == from)
    }

    /// Whether the settings take a match that ends at `at`.
    #[inline(never)]
    pub(super) fn accepts(&self, at: usize) -> Outcome<bool> {
        if self.is_refused_as_empty(at) {
            return Ok(false);
        }
        Ok(!self.settings.flags.has(Flags::END_ANCHORED) || self.read(at)?.is_none())
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn push(&mut self, frame: Frame) -> Outcome<()> {
        if self.scratch.stack.len() == self.scratch.stack.capacity() {
            self.grow_stack()?;
        }
        self.scratch.stack.push(frame);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow_stack(&mut self) -> Outcome<()> {
        let stack = &mut self.scratch.stack;
        match stack.len().max(16).min(self.most_frames.saturating_sub(stack.len())) {
            0 => Err(Halt::StackLimit),
            more => stack.try_reserve_exact(more).map_err(|_| Halt::OutOfMemory),
        }
    }

    /// With an empty stack there is no way back, so the old value need not be kept.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn set_register(&mut self, register: u32, value: usize) -> Outcome<()> {
        let old = std::mem::replace(&mut self.scratch.registers[register as usize], value);
        if self.scratch.stack.is_empty() {
            Ok(())
        } else {
            self.push(Frame::Register { register, old })
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn span_mut(&mut self, variable: u32) -> &mut [usize; 2] {
        &mut self.scratch.registers.as_chunks_mut().0[variable as usize]
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn bind(&mut self, variable: u32, start: usize, end: usize) -> Outcome<()> {
        let old = std::mem::replace(self.span_mut(variable), [start, end]);
        self.bound_at = self.steps;
        if self.scratch.stack.is_empty() {
            Ok(())
        } else {
            self.push(Frame::Variable { variable, old })
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn span(&self, variable: u32) -> Option<Range<usize>> {
        let [start, end] = self.scratch.registers.as_chunks().0[variable as usize];
        (start != UNSET).then_some(start..end)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn are_equal(&self, one: u64, other: u64, folds: bool) -> bool {
        let cases = self.program.cases;
        one == other || folds && cases.fold(one) == cases.fold(other)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_member(&self, class: Option<u32>, symbol: u64) -> bool {
        let Some(class) = self.program.class(class) else { return true };
        class.contains(if R::IS_BYTES { symbol % 256 } else { symbol })
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn passes(&self, step: Step, symbol: u64) -> bool {
        let Some(Except { variable, folds, needs_value }) = step.except else {
            return self.is_member(step.class, symbol);
        };
        self.is_member(step.class, symbol)
            && match self.span(variable) {
                Some(value) => !self.are_equal(self.text.read(value.start).0, symbol, folds),
                None => !needs_value,
            }
    }

    /// The end of a copy of the text at `original`, if there is one at `at`.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn copy_end(
        &mut self,
        original: Range<usize>,
        at: usize,
        folds: bool,
    ) -> Outcome<Option<usize>> {
        if folds {
            return self.folded_copy_end(original, at);
        }
        let (text, end) = (self.text, at + original.len());
        if original.len() == 1 && at < text.end() && !R::IS_UTF8 {
            return Ok((text.lead(original.start) == text.lead(at)).then_some(end));
        }
        // Both run to the text's end, so that a short string is compared as one word.
        let (wanted, found) = (text.bytes(original.start..text.end()), text.bytes(at..text.end()));
        let size = text.bytes(original).len();
        let common = match (wanted.first_chunk(), found.first_chunk()) {
            (Some(wanted), Some(found)) if size <= 16 => {
                (u128::from_le_bytes(*wanted) ^ u128::from_le_bytes(*found)).trailing_zeros()
                    as usize
                    / 8
            }
            _ if self.cannot_end(wanted, found, size) => return Ok(None),
            _ => common_length(&wanted[..wanted.len().min(size.next_multiple_of(8))], found),
        };
        self.steps += (common / BYTES_PER_STEP) as u64;
        if common < size {
            return if common == found.len() { self.at_end().map(|()| None) } else { Ok(None) };
        }
        // A stray byte at the end of the original may be part of a character here.
        Ok((text.floor(end) == end).then_some(end))
    }

    /// Whether a copy of `size` bytes fails at its end. In a long run that is where most do, so looking
    /// there first keeps `(.+)\1` from reading the run again for each length.
    #[cfg_attr(optimised, inline(always))]
    fn cannot_end(&self, wanted: &[u8], found: &[u8], size: usize) -> bool {
        match found.get(..size) {
            Some(found) => found.last_chunk::<8>() != wanted[..size].last_chunk(),
            None => {
                self.is_complete || found.last_chunk::<8>() != wanted[..found.len()].last_chunk()
            }
        }
    }

    #[inline(never)]
    fn folded_copy_end(
        &mut self,
        mut original: Range<usize>,
        mut at: usize,
    ) -> Outcome<Option<usize>> {
        while !original.is_empty() {
            let (wanted, next) = self.text.read(original.start);
            match self.read(at)? {
                Some((found, end)) if self.are_equal(wanted, found, true) => at = end,
                _ => return Ok(None),
            }
            (original.start, self.steps) = (next, self.steps + 1);
        }
        Ok(Some(at))
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn holds(&self, assertions: Assertions, at: usize) -> Outcome<bool> {
        // Inside the text, the commonest assertions need no call.
        if at == 0 || at >= self.text.end() {
            return self.all_hold(assertions, at);
        }
        match assertions.without(Assertions::NOT_AT_END) {
            Assertions::WORD_BOUNDARY => {
                let (before, after) =
                    (self.text.read(self.text.floor(at - 1)).0, self.text.read(at).0);
                Ok(self.program.word_symbols.contains(before)
                    != self.program.word_symbols.contains(after))
            }
            Assertions::START_OR_AFTER_LF => Ok(self.text.lead(at - 1) == 0x0A),
            Assertions::END_OR_BEFORE_LF => Ok(self.text.lead(at) == 0x0A),
            Assertions::LINE_START => Ok(matches!(self.text.lead(at - 1), 0x0A | 0x0D)),
            Assertions::LINE_END => Ok(matches!(self.text.lead(at), 0x0A | 0x0D)),
            _ => self.all_hold(assertions, at),
        }
    }

    #[inline(never)]
    fn all_hold(&self, assertions: Assertions, at: usize) -> Outcome<bool> {
        type A = Assertions;
        debug_assert!(at > 0 || self.base == 0, "a stream keeps the text that is looked back at");
        let before = (at > 0).then(|| self.text.read(self.text.floor(at - 1)).0);
        let is_word =
            |symbol: Option<u64>| symbol.is_some_and(|s| self.program.word_symbols.contains(s));
        let is_in_line = |symbol: Option<u64>| !matches!(symbol, None | Some(0x0A | 0x0D));
        let (flags, carets) =
            (self.settings.flags, A::LINE_START | A::START_OR_AFTER_LF | A::FIRST_LINE);
        let wants = |flag| assertions.contains(flag);
        let search_starts = A::SEARCH_START | A::SEARCH_START_IN_LINE;
        if assertions.intersects(search_starts) {
            let is_first = at == 0 || self.base + (self.text.floor(at - 1) as u64) < self.began;
            let is_fresh = is_first || wants(A::SEARCH_START_IN_LINE) && !is_in_line(before);
            if self.base + (at as u64) < self.began || !is_fresh {
                return Ok(false);
            }
        }
        if wants(A::LINE_START) && is_in_line(before)
            || wants(A::START_OR_AFTER_LF) && !matches!(before, None | Some(0x0A))
            || wants(A::TEXT_START) && before.is_some()
            || wants(A::NO_WORD_BEFORE) && is_word(before)
            || flags.has(Flags::NOT_BOL) && before.is_none() && assertions.intersects(carets)
        {
            return Ok(false);
        }
        let of_before = carets | search_starts | A::TEXT_START | A::NO_WORD_BEFORE;
        if assertions.without(of_before) == A::NONE {
            return Ok(true);
        }
        let after = self.read(at)?.map(|(symbol, _)| symbol);
        let is_boundary = is_word(before) != is_word(after);
        let fails = wants(A::LINE_END) && is_in_line(after)
            || wants(A::END_OR_BEFORE_LF) && !matches!(after, None | Some(0x0A))
            || wants(A::TEXT_END) && after.is_some()
            || wants(A::NOT_AT_END) && after.is_none() && before.is_some()
            || wants(A::NO_WORD_AFTER) && is_word(after)
            || wants(A::WORD_BOUNDARY) && !is_boundary
            || wants(A::NOT_WORD_BOUNDARY) && is_boundary
            || flags.has(Flags::NOT_EOL)
                && (wants(A::LAST_LINE)
                    || after.is_none() && assertions.intersects(A::LINE_END | A::END_OR_BEFORE_LF))
            || wants(A::BEFORE_LAST_LF)
                && after.is_some()
                && (after != Some(0x0A) || self.read(at + 1)?.is_some());
        Ok(!fails)
    }

    /// The place under which the operation at `pc` is remembered, if it is. `at` is the position if a
    /// loop's iteration may still turn out to be empty there.
    #[inline(never)]
    pub(super) fn place(
        &mut self,
        pc: u32,
        at: Option<usize>,
        farthest: usize,
    ) -> Outcome<Option<Place>> {
        let calls = &self.scratch.calls;
        self.place_in(calls.running.map(|index| calls.all[index].number), pc, at, farthest)
    }

    /// The same inside the call with this number, which stands for all that follows its return.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn place_in(
        &mut self,
        call: Option<u64>,
        pc: u32,
        at: Option<usize>,
        farthest: usize,
    ) -> Outcome<Option<Place>> {
        let (Some(remembers_to), Some(live)) =
            (&mut self.scratch.remembers_to, self.program.live[pc as usize])
        else {
            return Ok(None);
        };
        *remembers_to = farthest.max(*remembers_to);
        // What depends on a value that keeps changing seldom comes again, as in `(.+) \1`.
        if live != 0
            && self.steps.abs_diff(self.bound_at) < FRESH_STEPS
            && !self.scratch.memo.may_help()
        {
            return Ok(None);
        }
        let mut context =
            call.map_or(Ok(0), |number| self.scratch.memo.context(OF_CALLS, number))?;
        for input in ones(live).map(|bit| self.program.inputs[bit]) {
            let value = match input {
                Input::Start(register) => self.scratch.registers[register as usize] as u64,
                Input::Limit(register) => {
                    (self.scratch.registers[register as usize] - self.mismatches()) as u64
                }
                Input::Mark(register) => {
                    u64::from(Some(self.scratch.registers[register as usize]) == at)
                }
                Input::Variable(variable) => match self.span(variable) {
                    None => u64::MAX,
                    Some(value) if self.program.has_image(variable) => {
                        let occurrence =
                            self.scratch.registers[self.program.third_register(variable) as usize];
                        context = self.scratch.memo.context(context, occurrence as u64)?;
                        self.text.read(value.start).0
                    }
                    // A short value stands for itself, so that all its occurrences share their entries.
                    Some(value) if self.text.bytes(value.clone()).len() < 8 => self
                        .text
                        .bytes(value)
                        .iter()
                        .fold(1, |all, &byte| all << 8 | u64::from(byte)),
                    Some(value) if value.len() == 1 => {
                        context = self.scratch.memo.context(context, u64::MAX - 1)?;
                        self.text.read(value.start).0
                    }
                    Some(value) => {
                        context =
                            self.scratch.memo.context(context, 1 << 62 | value.start as u64)?;
                        value.end as u64
                    }
                },
            };
            context = self.scratch.memo.context(context, value)?;
        }
        self.steps += MEMO_STEPS * u64::from(1 + live.count_ones());
        Ok(Some(Place { pc, context }))
    }
}
