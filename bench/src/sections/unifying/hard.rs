//! Made-up texts of nearly all variables, in which most windows match or fail late. Two substitutions give the
//! most such windows.

use anyhow::Result;
use fastrand::Rng;

use super::compare;
use crate::bench::Bench;
use crate::pattern::{Mode, Unify, Unifying};
use crate::report::Report;
use crate::report::targets::Bound::AtLeast;
use crate::report::targets::Target;

const BOUNDED: Target = Target::each("unifying hard texts with a fallback, × naive", AtLeast(1.0));
const OPEN: Target = Target::each("unifying hard texts with no fallback, × naive", AtLeast(0.5));

/// The ids below this one are constants.
const VARIABLES: u32 = 1 << 16;
/// A constant stands in the text at about one place in so many.
const CONSTANT_EVERY: usize = 50;

/// The symbol at a position of an example, or of a text.
type Recipe = fn(usize, &mut Rng) -> u32;

/// One of two variables and constants, by whether the position is even.
fn by_parity(at: usize, rng: &mut Rng, constant_every: usize) -> u32 {
    at as u32 % 2 + if rng.usize(..constant_every) == 0 { 0 } else { VARIABLES }
}

const FEW_IN_TEXT: Recipe = |at, rng| by_parity(at, rng, CONSTANT_EVERY);
const FEW_IN_EXAMPLE: Recipe = |at, rng| by_parity(at, rng, 2);
const ALL_DIFFERENT: Recipe = |at, _| VARIABLES + at as u32;
const PERIOD_OF_20: Recipe = |at, _| at as u32 % 20 + if at % 20 < 2 { 0 } else { VARIABLES };
const MANY_BY_PARITY: Recipe = |at, rng| VARIABLES + 2 * rng.u32(..300) + at as u32 % 2;
const MANY_CONSTANTS: Recipe = |_, rng| rng.u32(..VARIABLES);

const ROWS: [(Target, &str, Mode, Recipe, Recipe); 7] = [
    (BOUNDED, "few symbols", Mode::Injective, FEW_IN_EXAMPLE, FEW_IN_TEXT),
    (BOUNDED, "few symbols", Mode::Function, FEW_IN_EXAMPLE, FEW_IN_TEXT),
    (BOUNDED, "all different", Mode::Injective, ALL_DIFFERENT, ALL_DIFFERENT),
    (BOUNDED, "a period of 20", Mode::Function, PERIOD_OF_20, MANY_BY_PARITY),
    (BOUNDED, "a period of 20, few in the text", Mode::Function, PERIOD_OF_20, FEW_IN_TEXT),
    (OPEN, "many variables in the text", Mode::Function, FEW_IN_EXAMPLE, MANY_BY_PARITY),
    (OPEN, "many constants in the example", Mode::Function, MANY_CONSTANTS, ALL_DIFFERENT),
];

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut rng = Rng::with_seed(bench.options.seed);
    for length in [1000, bench.options.size(10_000, 2000)] {
        for (target, name, mode, of_example, of_text) in ROWS {
            let example = (0..length).map(|at| of_example(at, &mut rng)).collect();
            let symbols = length + bench.options.size(100_000, 4000);
            let text: Vec<u32> = (0..symbols).map(|at| of_text(at, &mut rng)).collect();
            let parameters = vec![[VARIABLES.into(), u32::MAX.into()]];
            let unifying = Unifying { example, parameters, unify: Unify::Two };
            compare(bench, report, (target, name), (unifying, mode), &text)?;
        }
    }
    Ok(())
}
