//! The dictionary that proposes the starts of a set's patterns, with what verifies them.

use super::masked::MaskedBytes;
use crate::analysis::rarity::BIT;
use crate::engine::byte_mask;
use crate::engine::dictionary::{Dictionary, MAX_PATTERN, Owner, choose_literals, choose_quads};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Result, Unit};
use crate::strategy::fixed::Matcher;
use crate::vector::Isa;

/// Fewer patterns than these are faster on their own engines. The benchmark's `sets` section has sizes for each
/// kind of prefilter.
const MIN_QUADS: usize = 3;
const MIN_LITERALS: usize = 16;
/// A quad must be thought to stand at no more than one position in 2⁹.
const MIN_QUAD_RARITY: u32 = 9 * BIT;
/// A literal of one symbol would be found at one position in 32.
const SHORTEST_LITERAL: usize = 2;

pub(super) struct Prefilter {
    pub(super) dictionary: Dictionary,
    /// One for each of its owners, unless no text can be bytes.
    pub(super) compares: Vec<MaskedBytes>,
}

impl Prefilter {
    /// One that serves only bytes. It is `None` unless it suits the number of patterns.
    pub(super) fn of_quads(patterns: &[&Matcher], isa: Isa) -> Result<Option<Self>> {
        if patterns.len() < MIN_QUADS || !Dictionary::takes_quads(patterns.len(), isa) {
            return Ok(None);
        }
        let mut all = Vec::new();
        for Matcher { problem, .. } in patterns {
            let cells = Some(&problem.cells[..]).filter(|cells| cells.len() <= MAX_PATTERN);
            let bytes = cells.unwrap_or_default().iter().map(|&cell| byte_mask(problem, cell));
            all.try_push(collected(bytes)?)?;
        }
        let chosen = choose_quads(all.iter().map(Vec::as_slice), MIN_QUAD_RARITY)?;
        if chosen.len() < MIN_QUADS {
            return Ok(None);
        }
        Self::new(Dictionary::of_quads(chosen, isa)?, patterns).map(Some)
    }

    /// One that serves any width. It is `None` if too few patterns have a literal.
    pub(super) fn of_literals(patterns: &[&Matcher], isa: Isa) -> Result<Option<Self>> {
        let cells = patterns.iter().map(|pattern| &pattern.problem.cells[..]);
        let chosen = choose_literals(cells, SHORTEST_LITERAL)?;
        if chosen.len() < MIN_LITERALS {
            return Ok(None);
        }
        Self::new(Dictionary::of_literals(chosen, 0, isa)?, patterns).map(Some)
    }

    fn new(dictionary: Dictionary, patterns: &[&Matcher]) -> Result<Self> {
        let masked = |owner: &Owner| {
            MaskedBytes::new(patterns[owner.pattern as usize], owner.offset as usize)
        };
        let compares = match patterns[0].problem.unit {
            Unit::U8 | Unit::Utf8 => collected(dictionary.owners.iter().map(masked))?,
            _ => Vec::new(),
        };
        Ok(Self { dictionary, compares })
    }
}
