//! The counts that choose a pattern's method, and what that method costs.

use super::classes::Scatter;
use super::confirm::Confirmer;
use super::exact::Exact;
use super::transform::Size;
use crate::engine::candidates::Estimate;
use crate::engine::kmp::shape::distinct_constants;
use crate::engine::problem::Problem;
use crate::pattern::fallible::filled;
use crate::pattern::{Cell, DEFAULT_TABLE_LIMIT, Result};

/// The most repeated variables that get a correlation each.
const MAX_EXACT_VARIABLES: usize = 8;

/// How the equalities are decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// There are none: no constant, and no variable twice.
    Nothing,
    Exact,
    Filter,
}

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

pub(super) struct Census {
    pub(super) length: usize,
    pub(super) size: Size,
    /// Variables that occur more than once.
    pub(super) repeated: usize,
    /// Distinct constants, and those of them above 255.
    pub(super) constants: usize,
    pub(super) wide_constants: usize,
    /// Distinct constants, variables and elements that are sets.
    pub(super) nodes: usize,
    pub(super) max_symbol: u64,
    pub(super) scatter: Scatter,
}

impl Census {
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
            size: Size::for_pattern(length),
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

    pub(super) fn method(&self) -> Method {
        let fits = self.bytes(Method::Exact) <= DEFAULT_TABLE_LIMIT as u64;
        match self.repeated {
            0 if self.constants == 0 => Method::Nothing,
            0..=MAX_EXACT_VARIABLES if fits => Method::Exact,
            _ => Method::Filter,
        }
    }

    /// How many signals a search works in.
    pub(super) fn signals(&self, method: Method) -> u64 {
        match method {
            Method::Nothing if !self.scatter.is_wide() => 0,
            Method::Filter if !self.scatter.is_wide() => 1,
            _ => 2,
        }
    }

    /// The most that an engine and one scratch hold. What is needed only while building is less
    /// than the scratch.
    fn bytes(&self, method: Method) -> u64 {
        let own = match method {
            Method::Nothing => 0,
            Method::Exact => Exact::bytes(self),
            Method::Filter => self.size.signal_bytes() + Confirmer::bytes(self),
        };
        let classes = if self.scatter.is_wide() { 8 * self.scatter.elements } else { 0 };
        let bitmaps = self.size.values() / 4 + 16;
        own + self.size.overhead_bytes()
            + self.signals(method) * self.size.signal_bytes()
            + (classes + bitmaps) as u64
    }

    pub(super) fn estimate(&self) -> Estimate {
        let method = self.method();
        let (values, length) = (self.size.values() as u64, self.length as u64);
        let (kernels, transforms, per_value) = match method {
            Method::Nothing => (0, 0, 0),
            Method::Exact => {
                let ranking = if self.max_symbol > 255 { 8 } else { 2 };
                (Exact::kernels(self), self.repeated as u64 + 3, ranking)
            }
            Method::Filter => (1, 2, 16),
        };
        let classes = if self.scatter.is_wide() { self.scatter.classes as u64 } else { 0 };
        let memory = self.bytes(method);
        Estimate {
            memory,
            build: 10_000 + memory / 2 + kernels * (self.size.cycles() + 4 * length),
            block: self.block_starts(),
            per_block: (transforms + classes) * self.size.cycles()
                + per_value * values
                + values / 8,
        }
    }
}
