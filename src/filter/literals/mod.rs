//! The stage that leaves only the starts near a literal which every match needs. The `locator` finds those.

mod locator;

use std::fmt::{self, Write};
use std::sync::OnceLock;

pub(crate) use self::locator::{Locator, LocatorScratch, NEAR};
use super::candidates::Candidates;
use super::stage::{Cost, Section, Source, Stage};
use crate::analysis::formula::{self, Clause, Distances};
use crate::analysis::rarity::BIT;
use crate::analysis::spelling::Spelling;
use crate::engine::dictionary::Dictionary;
use crate::pattern::fallible::{collected, made_once};
use crate::pattern::{AnyScratch, Flow, Names, Result};
use crate::vector::{Isa, low_bits};

/// The clauses that it chooses among.
const MAX_CLAUSES: usize = 4;
/// A clause with more places in a section lets all its starts pass. That bounds the memory for them, and a sample
/// is held to the same share of its starts as the usual section.
const MAX_PLACES: usize = 2048;
const STARTS_PER_PLACE: usize = 8;
/// About the cycles for a section of any size, for a place that is looked at, and for a start that is left.
const SETUP_CYCLES: f32 = 200.0;
const PLACE_CYCLES: f32 = 80.0;
const START_CYCLES: f32 = 10.0;
/// The weight of a section's price against all earlier ones, and what a clause's price keeps while others serve.
const WEIGHT: f32 = 0.25;
const KEPT: f32 = 0.99;

/// Which clause is the rarest depends on the text. So each section gets the one that has cost the least so far, and
/// the next too if that leaves most starts.
struct Literals {
    clauses: Vec<(Clause, OnceLock<Locator>)>,
    isa: Isa,
}

struct LiteralsScratch {
    locator: LocatorScratch,
    /// For each clause, the cycles for each start beyond those of the scan.
    prices: [f32; MAX_CLAUSES],
}

pub(super) fn stage(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    let clauses = formula::of_relaxed(source.relaxed, Spelling::DECODED)?.into_iter();
    let clauses = collected(clauses.take(MAX_CLAUSES).map(|clause| (clause, OnceLock::new())))?;
    Ok((!clauses.is_empty()).then(|| Box::new(Literals { clauses, isa: source.encoding.isa }) as _))
}

impl Literals {
    fn scratch(&self) -> LiteralsScratch {
        let share = |(clause, _): &(Clause, _)| (-(clause.rarity as f32) / BIT as f32).exp2();
        let prices =
            std::array::from_fn(|index| PLACE_CYCLES * self.clauses.get(index).map_or(0.0, share));
        LiteralsScratch { locator: LocatorScratch::default(), prices }
    }

    fn scan_cycles(&self, clause: usize) -> f32 {
        Dictionary::cycles(self.clauses[clause].0.atoms.len(), self.isa)
    }
}

impl Stage for Literals {
    fn cost(&self) -> Cost {
        Cost { build: 0.0, setup: SETUP_CYCLES, per_start: self.scan_cycles(0) }
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let LiteralsScratch { locator: own, prices } = scratch.get(|| Ok(self.scratch()))?;
        let price = |index: &usize| {
            self.clauses.get(*index).map_or(f32::MAX, |_| prices[*index] + self.scan_cycles(*index))
        };
        let mut turns: [usize; MAX_CLAUSES] = std::array::from_fn(|index| index);
        turns.sort_by(|one, other| price(one).total_cmp(&price(other)));
        prices.iter_mut().for_each(|price| *price *= KEPT);
        let (text, size) = ((section.text, section.has_text_end()), section.starts.len() as f32);
        let most = section.starts.len().div_ceil(STARTS_PER_PLACE).min(MAX_PLACES) as u32;
        let mut work = 0.0;
        for &turn in &turns[..self.clauses.len()] {
            let (clause, locator) = &self.clauses[turn];
            let locator = made_once(locator, || Locator::new(&[clause], self.isa))?;
            let finding =
                PLACE_CYCLES * locator.open(text, section.starts.clone(), most, own)? as f32;
            let left = own.openings.iter().map(|(_, open)| open.len()).sum::<usize>() as f32;
            prices[turn] += WEIGHT * ((finding + START_CYCLES * left) / size - prices[turn]);
            work += self.scan_cycles(turn) * size + finding;
            candidates.keep_marked(|output| {
                let mut words = own
                    .openings
                    .iter()
                    .flat_map(|(_, open)| open.clone().step_by(64).map(|at| (at, open.end)));
                words.try_for_each(|(at, end)| output.word(at, low_bits(end - at)))
            })?;
            if left < size / 2.0 {
                break;
            }
        }
        Ok(work as u64)
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        writeln!(out, "whichever of these the text has least often")?;
        for (Clause { atoms, distances: Distances { least, most }, .. }, _) in &self.clauses {
            let shown = |&(bits, mask): &(u8, u8)| if mask == 0xff { bits } else { b'?' };
            let first = atoms[0].bytes().iter().map(shown).collect::<Vec<_>>();
            write!(out, "    \"{}\"", first.escape_ascii())?;
            if atoms.len() > 1 {
                write!(out, " or one of {} more", atoms.len() - 1)?;
            }
            let most =
                if *most == Distances::FAR { "or more".into() } else { format!("to {most}") };
            writeln!(out, ", {least} {most} symbols from the start")?;
        }
        Ok(())
    }
}
