//! Rules out the starts at which no string of many possible lengths is followed by its copies, as in
//! `{p:.{1,1024}?}{p}{3,}`.
//!
//! A string of length `d` and `k` copies of it are `k·d` positions in a row whose symbol equals the one `d`
//! further on. To test each `d` at each position would take a thousand passes over the text. But so long a
//! row cannot lie between two *probes* that are fewer than `k·d` positions apart. So the lengths from `D`
//! to `2D` are tried together at about one position in `k·D`, and only a hit is followed up. Each such
//! *band* of lengths costs the same, and a thousand lengths are seven bands.

mod scan;
#[cfg(test)]
mod tests;

use std::fmt::{self, Write};
use std::ops::RangeInclusive;

use super::candidates::Candidates;
use super::stage::{Cost, Section, Source, Stage};
use crate::analysis::{Relaxed, Tandem};
use crate::pattern::{AnyScratch, Flow, Names, Result};

/// Prefixes serve better for fewer lengths than this, if the longest string and a copy fit into one.
const MIN_LENGTHS: usize = 16;
const MAX_UNROLLED: usize = 30;
/// Further copies are left to the matcher, so that a start looks at no more symbols than this.
const MAX_REACH: usize = 1 << 18;

/// How every match of a pattern begins: with a string of one of these lengths, and so many copies of it.
#[derive(Debug)]
struct Periods {
    lengths: RangeInclusive<usize>,
    copies: usize,
}

pub(super) fn stage(source: &Source<'_>) -> Result<Option<Box<dyn Stage>>> {
    Ok(Periods::new(source.relaxed).map(|periods| Box::new(periods) as _))
}

impl Periods {
    /// There are none unless the pattern begins in that way, with more lengths than prefixes serve for.
    fn new(relaxed: &Relaxed<'_>) -> Option<Self> {
        let Tandem { period, copies, .. } =
            relaxed.tandems().find(|it| it.before.greatest == Some(0))?;
        let (least, most) = (period.least, period.greatest?);
        let copies = copies.least.min((MAX_REACH / most).saturating_sub(1));
        let is_wanted = most - least >= MIN_LENGTHS || most > MAX_UNROLLED;
        (copies > 0 && is_wanted).then_some(Self { lengths: least..=most, copies })
    }
}

impl Stage for Periods {
    fn cost(&self) -> Cost {
        Cost { build: 0.0, setup: 200.0, per_start: 2.0 }
    }

    fn apply(
        &self,
        section: &Section<'_>,
        candidates: &mut Candidates,
        _: &mut AnyScratch,
    ) -> Flow<u64> {
        let (text, starts) = ((section.text, !section.is_complete), section.starts.clone());
        Ok(candidates.keep_cleared(|doubts| {
            self.clear_possible(section.isa, text, starts, doubts, section.interrupt)
        })??)
    }

    fn reach(&self) -> usize {
        (self.copies + 1) * self.lengths.end()
    }

    fn explain(&self, _: &Names, out: &mut String) -> fmt::Result {
        let (least, most) = self.lengths.clone().into_inner();
        writeln!(out, "a string of {least} to {most} symbols, {} times in a row", self.copies + 1)
    }
}
