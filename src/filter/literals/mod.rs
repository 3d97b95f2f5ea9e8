//! The filters that look for the literals of a pattern's formula: the `screen` for a short text, and the `locator`
//! for a long one. This file makes a stage of the locator.

mod locator;
mod screen;

use std::fmt::{self, Write};
use std::sync::OnceLock;

pub(crate) use self::locator::{Locator, LocatorScratch, NEAR};
pub(crate) use self::screen::{MAX_SCREENED, Screen};
use super::candidates::Candidates;
use super::stage::{Cost, Section, Source, Stage};
use crate::analysis::formula::{self, Clause, Distances};
use crate::analysis::spelling::Spelling;
use crate::pattern::fallible::{collected, made_once};
use crate::pattern::{AnyScratch, Flow, Names, Result};
use crate::vector::{Isa, low_bits};

/// The clauses that it chooses among.
const MAX_CLAUSES: usize = 4;
/// A section is searched in parts of so many starts, which bounds the memory for their places.
const PART: usize = 8 * 1024;
/// About the cycles for a part of any size, for a place that is looked at, and for a start that is left.
const SETUP_CYCLES: f32 = 200.0;
const PLACE_CYCLES: f32 = 30.0;
const START_CYCLES: f32 = 10.0;
/// The weight of a part's price against all earlier ones, and what a clause's price keeps while others serve.
const WEIGHT: f32 = 0.25;
const KEPT: f32 = 0.998;

/// Which clause is the rarest depends on the text. So each part gets the one that has cost the least so far.
struct Literals {
    clauses: Vec<(Clause, OnceLock<Locator>)>,
    isa: Isa,
}

#[derive(Default)]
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

impl Stage for Literals {
    fn cost(&self) -> Cost {
        Cost {
            setup: SETUP_CYCLES,
            per_start: self.clauses[0].1.get().map_or(0.2, Locator::cycles),
        }
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        scratch: &mut AnyScratch,
    ) -> Flow<u64> {
        let LiteralsScratch { locator: own, prices } =
            scratch.get(|| Ok(LiteralsScratch::default()))?;
        let (text, all) = ((section.text, section.has_text_end()), &section.starts);
        candidates.keep_marked(|output| {
            let mut work = 0.0;
            for first in all.clone().step_by(PART) {
                // A clause that was thought to be rarer keeps its turn while it costs little.
                let price = |index: &usize| prices[*index] + 0.02 * *index as f32;
                let turn = (0..self.clauses.len()).min_by(|a, b| price(a).total_cmp(&price(b)));
                let turn = turn.expect("there are clauses");
                let (clause, locator) = &self.clauses[turn];
                let locator = made_once(locator, || Locator::new(&[clause], self.isa))?;
                let (starts, mut left) = (first..all.end.min(first + PART), 0);
                let size = starts.len() as f32;
                let looks = locator.open(text, starts, (PART / 8) as u32, own)? as f32;
                for (_, open) in &own.openings {
                    left += open.len();
                    for at in open.clone().step_by(64) {
                        output.word(at, low_bits(open.end - at))?;
                    }
                }
                work += locator.cycles() * size + PLACE_CYCLES * looks;
                let price = (PLACE_CYCLES * looks + START_CYCLES * left as f32) / size;
                prices.iter_mut().for_each(|price| *price *= KEPT);
                prices[turn] += WEIGHT * (price - prices[turn]);
            }
            Ok(work as u64)
        })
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
