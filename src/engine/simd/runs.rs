//! Finds the long stretches of a pattern that one probe describes.
//!
//! In `({x}{y}a){1000}` every cell equals the one three before it, and in `\d{1000}` every cell is
//! in one class. A search remembers how far such a stretch of answers reaches, so each costs the
//! same for every start, however long it is. The first 64 cells keep tests of their
//! own, which reject most starts before a run is followed.

use bitvec::vec::BitVec;

use super::test::{Kind, MIN_RUN, Probe, Test};
use crate::analysis::Problem;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Cell, Result};

/// Earlier copies are found by a hash of this many cells, which leaves each two of the hash's bits.
const NGRAM: usize = 32;
/// The table of hashes has at most `2^18` slots, which take 1 MiB.
const MAX_SLOT_BITS: u32 = 18;

/// A bit for each cell, or none if the pattern is too short for a run.
fn no_cells_covered(problem: &Problem) -> Result<BitVec> {
    let length = if problem.cells.len() < 64 + MIN_RUN { 0 } else { problem.cells.len() };
    Ok(BitVec::from_vec(filled(0, length.div_ceil(usize::BITS as usize))?))
}

/// Adds a run for each long copy of earlier constants and variables. Returns the cells they cover.
pub(super) fn repeats(problem: &Problem, tests: &mut Vec<Test>) -> Result<BitVec> {
    let mut covered = no_cells_covered(problem)?;
    if covered.is_empty() {
        return Ok(covered);
    }
    let cells = &problem.cells[..];
    let bits = cells.len().ilog2().min(MAX_SLOT_BITS);
    let mut seen_at = filled(u32::MAX, 1 << bits)?;
    // Each step shifts the hash by two bits, so that it forgets a cell after `NGRAM` steps.
    let roll = |hash: u64, cell: &Cell| (hash << (64 / NGRAM)).wrapping_add(mix(*cell));
    let mut hash = cells[..NGRAM - 1].iter().fold(0, roll);
    let mut covered_to = 64;
    for (position, last) in cells[NGRAM - 1..].iter().enumerate() {
        hash = roll(hash, last);
        let slot = (hash.wrapping_mul(ODD) >> (64 - bits)) as usize;
        let earlier = std::mem::replace(&mut seen_at[slot], position as u32) as usize;
        if position < covered_to || earlier > position {
            continue;
        }
        let same =
            |(a, b): &(&Cell, &Cell)| a == b && matches!(a, Cell::Constant(_) | Cell::Variable(_));
        let length = cells[earlier..].iter().zip(&cells[position..]).take_while(same).count();
        // A copy that is too short is not measured again from each of its cells.
        covered_to = position + length / 2;
        if length >= MIN_RUN {
            tests.try_push(Test::run(
                Kind::Equality,
                Probe::Gap((position - earlier) as u32),
                earlier,
                length,
            ))?;
            covered_to = position + length;
            covered[position..covered_to].fill(true);
        }
    }
    Ok(covered)
}

/// A multiplier that mixes bits well: `2^64` divided by the golden ratio.
const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

fn mix(cell: Cell) -> u64 {
    let number = match cell {
        Cell::Constant(constant) => constant,
        Cell::Variable(index) => !u64::from(index),
        Cell::Any | Cell::Set(_) => ODD,
    };
    let product = number.wrapping_mul(ODD);
    product ^ product >> 32
}

/// Adds a run for each long stretch of cells in one class. Returns the cells they cover.
pub(super) fn classes(problem: &Problem, tests: &mut Vec<Test>) -> Result<BitVec> {
    let mut covered = no_cells_covered(problem)?;
    let mut position = 64;
    while position < problem.cells.len().min(covered.len()) {
        let Some(class) = problem.class_of(problem.cells[position]) else {
            position += 1;
            continue;
        };
        let inside = |cell: &&Cell| match **cell {
            Cell::Constant(constant) => problem.classes[class as usize].contains(constant),
            other => problem.class_of(other) == Some(class),
        };
        let length = problem.cells[position..].iter().take_while(inside).count();
        if length >= MIN_RUN {
            tests.try_push(Test::run(Kind::Class, Probe::In(class), position, length))?;
            covered[position..position + length].fill(true);
        }
        position += length;
    }
    Ok(covered)
}
