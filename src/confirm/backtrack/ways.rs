//! The stack of ways that are still to be tried: takes up the next, or drops some at a cut.

use super::machine::{Machine, Outcome};
use super::memo::Place;
use super::program::Then;
use super::reader::Reader;
use super::scratch::Frame;
use crate::pattern::Flags;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// The next way to try, as an operation and a position. Each `match` is too small to become a table.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn backtrack(&mut self) -> Outcome<Option<(u32, usize)>> {
        loop {
            match self.scratch.stack.last() {
                None => return Ok(None),
                Some(&Frame::Register { register, old }) => {
                    self.scratch.registers[register as usize] = old;
                    self.scratch.stack.pop();
                }
                Some(&Frame::Variable { variable, old }) => {
                    *self.span_mut(variable) = old;
                    self.scratch.stack.pop();
                }
                Some(_) => match self.resume()? {
                    None => {}
                    way => return Ok(way),
                },
            }
        }
    }

    /// Takes up the choice on top of the stack. It is `None` if that has no way left.
    #[cfg_attr(optimised, inline(always))]
    fn resume(&mut self) -> Outcome<Option<(u32, usize)>> {
        // The frame is read where it lies, since copying it whole would wait for the stores that made it.
        let (pc, next) = match self.scratch.stack.last() {
            Some(&Frame::Branch { pc, at }) => {
                self.scratch.stack.pop();
                return Ok(Some((pc, at)));
            }
            Some(&Frame::Greedy { pc, least, at, end }) => {
                self.scratch.stack.pop();
                self.check_steps(at)?;
                (pc, self.greedy_end(pc, self.run_at(pc), least, at, end)?)
            }
            Some(&Frame::Lazy { pc, least, at, limit }) => {
                self.scratch.stack.pop();
                self.check_steps(at)?;
                (pc, self.resume_lazy(pc, least, at, limit)?)
            }
            _ => return self.resume_rare(),
        };
        Ok(next.map(|at| (pc + 1, at)))
    }

    #[inline(never)]
    fn resume_rare(&mut self) -> Outcome<Option<(u32, usize)>> {
        match self.scratch.stack.pop().expect("the stack has a frame") {
            Frame::Tried { pc, context, at } => {
                self.scratch.memo.note_outcome(Place { pc, context }, at, None)?;
                Ok(None)
            }
            Frame::Back { pc, at, left } => {
                self.check_steps(at)?;
                let at = self.text.read(at).1;
                if left > 1 {
                    self.push(Frame::Back { pc, at, left: left - 1 })?;
                }
                Ok(Some((pc + 1, at)))
            }
            Frame::Called(index) => self.undo_call(index).map(|()| None),
            Frame::Returned(index) => {
                self.undo_return(index);
                Ok(None)
            }
            Frame::Skip(at) => {
                self.skipped_to = at;
                self.scratch.stack.clear();
                Ok(None)
            }
            _ => unreachable!("the other frames have been dealt with"),
        }
    }

    /// Drops all ways if the one from `pc`, which is to come before them, cannot fail. So a loop at a pattern's
    /// end needs no stack. The memo needs the frames, to learn which splits have led to the match.
    #[inline(never)]
    pub(super) fn drop_needless_ways(&mut self, pc: u32, at: usize) {
        let is_needed = self.scratch.remembers_to.is_some()
            || at == self.match_start()
            || self.settings.flags.has(Flags::END_ANCHORED);
        if !is_needed && self.program.always_matches(pc) {
            self.scratch.stack.clear();
        }
    }

    /// Drops the ways since an `Enter`, but keeps what must be undone on the way back.
    #[inline(never)]
    pub(super) fn cut(&mut self, register: u32, then: Then, at: usize) -> Option<usize> {
        let (height, entered_at) = (
            self.scratch.registers[register as usize],
            self.scratch.registers[register as usize + 1],
        );
        let (stack, mut kept) = (&mut self.scratch.stack, height);
        for index in height..stack.len() {
            if matches!(stack[index], Frame::Register { .. } | Frame::Variable { .. }) {
                stack[kept] = stack[index];
                kept += 1;
            } else if let Frame::Called(call) = stack[index] {
                self.scratch.calls.truncate(call);
            }
        }
        stack.truncate(if height == 0 { 0 } else { kept });
        match then {
            Then::GoOn => Some(at),
            Then::Return => Some(entered_at),
            Then::Fail => None,
        }
    }

    #[inline(never)]
    pub(super) fn back(
        &mut self,
        pc: u32,
        mut at: usize,
        least: u32,
        most: u32,
    ) -> Outcome<Option<usize>> {
        let mut count = 0;
        if R::IS_UTF8 {
            while count < most && at > 0 {
                (at, count) = (self.text.floor(at - 1), count + 1);
            }
            self.steps += u64::from(count);
        } else {
            count = at.min(most as usize) as u32;
            at -= count as usize;
        }
        if count > least {
            self.push(Frame::Back { pc, at, left: count - least })?;
        }
        Ok((count >= least).then_some(at))
    }
}
