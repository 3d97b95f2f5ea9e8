//! One search for a clause of literals from each part of a set, which tells where the parts may match.
//!
//! Without it, a set of a thousand regexes would take a thousand passes over the text.

use std::collections::HashMap;

use foldhash::fast::FixedState;

use crate::analysis::formula::{Atom, Clause};
use crate::analysis::rarity::BIT;
use crate::filter::{Locator, LocatorScratch, NEAR};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Result, Unit};
use crate::strategy::contract::Strategy;
use crate::strategy::input::Input;
use crate::text::{Encoding, Symbols, utf8};

/// A clause that is less rare than three common letters would not spare its pattern much.
const MIN_RARITY: u32 = 11 * BIT;
/// What many patterns ask for is likely to be common in the text. A clause loses so much each time that they double.
const SHARING_PENALTY: u32 = 3 * BIT;
/// One that may stand far from the start opens more starts.
const FAR_PENALTY: u32 = 4 * BIT;
/// Trying a pattern near one place of a literal costs about as much as its own search of so many starts.
const STARTS_PER_PLACE: usize = 1024;
/// Up to so many patterns are each tried at the last starts of a chunk. More would make a write slow, so their
/// matches wait until the prefilter can decide those starts.
const MAX_PROMPT_PATTERNS: usize = 16;

pub(super) struct Prefilter {
    locator: Locator,
    /// The part of each of its clauses. They rise.
    pub(super) parts: Vec<u32>,
}

impl Prefilter {
    /// It is `None` if no part has a clause that is worth it.
    pub(super) fn new<'a>(
        parts: impl Iterator<Item = &'a dyn Strategy>,
        encoding: &Encoding,
        is_forced: bool,
    ) -> Result<Option<Self>> {
        let (mut all, mut counts) = (Vec::new(), HashMap::<Atom, u32, FixedState>::default());
        for part in parts {
            let mut clauses = part.clauses()?;
            clauses.retain(|clause| is_forced || clause.rarity >= MIN_RARITY);
            for &atom in clauses.iter().flat_map(|clause| &clause.atoms) {
                counts.try_reserve(1)?;
                *counts.entry(atom).or_default() += 1;
            }
            all.try_push(clauses)?;
        }
        let demerit = |clause: &&Clause| {
            let sharing = clause.atoms.iter().map(|atom| counts[atom].ilog2()).max().unwrap_or(0);
            let far = u32::from(clause.distances.most > NEAR as i64 / 2);
            (SHARING_PENALTY * sharing + FAR_PENALTY * far) as i32 - clause.rarity as i32
        };
        let best =
            (0..).zip(&all).filter_map(|(part, own)| Some((part, own.iter().min_by_key(demerit)?)));
        let (parts, clauses) =
            (collected(best.clone().map(|it| it.0))?, collected(best.map(|it| it.1))?);
        if parts.is_empty() {
            return Ok(None);
        }
        Ok(Some(Self { locator: Locator::new(&clauses, encoding.isa)?, parts }))
    }

    /// Fills in the openings among `input.starts`. Returns the first start that must wait for more text.
    pub(super) fn open(
        &self,
        input: &Input<'_>,
        encoding: &Encoding,
        scratch: &mut LocatorScratch,
    ) -> Result<usize> {
        let (text, mut starts) = (Symbols::new(input.text, encoding.width), input.starts.clone());
        if !input.is_complete && self.locator.near_clauses() > MAX_PROMPT_PATTERNS {
            let settled = self.locator.settled(text);
            let whole = if encoding.unit == Unit::Utf8 {
                utf8::floor(input.text, settled)
            } else {
                settled
            };
            starts.end = whole.clamp(starts.start, starts.end);
        }
        let most = 1 + starts.len() / STARTS_PER_PLACE;
        self.locator.open((text, input.is_complete), starts.clone(), most as u32, scratch)?;
        Ok(starts.end)
    }
}
