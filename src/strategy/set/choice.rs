//! Picks from each pattern of a set the short literal by which a prefilter finds it: a literal, or a quad.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::analysis::Problem;
use crate::analysis::rarity::{self, BIT};
use crate::analysis::required;
use crate::engine::byte_mask;
use crate::engine::literals::Literal;
use crate::engine::nibbles::{QUAD, Quad};
use crate::pattern::fallible::{collected, filled};
use crate::pattern::{Cell, Result};

/// A literal of one symbol would be found at one position in 32.
const MIN_LITERAL: usize = 2;
/// A quad must be thought to stand at no more than one position in 2⁹.
const MIN_QUAD_WORTH: u32 = 9 * BIT;
/// Pairs of bytes are counted in a table of so many slots, which the few patterns with quads do not fill.
const PAIR_SLOTS: usize = 4096;
/// A longer pattern runs its own engine, whose planner bounds the cost of its near matches.
const MAX_PATTERN: usize = 1024;

/// A literal loses about half a constant's rarity each time that the patterns which offer it double.
const SHARING_PENALTY: i32 = 4 * BIT as i32;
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

/// For each pattern that has one, its rarest quad.
pub(super) fn choose_quads<'a>(
    patterns: impl Iterator<Item = &'a Problem> + Clone,
) -> Result<Vec<(Quad, Owner)>> {
    let eligible = patterns.zip(0..).filter(|(problem, _)| problem.cells.len() <= MAX_PATTERN);
    let census = Census::of(eligible.clone().map(|(problem, _)| &problem.cells[..]));
    collected(eligible.filter_map(|(problem, pattern)| {
        let mut quad = [(0, 0); QUAD];
        let mut cells = problem.cells.iter().map(|&cell| byte_mask(problem, cell));
        quad[1..].iter_mut().for_each(|place| *place = cells.next().unwrap_or_default());
        let quads = (0..=problem.cells.len().saturating_sub(QUAD) as u32).map(|offset| {
            quad = [quad[1], quad[2], quad[3], cells.next().unwrap_or_default()];
            (quad_worth(quad), quad, Owner { pattern, offset })
        });
        let offers = quads.filter(|offer| offer.0 >= MIN_QUAD_WORTH);
        let (_, quad, owner) =
            offers.max_by_key(|offer| offer.0 as i32 - census.penalty(offer.1))?;
        Some((quad, owner))
    }))
}

/// A guess at the information that finding a quad gives. A byte that it already has gives half.
fn quad_worth(quad: Quad) -> u32 {
    let worth = |(index, &(bits, mask)): (usize, &(u8, u8))| match mask {
        0xff => rarity::of_symbol(bits.into()) >> u32::from(quad[..index].contains(&(bits, mask))),
        _ => mask.count_ones() * BIT / 2,
    };
    quad.iter().enumerate().map(worth).sum()
}

/// How often the patterns have each byte, and each two bytes in a row. Patterns are like the texts that they are
/// meant for, so what many of them have is likely to be common.
struct Census {
    bytes: [u8; 256],
    pairs: [u8; PAIR_SLOTS],
}

impl Census {
    fn of<'a>(patterns: impl Iterator<Item = &'a [Cell]>) -> Self {
        let mut census = Self { bytes: [0; _], pairs: [0; _] };
        for pair in patterns.flat_map(|cells| cells.windows(2)) {
            let Cell::Constant(first) = pair[0] else { continue };
            let add = |count: &mut u8| *count = count.saturating_add(1);
            add(&mut census.bytes[usize::from(first as u8)]);
            if let Cell::Constant(second) = pair[1] {
                add(&mut census.pairs[Self::slot(first as u8, second as u8)]);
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

/// For each pattern that has one, its best literal. One that many patterns offer, such as a common
/// prefix, is likely to be common in the text too, and would not tell them apart.
pub(super) fn choose_literals<'a>(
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
            rarity::of_constants(&cells[*offset..][..literal.len()]) as i32
                - SHARING_PENALTY * counts[slot(literal)].ilog2() as i32
        };
        let (literal, offset) = offers(cells).min_by_key(|offer| -merit(offer))?;
        Some((literal, Owner { pattern: index as u32, offset: offset as u32 }))
    }))
}

/// The literals that a pattern offers, each with its offset.
fn offers(cells: &[Cell]) -> impl Iterator<Item = (Literal, usize)> {
    let offsets =
        required::literals(cells, |_| true).flat_map(|run| run.start..run.end + 1 - MIN_LITERAL);
    offsets.map(|offset| {
        (Literal::new(cells[offset..].iter().map_while(|cell| cell.constant())), offset)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::Unit;

    #[test]
    fn patterns_with_a_common_prefix_get_literals_of_their_own() {
        let source = |number: u32| format!("/products/{:08}", number * 7919);
        let cells =
            |source: String| source.bytes().map(|byte| Cell::Constant(byte.into())).collect();
        let patterns: Vec<Vec<Cell>> = (0..500).map(source).map(cells).collect();
        let chosen = choose_literals(patterns.iter().map(Vec::as_slice)).unwrap();
        let literals: std::collections::BTreeSet<_> = chosen.iter().map(|it| it.0).collect();
        assert!(literals.len() > 400, "{}", literals.len());
    }

    #[test]
    fn a_quad_avoids_padding_and_may_reach_past_a_short_pattern() {
        let problem = |text: &str| Problem::literal(text.bytes().map(u64::from), Unit::U8).unwrap();
        let problems = ["      Quiz      ", "        ", "QZ"].map(problem);
        let chosen = choose_quads(problems.iter()).unwrap();
        let chosen: Vec<_> =
            chosen.iter().map(|(quad, it)| (it.pattern, it.offset, quad.map(|it| it.0))).collect();
        assert_eq!(chosen, [(0, 6, *b"Quiz"), (2, 0, *b"QZ\0\0")]);
    }
}
