//! Picks from each pattern the short part by which a dictionary finds it: a literal, or a quad.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::analysis::rarity::{self, BIT};
use crate::analysis::required;
use crate::analysis::spelling::Masked;
use crate::engine::literals::Literal;
use crate::engine::nibbles::{Quad, quads};
use crate::pattern::fallible::{collected, filled};
use crate::pattern::{Cell, Result};

/// Pairs of bytes are counted in a table of so many slots, which the few patterns with quads do not fill.
const PAIR_SLOTS: usize = 4096;
/// A longer pattern runs its own engine, whose planner bounds the cost of its near matches.
pub(crate) const MAX_PATTERN: usize = 1024;

/// A literal loses about half a constant's rarity each time that the patterns which offer it double.
const SHARING_PENALTY: i32 = 4 * BIT as i32;
/// Offers are counted in a hash table with this many slots for each cell, of at most 16 MiB. A collision
/// only makes a literal look worse than it is.
const SLOTS_PER_CELL: usize = 4;
const MAX_SLOTS: usize = 1 << 23;

/// A pattern that has a literal, and the literal's place in it.
#[derive(Clone, Copy)]
pub(crate) struct Owner {
    pub(crate) pattern: u32,
    pub(crate) offset: u32,
}

/// For each pattern that has one of at least this rarity, its rarest quad.
pub(crate) fn choose_quads<'a>(
    patterns: impl Iterator<Item = &'a [Masked]> + Clone,
    least: u32,
) -> Result<Vec<(Quad, Owner)>> {
    let census = Census::of(patterns.clone());
    collected(patterns.zip(0..).filter_map(|(bytes, pattern)| {
        let offers = quads(bytes).zip(0..).map(|(quad, at)| (rarity::of_masked(&quad), quad, at));
        let (_, quad, offset) = offers
            .filter(|offer| offer.0 >= least)
            .max_by_key(|offer| offer.0 as i32 - census.penalty(offer.1))?;
        Some((quad, Owner { pattern, offset }))
    }))
}

/// How often the patterns have each byte, and each two bytes in a row. Patterns are like the texts that they are
/// meant for, so what many of them have is likely to be common.
struct Census {
    bytes: [u8; 256],
    pairs: [u8; PAIR_SLOTS],
}

impl Census {
    fn of<'a>(patterns: impl Iterator<Item = &'a [Masked]>) -> Self {
        let mut census = Self { bytes: [0; _], pairs: [0; _] };
        for pair in patterns.flat_map(|bytes| bytes.windows(2)) {
            let (first, 0xff) = pair[0] else { continue };
            let add = |count: &mut u8| *count = count.saturating_add(1);
            add(&mut census.bytes[usize::from(first)]);
            if let (second, 0xff) = pair[1] {
                add(&mut census.pairs[Self::slot(first, second)]);
            }
        }
        census
    }

    fn slot(first: u8, second: u8) -> usize {
        (usize::from(first) * 97 + usize::from(second)) % PAIR_SLOTS
    }

    /// What a quad loses of its worth: half a bit each time that the count of a byte or a pair doubles.
    fn penalty(&self, quad: Quad) -> i32 {
        let bytes = quad.iter().filter(|it| it.1 == 0xff).map(|it| self.bytes[usize::from(it.0)]);
        let pairs = quad.windows(2).filter(|it| it[0].1 & it[1].1 == 0xff);
        let pairs = pairs.map(|it| self.pairs[Self::slot(it[0].0, it[1].0)]);
        bytes.chain(pairs).map(|count| (count.max(1).ilog2() * BIT / 2) as i32).sum()
    }
}

/// For each pattern that has one of the `shortest` length or more, its best literal. One that many patterns offer,
/// such as a common prefix, is likely to be common in the text too, and would not tell them apart.
pub(crate) fn choose_literals<'a>(
    patterns: impl Iterator<Item = &'a [Cell]> + Clone,
    shortest: usize,
) -> Result<Vec<(Literal, Owner)>> {
    let eligible = patterns.enumerate().filter(|(_, cells)| cells.len() <= MAX_PATTERN);
    let cell_count: usize = eligible.clone().map(|(_, cells)| cells.len()).sum();
    let slots = (SLOTS_PER_CELL * cell_count).clamp(1, MAX_SLOTS).next_power_of_two();
    let slot = |literal: &Literal| FixedState::default().hash_one(literal) as usize & (slots - 1);
    let mut counts = filled(0u16, slots)?;
    for (literal, _) in eligible.clone().flat_map(|(_, cells)| offers(cells, shortest)) {
        counts[slot(&literal)] = counts[slot(&literal)].saturating_add(1);
    }
    collected(eligible.filter_map(|(index, cells)| {
        let merit = |(literal, offset): &(Literal, usize)| {
            rarity::of_constants(&cells[*offset..][..literal.len()]) as i32
                - SHARING_PENALTY * counts[slot(literal)].ilog2() as i32
        };
        let (literal, offset) = offers(cells, shortest).min_by_key(|offer| -merit(offer))?;
        Some((literal, Owner { pattern: index as u32, offset: offset as u32 }))
    }))
}

/// The literals that a pattern offers, each with its offset.
fn offers(cells: &[Cell], shortest: usize) -> impl Iterator<Item = (Literal, usize)> {
    let offsets =
        required::literals(cells, |_| true).flat_map(move |run| run.start..run.end + 1 - shortest);
    offsets.map(|offset| {
        (Literal::new(cells[offset..].iter().map_while(|cell| cell.constant())), offset)
    })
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
        let chosen = choose_literals(patterns.iter().map(Vec::as_slice), 2).unwrap();
        let literals: std::collections::BTreeSet<_> = chosen.iter().map(|it| it.0).collect();
        assert!(literals.len() > 400, "{}", literals.len());
    }

    #[test]
    fn a_quad_avoids_padding_and_may_reach_past_a_short_pattern() {
        let exact = |text: &str| Vec::from_iter(text.bytes().map(|byte| (byte, 0xff)));
        let patterns = ["      Quiz      ", "        ", "QZ"].map(exact);
        let chosen = choose_quads(patterns.iter().map(Vec::as_slice), 9 * BIT).unwrap();
        let chosen: Vec<_> =
            chosen.iter().map(|(quad, it)| (it.pattern, it.offset, quad.map(|it| it.0))).collect();
        assert_eq!(chosen, [(0, 6, *b"Quiz"), (2, 0, *b"QZ\0\0")]);
    }
}
