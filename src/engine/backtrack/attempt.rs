//! One attempt: runs the program at one start, until it matches or no way is left.

use super::machine::{Halt, Machine, Outcome};
use super::memo::Place;
use super::program::{Op, Step, Then, UNSET};
use super::reader::Reader;
use super::scratch::Frame;
use super::symbols::Rough;

/// An attempt of more steps than this is costly. Ordinary ones take far fewer, and the default work
/// limit lets every start take twice as many.
const FREE_STEPS: u64 = 500;
const STEPS_BETWEEN_CHECKS: u64 = 100;
/// A loop that takes a symbol at a time has fewer steps than this, so more are a sign of going back often.
const STEPS_PER_SYMBOL: u64 = 24;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// The end of the match at `start`, if there is one. The registers then hold its spans.
    #[inline(always)]
    pub(super) fn attempt(&mut self, start: usize) -> Outcome<Option<usize>> {
        let program = self.program;
        self.scratch.stack.clear();
        (self.start, self.farthest) = (start, start);
        (self.steps, self.next_check) = (program.variables as u64 / 8, FREE_STEPS);
        match program.variables {
            0 => {}
            1 => *self.span_mut(0) = [UNSET; 2],
            count => self.scratch.registers[..2 * count].fill(UNSET),
        }
        let mut way = (0, start);
        loop {
            if let Some(end) = self.follow(way)? {
                return self.succeed(end);
            }
            match self.backtrack()? {
                Some(next) => way = next,
                None => return Ok(None),
            }
        }
    }

    /// Runs the program from an operation and a position, until it matches or an operation fails.
    ///
    /// The operations are tried in the order in which they tend to follow each other. One `match` would
    /// be a jump through a table, which many virtual machines do not let the processor predict, and that
    /// took as long as all the operations together.
    #[inline(always)]
    fn follow(&mut self, (mut pc, mut at): (u32, usize)) -> Outcome<Option<usize>> {
        let program = self.program;
        let mut op = &program.ops[pc as usize];
        // It takes the next operation and position, or `None` if the one at hand has failed.
        macro_rules! go_to {
            ($way:expr) => {{
                self.steps += 1;
                let Some(way) = $way else { return Ok(None) };
                (pc, at) = way;
                op = &program.ops[pc as usize];
            }};
        }
        macro_rules! go_on {
            ($position:expr) => {
                go_to!($position.map(|position| (pc + 1, position)))
            };
        }
        loop {
            if let Op::Assert(assertions) = *op {
                go_on!(self.holds(assertions, at)?.then_some(at));
            }
            if let Op::Open { variable, register } = *op {
                if self.is_needed(variable) {
                    self.set_register(register, at)?;
                }
                go_on!(Some(at));
            }
            while let Op::Symbol(wanted) = *op {
                go_on!(self.read(at)?.filter(|read| read.0 == wanted).map(|read| read.1));
            }
            while let Op::Step(step) = *op {
                go_on!(self.read(at)?.filter(|read| self.passes(step, read.0)).map(|read| read.1));
            }
            if let Op::Run(index) = *op {
                go_on!(self.begin_run(pc, &program.runs[index as usize], at)?);
            }
            if let Op::Close { variable, register } = *op {
                if self.is_needed(variable) {
                    self.bind(variable, self.scratch.registers[register as usize], at)?;
                }
                go_on!(Some(at));
            }
            if let Op::Jump(target) = *op {
                go_to!(Some((target, at)));
            }
            while let Op::Split { first, second, guards } = *op {
                go_to!(self.split(pc, [first, second, guards], at)?);
            }
            if let Op::Copy { variable, folds } = *op {
                go_on!(self.copy(variable, folds, at)?);
            }
            if let Op::Match = *op {
                return Ok(Some(at));
            }
            if !op.is_rare() {
                continue;
            }
            if let Op::NoStep(step) = *op {
                go_on!(self.read(at)?.is_none_or(|read| !self.passes(step, read.0)).then_some(at));
            }
            if let Op::Variable { variable, class, folds } = *op {
                go_on!(self.variable(variable, class, folds, at)?);
            }
            // Nothing inside can be taken up again after the cut, so these need no undoing.
            if let Op::Enter(register) = *op {
                self.scratch.registers[register as usize] = self.scratch.stack.len();
                self.scratch.registers[register as usize + 1] = at;
                go_on!(Some(at));
            }
            if let Op::Cut(register, then) = *op {
                go_on!(self.cut(register, then, at));
            }
            if op.is_rarest() {
                go_to!(self.run_rarest(pc, at)?);
            }
        }
    }

    /// The way to take at a split. A frame for the other is pushed, unless its guard rules it out.
    #[inline(always)]
    fn split(&mut self, pc: u32, targets: [u32; 3], at: usize) -> Outcome<Option<(u32, usize)>> {
        let [first, second, guards] = targets;
        self.check_steps(at)?;
        if self.scratch.remembers_to.is_some()
            && let Some(known) = self.recall(pc, at)?
        {
            return Ok(known.map(|end| (self.program.ops.len() as u32 - 1, end)));
        }
        let lead = (at < self.text.end()).then(|| self.text.lead(at));
        let may_begin = |guard: &Rough| lead.is_none_or(|lead| guard.may_hold(lead));
        let guards = &self.program.guards[guards as usize];
        if !may_begin(&guards[0]) {
            return Ok(may_begin(&guards[1]).then_some((second, at)));
        }
        if may_begin(&guards[1]) {
            self.push(Frame::Branch { pc: second, at })?;
        }
        Ok(Some((first, at)))
    }

    #[inline(always)]
    fn copy(&mut self, variable: u32, folds: bool, at: usize) -> Outcome<Option<usize>> {
        match self.span(variable) {
            Some(value) => self.copy_end(value, at, folds),
            None => Ok(None),
        }
    }

    #[inline(never)]
    fn run_rarest(&mut self, pc: u32, at: usize) -> Outcome<Option<(u32, usize)>> {
        let jump_if = |jumps: bool, target| Ok(Some((if jumps { target } else { pc + 1 }, at)));
        let next = match self.program.ops[pc as usize] {
            Op::JumpIfBound { variable, target } => {
                return jump_if(self.span(variable).is_some(), target);
            }
            Op::JumpIfEmpty { register, target } => {
                return jump_if(self.scratch.registers[register as usize] == at, target);
            }
            Op::CloseLast { variable, register } => {
                if self.is_needed(variable) && self.scratch.registers[register as usize] < at {
                    self.bind(variable, self.text.floor(at - 1), at)?;
                }
                Some(at)
            }
            Op::Admit { register, class, folds, cache } => self
                .admits(self.scratch.registers[register as usize]..at, class, folds, cache)
                .then_some(at),
            Op::Mark(register) => self.set_register(register, at).map(|()| Some(at))?,
            Op::Back { least, most } => self.back(pc, at, least, most)?,
            Op::Arrive(register) => {
                (self.scratch.registers[register as usize + 1] == at).then_some(at)
            }
            _ => unreachable!("it is none of the rarest"),
        };
        Ok(next.map(|at| (pc + 1, at)))
    }

    /// The next way to try, as an operation and a position. Each `match` is too small to become a table.
    #[inline(always)]
    fn backtrack(&mut self) -> Outcome<Option<(u32, usize)>> {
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
    #[inline(always)]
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
            _ => unreachable!("the other frames have been dealt with"),
        }
    }

    #[inline(always)]
    fn is_needed(&self, variable: u32) -> bool {
        self.wants_spans || self.program.is_read[variable as usize]
    }

    /// Every loop and every way back passes here.
    #[inline(always)]
    fn check_steps(&mut self, at: usize) -> Outcome<()> {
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
        let (scratch, offset) = (&mut *self.scratch, self.base + self.start as u64);
        let passed = offset.abs_diff(std::mem::replace(&mut scratch.paid_at, offset));
        scratch.debt = scratch.debt.saturating_sub(passed.saturating_mul(self.rate));
        if scratch.debt + self.steps > self.limit { Err(Halt::WorkLimit) } else { Ok(()) }
    }

    /// Books an attempt that has ended. Only a costly one counts against the work limit. If it lies in
    /// the text that the last such one covered, then more may well do so, and they will remember.
    #[inline(always)]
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
    fn recall(&mut self, pc: u32, at: usize) -> Outcome<Option<Option<usize>>> {
        let Some(place) = self.place(pc, Some(at), at)? else { return Ok(None) };
        match self.scratch.memo.outcome(place, at) {
            None => self.push(Frame::tried(place, at)).map(|()| None),
            known => Ok(known),
        }
    }

    #[inline(always)]
    fn succeed(&mut self, end: usize) -> Outcome<Option<usize>> {
        if self.scratch.remembers_to.is_some() {
            self.note_success(end)?;
        }
        Ok(Some(end))
    }

    /// Notes that the splits on the stack lead to `end`. One that a capture follows cannot be skipped if
    /// spans are wanted, so it is left out.
    #[inline(never)]
    fn note_success(&mut self, end: usize) -> Outcome<()> {
        while let Some(frame) = self.scratch.stack.pop() {
            match frame {
                Frame::Variable { .. } if self.wants_spans => break,
                Frame::Tried { pc, context, at } => {
                    self.scratch.memo.note_outcome(Place { pc, context }, at, Some(end))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn variable(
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

    /// Whether the domain and the mode allow a string variable this value.
    #[inline(never)]
    fn admits(
        &mut self,
        value: std::ops::Range<usize>,
        class: Option<u32>,
        folds: bool,
        cache: u32,
    ) -> bool {
        let (step, outside) = (
            Step { class, except: None },
            Rough::outside(self.program.class(class), self.program.unit),
        );
        let is_in_domain = self.run_end(step, &outside, cache, value.start, value.end) == value.end;
        is_in_domain && (!self.program.injective || self.is_new(value, folds))
    }

    /// Drops the ways since an `Enter`, but keeps what must be undone on the way back.
    #[inline(never)]
    fn cut(&mut self, register: u32, then: Then, at: usize) -> Option<usize> {
        let (height, entered_at) = (
            self.scratch.registers[register as usize],
            self.scratch.registers[register as usize + 1],
        );
        let (stack, mut kept) = (&mut self.scratch.stack, height);
        for index in height..stack.len() {
            if matches!(stack[index], Frame::Register { .. } | Frame::Variable { .. }) {
                stack[kept] = stack[index];
                kept += 1;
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
    fn back(&mut self, pc: u32, mut at: usize, least: u32, most: u32) -> Outcome<Option<usize>> {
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
