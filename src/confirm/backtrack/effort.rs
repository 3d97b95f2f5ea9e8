//! Keeps an attempt's effort within bounds. One that backtracks much begins to use the memo, and a costly
//! one is booked against the work limit.

use super::machine::{Halt, Machine, Outcome};
use super::memo::Place;
use super::reader::Reader;
use super::scratch::Frame;

/// An attempt of more steps than this is costly. Ordinary ones take far fewer, and the default work
/// limit lets every start take twice as many.
pub(super) const FREE_STEPS: u64 = 500;
const STEPS_BETWEEN_CHECKS: u64 = 100;
/// A loop that takes a symbol at a time has fewer steps than this, so more are a sign of going back often.
const STEPS_PER_SYMBOL: u64 = 24;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// Every loop and every way back passes here.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn check_steps(&mut self, at: usize) -> Outcome<()> {
        if self.steps > self.next_check { self.check_costly(at) } else { Ok(()) }
    }

    /// An attempt begins to remember once it has taken many steps for the text that it has covered.
    #[inline(never)]
    fn check_costly(&mut self, at: usize) -> Outcome<()> {
        (self.farthest, self.next_check) =
            (self.farthest.max(at), self.steps + STEPS_BETWEEN_CHECKS);
        if self.steps
            > FREE_STEPS + STEPS_PER_SYMBOL * self.farthest.saturating_sub(self.start) as u64
        {
            self.scratch.remembers_to.get_or_insert(self.farthest);
        }
        if self.scratch.poll(self.steps, &self.settings.interrupt).is_err() {
            return Err(Halt::Interrupted);
        }
        let (scratch, offset) = (&mut *self.scratch, self.base + self.start as u64);
        let passed = offset.abs_diff(std::mem::replace(&mut scratch.paid_at, offset));
        scratch.debt = scratch.debt.saturating_sub(passed.saturating_mul(self.rate));
        if scratch.debt + self.steps > self.limit { Err(Halt::WorkLimit) } else { Ok(()) }
    }

    /// Books an attempt that has ended. Only a costly one counts against the work limit. If it lies in
    /// the text that the last such one covered, then more may well do so, and they will remember.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn book(&mut self, end: usize) -> Outcome<()> {
        if self.steps > FREE_STEPS {
            self.check_costly(end)?;
            let scratch = &mut *self.scratch;
            scratch.debt += self.steps;
            if self.start < std::mem::replace(&mut scratch.costly_to, self.farthest) {
                scratch.remembers_to = scratch.remembers_to.max(Some(self.farthest));
            }
        }
        Ok(())
    }

    /// How the split at `pc` has ended here before. If that is not known, it will be noted.
    #[inline(never)]
    pub(super) fn recall(&mut self, pc: u32, at: usize) -> Outcome<Option<Option<usize>>> {
        // Whether a way that covers nothing is a match may depend on the start.
        if self.is_refused_as_empty(at) {
            return Ok(None);
        }
        let Some(place) = self.place(pc, Some(at), at)? else { return Ok(None) };
        match self.scratch.memo.outcome(place, at) {
            None => self.push(Frame::tried(place, at)).map(|()| None),
            known => {
                self.scratch.memo.note_help();
                Ok(known)
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn succeed(&mut self, end: usize) -> Outcome<Option<usize>> {
        if self.scratch.remembers_to.is_some() {
            self.note_success(end)?;
        }
        Ok(Some(end))
    }

    /// Notes that the splits since the `Enter` with this register lead to the operation `cut`, and reach it
    /// at `end`. One that a capture, a mismatch or `\K` follows cannot be skipped, so it is left out.
    #[inline(never)]
    pub(super) fn note_cut(&mut self, cut: u32, register: u32, end: usize) -> Outcome<()> {
        let scratch = &mut *self.scratch;
        for frame in scratch.stack[scratch.registers[register as usize]..].iter().rev() {
            match *frame {
                Frame::Variable { .. } => break,
                Frame::Register { register, .. }
                    if [self.program.mismatches, self.program.kept].contains(&Some(register)) =>
                {
                    break;
                }
                Frame::Tried { pc, context, at } if self.program.goals[pc as usize] == cut => {
                    scratch.memo.note_outcome(Place { pc, context }, at, Some(end))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Notes that the splits on the stack lead to `end`. One that `\K` follows cannot be skipped, and nor
    /// can one before a capture or a mismatch if spans are wanted, so those are left out.
    #[inline(never)]
    fn note_success(&mut self, end: usize) -> Outcome<()> {
        while let Some(frame) = self.scratch.stack.pop() {
            match frame {
                Frame::Variable { .. } if self.wants_spans => break,
                Frame::Register { register, .. }
                    if self.wants_spans && Some(register) == self.program.mismatches
                        || Some(register) == self.program.kept =>
                {
                    break;
                }
                Frame::Tried { pc, context, at } => {
                    self.scratch.memo.note_outcome(Place { pc, context }, at, Some(end))?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
