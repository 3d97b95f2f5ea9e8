//! One search that proposes the places of many patterns, by a short part of each.
//!
//! The patterns are sorted into *groups*, and an engine tells where a part of some group may be. In bytes that
//! is the `triple` engine for one pattern and the `nibbles` engine for a few, and otherwise the `literals` engine.

mod choice;

use std::ops::Range;

pub(crate) use self::choice::{MAX_PATTERN, Owner, choose_literals, choose_quads};
use super::literals::{Literal, Literals, OnLiteral};
use super::nibbles::{MAX_BUCKETS, Nibbles, Quad};
use super::triple::Triple;
use crate::analysis::spelling::Masked;
use crate::pattern::Result;
use crate::pattern::fallible::{Grow, collected};
use crate::text::Symbols;
use crate::vector::Isa;

/// A bucket lets pass any mix of the nibbles of its quads, so it gets no more than so many.
const QUADS_PER_BUCKET: usize = 2;

enum Finder {
    Triple(Triple, Isa),
    Nibbles(Nibbles),
    Literals(Literals),
}

pub(crate) struct Dictionary {
    finder: Finder,
    /// The owners, by group. `groups` has where each group begins, and where the last ends.
    pub(crate) owners: Vec<Owner>,
    groups: Vec<u32>,
    /// The most symbols from a pattern's start to its part's end.
    reach: usize,
}

impl Dictionary {
    /// Whether quads serve for so many patterns.
    pub(crate) fn takes_quads(patterns: usize, isa: Isa) -> bool {
        patterns <= QUADS_PER_BUCKET * MAX_BUCKETS && isa.has_shuffles()
    }

    /// One for a single short literal in bytes.
    pub(crate) fn of_one(literal: &[Masked], isa: Isa) -> Self {
        let (finder, owners) =
            (Finder::Triple(Triple::new(literal), isa), vec![Owner { pattern: 0, offset: 0 }]);
        Self { finder, owners, groups: vec![0, 1], reach: literal.len() }
    }

    /// One that serves only bytes.
    pub(crate) fn of_quads(mut chosen: Vec<(Quad, Owner)>, isa: Isa) -> Result<Self> {
        // Quads that begin alike then share a bucket. Eight buckets cost no more than one.
        chosen.sort_unstable_by_key(|(quad, _)| *quad);
        let buckets = chosen.len().div_ceil(QUADS_PER_BUCKET).next_multiple_of(8).min(chosen.len());
        let groups =
            collected((0..=buckets).map(|bucket| (bucket * chosen.len() / buckets.max(1)) as u32))?;
        let mut nibbles = Nibbles::new(buckets, isa)?;
        for (bucket, group) in groups.windows(2).enumerate() {
            chosen[group[0] as usize..group[1] as usize]
                .iter()
                .for_each(|it| nibbles.add(bucket, it.0));
        }
        let owners = collected(chosen.iter().map(|it| it.1))?;
        let reach = owners.iter().map(|owner| owner.offset as usize).max().unwrap_or(0);
        Ok(Self { finder: Finder::Nibbles(nibbles), owners, groups, reach })
    }

    /// One that serves any width. The `ignored` bits must be set in every symbol of the literals.
    pub(crate) fn of_literals(
        mut chosen: Vec<(Literal, Owner)>,
        ignored: u8,
        isa: Isa,
    ) -> Result<Self> {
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
        let finder = Finder::Literals(Literals::new(&literals, ignored, isa)?);
        Ok(Self { finder, owners, groups, reach })
    }

    /// About the cycles that one for so many patterns takes for each symbol, apart from what it finds.
    pub(crate) fn cycles(patterns: usize, isa: Isa) -> f32 {
        let for_a_register = match patterns {
            1 => 4,
            _ if Self::takes_quads(patterns, isa) => 20 * patterns.div_ceil(8 * QUADS_PER_BUCKET),
            _ => return 2.0,
        };
        for_a_register as f32 / isa.register_bytes() as f32
    }

    pub(crate) fn group_count(&self) -> usize {
        self.groups.len() - 1
    }

    /// The indices of a group's owners.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn group(&self, group: u32) -> Range<usize> {
        let bounds = &self.groups[group as usize..][..2];
        bounds[0] as usize..bounds[1] as usize
    }

    /// Reports, in no order, at least the parts of the patterns that begin at `starts`. It may leave out those of
    /// the `unwanted` groups.
    pub(crate) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        unwanted: impl Iterator<Item = u32>,
        found: &mut OnLiteral<'_>,
    ) -> Result<()> {
        let range = starts.start..text.len().min(starts.end + self.reach);
        match &self.finder {
            Finder::Triple(triple, isa) => {
                triple.search(&text.bytes()[range], *isa, &mut |group, at| {
                    found(group, starts.start + at)
                })
            }
            Finder::Nibbles(nibbles) => nibbles.search(
                text.bytes(),
                range,
                unwanted.fold(0, |bits, group| bits | 1 << group),
                found,
            ),
            Finder::Literals(literals) => literals.search(text, range, found),
        }
    }
}
