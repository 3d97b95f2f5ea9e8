//! One attempt: runs the program at one start, until it matches or no way is left.

use super::effort::FREE_STEPS;
use super::machine::{Halt, Machine, Outcome};
use super::program::{Op, Step, UNSET};
use super::reader::Reader;
use super::scratch::{Frame, Suspended};
use super::symbols::Rough;

/// A stack of more frames than this is checked for ways that will never be taken.
const LONG_STACK: usize = 1024;

impl<'t, R: Reader<'t>> Machine<'_, R> {
    /// The end of the match at `start`, if there is one. The registers then hold its spans. An attempt that was
    /// `suspended` there goes on where it stopped, so a match that comes in many chunks is read only once.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn attempt(
        &mut self,
        start: usize,
        suspended: Option<Suspended>,
    ) -> Outcome<Option<usize>> {
        let mut way = match suspended {
            Some(suspended) if suspended.start == start => suspended.way,
            _ => {
                self.clear(start);
                (0, start)
            }
        };
        (self.start, self.farthest) = (start, start);
        (self.steps, self.next_check) = (self.program.variables as u64 / 8, FREE_STEPS);
        loop {
            match self.follow(&mut way) {
                Ok(Some(end)) => return self.succeed(end),
                Ok(None) => {}
                Err(Halt::Undecided) if self.can_suspend => {
                    self.scratch.suspended = Some(Suspended { start, way });
                    return Err(Halt::Undecided);
                }
                Err(halt) => return Err(halt),
            }
            match self.backtrack()? {
                Some(next) => way = next,
                None => return Ok(None),
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn clear(&mut self, start: usize) {
        self.scratch.stack.clear();
        self.scratch.calls.running = None;
        if let Some(register) = self.program.kept {
            self.scratch.registers[register as usize] = start;
        }
        if let Some(count) = self.program.mismatches {
            self.scratch.registers[count as usize..][..2].fill(0);
        }
        match self.program.variables {
            0 => {}
            1 => *self.span_mut(0) = [UNSET; 2],
            count => self.scratch.registers[..2 * count].fill(UNSET),
        }
    }

    /// Runs the program from an operation and a position, until it matches or an operation fails. `way`
    /// follows it. An operation that is undecided changes nothing, so it can be run again.
    ///
    /// The operations are tried in the order in which they tend to follow each other. One `match` would
    /// be a jump through a table, which many virtual machines do not let the processor predict, and that
    /// took as long as all the operations together.
    #[cfg_attr(optimised, inline(always))]
    fn follow(&mut self, way: &mut (u32, usize)) -> Outcome<Option<usize>> {
        let (program, (mut pc, mut at)) = (self.program, *way);
        let mut op = &program.ops[pc as usize];
        // It takes the next operation and position, or `None` if the one at hand has failed.
        macro_rules! go_to {
            ($way:expr) => {{
                self.steps += 1;
                let Some(next) = $way else { return Ok(None) };
                (*way, (pc, at)) = (next, next);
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
                go_on!(match self.read(at)? {
                    Some((symbol, next)) if self.passes(step, symbol) => Some(next),
                    _ => None,
                });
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
                return Ok((!self.is_choosy || self.accepts(at)?).then_some(at));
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
                if self.scratch.remembers_to.is_some() {
                    self.note_cut(pc, register, at)?;
                }
                go_on!(self.cut(register, then, at));
            }
            if op.is_rarest() {
                go_to!(self.run_rarest(pc, at)?);
            }
        }
    }

    /// The way to take at a split. A frame for the other is pushed, unless its guard rules it out.
    #[cfg_attr(optimised, inline(always))]
    fn split(&mut self, pc: u32, targets: [u32; 3], at: usize) -> Outcome<Option<(u32, usize)>> {
        let [first, second, guards] = targets;
        self.check_steps(at)?;
        if self.scratch.remembers_to.is_some()
            && let Some(known) = self.recall(pc, at)?
        {
            return Ok(known.map(|end| (self.program.goals[pc as usize], end)));
        }
        let lead = (at < self.text.end()).then(|| self.text.lead(at));
        let may_begin = |guard: &Rough| lead.is_none_or(|lead| guard.may_hold(lead));
        let guards = &self.program.guards[guards as usize];
        if !may_begin(&guards[0]) {
            return Ok(may_begin(&guards[1]).then_some((second, at)));
        }
        if may_begin(&guards[1]) {
            if self.scratch.stack.len() > LONG_STACK {
                self.drop_needless_ways(second, at);
            }
            self.push(Frame::Branch { pc: second, at })?;
        }
        Ok(Some((first, at)))
    }

    #[cfg_attr(optimised, inline(always))]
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
            Op::Peek { class, behind, negated } => {
                let symbol = match at {
                    _ if !behind => self.read(at)?,
                    0 => None,
                    _ => Some(self.text.read(self.text.floor(at - 1))),
                };
                (symbol.is_some_and(|read| self.is_member(class, read.0)) != negated).then_some(at)
            }
            Op::Image(index) => self.image(index, at)?,
            Op::Reversed { variable, folds } => self.reversed(variable, folds, at)?,
            Op::Mark(register) => self.set_register(register, at).map(|()| Some(at))?,
            Op::Back { least, most } => self.back(pc, at, least, most)?,
            Op::Arrive(register) => {
                (self.scratch.registers[register as usize + 1] == at).then_some(at)
            }
            Op::Budget { register, outer, most } => {
                self.open_budget(register, outer, most).map(|()| Some(at))?
            }
            Op::Raise { register, outer } => self.raise(register, outer)?.then_some(at),
            Op::Spent(limit) => {
                (self.mismatches() == self.scratch.registers[limit as usize]).then_some(at)
            }
            Op::Excusable(index) => self.excusable(index, at)?,
            Op::Unbound(index) => self.excuse_unbound(index, at)?,
            Op::Call(_) => return Ok(self.call(pc, at)?.map(|entry| (entry, at))),
            Op::Return => return Ok(Some((self.end_call(at)?, at))),
            Op::Keep(register) => self.set_register(register, at).map(|()| Some(at))?,
            Op::Skip => self.push(Frame::Skip(at)).map(|()| Some(at))?,
            _ => unreachable!("it is none of the rarest"),
        };
        Ok(next.map(|at| (pc + 1, at)))
    }

    #[cfg_attr(optimised, inline(always))]
    fn is_needed(&self, variable: u32) -> bool {
        self.wants_spans || self.program.is_read[variable as usize]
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
}
