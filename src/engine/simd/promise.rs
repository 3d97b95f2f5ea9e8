//! Guesses how well a test rejects starts for what it costs, without a text to look at.
//!
//! The guess orders the tests until a sample of the text says better, so it matters most for short
//! texts. It is made of *information*: an answer that one start in `2^n` gives is worth `n` bits. The
//! numbers here are sixteenths of a bit, and are rough frequencies in English and in machine code.

use super::test::{Probe, Test};
use crate::engine::problem::Problem;
use crate::engine::relation::Relation;
use crate::pattern::Unit;

pub(crate) const BIT: u32 = 16;
/// About one symbol in 11 equals a given neighbour, so that it differs says almost nothing.
const EQUAL: u32 = 56;
const UNEQUAL: u32 = 3;
/// One base in 4 is the complement of a given one, and about one symbol in 50 any other given image.
const COMPLEMENT: u32 = 2 * BIT;
const RELATED: u32 = 90;
/// In the bytes of UTF-8, all letters of one script share a few lead bytes.
const LEAD_BYTE: u32 = 4;
/// About one symbol in 6 is a space, or in a binary 0 or 0xff.
const PADDING: u32 = 40;
/// About one symbol in 17 is a given common letter, one in 50 a given other small letter, and one in
/// 120 any other given constant.
const COMMON_LETTERS: [u8; 9] = *b"etaoinsrh";
const COMMON_LETTER: u32 = 66;
const SMALL_LETTER: u32 = 90;
const OTHER_CONSTANT: u32 = 110;
/// A given symbol that is no byte is taken to be one in 400.
const WIDE_CONSTANT: u32 = 138;
/// These are about one symbol in 40 of prose or markup, or of machine code for x86.
const COMMON_SIGNS: [u8; 14] = *b"\n.,\"/<>\x01\x0f\x48\x83\x89\x8b\xe8";
const COMMON_SIGN: u32 = 85;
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

/// What it is worth to find a constant.
pub(crate) fn constant_worth(constant: u64) -> u32 {
    match constant {
        0 | 0x20 | 0xff => PADDING,
        _ if COMMON_LETTERS.map(u64::from).contains(&constant) => COMMON_LETTER,
        0x61..=0x7a => SMALL_LETTER,
        _ if COMMON_SIGNS.map(u64::from).contains(&constant) => COMMON_SIGN,
        0x100.. => WIDE_CONSTANT,
        _ => OTHER_CONSTANT,
    }
}

/// What a yes is worth, and what a no is.
pub(super) fn information(probe: Probe, problem: &Problem, relations: &[Relation]) -> (u32, u32) {
    match probe {
        Probe::Gap(_) => (EQUAL, UNEQUAL),
        Probe::Related(index) if relations[index as usize].complements => (COMPLEMENT, UNEQUAL),
        Probe::Related(_) => (RELATED, 0),
        Probe::Equals(0xc2..=0xef) if problem.unit == Unit::Utf8 => (LEAD_BYTE, 0),
        Probe::Equals(constant) => (constant_worth(constant), 0),
        Probe::In(class) => {
            let table = problem.classes[class as usize].byte_table();
            let bytes: u32 = table.iter().map(|word| word.count_ones()).sum();
            // People write sets of what their texts hold, so a set gets half of the worth that it
            // would have among random bytes.
            (if bytes > 128 { 1 } else { BIT / 2 * (8 - bytes.max(1).ilog2()) }, 0)
        }
        Probe::InLine => (0, LINE_END),
        Probe::WordSymbol => (0, NO_WORD_SYMBOL),
        Probe::WordBoundary => (BOUNDARY, NO_BOUNDARY),
    }
}
