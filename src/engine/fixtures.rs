//! Patterns and texts for the tests of the engines, and a naive account of what they may report.
//!
//! These tests see an engine's candidates before the verifier does, which would hide an engine
//! that only pretended to decide anything.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;

use super::candidates::{Candidates, Proved};
use crate::analysis::Problem;
use crate::pattern::{Cell, Flow, Mode, Options, Syntax, Unit};
use crate::syntax::parse;
use crate::text::{Symbols, Width};

pub(crate) fn compile(source: &str, options: &Options) -> Problem {
    Problem::new(parse(source.as_bytes(), options).unwrap(), options).unwrap().0
}

pub(crate) fn shape(source: &str, mode: Mode) -> Problem {
    compile(source, &Options::new().syntax(Syntax::Shape).mode(mode))
}

/// A text in the narrowest width that holds it.
pub(crate) struct Text {
    pub(crate) symbols: Vec<u64>,
    bytes: Vec<u8>,
    width: Width,
}

impl Text {
    pub(crate) fn new(symbols: Vec<u64>) -> Self {
        let all = symbols.iter().copied();
        let (width, bytes) = match all.clone().max().unwrap_or(0) {
            0..=0xFF => (Width::One, all.map(|symbol| symbol as u8).collect()),
            0x100..=0xFFFF => (Width::Two, all.flat_map(|s| (s as u16).to_ne_bytes()).collect()),
            0x1_0000..=0xFFFF_FFFF => {
                (Width::Four, all.flat_map(|s| (s as u32).to_ne_bytes()).collect())
            }
            _ => (Width::Eight, all.flat_map(u64::to_ne_bytes).collect()),
        };
        Self { symbols, bytes, width }
    }

    pub(crate) fn view(&self) -> Symbols<'_> {
        Symbols::new(&self.bytes, self.width)
    }

    pub(crate) fn starts(&self, problem: &Problem) -> Range<usize> {
        0..self.symbols.len() + 1 - problem.cells.len()
    }
}

/// The candidates that a search reports, which must rise.
pub(crate) fn candidates(search: impl FnOnce(&mut Candidates) -> Flow) -> Vec<(usize, Proved)> {
    let mut all = Vec::new();
    let flow = search(&mut |first, bits, proved| {
        all.extend((0..64).filter(|bit| bits >> bit & 1 != 0).map(|bit| (first + bit, proved)));
        Ok(())
    });
    assert!(flow.is_ok() && all.is_sorted_by(|one, other| one.0 < other.0));
    all
}

/// Whether what an engine would claim of a window is true.
pub(crate) fn holds(problem: &Problem, window: &[u64], claim: Proved) -> bool {
    let value = |index: usize| window[problem.variables[index].first_occurrence as usize];
    let elements = || problem.cells.iter().zip(window);
    let equalities = || {
        elements().all(|(cell, &symbol)| match *cell {
            Cell::Constant(constant) => symbol == constant,
            Cell::Variable(index) => symbol == value(index as usize),
            Cell::Any | Cell::Set(_) => true,
        })
    };
    let class_holds = |(cell, &symbol): (&Cell, &u64)| {
        let class = match *cell {
            Cell::Set(class) => Some(class),
            Cell::Variable(index) => problem.variables[index as usize].class,
            Cell::Constant(_) | Cell::Any => None,
        };
        class.is_none_or(|class| problem.classes[class as usize].contains(symbol))
    };
    let mut seen = HashSet::new();
    let mut distinct = || (0..problem.variables.len()).all(|index| seen.insert(value(index)));
    match claim {
        Proved::Nothing => true,
        Proved::Equalities => equalities(),
        Proved::Mode => equalities() && (!problem.injective || distinct()),
        Proved::Classes => equalities() && elements().all(class_holds),
    }
}

/// Checks that each claim is true, and that no match is missing. Returns the number of matches.
pub(crate) fn check(
    problem: &Problem,
    text: &Text,
    starts: Range<usize>,
    found: &[(usize, Proved)],
) -> usize {
    let mut found = found.iter().peekable();
    let mut matches = 0;
    for start in starts {
        let is_true = |claim| holds(problem, &text.symbols[start..], claim);
        let is_match = is_true(Proved::Mode) && is_true(Proved::Classes);
        matches += usize::from(is_match);
        match found.next_if(|candidate| candidate.0 == start) {
            Some(&(_, claim)) => assert!(is_true(claim), "not {claim:?} at {start}: {problem:?}"),
            None => assert!(!is_match, "missed {start}: {problem:?}"),
        }
    }
    assert_eq!(found.next(), None);
    matches
}

/// A nearly periodic text, and a pattern of up to `longest` elements that was cut from it.
pub(crate) fn nearly_periodic(rng: &mut Rng, longest: usize) -> (Problem, Text) {
    let base = rng.choice([0x61, 0xFE, 0xFFFE, 0xFFFF_FFFE, u64::MAX - 20]).unwrap();
    let letters = rng.choice([1, 2, 3, 20]).unwrap();
    let period: Vec<u64> = (0..rng.usize(1..=12)).map(|_| base + rng.u64(..letters)).collect();
    let length = rng.usize(1..=longest);
    let mut symbols: Vec<u64> = period.iter().copied().cycle().take(12 * length + 200).collect();
    for _ in 0..rng.usize(..10) {
        let at = rng.usize(..symbols.len());
        symbols[at] = base + rng.u64(..=letters);
    }
    let mode = rng.choice([Mode::Injective, Mode::Function]).unwrap();
    let names_per_symbol = if mode == Mode::Function { rng.u32(1..=4) } else { 1 };
    // Each kind of element has a rarity, and some are so rare as to be absent.
    let [constants, sets, wrong] = [
        [1, 4, length, 1 << 30],
        [3, length, 1 << 30, 1 << 30],
        [length, 1 << 30, 1 << 30, 1 << 30],
    ]
    .map(|rarities| rng.choice(rarities).unwrap());
    let window = &symbols[rng.usize(..100)..][..length];
    let elements = window.iter().map(|&symbol| {
        let symbol = if rng.usize(..wrong) == 0 { base } else { symbol };
        match (rng.usize(..sets), rng.usize(..constants)) {
            (0, _) if rng.bool() => ".".to_owned(),
            (0, _) => format!(r"[^\x{{{:x}}}]", base + letters),
            (_, 0) => format!(r"\x{{{symbol:x}}}"),
            _ => format!("{{v{symbol}_{}}}", rng.u32(..names_per_symbol)),
        }
    });
    let problem =
        compile(&elements.collect::<String>(), &Options::new().unit(Unit::U64).mode(mode));
    (problem, Text::new(symbols))
}
