//! Makes an attempt at each of many starts, and holds them together to the work limit.
//!
//! The limit is a leaky bucket. Each costly attempt adds its steps to a debt, and each symbol that the search
//! passes pays a little of it off. So a search of any length may take about a thousand steps for each
//! symbol, and one that needs far more ends after a few seconds.

use std::ops::Range;

use super::machine::{Halt, Machine};
use super::program::Program;
use super::reader::{Bytes, Reader, Utf8, Wide};
use super::scan::MarkBytes;
use super::scratch::{BacktrackScratch, Frame, STEP_CYCLES};
use crate::confirm::contract::{Confirm, Found, Subject, Waste};
use crate::engine::index::Index;
use crate::pattern::{ByteCount, Error, Flags, Flow, Remedy, Repeats, Unit};
use crate::text::Encoding;
use crate::vector::{Kernel, Vector};

/// Each symbol that a search passes pays off this part of the limit.
const PART_FOR_A_SYMBOL: u64 = 500_000;
/// One match may cover the whole text, so each symbol that is at hand raises the limit by this part of it.
const PART_FOR_THE_TEXT: u64 = 60_000_000;
/// About the cycles that a failed attempt takes apart from its steps, with a mispredicted branch.
const ATTEMPT_CYCLES: u64 = 30;
/// Under these flags, reaching the end of the program is not always a match.
const CHOOSY: Flags = Flags::END_ANCHORED.with(Flags::NOT_EMPTY).with(Flags::NOT_EMPTY_AT_START);
/// The stack may always have this many frames, however low the table limit is.
const MIN_FRAMES: usize = 1 << 15;

pub(crate) struct Backtracker<'a, 'f> {
    pub(crate) program: &'a Program,
    pub(crate) subject: Subject<'a>,
    pub(crate) scratch: &'a mut BacktrackScratch,
    /// The most bytes for the stack.
    pub(crate) stack_limit: usize,
    /// No start before this is tried. A match that rules out later ones moves it on.
    pub(crate) resume: usize,
    /// The offset in the stream at which the search has begun, or has gone on after its last match.
    pub(crate) began: u64,
    /// The starts before this are known to fail.
    pub(crate) failed_to: usize,
    pub(crate) found: Found<'f>,
    pub(crate) waste: Waste,
}

impl Program {
    /// Whether a match may begin at this offset, going by the symbol there alone.
    #[inline]
    pub(crate) fn may_begin_at(&self, text: &[u8], encoding: &Encoding, offset: usize) -> bool {
        let is_byte = encoding.width.bytes() == 1;
        let lead = || if is_byte { text[offset].into() } else { encoding.symbol(text, offset) };
        offset == encoding.length(text) || self.first.may_hold(lead())
    }

    /// The same for each of `starts`, as a bit in `words`. Returns how many bits it has set.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn mark_beginnings(
        &self,
        text: &[u8],
        encoding: &Encoding,
        starts: Range<usize>,
        words: &mut [u64],
    ) -> usize {
        let (mut rest, mut marked) = (starts.clone(), 0);
        if encoding.width.bytes() == 1 && starts.len() > 2 {
            rest.start = starts.end.min(text.len());
            let (text, count, table) =
                (&text[starts.start..], rest.start - starts.start, &self.first.table);
            marked = encoding.isa.run(MarkBytes { text, count, table, words });
        }
        for offset in rest.filter(|&offset| self.may_begin_at(text, encoding, offset)) {
            words[(offset - starts.start) / 64] |= 1 << ((offset - starts.start) % 64);
            marked += 1;
        }
        marked
    }
}

impl Confirm for Backtracker<'_, '_> {
    fn try_starts(&mut self, starts: &[usize]) -> Flow<Option<usize>> {
        let Subject { text, encoding, .. } = self.subject;
        self.forget_other_text();
        self.scratch.poll(0, &self.subject.settings.interrupt)?;
        match encoding.unit {
            Unit::U8 | Unit::Utf8 => encoding.isa.run_scans(OnBytes(self, starts)),
            _ => self.run(Wide(text, encoding), starts),
        }
    }

    fn take_waste(&mut self) -> Waste {
        std::mem::take(&mut self.waste)
    }

    fn index(&mut self) -> Option<&mut Index> {
        self.forget_other_text();
        self.scratch.index.as_deref_mut()
    }
}

