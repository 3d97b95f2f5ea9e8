//! Counts the parts of a pattern that decide how large each method's tables are.

use super::classes::Scatter;
use crate::analysis::Problem;
use crate::engine::kmp::shape::distinct_constants;
use crate::engine::transform::BlockSize;
use crate::pattern::fallible::filled;
use crate::pattern::{Cell, Result};

/// The most repeated variables that keep a kernel each. Every one costs a transform for each block,
/// where the filter costs two for all of them but needs confirming.
const MAX_EXACT_VARIABLES: usize = 8;

/// How often each variable occurs.
pub(super) fn occurrences(problem: &Problem) -> Result<Vec<u32>> {
    let mut counts = filled(0, problem.variables.len())?;
    for cell in &problem.cells {
        if let Cell::Variable(index) = *cell {
            counts[index as usize] += 1;
        }
    }
    Ok(counts)
}

pub(super) struct Counts {
    pub(super) length: usize,
    pub(super) size: BlockSize,
    /// The number of variables that occur more than once.
    pub(super) repeated: usize,
    /// The number of distinct constants, and of those above 255.
    pub(super) constants: usize,
    pub(super) wide_constants: usize,
    /// The number of distinct constants, variables and elements that are sets.
    pub(super) nodes: usize,
    pub(super) max_symbol: u64,
    pub(super) scatter: Scatter,
}

impl Counts {
    /// Without the memory to count something, it assumes the most there can be.
    pub(super) fn new(problem: &Problem) -> Self {
        let length = problem.cells.len();
        let (constants, wide_constants) = distinct_constants(&problem.cells)
            .map_or((length, length), |all| (all.len(), all.iter().filter(|&&c| c > 255).count()));
        let repeated = occurrences(problem)
            .map_or(length, |counts| counts.iter().filter(|&&count| count > 1).count());
        let sets = problem.cells.iter().filter(|c| matches!(c, Cell::Any | Cell::Set(_))).count();
        Self {
            length,
            size: BlockSize::for_pattern(length),
            repeated,
            constants,
            wide_constants,
            nodes: constants + problem.variables.len() + sets,
            max_symbol: problem.unit.max_symbol(),
            scatter: Scatter::new(problem),
        }
    }

    /// The starts in a full block.
    pub(super) fn block_starts(&self) -> usize {
        self.size.values() - self.length + 1
    }

    pub(super) fn has_few_variables(&self) -> bool {
        self.repeated <= MAX_EXACT_VARIABLES
    }
}
