//! Works out which symbols can come next at a place in a program, and puts that to three uses.
//!
//! A split does not try a way that cannot begin with the symbol at hand. A run scans for the places at
//! which what follows it can begin. And a run that shares no symbol with what follows it need never
//! give one back, so it becomes possessive.

use super::program::{Greed, Op, Program, Repeated, Run, Step};
use super::scan::Trail;
use super::symbols::Rough;
use crate::pattern::fallible::Grow;
use crate::pattern::{Assertions, Result, Tree, ranges};

/// A walk gives up after this many operations, and takes any symbol to be possible.
const MAX_WALK: usize = 96;

/// The ways in which a match can go on from some place.
#[derive(Default)]
struct Walk {
    /// The first operation on each way that looks at the next symbol.
    firsts: Vec<Op>,
    visited: Vec<u32>,
    /// Whether some way may succeed whatever the next symbol is.
    is_open: bool,
}

pub(super) struct Leads<'a> {
    pub(super) program: &'a mut Program,
    pub(super) tree: &'a Tree,
    /// By variable: the operation at which its definition begins, if it never covers nothing.
    pub(super) definitions: &'a [Option<u32>],
}

impl Leads<'_> {
    pub(super) fn apply(mut self) -> Result<()> {
        self.program.first = self.symbols_at(0, true);
        for pc in 0..self.program.ops.len() {
            match self.program.ops[pc] {
                Op::Split { first, second, .. } => {
                    let both = [first, second].map(|pc| self.symbols_at(pc, true));
                    if self.program.guards.last() != Some(&both) {
                        self.program.guards.try_push(both)?;
                    }
                    let guards = self.program.guards.len() as u32 - 1;
                    self.program.ops[pc] = Op::Split { first, second, guards };
                }
                Op::Run(index) => self.improve_run(index as usize, pc as u32 + 1)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// `stops` tells the assertions at which a way is known to fail.
    fn walk(&self, from: u32, stops: Assertions) -> Walk {
        let (mut walk, mut pending) = (Walk::default(), vec![from]);
        while let Some(pc) = pending.pop() {
            if walk.visited.contains(&pc) {
                continue;
            }
            walk.visited.push(pc);
            let op = match self.program.ops[pc as usize] {
                Op::Peek { class, behind: false, negated: false } => {
                    Op::Step(Step { class, except: None })
                }
                op => op,
            };
            let (looks, passes) = match op {
                Op::Symbol(_)
                | Op::Step(_)
                | Op::NoStep(_)
                | Op::Variable { .. }
                | Op::Image(_) => (true, false),
                Op::Copy { variable, .. } | Op::Reversed { variable, .. } => {
                    (true, self.definitions[variable as usize].is_none())
                }
                Op::Run(index) => {
                    let run = &self.program.runs[index as usize];
                    let may_be_empty =
                        |variable: u32| self.definitions[variable as usize].is_none();
                    (
                        true,
                        run.least == 0 || matches!(run.what, Repeated::Copy(v) if may_be_empty(v)),
                    )
                }
                Op::Assert(assertions) if assertions.intersects(stops) => (false, false),
                Op::Assert(assertions) if assertions.loosened().contains(Assertions::LINE_END) => {
                    (true, false)
                }
                Op::Split { first, second, .. } => {
                    pending.extend([first, second]);
                    (false, false)
                }
                Op::Jump(target)
                | Op::JumpIfBound { target, .. }
                | Op::JumpIfEmpty { target, .. } => {
                    pending.push(target);
                    (false, !matches!(op, Op::Jump(_)))
                }
                Op::Assert(_) | Op::Open { .. } | Op::Close { .. } | Op::Admit { .. } => {
                    (false, true)
                }
                Op::Mark(_) | Op::Enter(_) | Op::CloseLast { .. } | Op::Peek { .. } => {
                    (false, true)
                }
                Op::Budget { .. } | Op::Raise { .. } | Op::Spent(_) | Op::Keep(_) => (false, true),
                Op::Call(index) => {
                    // A group that calls itself at once must get to report that.
                    let entry = self.program.subroutines[index as usize].entry;
                    walk.is_open |= walk.visited.contains(&entry);
                    pending.push(entry);
                    (false, false)
                }
                Op::Return => {
                    let all = &self.program.subroutines;
                    let sequels = &all[all.partition_point(|it| it.entry <= pc) - 1].sequels;
                    pending.extend(sequels.iter().take(MAX_WALK + 1));
                    (false, false)
                }
                Op::Excusable(_) | Op::Unbound(_) => {
                    return Walk { is_open: true, ..walk };
                }
                // Past a cut, even a way that fails has an effect.
                Op::Cut(..) | Op::Back { .. } | Op::Arrive(_) | Op::Skip | Op::Match => {
                    return Walk { is_open: true, ..walk };
                }
            };
            walk.firsts.extend(looks.then_some(op));
            pending.extend(passes.then_some(pc + 1));
            if walk.visited.len() > MAX_WALK {
                return Walk { is_open: true, ..walk };
            }
        }
        walk
    }

    /// The symbols that a match can go on with at `pc`. A copy can begin with what its definition can,
    /// which is looked up only if it `follows_copies`.
    fn symbols_at(&self, pc: u32, follows_copies: bool) -> Rough {
        // After a step that must fail, one with the same exception can only take what that one lacks.
        let (barred, pc) = match self.program.ops[pc as usize] {
            Op::NoStep(step) => (Some(step), pc + 1),
            _ => (None, pc),
        };
        let walk = self.walk(pc, Assertions::NONE);
        let rebinds = |&pc: &u32| {
            matches!(
                self.program.ops[pc as usize],
                Op::Close { .. } | Op::CloseLast { .. } | Op::Call(_) | Op::Return
            )
        };
        let keeps_values = barred.is_some() && !walk.visited.iter().any(rebinds);
        let all = walk.firsts.iter().map(|&op| {
            let symbols = self.symbols_of(op, follows_copies);
            let except = if let Op::Step(step) = self.simplified(op) { step.except } else { None };
            match barred
                .filter(|step| step.except.is_none() || keeps_values && step.except == except)
            {
                Some(step) => {
                    symbols & Rough::outside(self.program.class(step.class), self.program.unit)
                }
                None => symbols,
            }
        });
        if walk.is_open { Rough::ALL } else { all.fold(Rough::NONE, |all, one| all | one) }
    }

    fn symbols_of(&self, op: Op, follows_copies: bool) -> Rough {
        let (program, unit) = (&*self.program, self.program.unit);
        match self.simplified(op) {
            Op::Symbol(symbol) => Rough::of_symbol(symbol, unit),
            Op::Step(Step { class, .. }) | Op::Variable { class, folds: false, .. } => {
                Rough::members(program.class(class), unit)
            }
            Op::NoStep(Step { class, except: None }) => Rough::outside(program.class(class), unit),
            Op::Assert(_) => Rough::of_symbol(0x0A, unit) | Rough::of_symbol(0x0D, unit),
            // The original may begin with a mismatch.
            Op::Copy { .. } if self.tree.has_budget => Rough::ALL,
            Op::Copy { variable, folds: false } if follows_copies => self.definitions
                [variable as usize]
                .map_or(Rough::ALL, |pc| self.symbols_at(pc, false)),
            _ => Rough::ALL,
        }
    }

    /// A run as the operation that it repeats.
    fn simplified(&self, op: Op) -> Op {
        let Op::Run(index) = op else { return op };
        match self.program.runs[index as usize].what {
            Repeated::Step(step) => Op::Step(step),
            Repeated::Copy(variable) => Op::Copy { variable, folds: false },
        }
    }

    /// The register with the position of a variable's first symbol, as it will be at the end of a walk.
    fn first_symbol_register(&self, variable: u32, walk: &Walk) -> Option<u32> {
        self.definitions[variable as usize]?;
        let (mut register, mut is_straight) = (Some(2 * variable), true);
        for &pc in &walk.visited {
            match self.program.ops[pc as usize] {
                Op::Open { variable: changed, .. } | Op::CloseLast { variable: changed, .. }
                    if changed == variable =>
                {
                    return None;
                }
                Op::Call(_) | Op::Return => return None,
                // The new value counts only if every way captures it before anything else happens.
                Op::Close { variable: closed, register: start } if closed == variable => {
                    register = is_straight.then_some(start);
                }
                Op::Open { .. } | Op::Close { .. } | Op::Admit { .. } | Op::Assert(_) => {}
                _ => is_straight = false,
            }
        }
        register
    }

    fn improve_run(&mut self, index: usize, next: u32) -> Result<()> {
        let run = self.program.runs[index].clone();
        let walk = self.walk(next, Assertions::NONE);
        let (mut ends, mut end_register) = (Rough::NONE, None);
        for &op in &walk.firsts {
            let (variable, besides) = match self.simplified(op) {
                Op::Copy { variable, folds: false }
                | Op::Variable { variable, folds: false, .. } => (Some(variable), Rough::NONE),
                Op::NoStep(Step { class, except: Some(except) }) if !except.folds => (
                    Some(except.variable),
                    Rough::outside(self.program.class(class), self.program.unit),
                ),
                _ => (None, Rough::NONE),
            };
            match variable.and_then(|variable| self.first_symbol_register(variable, &walk)) {
                Some(register) if *end_register.get_or_insert(register) == register => {
                    ends = ends | besides
                }
                _ => ends = ends | self.symbols_of(op, true),
            }
        }
        // One scan looks for one variable's symbol, and a lazy one may need that for the step's own.
        let own = match run.what {
            Repeated::Step(step) if run.greed == Greed::Lazy => step.except,
            _ => None,
        };
        if walk.is_open || own.zip(end_register).is_some_and(|(own, end)| 2 * own.variable != end) {
            (ends, end_register) = (Rough::ALL, None);
        }
        let (mut trail, mut further) = (Trail::NONE, 0);
        if let (found, register, copied) = self.trail_at(next)
            && found.len() + copied > 1
            && own.is_none()
        {
            (ends, trail, end_register) = (Rough::NONE, found, register);
            further = copied.saturating_sub(1) as u8;
        }
        let greed = match run.what {
            _ if Some(run.least) == run.most => Greed::Possessive,
            _ if run.greed == Greed::Greedy && self.program.always_matches(next) => Greed::Final,
            Repeated::Step(step) if self.ends_only_once(step, run.least, next)? => {
                Greed::Possessive
            }
            _ => run.greed,
        };
        let stops = run.outside | ends;
        self.program.runs[index] = Run { greed, ends, trail, end_register, further, stops, ..run };
        Ok(())
    }

    /// The first bytes that every way from `pc` covers. If a copy comes after them, it also returns the
    /// register for its original, and how many of its symbols the trail has room for.
    fn trail_at(&self, pc: u32) -> (Trail, Option<u32>, usize) {
        let (mut trail, mut way, unit) = (Trail::NONE, Walk::default(), self.program.unit);
        for (pc, &op) in (pc..).zip(&self.program.ops[pc as usize..]).take(MAX_WALK) {
            match op {
                _ if trail.len() == Trail::MAX_LENGTH || unit.bytes() > 1 => break,
                Op::Symbol(symbol) if symbol < Rough::first_large(unit) => {
                    trail = trail.followed_by(symbol as u8)
                }
                Op::Keep(_) => {}
                Op::Open { .. } | Op::Close { .. } | Op::Admit { .. } | Op::Assert(_) => {
                    way.visited.push(pc)
                }
                Op::Copy { variable, folds: false }
                | Op::Variable { variable, folds: false, .. } => {
                    let register = self.first_symbol_register(variable, &way);
                    let least = self.tree.definition(variable).map_or(1, |it| it.lengths.least);
                    let copied = register.map_or(0, |_| least.min(Trail::MAX_LENGTH - trail.len()));
                    return (trail, register, copied);
                }
                _ => break,
            }
        }
        (trail, None, 0)
    }

    /// Whether what follows a run of `step` fails wherever the run could go on.
    fn ends_only_once(&self, step: Step, least: usize, next: u32) -> Result<bool> {
        let (program, unit) = (&*self.program, self.program.unit);
        let ranges_of = |class| {
            program.class(class).map_or(Some(unit.all_symbols()), |class| class.as_ranges())
        };
        let Some(members) = ranges_of(step.class) else { return Ok(false) };
        let shared_with = |other: &[_]| ranges::intersection(members, other);
        let mut stops = Assertions::TEXT_END;
        if shared_with(program.word_symbols.as_ranges().unwrap_or_default())? == members {
            stops |= Assertions::NO_WORD_AFTER;
            stops |= if least > 0 { Assertions::WORD_BOUNDARY } else { Assertions::NONE };
        }
        let walk = self.walk(next, stops);
        let is_excepted = |variable: u32| {
            step.except.is_some_and(|except| except.variable == variable)
                && self.first_symbol_register(variable, &walk) == Some(2 * variable)
        };
        let own = Rough::members(program.class(step.class), unit);
        for &op in &walk.firsts {
            let is_disjoint = match self.simplified(op) {
                Op::NoStep(other) => {
                    other == step && step.except.is_none_or(|own| is_excepted(own.variable))
                }
                Op::Step(Step { class, .. }) => match ranges_of(class) {
                    Some(other) => shared_with(other)?.is_empty(),
                    None => false,
                },
                Op::Symbol(symbol) => !ranges::contains(members, symbol),
                Op::Assert(assertions) if !assertions.contains(Assertions::LINE_END) => {
                    !ranges::contains(members, 0x0A)
                }
                Op::Copy { variable, folds } if is_excepted(variable) => {
                    !folds || step.except.is_some_and(|except| except.folds)
                }
                // Such a step has failed if the variable is unbound, so the variable is only a copy here.
                Op::Variable { variable, folds, .. } if is_excepted(variable) => {
                    step.except.is_some_and(|except| except.needs_value && (!folds || except.folds))
                }
                _ => {
                    let other = self.symbols_of(op, true);
                    !(own.large && other.large)
                        && (0..4).all(|word| own.table[word] & other.table[word] == 0)
                }
            };
            if !is_disjoint {
                return Ok(false);
            }
        }
        Ok(!walk.is_open)
    }
}

impl Program {
    /// Whether one way from `pc` leads to the end of the program with nothing that can fail.
    pub(super) fn always_matches(&self, mut pc: u32) -> bool {
        for _ in 0..MAX_WALK {
            pc = match self.ops[pc as usize] {
                Op::Match => return true,
                Op::Split { first, second, .. } => first.max(second),
                Op::Jump(target) => target,
                Op::Open { .. } | Op::Close { .. } | Op::CloseLast { .. } => pc + 1,
                Op::Run(index) if self.runs[index as usize].least == 0 => pc + 1,
                _ => break,
            };
        }
        false
    }
}
