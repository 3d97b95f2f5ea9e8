//! One Aho-Corasick automaton over a short run of constants from each pattern of a set.

use std::hash::BuildHasher;
use std::ops::Range;

use aho_corasick::dfa::DFA;
use aho_corasick::nfa::contiguous::NFA;
use foldhash::fast::FixedState;

use super::literal_walk::{MAX_LITERAL, OnLiteral, Walk, digest};
use super::pattern::Pattern;
use crate::pattern::fallible::{Grow, collected, filled, make_room};
use crate::pattern::{Cell, Error, Result};
use crate::text::Symbols;
use crate::vector::Isa;

/// Fewer patterns than this are faster on their own engines.
const MIN_PATTERNS: usize = 16;

const MIN_LITERAL: usize = 2;

/// A longer pattern runs its own engine, whose planner bounds the cost of its near matches.
const MAX_PATTERN: usize = 1024;
/// With more bytes of literals than this, a full transition table would outgrow the caches.
const MAX_DFA_BYTES: usize = 128 * 1024;

/// A pattern with a literal, and the literal's place in it.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) pattern: u32,
    pub(super) offset: u32,
}

pub(super) struct Prefilter {
    machine: Machine,
    isa: Isa,
    /// Grouped by literal; `groups` has each group's beginning, and then the end.
    members: Vec<Member>,
    groups: Vec<u32>,
    /// The most symbols from a start to its literal's end.
    reach: usize,
}

enum Machine {
    Table(Box<DFA>),
    Compact(Box<NFA>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Literal {
    bytes: [u8; MAX_LITERAL],
    length: u8,
}

impl AsRef<[u8]> for Literal {
    fn as_ref(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

/// The literals that a pattern offers, each with its offset.
fn literals(cells: &[Cell]) -> impl Iterator<Item = (Literal, usize)> {
    let at = |offset: usize| {
        let mut literal = Literal { bytes: [0; _], length: 0 };
        for (byte, cell) in literal.bytes.iter_mut().zip(&cells[offset..]) {
            let Cell::Constant(constant) = cell else { break };
            *byte = digest(&constant.to_ne_bytes());
            literal.length += 1;
        }
        (literal, offset)
    };
    (0..cells.len()).map(at).filter(|(literal, _)| literal.as_ref().len() >= MIN_LITERAL)
}

/// A guess at how seldom these constants occur. Padding, and a constant that came before, say little.
fn rarity(cells: &[Cell]) -> i32 {
    let is_dull = |index: usize| {
        matches!(cells[index], Cell::Constant(0 | 0x20 | 0xff))
            || cells[..index].contains(&cells[index])
    };
    (0..cells.len()).map(|index| if is_dull(index) { 1 } else { 4 }).sum()
}

/// For each pattern that has one, its best literal. One that many patterns offer, such as a common
/// prefix, is likely to be common in the text too, and would not tell them apart.
fn choose_literals(patterns: &[Pattern]) -> Result<Vec<(Literal, Member)>> {
    let all_cells = patterns.iter().map(|pattern| &pattern.0.matcher.problem.cells[..]);
    let eligible = all_cells.enumerate().filter(|(_, cells)| cells.len() <= MAX_PATTERN);
    let slots = (4 * eligible.clone().map(|(_, cells)| cells.len()).sum::<usize>())
        .clamp(1, 1 << 23)
        .next_power_of_two();
    let slot = |literal: &Literal| FixedState::default().hash_one(literal) as usize & (slots - 1);
    let mut offers = filled(0u16, slots)?;
    for (literal, _) in eligible.clone().flat_map(|(_, cells)| literals(cells)) {
        offers[slot(&literal)] = offers[slot(&literal)].saturating_add(1);
    }
    collected(eligible.filter_map(|(index, cells)| {
        let merit = |(literal, offset): &(Literal, usize)| {
            rarity(&cells[*offset..][..literal.length.into()])
                - 3 * offers[slot(literal)].ilog2() as i32
        };
        let (literal, offset) = literals(cells).min_by_key(|offer| -merit(offer))?;
        Some((literal, Member { pattern: index as u32, offset: offset as u32 }))
    }))
}

impl Prefilter {
    /// `None` if too few patterns have a literal.
    pub(super) fn new(patterns: &[Pattern], isa: Isa) -> Result<Option<Self>> {
        let mut chosen = choose_literals(patterns)?;
        if chosen.len() < MIN_PATTERNS {
            return Ok(None);
        }
        chosen.sort_unstable_by_key(|(literal, _)| *literal);
        let (mut literals, mut members, mut groups, mut reach) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for (literal, member) in chosen {
            if literals.last() != Some(&literal) {
                literals.try_push(literal)?;
                groups.try_push(members.len() as u32)?;
            }
            members.try_push(member)?;
            reach = reach.max(member.offset as usize + literal.as_ref().len());
        }
        groups.try_push(members.len() as u32)?;
        Ok(Some(Self { machine: Machine::new(&literals)?, isa, members, groups, reach }))
    }

    pub(super) fn literal_count(&self) -> usize {
        self.groups.len() - 1
    }

    pub(super) fn all_members(&self) -> &[Member] {
        &self.members
    }

    pub(super) fn members(&self, literal: u32) -> &[Member] {
        &self.members
            [self.groups[literal as usize] as usize..self.groups[literal as usize + 1] as usize]
    }

    /// Reports, in no order, at least the literals of the matches that begin at `starts`.
    pub(super) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        found: &mut OnLiteral<'_>,
    ) -> Result<()> {
        let range = starts.start..text.len().min(starts.end + self.reach);
        match &self.machine {
            Machine::Table(machine) => {
                self.isa.run(Walk { machine: &**machine, text, range, found })
            }
            Machine::Compact(machine) => {
                self.isa.run(Walk { machine: &**machine, text, range, found })
            }
        }
    }
}

impl Machine {
    fn new(literals: &[Literal]) -> Result<Self> {
        let bytes: usize = literals.iter().map(|literal| literal.as_ref().len()).sum();
        let is_small = bytes <= MAX_DFA_BYTES;
        // The automaton's own allocations cannot fail gracefully.
        make_room((bytes + 4) * if is_small { 500 } else { 200 } + (1 << 20))?;
        let machine = if is_small {
            DFA::builder()
                .prefilter(false)
                .build(literals)
                .map(|machine| Self::Table(Box::new(machine)))
        } else {
            NFA::builder()
                .prefilter(false)
                .build(literals)
                .map(|machine| Self::Compact(Box::new(machine)))
        };
        machine.map_err(|_| {
            Error::limit("the set has too many patterns for its prefilter")
                .with_hint("split the set")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_with_a_common_prefix_get_literals_of_their_own() {
        let source = |number: u32| format!("/products/{:08}", number * 7919);
        let patterns: Vec<_> =
            (0..500).map(|number| Pattern::new(source(number)).unwrap()).collect();
        let literals = Prefilter::new(&patterns, Isa::Portable).unwrap().unwrap().literal_count();
        assert!(literals > 400, "{literals}");
    }
}
