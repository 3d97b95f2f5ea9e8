//! The operations that a pattern of varying length is compiled to. One program serves every unit.
//!
//! The machine's *registers* hold positions. Variable `v` has its start in register `2v` and its end in
//! `2v + 1`. The others are temporary, such as the start of a group that is still open.
//!
//! With budgets, one register counts the symbols that have been excused, and their positions follow the last register.
//! Each open budget has a register with its *limit*, which that count may not pass.

use std::ops::Range;

use super::scan::Trail;
use super::symbols::Rough;
use crate::analysis::recurrence::{Margins, Ngrams};
use crate::pattern::{Assertions, Cases, Chaining, Class, Image, Lengths, Repeats, Unit};

/// What the registers of an unbound variable hold.
pub(crate) const UNSET: usize = usize::MAX;

/// Unless it says otherwise, an operation that succeeds goes on with the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Op {
    Symbol(u64),
    Step(Step),
    /// Fails if the step would succeed, and covers nothing.
    NoStep(Step),
    /// A lookaround of one symbol, which asks whether that is there and in the class.
    Peek {
        class: Option<u32>,
        behind: bool,
        negated: bool,
    },
    /// Binds a one-symbol variable, or covers its value if it is bound.
    Variable {
        variable: u32,
        class: Option<u32>,
        folds: bool,
    },
    Copy {
        variable: u32,
        folds: bool,
    },
    /// The index of an [`Occurrence`].
    Image(u32),
    /// Covers the reverse complement of a string variable.
    Reversed {
        variable: u32,
        folds: bool,
    },
    Assert(Assertions),
    /// The index of a [`Run`].
    Run(u32),
    /// Goes on at `first`, and at `second` if that fails. `guards` is an index.
    Split {
        first: u32,
        second: u32,
        guards: u32,
    },
    Jump(u32),
    JumpIfBound {
        variable: u32,
        target: u32,
    },
    /// Notes the start of a group or of a string variable.
    Open {
        variable: u32,
        register: u32,
    },
    /// Captures from the position in `register`.
    Close {
        variable: u32,
        register: u32,
    },
    /// Captures the last symbol, if there is one since the position in `register`.
    CloseLast {
        variable: u32,
        register: u32,
    },
    /// Fails unless the string from the position in `register` is in the domain, and the mode allows it.
    Admit {
        register: u32,
        class: Option<u32>,
        folds: bool,
        cache: u32,
    },
    /// Notes the start of a loop's iteration, so that an empty one can end the loop.
    Mark(u32),
    JumpIfEmpty {
        register: u32,
        target: u32,
    },
    /// Notes the stack's height in this register, and the position in the next.
    Enter(u32),
    /// Forgets the choices since the `Enter` with this register, and then does as told.
    Cut(u32, Then),
    /// Goes back by `most` symbols, and on failure by fewer, down to `least`.
    Back {
        least: u32,
        most: u32,
    },
    /// Fails unless the position is that of the `Enter` with this register.
    Arrive(u32),
    /// Sets a limit that allows `most` further mismatches, as far as the limit in `outer` does.
    Budget {
        register: u32,
        outer: Option<u32>,
        most: u32,
    },
    /// Allows one more. It fails if the limit in `outer` does not.
    Raise {
        register: u32,
        outer: u32,
    },
    /// Fails unless the limit in this register has been reached.
    Spent(u32),
    /// The index of an [`Excusable`]. It excuses the symbols that fail, unless its variable is unbound.
    Excusable(u32),
    /// The same index. It excuses the symbol if that variable is unbound, and fails otherwise.
    Unbound(u32),
    /// The index of a [`Subroutine`].
    Call(u32),
    Return,
    /// Notes the start that is to be reported, in this register.
    Keep(u32),
    /// Ends the attempt if what follows fails.
    Skip,
    Match,
}

