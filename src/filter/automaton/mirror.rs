//! Builds the automaton that reads a relaxed pattern backwards. What it leaves out only lets more starts pass.
//!
//! It reads one byte for each symbol, so one small automaton serves every unit.

#![allow(clippy::result_large_err, reason = "the closures only pass on the builder's own results")]

use regex_automata::nfa::thompson::{BuildError, Builder, NFA, Transition};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

use crate::analysis::{Kind, Part, Relaxed};
use crate::pattern::fallible::make_room;
use crate::pattern::{Assertions, Cell, Class, Count, Error, Lengths, Result};

/// Past so many states, the rest of the pattern is taken to cover anything.
const MAX_STATES: usize = 4096;
/// The builder's allocations cannot fail gracefully. So many bytes for each state are room enough for twice as many.
const BYTES_PER_STATE: usize = 400;
/// A repeat is followed exactly for so many copies, and is a star from there on.
const MAX_REQUIRED: u32 = 64;
const MAX_OPTIONAL: u32 = 128;

/// Each assertion with the one that it becomes in a text that is read backwards.
const LOOKS: [(Assertions, Look); 6] = [
    (Assertions::LINE_START, Look::EndLF),
    (Assertions::LINE_END, Look::StartLF),
    (Assertions::WORD_BOUNDARY, Look::WordAscii),
    (Assertions::NOT_WORD_BOUNDARY, Look::WordAsciiNegate),
    (Assertions::NO_WORD_BEFORE, Look::WordEndHalfAscii),
    (Assertions::NO_WORD_AFTER, Look::WordStartHalfAscii),
];

/// The byte that stands for each symbol. It is a word's byte just if the symbol is, and `\n` if the symbol ends a line.
pub(super) struct StandIns {
    pub(super) of_bytes: [u8; 256],
    word_symbols: Class,
}

impl StandIns {
    /// Those of the symbols that are no byte.
    const WORD: u8 = b'_';
    const OTHER: u8 = 0xff;

    pub(super) fn new(relaxed: &Relaxed<'_>) -> Self {
        let word_symbols = Class::word_symbols(relaxed.unit);
        let mut of_bytes = std::array::from_fn(|byte| match byte {
            128.. if word_symbols.contains(byte as u64) => Self::WORD,
            _ => byte as u8,
        });
        let of_lines = Assertions::LINE_START | Assertions::LINE_END;
        if relaxed.all().any(|it| matches!(it.kind, Kind::Assert(own) if own.intersects(of_lines)))
        {
            of_bytes[usize::from(b'\r')] = b'\n';
        }
        Self { of_bytes, word_symbols }
    }

    #[inline]
    pub(super) fn of(&self, symbol: u64) -> u8 {
        match u8::try_from(symbol) {
            Ok(byte) => self.of_bytes[usize::from(byte)],
            Err(_) if self.word_symbols.contains(symbol) => Self::WORD,
            Err(_) => Self::OTHER,
        }
    }

    /// For each byte, whether it stands for a member of the class.
    fn of_class(&self, class: Option<&Class>) -> [bool; 256] {
        let Some(class) = class else { return [true; 256] };
        let mut bytes = [false; 256];
        for symbol in (0..256).filter(|&symbol| class.contains(symbol)) {
            bytes[usize::from(self.of(symbol))] = true;
        }
        if class.as_ranges().is_none_or(|ranges| ranges.last().is_some_and(|last| last.1 > 255)) {
            [Self::WORD, Self::OTHER].into_iter().for_each(|byte| bytes[usize::from(byte)] = true);
        }
        bytes
    }
}

/// A match of the automaton ends where one of the pattern may begin. Its unanchored start is the usual one, and at
/// its anchored start any part of a match may have been read already.
pub(super) fn build(relaxed: &Relaxed<'_>, parts: &[Part], stand_ins: &StandIns) -> Result<NFA> {
    let mut mirror = Mirror {
        relaxed,
        stand_ins,
        builder: Builder::new(),
        states: Vec::new(),
        steps: 0,
        is_in_copy: false,
    };
    mirror.add(|it| it.start_pattern().and_then(|_| it.add_match()))?;
    let pattern = mirror.sequence(parts, mirror.states[0])?;
    let unanchored = mirror.star(None, pattern)?;
    let Mirror { mut builder, states, .. } = mirror;
    let anywhere = builder.add_union(states).map_err(refused)?;
    builder
        .finish_pattern(anywhere)
        .and_then(|_| builder.build(anywhere, unanchored))
        .map_err(refused)
}

fn refused(_: BuildError) -> Error {
    Error::out_of_memory()
}

/// Each function adds states that read something and then go on with `next`, and returns the first of them.
struct Mirror<'a> {
    relaxed: &'a Relaxed<'a>,
    stand_ins: &'a StandIns,
    builder: Builder,
    states: Vec<StateID>,
    /// The parts so far, of which some have no state.
    steps: usize,
    /// A copy is its definition, but for the assertions and the copies in that.
    is_in_copy: bool,
}

