//! Finds where any of many short literals may be, with one Aho-Corasick automaton.
//!
//! The automaton reads a digest of five bits for each symbol, so what it finds is only a candidate.
//! In return one automaton serves every unit, and its table is small enough to stay in the cache.
//! Which literals are worth looking for is the caller's business.

mod literal;
mod walk;

use std::ops::Range;

use aho_corasick::dfa::DFA;
use aho_corasick::nfa::contiguous::NFA;

pub(crate) use self::literal::Literal;
pub(crate) use self::walk::OnLiteral;
use self::walk::Walk;
use crate::pattern::fallible::make_room;
use crate::pattern::{Error, Result};
use crate::text::Symbols;
use crate::vector::Isa;

/// With more symbols of literals than this, a full transition table would outgrow the caches: each
/// symbol may be a state, with a row of 32 or more transitions.
const MAX_DFA_SYMBOLS: usize = 128 * 1024;
/// Bounds on the bytes that building takes for each state of either kind of automaton, and besides.
const DFA_BYTES_PER_STATE: usize = 500;
const NFA_BYTES_PER_STATE: usize = 200;
const SPARE_BYTES: usize = 1 << 20;
/// The states that an automaton has even without literals.
const SPECIAL_STATES: usize = 4;

pub(crate) struct Literals {
    automaton: Automaton,
    ignored: u8,
    isa: Isa,
}

enum Automaton {
    Table(Box<DFA>),
    Compact(Box<NFA>),
}

impl Literals {
    /// A literal's number is its index in `literals`. The `ignored` bits are set in each symbol of the text.
    pub(crate) fn new(literals: &[Literal], ignored: u8, isa: Isa) -> Result<Self> {
        let symbols: usize = literals.iter().map(Literal::len).sum();
        let is_small = symbols <= MAX_DFA_SYMBOLS;
        // The automaton's own allocations cannot fail gracefully.
        let per_state = if is_small { DFA_BYTES_PER_STATE } else { NFA_BYTES_PER_STATE };
        make_room((symbols + SPECIAL_STATES) * per_state + SPARE_BYTES)?;
        let automaton = if is_small {
            DFA::builder().prefilter(false).build(literals).map(Box::new).map(Automaton::Table)
        } else {
            NFA::builder().prefilter(false).build(literals).map(Box::new).map(Automaton::Compact)
        };
        let automaton = automaton.map_err(|_| {
            Error::limit("the set has too many patterns for its prefilter")
                .with_hint("split the set")
        })?;
        Ok(Self { automaton, ignored, isa })
    }

    /// Reports at least the literals that lie within `range`, in no order.
    pub(crate) fn search(
        &self,
        text: Symbols<'_>,
        range: Range<usize>,
        found: &mut OnLiteral<'_>,
    ) -> Result<()> {
        match &self.automaton {
            Automaton::Table(automaton) => self.isa.run(Walk {
                automaton: &**automaton,
                ignored: self.ignored,
                text,
                range,
                found,
            }),
            Automaton::Compact(automaton) => self.isa.run(Walk {
                automaton: &**automaton,
                ignored: self.ignored,
                text,
                range,
                found,
            }),
        }
    }
}
