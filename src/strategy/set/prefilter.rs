//! One search that proposes the starts of many patterns, by a short literal of each.
//!
//! The patterns are sorted into *groups*, and an engine tells where a literal of some group may be. For a few
//! patterns in bytes that is the `nibbles` engine, and otherwise the `literals` engine.

use std::ops::Range;

use super::choice::{Owner, choose_literals, choose_quads};
use super::masked::MaskedBytes;
use crate::engine::literals::{Literals, OnLiteral};
use crate::engine::nibbles::{MAX_BUCKETS, Nibbles};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Result, Unit};
use crate::strategy::fixed::Matcher;
use crate::text::Symbols;
use crate::vector::Isa;

/// Fewer patterns than these are faster on their own engines. The benchmark's `sets` section has sizes for each
/// kind of prefilter.
const MIN_QUADS: usize = 3;
const MIN_LITERALS: usize = 16;
/// A bucket lets pass any mix of the nibbles of its quads, so it gets no more than so many.
const QUADS_PER_BUCKET: usize = 2;

enum Finder {
    Nibbles(Nibbles),
    Literals(Literals),
}

pub(super) struct Prefilter {
    finder: Finder,
    /// The owners, by group. `groups` has where each group begins, and where the last ends.
    pub(super) owners: Vec<Owner>,
    groups: Vec<u32>,
    /// One for each owner, unless no text can be bytes.
    pub(super) compares: Vec<MaskedBytes>,
    /// The most symbols from a start to its literal's end.
    reach: usize,
}

impl Prefilter {
    /// One that serves only bytes. It is `None` unless it suits the number of patterns.
    pub(super) fn of_quads(patterns: &[&Matcher], isa: Isa) -> Result<Option<Self>> {
        if patterns.len() > QUADS_PER_BUCKET * MAX_BUCKETS || !isa.has_shuffles() {
            return Ok(None);
        }
        let mut chosen = choose_quads(patterns.iter().map(|pattern| &pattern.problem))?;
        if chosen.len() < MIN_QUADS {
            return Ok(None);
        }
        // Quads that begin alike then share a bucket. Eight buckets cost no more than one.
        chosen.sort_unstable_by_key(|(quad, _)| *quad);
        let buckets = chosen.len().div_ceil(QUADS_PER_BUCKET).next_multiple_of(8).min(chosen.len());
        let groups =
            collected((0..=buckets).map(|bucket| (bucket * chosen.len() / buckets) as u32))?;
        let mut nibbles = Nibbles::new(buckets, isa)?;
        for (bucket, group) in groups.windows(2).enumerate() {
            chosen[group[0] as usize..group[1] as usize]
                .iter()
                .for_each(|it| nibbles.add(bucket, it.0));
        }
        let owners = collected(chosen.iter().map(|it| it.1))?;
        let reach = owners.iter().map(|owner| owner.offset as usize).max().unwrap_or(0);
        Self::new(Finder::Nibbles(nibbles), owners, groups, reach, patterns).map(Some)
    }

    /// One that serves any width. It is `None` if too few patterns have a literal.
    pub(super) fn of_literals(patterns: &[&Matcher], isa: Isa) -> Result<Option<Self>> {
        let mut chosen =
            choose_literals(patterns.iter().map(|pattern| &pattern.problem.cells[..]))?;
        if chosen.len() < MIN_LITERALS {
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
        Self::new(Finder::Literals(Literals::new(&literals, isa)?), owners, groups, reach, patterns)
            .map(Some)
    }

    fn new(
        finder: Finder,
        owners: Vec<Owner>,
        groups: Vec<u32>,
        reach: usize,
        patterns: &[&Matcher],
    ) -> Result<Self> {
        let masked = |owner: &Owner| {
            MaskedBytes::new(patterns[owner.pattern as usize], owner.offset as usize)
        };
        let compares = match patterns[0].problem.unit {
            Unit::U8 | Unit::Utf8 => collected(owners.iter().map(masked))?,
            _ => Vec::new(),
        };
        Ok(Self { finder, owners, groups, compares, reach })
    }

    pub(super) fn group_count(&self) -> usize {
        self.groups.len() - 1
    }

    /// The indices of a group's owners.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn group(&self, group: u32) -> Range<usize> {
        let bounds = &self.groups[group as usize..][..2];
        bounds[0] as usize..bounds[1] as usize
    }

    /// Reports, in no order, at least the literals of the matches that begin at `starts`. It may leave out those of
    /// the `unwanted` groups.
    pub(super) fn search(
        &self,
        text: Symbols<'_>,
        starts: Range<usize>,
        unwanted: impl Iterator<Item = u32>,
        found: &mut OnLiteral<'_>,
    ) -> Result<()> {
        let range = starts.start..text.len().min(starts.end + self.reach);
        match &self.finder {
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
