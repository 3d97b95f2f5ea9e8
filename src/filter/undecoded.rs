//! Finds candidates in UTF-8 that has not been decoded, for a pattern that begins with ASCII.
//!
//! It serves for as long as trying all its candidates is cheaper than decoding the text for the stages.

use std::ops::Range;

use super::candidates::Candidates;
use super::fixed::Finder;
use super::stage::Source;
use crate::analysis::Problem;
use crate::engine::simd::Tuning;
use crate::pattern::fallible::collected;
use crate::pattern::{Cell, Flow, Result, Unit};
use crate::text::{Symbols, Width};
use crate::vector::{self, Isa};

/// About the cycles that decoding and sieving take for each byte.
const DECODING_CYCLES: f32 = 0.8;
/// So many stretches are decoded after one with too many candidates.
const REST: u32 = 16;

pub(super) struct Undecoded {
    finder: Finder,
    is_forced: bool,
    isa: Isa,
}

pub(super) struct UndecodedScratch {
    tuning: Tuning,
    /// Whether the last stretch that went to the stages had to be decoded.
    pub(super) has_decoded: bool,
    stretches_to_decode: u32,
}

impl UndecodedScratch {
    pub(super) const NEW: Self =
        Self { tuning: Tuning::NEW, has_decoded: false, stretches_to_decode: 0 };
}

impl Undecoded {
    /// It takes the prefix as far as that is ASCII.
    pub(super) fn new(source: &Source<'_>, is_forced: bool) -> Result<Option<Self>> {
        let Some(prefix) = source.prefix.filter(|_| source.encoding.is_direct_for_ascii()) else {
            return Ok(None);
        };
        let is_ascii = |class: &u32| {
            let ranges = prefix.classes[*class as usize].as_ranges();
            ranges.and_then(<[_]>::last).is_some_and(|range| range.1 < 0x80)
        };
        let cells = collected(prefix.cells.iter().map_while(|&cell| match cell {
            Cell::Constant(symbol) => (symbol < 0x80).then_some(cell),
            _ => prefix.class_of(cell).filter(is_ascii).map(Cell::Set),
        }))?;
        if cells.is_empty() {
            return Ok(None);
        }
        let part = Problem::of_cells(cells, prefix.try_clone()?.classes, Unit::Utf8);
        let finder = Finder::new(part.without_unused_classes()?, &source.encoding)?;
        Ok(Some(Self { finder, is_forced, isa: source.encoding.isa }))
    }

    /// Leaves the candidates among `starts`, which are offsets, and returns their number and about the cycles that
    /// it took. It is `None` if the stretch should go to the stages.
    pub(super) fn apply(
        &self,
        (text, starts): (&[u8], Range<usize>),
        attempt_cycles: f32,
        candidates: &mut Candidates,
        scratch: &mut UndecodedScratch,
    ) -> Flow<Option<(u64, u64)>> {
        if !self.is_forced && (scratch.stretches_to_decode > 0 || !scratch.has_decoded) {
            scratch.stretches_to_decode = scratch.stretches_to_decode.saturating_sub(1);
            scratch.has_decoded = false;
            return Ok(None);
        }
        let (text, size) = (Symbols::new(text, Width::One), starts.len() as f32);
        candidates.reset(starts.clone());
        let work = candidates
            .keep_marked(|output| self.finder.search(text, starts, &mut scratch.tuning, output))?;
        let count = vector::count(self.isa, candidates.bits()?);
        let pays = self.is_forced || count as f32 * attempt_cycles < size * DECODING_CYCLES;
        scratch.stretches_to_decode = if pays { 0 } else { REST };
        Ok(pays.then_some((count, work)))
    }
}
