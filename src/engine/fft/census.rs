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
/// For a test of the confirmer. It errs on the high side, since what is given up is lost.
const CYCLES_PER_TEST: u64 = 12;

/// How the equalities are decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// There are none: no constant, and no variable twice.
    Nothing,
    Exact,
    /// The filter, and confirming what passes. A block that is slow to confirm goes to the verifier.
    Filter,
    /// The same, but such a block gets the exact correlations.
    FilterOrExact,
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
        let fits = |method| self.bytes(method) <= DEFAULT_TABLE_LIMIT as u64;
        // Confirming takes at most a test for each variable and set at each start.
        let most_tests = (self.nodes - self.constants).saturating_mul(self.block_starts());
        if self.repeated == 0 && self.constants == 0 {
            Method::Nothing
        } else if self.has_few_variables() && fits(Method::Exact) {
            Method::Exact
        } else if most_tests > self.confirming_budget(true)
            && self.exact_cycles() < self.verifier_cycles()
            && fits(Method::FilterOrExact)
        {
            Method::FilterOrExact
        } else {
            Method::Filter
        }
    }

    pub(super) fn has_few_variables(&self) -> bool {
        self.repeated <= MAX_EXACT_VARIABLES
    }

    /// The tests after which the confirmer leaves a block to the exact correlations or the verifier.
    pub(super) fn confirming_budget(&self, has_exact: bool) -> usize {
        let cycles = if has_exact { self.exact_cycles() } else { self.verifier_cycles() };
        usize::try_from(cycles / CYCLES_PER_TEST).unwrap_or(usize::MAX)
    }

    /// For a block, if each variable's kernel is made anew.
    fn exact_cycles(&self) -> u64 {
        (2 * self.repeated as u64 + 3) * self.size.cycles()
    }

    /// For a block of matches. The verifier tests an element for 64 starts at once.
    fn verifier_cycles(&self) -> u64 {
        (self.length as u64 / 4).max(256) * self.block_starts() as u64
    }

    /// How many signals a search works in.
    fn signals(&self, method: Method) -> u64 {
        match method {
            Method::Nothing if !self.scatter.is_wide() => 0,
            Method::Filter if !self.scatter.is_wide() => 1,
            _ => 2,
        }
    }

    /// The most that an engine and one scratch hold. What is needed only while building is less
    /// than the scratch.
    fn bytes(&self, method: Method) -> u64 {
        let filter = self.size.signal_bytes() + Confirmer::bytes(self);
        let own = match method {
            // Taking the census itself.
            Method::Nothing => 4 * self.nodes as u64,
            Method::Exact => Exact::bytes(self),
            Method::Filter => filter,
            Method::FilterOrExact => filter + Exact::bytes(self),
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
            Method::Filter => (1, 2, 18),
            Method::FilterOrExact => (1 + Exact::kernels(self), 2, 18),
        };
        let classes = if self.scatter.is_wide() { self.scatter.classes as u64 } else { 0 };
        let memory = self.bytes(method);
        Estimate {
            memory,
            build: 60_000 + memory + kernels * (self.size.cycles() + 4 * length),
            block: self.block_starts(),
            per_block: (transforms + 3 * classes) * self.size.cycles()
                + per_value * values
                + values / 8,
        }
    }
}