impl Mirror<'_> {
    fn add(
        &mut self,
        add: impl FnOnce(&mut Builder) -> Result<StateID, BuildError>,
    ) -> Result<StateID> {
        if self.states.len() >= 128 && self.states.len().is_power_of_two() {
            make_room(self.states.len() * BYTES_PER_STATE)?;
        }
        let state = add(&mut self.builder).map_err(refused)?;
        self.states.push(state);
        Ok(state)
    }

    fn is_full(&self) -> bool {
        self.states.len() >= MAX_STATES || self.steps >= 8 * MAX_STATES
    }

    fn sequence(&mut self, parts: &[Part], mut next: StateID) -> Result<StateID> {
        self.steps += 1;
        for part in parts {
            if self.is_full() {
                return self.star(None, next);
            }
            self.steps += 1;
            next = self.part(part, next)?;
        }
        Ok(next)
    }

    fn part(&mut self, part: &Part, next: StateID) -> Result<StateID> {
        let relaxed = self.relaxed;
        match part.kind {
            Kind::Symbol(Cell::Constant(symbol)) => {
                let byte = self.stand_ins.of(symbol);
                self.add(|it| it.add_range(Transition { start: byte, end: byte, next }))
            }
            Kind::Symbol(Cell::Set(class)) => self.symbol(Some(relaxed.classes.get(class)), next),
            Kind::Symbol(Cell::Any | Cell::Variable(_)) => self.symbol(None, next),
            Kind::Assert(assertions) if !self.is_in_copy => {
                let mut looks = LOOKS.into_iter().filter(|it| assertions.loosened().contains(it.0));
                looks.try_fold(next, |next, (_, look)| self.add(|it| it.add_look(next, look)))
            }
            Kind::Copy(_) if !self.is_in_copy && relaxed.made_of(part).is_some() => {
                self.is_in_copy = true;
                let first = self.sequence(relaxed.made_of(part).unwrap_or_default(), next);
                self.is_in_copy = false;
                first
            }
            Kind::Copy(_) | Kind::Unknown(_) => self.unknown(part, next),
            Kind::Branch(body) => self.sequence(relaxed.parts(body), next),
            Kind::Choice(branches) => {
                let mut firsts = Vec::new();
                for branch in relaxed.parts(branches).chunks(1) {
                    if self.is_full() {
                        return self.unknown(part, next);
                    }
                    firsts.push(self.sequence(branch, next)?);
                }
                self.add(|it| it.add_union(firsts))
            }
            Kind::Repeat(body, count) => {
                self.repeat(count, next, &|this, next| this.sequence(relaxed.parts(body), next))
            }
            Kind::Open(_) | Kind::Close(_) | Kind::Assert(_) | Kind::Peek { .. } => Ok(next),
            Kind::Ahead(_) | Kind::Behind(_) => Ok(next),
        }
    }

    #[inline(never)]
    fn symbol(&mut self, class: Option<&Class>, next: StateID) -> Result<StateID> {
        let (bytes, mut transitions, mut start) = (self.stand_ins.of_class(class), Vec::new(), 0);
        for run in bytes.chunk_by(bool::eq) {
            let end = (start + run.len() - 1) as u8;
            transitions.extend(run[0].then_some(Transition { start: start as u8, end, next }));
            start += run.len();
        }
        self.add(|it| it.add_sparse(transitions))
    }

    #[inline(never)]
    fn unknown(&mut self, part: &Part, next: StateID) -> Result<StateID> {
        let (class, Lengths { least, greatest }) = (self.relaxed.alphabet(&[*part])?, part.lengths);
        let [least, most] = [Some(least), greatest].map(|it| it.and_then(|it| it.try_into().ok()));
        let count = Count {
            least: least.unwrap_or(0),
            most: most.unwrap_or(Count::UNBOUNDED),
            lazy: false,
        };
        self.repeat(count, next, &|this, next| this.symbol(class.as_ref(), next))
    }

    fn star(&mut self, class: Option<&Class>, next: StateID) -> Result<StateID> {
        self.looping(next, &|this, next| this.symbol(class, next))
    }

    fn looping(&mut self, next: StateID, body: &Body<'_, Self>) -> Result<StateID> {
        let top = self.add(|it| it.add_union(vec![next]))?;
        let first = body(self, top)?;
        self.builder.patch(top, first).map(|()| top).map_err(refused)
    }

    /// Each optional copy leads to the next whether it is taken or not. So of several ways through a gap only
    /// the youngest counts, and the deterministic automaton needs no more states than the gap has symbols.
    fn repeat(
        &mut self,
        count: Count,
        mut next: StateID,
        body: &Body<'_, Self>,
    ) -> Result<StateID> {
        let required = count.least.min(MAX_REQUIRED);
        let optional = count.most - required;
        for copy in 0..required + if optional <= MAX_OPTIONAL { optional } else { 0 } {
            if self.is_full() {
                return self.star(None, next);
            }
            let first = body(self, next)?;
            next = if copy < required {
                first
            } else {
                self.add(|it| it.add_union(vec![first, next]))?
            };
        }
        if optional <= MAX_OPTIONAL { Ok(next) } else { self.looping(next, body) }
    }
}

type Body<'a, M> = dyn Fn(&mut M, StateID) -> Result<StateID> + 'a;