impl Backtracker<'_, '_> {
    #[cfg_attr(optimised, inline(always))]
    fn forget_other_text(&mut self) {
        let made_for = (self.subject.base, matches!(self.found, Found::Spans(_)));
        if std::mem::replace(&mut self.scratch.made_for, made_for) != made_for {
            self.scratch.forget_text();
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn run<'t, R: Reader<'t>>(&mut self, text: R, starts: &[usize]) -> Flow<Option<usize>> {
        text.enter(
            #[cfg_attr(optimised, inline(always))]
            move || self.run_with(text, starts),
        )
    }

    #[cfg_attr(optimised, inline(always))]
    fn run_with<'t, R: Reader<'t>>(&mut self, text: R, starts: &[usize]) -> Flow<Option<usize>> {
        let (Subject { base, is_complete, settings, .. }, program) = (self.subject, self.program);
        let rate = settings.work_limit / PART_FOR_A_SYMBOL;
        let limit = (settings.work_limit / PART_FOR_THE_TEXT).saturating_mul(text.end() as u64);
        let limit = limit.saturating_add(settings.work_limit);
        let mut machine = Machine {
            program,
            text,
            encoding: self.subject.encoding,
            base,
            is_complete,
            settings,
            is_choosy: settings.flags.has(CHOOSY),
            wants_spans: matches!(self.found, Found::Spans(_)),
            can_suspend: true,
            scratch: self.scratch,
            steps: 0,
            start: 0,
            farthest: 0,
            skipped_to: 0,
            began: self.began,
            bound_at: 0,
            next_check: 0,
            limit,
            rate,
            most_frames: MIN_FRAMES.max(self.stack_limit / size_of::<Frame>()),
        };
        let mut suspended = machine.scratch.suspended.take();
        for &start in starts {
            if start < self.resume.max(self.failed_to) {
                self.waste.passed_over += 1;
                continue;
            }
            if machine.scratch.remembers_to.is_some_and(|last| last < start) {
                machine.scratch.stop_remembering();
            }
            // An undecided attempt may have to be made again with more text, so it is not booked.
            let mut outcome = machine.attempt(start, suspended.take());
            if let Ok(end) = outcome {
                outcome = machine.book(end.unwrap_or(start)).and(outcome);
            }
            machine.scratch.steps += machine.steps;
            let end = match outcome {
                Ok(Some(end)) => end,
                Ok(None) => {
                    self.waste.failures += 1;
                    self.waste.cycles += ATTEMPT_CYCLES + STEP_CYCLES * machine.steps;
                    match program.leading_run {
                        Some(run) => self.failed_to = machine.leading_run_end(run, start),
                        None => self.resume = self.resume.max(machine.skipped_to),
                    }
                    continue;
                }
                Err(Halt::Undecided) => return Ok(Some(start)),
                Err(Halt::Interrupted) => return Err(Error::interrupted().into()),
                Err(halt) => {
                    let lacks_index =
                        machine.scratch.index.as_ref().is_some_and(|it| it.is_too_small);
                    let limits = (settings.work_limit, self.stack_limit);
                    let error = error(halt, program, limits, lacks_index);
                    return Err(error.in_text(base + start as u64).into());
                }
            };
            let start = machine.match_start();
            match &mut self.found {
                Found::Count(count) => **count += 1,
                Found::Ends(take) | Found::Spans(take) => {
                    machine.scratch.free_large_stack();
                    take(start, end, &machine.scratch.registers)?;
                }
            }
            self.resume = settings.excludes.resume(start as u64, || end as u64) as usize;
            if program.chaining.any() {
                self.resume = self.resume.max(start + 1);
                self.began = base.saturating_add(self.resume as u64);
                machine.began = self.began;
                if program.chaining.continues && machine.scratch.remembers_to.is_some() {
                    machine.scratch.stop_remembering();
                }
            }
        }
        Ok(None)
    }
}

struct OnBytes<'s, 'a, 'f>(&'s mut Backtracker<'a, 'f>, &'s [usize]);

impl Kernel for OnBytes<'_, '_, '_> {
    type Output = Flow<Option<usize>>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Self::Output {
        let (Subject { text, encoding, .. }, Self(search, starts)) = (self.0.subject, self);
        match encoding.unit {
            Unit::Utf8 => search.run(Utf8(text, vector), starts),
            _ => search.run(Bytes(text, vector), starts),
        }
    }
}

#[cold]
fn error(
    halt: Halt,
    program: &Program,
    (work_limit, stack_limit): (u64, usize),
    lacks_index: bool,
) -> Error {
    match halt {
        Halt::WorkLimit if lacks_index => {
            let size = ByteCount(stack_limit as u64);
            Error::limit(format!(
                "the search has used up its work limit of {work_limit} steps, since an index of the \
                 text up to a copy would take more than {size}"
            ))
            .with_hint(program.repeats.or(Remedy::TableLimit))
        }
        Halt::WorkLimit => {
            Error::limit(format!("the search has used up its work limit of {work_limit} steps"))
                .with_hint(program.repeats.or(Remedy::WorkLimit))
        }
        Halt::StackLimit => {
            let size = ByteCount(stack_limit.max(MIN_FRAMES * size_of::<Frame>()) as u64);
            Error::limit(format!("the search needs more than {size} to be able to backtrack"))
                .with_hint(match program.repeats {
                    Repeats::Exact => Remedy::TableLimit.into(),
                    _ => Remedy::TableLimit.between("make a repeat possessive, or ", ""),
                })
        }
        Halt::EndlessCall => Error::limit(
            "a group calls itself without having covered anything, which would never end",
        )
        .with_hint("let it cover a symbol before the call"),
        Halt::OutOfMemory | Halt::Undecided | Halt::Interrupted => Error::out_of_memory(),
    }
}