impl Op {
    /// Whether the machine looks for it only after the usual operations.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_rare(&self) -> bool {
        self.is_rarest()
            || matches!(
                self,
                Self::NoStep(_) | Self::Variable { .. } | Self::Enter(_) | Self::Cut(..)
            )
    }

    /// Whether the machine runs it in a call of its own.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_rarest(&self) -> bool {
        matches!(
            self,
            Self::JumpIfBound { .. }
                | Self::Peek { .. }
                | Self::JumpIfEmpty { .. }
                | Self::CloseLast { .. }
                | Self::Admit { .. }
                | Self::Mark(_)
                | Self::Back { .. }
                | Self::Arrive(_)
                | Self::Image(_)
                | Self::Reversed { .. }
                | Self::Budget { .. }
                | Self::Raise { .. }
                | Self::Spent(_)
                | Self::Excusable(_)
                | Self::Unbound(_)
                | Self::Call(_)
                | Self::Return
                | Self::Keep(_)
                | Self::Skip
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Then {
    GoOn,
    /// Returns to the position of the `Enter`.
    Return,
    Fail,
}

/// An occurrence of a variable that has an image.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    pub(super) variable: u32,
    pub(super) image: Image,
    /// Whether it covers any symbol but the value. It then fails if the variable is unbound.
    pub(super) negated: bool,
    pub(super) folds: bool,
    /// The classes of the variable's value, and of the symbol that is covered.
    pub(super) values: Option<u32>,
    pub(super) symbols: Option<u32>,
}

/// An operation that covers one symbol or a copy, inside a budget.
#[derive(Clone, Copy, Debug)]
pub(super) struct Excusable {
    pub(super) test: Op,
    /// The register with the limit.
    pub(super) limit: u32,
}

/// A group that is called. Its operations follow those of the pattern.
#[derive(Debug)]
pub(super) struct Subroutine {
    pub(super) entry: u32,
    /// The operations that follow its calls.
    pub(super) sequels: Vec<u32>,
    /// The registers that its own operations may change. They get their old values back when it returns.
    pub(super) changes: Vec<u32>,
    /// The variables that are unbound when it begins.
    pub(super) locals: Range<u32>,
}

/// A test on one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    /// `None` is the class of all symbols.
    pub(super) class: Option<u32>,
    pub(super) except: Option<Except>,
}

/// The symbol must differ from the first of a variable's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Except {
    pub(super) variable: u32,
    pub(super) folds: bool,
    /// Whether the step fails if the variable is unbound, as `{!x}` does and `(?!\1).` does not.
    pub(super) needs_value: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Greed {
    Greedy,
    Lazy,
    Possessive,
    /// It is greedy, and any of its ends leads to a match. So it is possessive, unless that must end with the text.
    Final,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeated {
    Step(Step),
    /// The value of a variable, with case heeded. Such a run is never lazy.
    Copy(u32),
}

/// A repeat that is taken in one step.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) what: Repeated,
    pub(super) least: usize,
    pub(super) most: Option<usize>,
    pub(super) greed: Greed,
    /// The symbols that a step's class lacks.
    pub(super) outside: Rough,
    /// What follows the run can begin only with one of `ends`, or with `trail` and then the symbol at the
    /// position in `end_register`, or at the text's end.
    pub(super) ends: Rough,
    pub(super) trail: Trail,
    pub(super) end_register: Option<u32>,
    /// How many symbols after that one are sure to be copied too, as far as a trail has room for them.
    pub(super) further: u8,
    /// Where a lazy run's scan stops: `outside` and `ends` together.
    pub(super) stops: Rough,
    /// The first of its two entries among a search's extents. One with a long count has two more.
    pub(super) cache: u32,
    /// The index of a [`CopyAhead`].
    pub(super) copy_ahead: Option<u32>,
}

impl Run {
    /// A greater count is long: in UTF-8, so many symbols are not counted anew at each start.
    pub(super) const LONG: usize = 64;
}

