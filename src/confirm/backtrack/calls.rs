//! Calls of subroutines. They lie on the heap, so their depth is bounded by the table limit alone.
//!
//! A call saves the registers that its subroutine may change, and a return exchanges them for those again. A later
//! failure may lead back into a call that has returned, and exchanges them once more.

use super::machine::{Halt, Machine, Outcome};
use super::program::{Op, Subroutine, UNSET};
use super::reader::Reader;
use super::scratch::{Call, Frame};
use crate::pattern::fallible::Grow;

/// A return looks at so many frames to find out whether any way leads back into its call.
const MAX_INSPECTED: usize = 32;
/// Saving so many registers counts as one step.
const REGISTERS_PER_STEP: usize = 4;

impl<'a, 't, R: Reader<'t>> Machine<'a, R> {
    fn subroutine_at(&self, pc: u32) -> &'a Subroutine {
        let Op::Call(index) = self.program.ops[pc as usize] else { unreachable!("it is a call") };
        &self.program.subroutines[index as usize]
    }

    /// Makes the call at `pc`. Returns the first operation of its subroutine, unless that is known to fail.
    #[inline(never)]
    pub(super) fn call(&mut self, pc: u32, at: usize) -> Outcome<Option<u32>> {
        let Subroutine { entry, changes, locals, .. } = self.subroutine_at(pc);
        self.steps += 2 + (changes.len() / REGISTERS_PER_STEP) as u64;
        self.check_steps(at)?;
        self.check_call(pc, at)?;
        // Whether a subroutine can return at all does not depend on who has called it.
        let remembers = self.scratch.remembers_to.is_some();
        let place = if remembers { self.place_in(None, *entry, None, at)? } else { None };
        if place.is_some_and(|place| self.scratch.memo.outcome(place, at).is_some()) {
            self.scratch.memo.note_help();
            return Ok(None);
        }
        let scratch = &mut *self.scratch;
        let (height, calls) = (scratch.stack.len(), &mut scratch.calls);
        if height == 0 {
            calls.truncate(0);
        }
        let (index, saved) = (calls.all.len(), calls.saved.len());
        calls.count += 1;
        let outer = calls.running.replace(index);
        calls.all.try_push(Call { pc, at, outer, height, saved, number: calls.count, place })?;
        calls.saved.try_reserve(changes.len()).map_err(|_| Halt::OutOfMemory)?;
        calls.saved.extend(changes.iter().map(|&register| scratch.registers[register as usize]));
        self.push(Frame::Called(index))?;
        for variable in locals.clone() {
            if self.span(variable).is_some() {
                self.bind(variable, UNSET, UNSET)?;
            }
        }
        Ok(Some(*entry))
    }

    /// Refuses a call that would never end, or for which there is no room.
    fn check_call(&self, pc: u32, at: usize) -> Outcome<()> {
        let (calls, ops) = (&self.scratch.calls, &self.program.ops);
        let outer = |index: Option<usize>| index.map(|index| &calls.all[index]);
        let around = std::iter::successors(outer(calls.running), |call| outer(call.outer));
        if around
            .take_while(|call| call.at == at)
            .any(|call| ops[call.pc as usize] == ops[pc as usize])
        {
            return Err(Halt::EndlessCall);
        }
        // These two vectors may have twice the room that they need.
        let bytes = 2 * (size_of_val(&calls.all[..]) + size_of_val(&calls.saved[..]));
        let frames = self.scratch.stack.len() + bytes / size_of::<Frame>();
        if frames > self.most_frames { Err(Halt::StackLimit) } else { Ok(()) }
    }

    /// Ends the innermost call, and returns the operation after it.
    #[inline(never)]
    pub(super) fn end_call(&mut self, at: usize) -> Outcome<u32> {
        let index = self.scratch.calls.running.expect("a subroutine is running");
        self.exchange_registers(index);
        let scratch = &mut *self.scratch;
        scratch.calls.all[index].place = None;
        let Call { pc, outer, height, .. } = scratch.calls.all[index];
        scratch.calls.running = outer;
        let leaves_no_way = |frame: &Frame| match *frame {
            Frame::Register { register, .. } => Some(register) != self.program.kept,
            _ => matches!(frame, Frame::Variable { .. }),
        };
        let frames = &scratch.stack[height + 1..];
        if frames.len() <= MAX_INSPECTED && frames.iter().all(leaves_no_way) {
            scratch.stack.truncate(height);
            scratch.calls.truncate(index);
        } else {
            self.push(Frame::Returned(index))?;
        }
        self.check_steps(at).map(|()| pc + 1)
    }

    /// Goes back into a call that has returned.
    pub(super) fn undo_return(&mut self, index: usize) {
        self.exchange_registers(index);
        self.scratch.calls.running = Some(index);
    }

    /// Goes back out of a call, in which no way is left.
    pub(super) fn undo_call(&mut self, index: usize) -> Outcome<()> {
        self.exchange_registers(index);
        let Call { at, outer, place, .. } = self.scratch.calls.all[index];
        self.scratch.calls.running = outer;
        self.scratch.calls.truncate(index);
        Ok(place.map_or(Ok(()), |place| self.scratch.memo.note_outcome(place, at, None))?)
    }

    fn exchange_registers(&mut self, index: usize) {
        let Call { pc, saved, .. } = self.scratch.calls.all[index];
        let (changes, scratch) = (&self.subroutine_at(pc).changes, &mut *self.scratch);
        self.steps += (changes.len() / REGISTERS_PER_STEP) as u64;
        for (&register, saved) in changes.iter().zip(&mut scratch.calls.saved[saved..]) {
            std::mem::swap(&mut scratch.registers[register as usize], saved);
        }
    }
}
