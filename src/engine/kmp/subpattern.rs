//! Which part of a pattern the automaton searches for.
//!
//! The paper knows no sets. Leaving their edges out of the shifting graphs would be unsound: a
//! shift moves other elements onto the symbols that the sets covered, and nothing is known of
//! those. So sets at the two ends are cut off, and a few inner ones become variables that occur
//! once. Those take no part in the mode's rule, which therefore goes to the verifier. With many
//! sets the tables would grow with their square, and the longest run without any is searched for.

use std::ops::Range;

use super::bitmaps::Rows;
use super::shape::distinct_constants;
use crate::analysis::Problem;
use crate::engine::candidates::Proved;
use crate::pattern::Cell;
use crate::pattern::fallible::filled;

/// The most inner sets that become variables. In function mode the tables have a row for each pair
/// of variables, so these add 28 rows among themselves.
const MAX_INNER_SETS: usize = 8;
/// Injective mode needs no rows for pairs, and loses that advantage when sets become variables. With
/// more variables than this, it keeps the advantage and searches a run without sets.
const MAX_RELAXED_VARIABLES: usize = 16;

/// The subpattern of a pattern that the automaton searches for.
pub(super) struct Subpattern {
    /// Its cells in the pattern. The range is empty if the pattern has only sets.
    pub(super) cells: Range<usize>,
    pub(super) injective: bool,
    /// What a match of these cells proves of the pattern.
    pub(super) proved: Proved,
}

fn is_set(cell: &Cell) -> bool {
    matches!(cell, Cell::Any | Cell::Set(_))
}

impl Subpattern {
    pub(super) fn new(problem: &Problem) -> Self {
        let start = problem.cells.iter().position(|cell| !is_set(cell)).unwrap_or(0);
        let end = problem.cells.iter().rposition(|cell| !is_set(cell)).map_or(0, |last| last + 1);
        let inner_sets = problem.cells[start..end].iter().filter(|cell| is_set(cell)).count();
        let (cells, injective) = (start..end, problem.injective && problem.variables.len() > 1);
        let too_many_variables = injective && problem.variables.len() > MAX_RELAXED_VARIABLES;
        if inner_sets == 0 {
            Self { cells, injective: problem.injective, proved: Proved::Mode }
        } else if inner_sets > MAX_INNER_SETS || too_many_variables {
            Self {
                cells: longest_run_without_sets(&problem.cells),
                injective,
                proved: Proved::Nothing,
            }
        } else {
            let proved = if injective { Proved::Equalities } else { Proved::Mode };
            Self { cells, injective: false, proved }
        }
    }

    /// The rows of the bitmaps. Without the memory to count, it assumes the most there can be.
    pub(super) fn rows(&self, problem: &Problem) -> Rows {
        let cells = &problem.cells[self.cells.clone()];
        let constants = distinct_constants(cells).map_or(cells.len(), |constants| constants.len());
        let variables = filled(false, problem.variables.len()).map_or(cells.len(), |mut seen| {
            let is_new = |cell: &&Cell| match **cell {
                Cell::Variable(variable) => !std::mem::replace(&mut seen[variable as usize], true),
                _ => is_set(cell),
            };
            cells.iter().filter(is_new).count()
        });
        Rows { variables, constants, injective: self.injective }
    }
}

fn longest_run_without_sets(cells: &[Cell]) -> Range<usize> {
    let mut start = 0;
    let runs = cells.split(is_set).map(|run| {
        let range = start..start + run.len();
        start = range.end + 1;
        range
    });
    runs.max_by_key(Range::len).unwrap_or_default()
}
