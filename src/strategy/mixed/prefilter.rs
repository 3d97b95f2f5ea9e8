//! One search for the required parts of many patterns of varying length, which tells where each may match.
//!
//! Without it, a set of a thousand signatures with jumps would take a thousand passes over the text.

use std::ops::{ControlFlow, Range, RangeInclusive};
use std::sync::Arc;

use crate::analysis::rarity::BIT;
use crate::analysis::required::{MAX_END, Near};
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Engine, Lengths, Options, Result, Settings, outcome};
use crate::strategy::contract::Strategy;
use crate::strategy::fixed::{Fixed, Role};
use crate::strategy::found::Match;
use crate::strategy::input::Input;
use crate::strategy::properties::Properties;
use crate::strategy::set::Set;
use crate::strategy::sink::Sink;
use crate::strategy::state::State;
use crate::vector::Isa;

/// A part that is less rare than three common letters would not spare its pattern much.
const MIN_RARITY: u32 = 11 * BIT;
/// Trying a pattern near one place of its part costs about as much as its own search of so many starts.
const STARTS_PER_PLACE: usize = 1024;
/// Up to so many patterns are each tried at the last starts of a chunk. More would make a write slow, so their
/// matches wait until the prefilter can decide those starts.
const MAX_PROMPT_PATTERNS: usize = 16;
/// The most symbols from a start on that the prefilter looks at.
pub(super) const REACH: usize = 2 * MAX_END;

#[derive(Default)]
pub(in crate::strategy) struct PrefilterBuilder {
    parts: Vec<Arc<Fixed>>,
    owners: Vec<Owner>,
}

struct Owner {
    /// The number that the caller knows the pattern by.
    number: u32,
    distances: RangeInclusive<usize>,
}

pub(in crate::strategy) struct Prefilter {
    set: Set,
    owners: Vec<Owner>,
}

/// The starts at which the pattern with this number may match.
pub(super) type Opening = (u32, Range<usize>);

fn for_parts(options: &Options) -> Options {
    options.clone().engine(Engine::Auto)
}

impl PrefilterBuilder {
    /// Adds a pattern's required part if that is worth it, and tells whether it was.
    pub(in crate::strategy) fn add(
        &mut self,
        number: u32,
        near: Near,
        options: &Options,
        isa: Isa,
    ) -> Result<bool> {
        if near.rarity < MIN_RARITY {
            return Ok(false);
        }
        let (options, lengths) = (for_parts(options), Lengths::exactly(near.problem.cells.len()));
        let properties =
            Properties { lengths, ..Properties::of_set([].into_iter(), &options, isa) };
        self.parts.try_push(Arc::new(Fixed::new(
            near.problem,
            properties,
            &options,
            Role::InSet,
        )?))?;
        self.owners.try_push(Owner { number, distances: near.distances }).map(|()| true)
    }

    pub(in crate::strategy) fn finish(
        self,
        options: &Options,
        isa: Isa,
    ) -> Result<Option<Prefilter>> {
        if self.owners.is_empty() {
            return Ok(None);
        }
        Ok(Some(Prefilter {
            set: Set::new(self.parts, &for_parts(options), isa)?,
            owners: self.owners,
        }))
    }
}

impl Prefilter {
    pub(super) fn patterns(&self) -> usize {
        self.owners.len()
    }

    /// Fills in the openings among `input.starts`, by pattern and then by start, no two of which overlap.
    /// Returns the first start that more text could still open.
    pub(super) fn open(
        &self,
        input: &Input<'_>,
        state: &mut State,
        openings: &mut Vec<Opening>,
    ) -> Result<usize> {
        let (starts, length) =
            (input.starts.clone(), self.set.properties().encoding.length(input.text));
        let most = 1 + starts.len() / STARTS_PER_PLACE;
        let (mut counts, mut stored) = (filled(0, self.owners.len())?, Ok(()));
        openings.clear();
        let mut keep = |found: &Match| {
            let (Owner { number, distances }, count) =
                (&self.owners[found.pattern_index()], &mut counts[found.pattern_index()]);
            let place = (found.start() - input.base) as usize;
            let near = place.saturating_sub(*distances.end())
                ..(place + 1).saturating_sub(*distances.start());
            *count += 1;
            if *count <= most + 1 {
                stored =
                    openings.try_push((*number, if *count > most { starts.clone() } else { near }));
            }
            if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let places = input.at(starts.start..(starts.end + MAX_END).min(length).max(starts.start));
        let settings =
            &Settings { interrupt: input.settings.interrupt.clone(), ..Settings::plain().clone() };
        let _ = outcome(self.set.search(
            &Input { settings, ..places },
            state,
            &mut Sink::Matches(&mut keep),
        ))?;
        stored?;
        let decided =
            if input.is_complete { starts.end } else { (length + 1).saturating_sub(REACH) };
        let mut decided = decided.clamp(starts.start, starts.end);
        if decided < starts.end && self.owners.len() <= MAX_PROMPT_PATTERNS {
            let last = std::mem::replace(&mut decided, starts.end)..starts.end;
            self.owners.iter().try_for_each(|it| openings.try_push((it.number, last.clone())))?;
        }
        openings.sort_unstable_by_key(|(number, starts)| (*number, starts.start));
        openings.dedup_by(|(number, next), (last_number, last)| {
            let joins = number == last_number && next.start <= last.end;
            last.end = if joins { last.end.max(next.end) } else { last.end };
            joins
        });
        Ok(decided)
    }
}
