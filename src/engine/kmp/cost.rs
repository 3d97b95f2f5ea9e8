//! What the automaton of a pattern would cost, from a sample of its shifting graphs.

use super::Step;
use super::bitmaps::{Bitmaps, Rows};
use super::conditions::{Conditions, restricts};
use super::focus::Focus;
use super::graph::Edge;
use super::shape::Shape;
use crate::engine::candidates::{Estimate, Proved};
use crate::engine::problem::Problem;
use crate::pattern::{Cell, Result};

/// Bitmaps larger than this are never worth building, so their graphs are not sampled.
const MAX_SAMPLED_BYTES: u64 = 1 << 32;
/// How many graphs are walked to judge them all.
const SAMPLES: usize = 8;
const CYCLES_PER_EDGE: u64 = 25;

pub(super) fn estimate(problem: &Problem) -> Estimate {
    let focus = Focus::new(problem);
    let (rows, length) = (focus.rows(problem), focus.cells.len());
    let nodes = rows.variables + rows.constants;
    // Numbering the constants takes up to 16 bytes an element for a moment, but before the steps.
    let shape = 4 * length + 8 * nodes + 4 * problem.variables.len();
    let own = (shape + size_of::<Step>() * length + 8 * rows.variables) as u64;
    let memory = Bitmaps::bytes(rows, length).saturating_add(own + 1024);
    let sampled = (memory <= MAX_SAMPLED_BYTES).then(|| sample(problem, &focus, rows).ok());
    let (edges, per_symbol) = sampled.flatten().unwrap_or(((length as u64).pow(2), rows.count()));
    let block = (8 * problem.cells.len()).max(4096);
    Estimate {
        memory,
        build: (memory.saturating_mul(3) / 2).saturating_add(10_000 + CYCLES_PER_EDGE * edges),
        block,
        per_block: (per_symbol + verifier_cycles(problem, &focus))
            .saturating_mul((block + length) as u64),
    }
}

/// For each candidate, the verifier tests what is unproved together with 63 neighbours.
fn verifier_cycles(problem: &Problem, focus: &Focus) -> u64 {
    let is_open = |cell| match cell {
        Cell::Any => false,
        Cell::Set(_) => true,
        Cell::Constant(_) | Cell::Variable(_) => focus.proved == Proved::Nothing,
    };
    let runs = problem.cells.chunk_by(|one, other| one == other).filter(|run| is_open(run[0]));
    runs.count() as u64 / 16
}

/// The edges walked in building, and the cycles for a symbol of a text that keeps matching.
fn sample(problem: &Problem, focus: &Focus, rows: Rows) -> Result<(u64, u64)> {
    let shape = Shape::new(&problem.cells[focus.cells.clone()], problem.variables.len())?;
    let length = shape.len();
    let mut conditions = Conditions::new(&shape, focus.injective)?;
    let restricts = |edge| restricts(edge, &shape, focus.injective);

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
    let failure = if conditional { 16 + 5 * variables + rows.pairs() * 3 / 4 } else { 3 };
    let rebound = shape.first_occurrences.iter().filter(|&&at| at as usize + shift >= length);
    let newness = if focus.injective { rebound.count() as u64 * variables } else { 0 };
    Ok((edges, 4 + (failure + newness) / shift as u64))
}
