//! Picks a short literal from each pattern of a set, so that one search for all literals can propose
//! the starts of all patterns. The search itself is the `literals` engine's.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;

use crate::engine::literals::{Literal, Literals, OnLiteral};
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Cell, Result};
use crate::text::Symbols;
use crate::vector::Isa;

/// Fewer patterns than this are faster on their own engines. The benchmark's `sets` section has sizes
/// on both sides of it.
const MIN_PATTERNS: usize = 16;
/// A literal of one symbol would be found at one position in 32.
const MIN_LITERAL: usize = 2;
/// A longer pattern runs its own engine, whose planner bounds the cost of its near matches.
const MAX_PATTERN: usize = 1024;

/// The merit of a literal is a guess at the bits of information that finding it gives. A constant gives
/// four of its digest's five, but padding, or a constant that the literal already has, gives only one.
const CONSTANT_MERIT: i32 = 4;
const DULL_MERIT: i32 = 1;
/// A literal loses nearly a constant's merit each time that the patterns which offer it double.
const SHARING_PENALTY: i32 = 3;
/// Offers are counted in a hash table with this many slots for each cell, of at most 16 MiB. A collision
/// only makes a literal look worse than it is.
const SLOTS_PER_CELL: usize = 4;
const MAX_SLOTS: usize = 1 << 23;

/// A pattern that has a literal, and the literal's place in it.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub(super) pattern: u32,
    pub(super) offset: u32,
}

pub(super) struct Prefilter {
    literals: Literals,
    /// The owners, grouped by literal. `groups` has where each group begins, and where the last ends.
    owners: Vec<Owner>,
    groups: Vec<u32>,
    /// The most symbols from a start to its literal's end.
    reach: usize,
}

impl Prefilter {
    /// Takes the cells of each pattern. It is `None` if too few patterns have a literal.
    pub(super) fn new<'a>(
        patterns: impl Iterator<Item = &'a [Cell]> + Clone,
        isa: Isa,
    ) -> Result<Option<Self>> {
        let mut chosen = choose_literals(patterns)?;
        if chosen.len() < MIN_PATTERNS {
            return Ok(None);
        }
        chosen.sort_unstable_by_key(|(literal, _)| *literal);
        let (mut literals, mut owners, mut groups, mut reach) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for (literal, owner) in chosen {
            if literals.last() != Some(&literal) {
                literals.try_push(literal)?;
                groups.try_push(owners.len() as u32)?;
            }
            owners.try_push(owner)?;
            reach = reach.max(owner.offset as usize + literal.len());
        }
        groups.try_push(owners.len() as u32)?;
        Ok(Some(Self { literals: Literals::new(&literals, isa)?, owners, groups, reach }))
    }

    pub(super) fn literal_count(&self) -> usize {
        self.groups.len() - 1
    }

    pub(super) fn all_owners(&self) -> &[Owner] {
        &self.owners
    }

    pub(super) fn owners(&self, literal: u32) -> &[Owner] {
        let group = &self.groups[literal as usize..];
        &self.owners[group[0] as usize..group[1] as usize]
    }

    /// Reports, in no order, at least the literals of the matches that begin at `starts`.
    pub(super) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        found: &mut OnLiteral<'_>,
    ) -> Result<()> {
        self.literals.search(text, starts.start..text.len().min(starts.end + self.reach), found)
    }
}

/// For each pattern that has one, its best literal. One that many patterns offer, such as a common
/// prefix, is likely to be common in the text too, and would not tell them apart.
fn choose_literals<'a>(
    patterns: impl Iterator<Item = &'a [Cell]> + Clone,
) -> Result<Vec<(Literal, Owner)>> {
    let eligible = patterns.enumerate().filter(|(_, cells)| cells.len() <= MAX_PATTERN);
    let cell_count: usize = eligible.clone().map(|(_, cells)| cells.len()).sum();
    let slots = (SLOTS_PER_CELL * cell_count).clamp(1, MAX_SLOTS).next_power_of_two();
    let slot = |literal: &Literal| FixedState::default().hash_one(literal) as usize & (slots - 1);
    let mut counts = filled(0u16, slots)?;
    for (literal, _) in eligible.clone().flat_map(|(_, cells)| offers(cells)) {
        counts[slot(&literal)] = counts[slot(&literal)].saturating_add(1);
    }
    collected(eligible.filter_map(|(index, cells)| {
        let merit = |(literal, offset): &(Literal, usize)| {
            own_merit(&cells[*offset..][..literal.len()])
                - SHARING_PENALTY * counts[slot(literal)].ilog2() as i32
        };
        let (literal, offset) = offers(cells).min_by_key(|offer| -merit(offer))?;
        Some((literal, Owner { pattern: index as u32, offset: offset as u32 }))
    }))
}

/// The literals that a pattern offers, each with its offset.
fn offers(cells: &[Cell]) -> impl Iterator<Item = (Literal, usize)> {
    let constant =
        |cell: &Cell| if let Cell::Constant(symbol) = *cell { Some(symbol) } else { None };
    (0..cells.len())
        .map(move |offset| (Literal::new(cells[offset..].iter().map_while(constant)), offset))
        .filter(|(literal, _)| literal.len() >= MIN_LITERAL)
}

/// The merit of a literal of these cells, if no other pattern offers it.
fn own_merit(cells: &[Cell]) -> i32 {
    let is_dull = |index: usize| {
        matches!(cells[index], Cell::Constant(0 | 0x20 | 0xff))
            || cells[..index].contains(&cells[index])
    };
    (0..cells.len()).map(|index| if is_dull(index) { DULL_MERIT } else { CONSTANT_MERIT }).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_with_a_common_prefix_get_literals_of_their_own() {
        let source = |number: u32| format!("/products/{:08}", number * 7919);
        let cells =
            |source: String| source.bytes().map(|byte| Cell::Constant(byte.into())).collect();
        let patterns: Vec<Vec<Cell>> = (0..500).map(source).map(cells).collect();
        let prefilter = Prefilter::new(patterns.iter().map(Vec::as_slice), Isa::Portable);
        let literals = prefilter.unwrap().unwrap().literal_count();
        assert!(literals > 400, "{literals}");
    }
}
