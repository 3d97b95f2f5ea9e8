//! Estimates what the automaton of a pattern would cost, from a sample of its shifting graphs.
//!
//! The planner only compares this with the other engines, so rough numbers serve. The benchmark's
//! `planner` section shows whether the choice that follows from them is right.

use super::bitmaps::{Bitmaps, Rows};
use super::conditions::{Conditions, restricts};
use super::graph::Edge;
use super::shape::Shape;
use super::step::Step;
use super::subpattern::Subpattern;
use crate::analysis::Problem;
use crate::engine::candidates::{Estimate, Proved};
use crate::pattern::{Cell, Result};

/// Bitmaps larger than this are never worth building, so their graphs are not sampled.
const MAX_SAMPLED_BYTES: u64 = 1 << 32;
/// How many graphs are walked to judge them all.
const SAMPLES: usize = 8;
/// The cycles that building takes at least, and for each edge of a shifting graph that it walks.
const SETUP_CYCLES: u64 = 10_000;
const CYCLES_PER_EDGE: u64 = 25;
/// The cycles for reading a symbol, and for a mismatch whose shift depends on no value.
const CYCLES_PER_SYMBOL: u64 = 4;
const PLAIN_FAILURE_CYCLES: u64 = 3;
/// The cycles for a mismatch that consults the bitmaps, and what each variable adds to them.
const LOOKUP_CYCLES: u64 = 16;
const LOOKUP_CYCLES_PER_VARIABLE: u64 = 5;
/// A search begins with nothing matched, so it reads the pattern's length before its first match.
/// A block is long enough for that to be a small part of it.
const LENGTHS_PER_BLOCK: usize = 8;
const MIN_BLOCK: usize = 4096;
/// The verifier tests 64 starts at once, so this many of its tests add one cycle to each.
const VERIFIER_TESTS_PER_CYCLE: u64 = 16;
/// The bytes of the small parts that are not counted one by one.
const SPARE_BYTES: u64 = 1024;

pub(super) fn estimate(problem: &Problem) -> Estimate {
    let subpattern = Subpattern::new(problem);
    let (rows, length) = (subpattern.rows(problem), subpattern.cells.len());
    let nodes = rows.variables + rows.constants;
    // Numbering the constants takes up to 16 bytes an element for a moment, but before the steps.
    let shape = 4 * length + 8 * nodes + 4 * problem.variables.len();
    let own = (shape + size_of::<Step>() * length + 8 * rows.variables) as u64;
    let memory = Bitmaps::bytes(rows, length).saturating_add(own + SPARE_BYTES);
    let sampled = (memory <= MAX_SAMPLED_BYTES).then(|| sample(problem, &subpattern, rows).ok());
    let (edges, per_symbol) = sampled.flatten().unwrap_or(((length as u64).pow(2), rows.count()));
    let block = (LENGTHS_PER_BLOCK * problem.cells.len()).max(MIN_BLOCK);
    Estimate {
        memory,
        // Writing fresh memory takes about a cycle and a half for each byte.
        build: (memory.saturating_mul(3) / 2)
            .saturating_add(SETUP_CYCLES + CYCLES_PER_EDGE * edges),
        block,
        per_block: (per_symbol + verifier_cycles(problem, &subpattern))
            .saturating_mul((block + length) as u64),
    }
}

/// The cycles for each start that the verifier takes for what the automaton leaves unproved.
fn verifier_cycles(problem: &Problem, subpattern: &Subpattern) -> u64 {
    let is_open = |cell| match cell {
        Cell::Any => false,
        Cell::Set(_) => true,
        Cell::Constant(_) | Cell::Variable(_) => subpattern.proved == Proved::Nothing,
    };
    let runs = problem.cells.chunk_by(|one, other| one == other).filter(|run| is_open(run[0]));
    runs.count() as u64 / VERIFIER_TESTS_PER_CYCLE
}

/// The edges walked in building, and the cycles for a symbol of a text that keeps matching.
fn sample(problem: &Problem, subpattern: &Subpattern, rows: Rows) -> Result<(u64, u64)> {
    let shape = Shape::new(&problem.cells[subpattern.cells.clone()], problem.variables.len())?;
    let length = shape.len();
    let mut conditions = Conditions::new(&shape, subpattern.injective)?;
    let restricts = |edge| restricts(edge, &shape, subpattern.injective);

    // The text is taken to allow the least valid shift. The last element may be what fails.
    let (mut shift, mut budget) = (0, SAMPLES * length);
    let conditional = loop {
        shift += 1;
        let (mut valid, mut conditional) = (true, false);
        for (_, edge) in conditions.of_shift(shift).take_while(|&(prefix, _)| prefix < length) {
            budget = budget.saturating_sub(1);
            valid = edge != Edge::Invalid;
            conditional |= restricts(edge);
        }
        if valid || budget == 0 {
            break conditional;
        }
    };
    let last =
        if conditions.of_shift(shift).any(|(_, edge)| restricts(edge)) { length } else { shift };
    // An odd stride meets shifts that are multiples of a short period and shifts that are not.
    let stride = (last / SAMPLES) | 1;
    let walked = (1..=last).step_by(stride).map(|shift| conditions.of_shift(shift).count());
    let edges = walked.sum::<usize>() as u64 * stride as u64;

    let variables = rows.variables as u64;
    let lookup = LOOKUP_CYCLES + LOOKUP_CYCLES_PER_VARIABLE * variables + rows.pairs() * 3 / 4;
    let failure = if conditional { lookup } else { PLAIN_FAILURE_CYCLES };
    // In injective mode, a variable that a shift unbinds is compared with all others again.
    let rebound = shape.first_occurrences.iter().filter(|&&at| at as usize + shift >= length);
    let newness = if subpattern.injective { rebound.count() as u64 * variables } else { 0 };
    Ok((edges, CYCLES_PER_SYMBOL + (failure + newness) / shift as u64))
}
