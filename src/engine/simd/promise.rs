//! Guesses how well a test rejects starts for what it costs, without a text to look at.
//!
//! The guess orders the tests until a sample of the text says better, so it matters most for short
//! texts. It goes by the [`rarity`] of each answer, in sixteenths of a bit.

use super::test::{Probe, Test};
use crate::analysis::Problem;
use crate::analysis::Relation;
use crate::analysis::rarity::{self, BIT, EQUAL};
use crate::pattern::Unit;

/// That a symbol differs from a neighbour says almost nothing.
const UNEQUAL: u32 = 3;
/// One base in 4 is the complement of a given one, and about one symbol in 50 any other given image.
const COMPLEMENT: u32 = 2 * BIT;
const RELATED: u32 = 90;
/// In the bytes of UTF-8, all letters of one script share a few lead bytes.
const LEAD_BYTE: u32 = 4;
/// A line end is taken to be one symbol in 13, as in a list of words.
const LINE_END: u32 = 60;
/// Half of all symbols are taken to be no word symbol, and half of all places a word boundary.
const NO_WORD_SYMBOL: u32 = BIT;
const BOUNDARY: u32 = BIT;
const NO_BOUNDARY: u32 = 6;
/// A test that leaves one start in 65,536 empties nearly every tile, so more is worth nothing.
const ENOUGH: u32 = 16 * BIT;
/// Asking the probe costs about as much as this many shifts.
const PROBE_SHIFTS: u32 = 8;

/// The greater it is, the sooner the test should run. It is 0 for a run alone.
pub(super) fn promise(test: &Test, problem: &Problem, relations: &[Relation]) -> u32 {
    if test.is_run() {
        return 0;
    }
    let (for_yes, for_no) = information(test.probe, problem, relations);
    let all = (test.yes.count_ones() * for_yes + test.no.count_ones() * for_no).min(ENOUGH);
    // The factor keeps the quotient's fraction.
    1 + all * 64 / (PROBE_SHIFTS + u32::from(test.shifts))
}

/// What a yes is worth, and what a no is.
pub(super) fn information(probe: Probe, problem: &Problem, relations: &[Relation]) -> (u32, u32) {
    match probe {
        Probe::Gap(_) => (EQUAL, UNEQUAL),
        Probe::Related(index) if relations[index as usize].complements => (COMPLEMENT, UNEQUAL),
        Probe::Related(_) => (RELATED, 0),
        Probe::Equals(0xc2..=0xef) if problem.unit == Unit::Utf8 => (LEAD_BYTE, 0),
        Probe::Equals(constant) => (rarity::of_symbol(constant), 0),
        Probe::In(class) => (rarity::of_class(&problem.classes[class as usize]), 0),
        Probe::InLine => (0, LINE_END),
        Probe::WordSymbol => (0, NO_WORD_SYMBOL),
        Probe::WordBoundary => (BOUNDARY, NO_BOUNDARY),
    }
}
