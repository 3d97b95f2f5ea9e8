//! Collects the places that a prefilter proposes in a section, and verifies them.
//!
//! Each group has an allowance, which is what its patterns' own engines would take. One that passes it is *busy*:
//! its places are dropped, and the caller runs those engines instead.

use std::ops::Range;
use std::sync::Arc;

use super::goal::Goal;
use super::prefilter::Prefilter;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Flow, Result};
use crate::strategy::fixed::Fixed;
use crate::text::{Symbols, Width};
use crate::vector::{Kernel, Vector};

/// About the cycles that it takes to set out to verify one start, or to search one section.
pub(super) const CALL_COST: u64 = 60;
/// About the cycles for a place, and for one masked compare there.
const PLACE_COST: u64 = 50;
const COMPARE_COST: u64 = 3;
/// An engine takes about a cycle for so many bytes, and so many cycles besides.
const BYTES_PER_CYCLE: usize = 6;
const MIN_ALLOWANCE: usize = 300;
/// A section may be longer than this, but gets no greater allowance, which bounds the memory for places.
const MAX_ALLOWANCE: usize = 6000;
/// So many places are verified without a tally for each group, which a short text would not repay.
const UNTALLIED: usize = 256;

#[derive(Default)]
pub(super) struct Candidates {
    /// Each is a group, and the distance of its literal from the section's first start.
    places: Vec<(u32, u32)>,
    /// One for each group, once a section has had many places. Until then it is empty.
    tallies: Vec<Tally>,
}

#[derive(Clone, Copy)]
enum Tally {
    /// The group has so many places in the section.
    Found(u32),
    Busy,
}

impl Candidates {
    /// Finds the places of a new section, but for those of the `busy` groups. `on_busy` is told of each further one.
    pub(super) fn collect(
        &mut self,
        prefilter: &Prefilter,
        (text, starts): (Symbols<'_>, Range<usize>),
        busy: impl Iterator<Item = u32>,
        mut on_busy: impl FnMut(u32) -> Result<()>,
    ) -> Result<()> {
        let Self { places, tallies } = self;
        // Every group that the last section tallied has a place.
        for (group, _) in places.drain(..) {
            if let Some(Tally::Found(count)) = tallies.get_mut(group as usize) {
                *count = 0;
            }
        }
        let (first, bytes) = (starts.start, starts.len() * text.width().bytes());
        let allowance = (MIN_ALLOWANCE + bytes / BYTES_PER_CYCLE).min(MAX_ALLOWANCE) as u64;
        let is_too_often = |group: u32, count: u32| {
            let owners = prefilter.dictionary.group(group);
            let each =
                match prefilter.compares.get(owners.start).filter(|_| text.width() == Width::One) {
                    Some(masked) if masked.decides => COMPARE_COST,
                    Some(_) => CALL_COST / 2,
                    None => CALL_COST,
                };
            u64::from(count) * (PLACE_COST + each * owners.len() as u64)
                > allowance * owners.len() as u64
        };
        let always_allowed = (allowance / (PLACE_COST + CALL_COST)) as u32;
        prefilter.dictionary.search(text, starts, busy, &mut |group, position| {
            if tallies.is_empty() && places.len() >= UNTALLIED {
                *tallies = filled(Tally::Found(0), prefilter.dictionary.group_count())?;
            }
            if let Some(tally) = tallies.get_mut(group as usize) {
                let Tally::Found(count) = tally else { return Ok(false) };
                *count += 1;
                if *count > always_allowed && is_too_often(group, *count) {
                    on_busy(group)?;
                    *tally = Tally::Busy;
                    return Ok(false);
                }
            }
            places.try_push((group, (position - first) as u32)).map(|()| true)
        })
    }

    /// Lets a busy group have places again.
    pub(super) fn readmit(&mut self, group: u32) {
        self.tallies[group as usize] = Tally::Found(0);
    }
}

/// Hands the matches among the candidates to `goal`, and gives the cycles that it took.
pub(super) struct Verify<'a, 'g> {
    pub(super) candidates: &'a Candidates,
    pub(super) prefilter: &'a Prefilter,
    pub(super) patterns: &'a [Arc<Fixed>],
    pub(super) text: Symbols<'a>,
    pub(super) starts: Range<usize>,
    pub(super) goal: &'a mut Goal<'g>,
}

impl Kernel for Verify<'_, '_> {
    type Output = Flow<u64>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> Flow<u64> {
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || self.all(vector),
        )
    }
}

impl Verify<'_, '_> {
    #[cfg_attr(optimised, inline(always))]
    fn all(self, vector: impl Vector) -> Flow<u64> {
        let Self { candidates, prefilter, patterns, text, starts, goal } = self;
        let compares = if text.width() == Width::One { &prefilter.compares[..] } else { &[] };
        let (counts, mut count, mut work) = (matches!(goal, Goal::Count(_)), 0, 0);
        for &(group, distance) in &candidates.places {
            if let Some(Tally::Busy) = candidates.tallies.get(group as usize) {
                continue;
            }
            let group = prefilter.dictionary.group(group);
            work += PLACE_COST + COMPARE_COST * group.len() as u64;
            for (owner, index) in prefilter.dictionary.owners[group.clone()].iter().zip(group) {
                let distance = distance.wrapping_sub(owner.offset) as usize;
                if distance >= starts.len() {
                    continue;
                }
                let (start, mut verdict) = (starts.start + distance, None);
                if let Some(masked) = compares.get(index) {
                    verdict =
                        masked.fits(vector, text.bytes(), start).map(|fits| (masked.decides, fits));
                }
                let is_match = match verdict {
                    // This takes no branch on the answer, which is hard to predict.
                    Some((true, fits)) if counts => {
                        count += u64::from(fits);
                        continue;
                    }
                    Some((_, false)) => continue,
                    Some((true, true)) => true,
                    _ => {
                        work += CALL_COST;
                        patterns[owner.pattern as usize]
                            .matcher
                            .matches_at(text, start, &mut work)?
                    }
                };
                if is_match {
                    goal.take(owner.pattern, |output| output.word(start, 1))?;
                }
            }
        }
        if let Goal::Count(total) = goal {
            **total += count;
        }
        Ok(work)
    }
}