/// A copy that every way meets after a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct CopyAhead {
    pub(super) variable: u32,
    pub(super) margins: Margins,
    /// The symbols from the run's end to the copy.
    pub(super) between: Lengths,
    /// Whether it may be the value itself, and whether its reverse complement.
    pub(super) directions: [bool; 2],
    /// The most mismatches that it may have.
    pub(super) mismatches: usize,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) ops: Vec<Op>,
    pub(super) runs: Vec<Run>,
    pub(super) occurrences: Vec<Occurrence>,
    pub(super) excusables: Vec<Excusable>,
    /// The register that counts the mismatches, if there is a budget. The next counts the scratch's `deferred`.
    pub(super) mismatches: Option<u32>,
    pub(super) subroutines: Vec<Subroutine>,
    pub(super) chaining: Chaining,
    /// The register with the start that is to be reported, if there is a `\K`.
    pub(super) kept: Option<u32>,
    /// Whether no line end can be excused.
    pub(super) keeps_lines: bool,
    /// Whether `{!x}` may come after occurrences of `x` that were all excused.
    pub(super) defers: bool,
    /// By variable, whether it has an image. It is empty if none has.
    pub(super) has_image: Vec<bool>,
    /// For a split, the symbols that each of its ways can begin with.
    pub(super) guards: Vec<[Rough; 2]>,
    /// The symbols that a match can begin with, unless it is empty.
    pub(super) first: Rough,
    pub(super) classes: Vec<Class>,
    pub(super) word_symbols: Class,
    pub(super) unit: Unit,
    pub(super) cases: Cases,
    pub(super) repeats: Repeats,
    pub(super) variables: usize,
    pub(super) registers: usize,
    pub(super) caches: usize,
    /// Whether a variable that is being bound must differ from all others.
    pub(super) injective: bool,
    /// By variable, whether any operation reads it. If none does, only spans need its value.
    pub(super) is_read: Vec<bool>,
    /// All that a later operation may read, and for each operation a bit for each of those that one
    /// does read. An operation without bits must not be remembered.
    pub(super) inputs: Vec<Input>,
    pub(super) live: Vec<Option<u64>>,
    /// For each operation, the `Cut`, the `Return` or the `Match` at which a way through it has succeeded for good.
    pub(super) goals: Vec<u32>,
    /// The index of a run with which every match begins, if a start inside it can only try the same ends again.
    pub(super) leading_run: Option<u32>,
    pub(super) copies_ahead: Vec<CopyAhead>,
    /// What an index of the text would hold, if the pattern has a use for one.
    pub(crate) ngrams: Option<Ngrams>,
}

/// Something besides the position that the rest of a match may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Variable(u32),
    /// The register of an `Open`.
    Start(u32),
    /// The register of a `Mark`.
    Mark(u32),
    /// The register of a `Budget`.
    Limit(u32),
}

impl Program {
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn class(&self, class: Option<u32>) -> Option<&Class> {
        class.map(|class| &self.classes[class as usize])
    }

    pub(super) fn find_leading_run(&self) -> Option<u32> {
        let is_unread =
            |op: &&Op| matches!(op, Op::Open { variable, .. } if !self.is_read[*variable as usize]);
        let first = self.ops.iter().find(|op| !is_unread(op)).filter(|_| !self.chaining.skips);
        let &Op::Run(index) = first? else { return None };
        let Run { what, most, .. } = self.runs[index as usize];
        matches!((what, most), (Repeated::Step(Step { except: None, .. }), None)).then_some(index)
    }

    /// The register with the start of a variable's open definition, or with the occurrence that bound it.
    pub(super) fn third_register(&self, variable: u32) -> u32 {
        2 * self.variables as u32 + variable
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn has_image(&self, variable: u32) -> bool {
        self.has_image.get(variable as usize) == Some(&true)
    }

    /// The image of its value that stands in the span of a bound variable.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn binding_image(&self, registers: &[usize], variable: u32) -> Image {
        match self.has_image(variable) {
            true => self.occurrences[registers[self.third_register(variable) as usize]].image,
            false => Image::SAME,
        }
    }

    /// What an operation tests, whether or not that can be excused.
    pub(super) fn test_of(&self, op: Op) -> Op {
        match op {
            Op::Excusable(index) | Op::Unbound(index) => self.excusables[index as usize].test,
            _ => op,
        }
    }

    /// The positions of the symbols that a match has excused.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn excused<'r>(&self, registers: &'r [usize]) -> &'r [usize] {
        self.mismatches
            .map_or(&[], |count| &registers[self.registers..][..registers[count as usize]])
    }

    /// Roughly the bytes that it holds on the heap.
    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.ops[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.occurrences[..])
            + size_of_val(&self.excusables[..])
            + size_of_val(&self.guards[..])
            + size_of_val(&self.live[..])
            + size_of_val(&self.goals[..])
            + size_of_val(&self.classes[..])
            + self.classes.iter().map(Class::memory).sum::<usize>()
    }
}
