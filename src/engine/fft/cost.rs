//! Chooses the method for a pattern, and estimates the time and memory that it takes.
//!
//! Memory is counted exactly, because a limit depends on it. Times only decide between methods and
//! engines, so rough numbers serve. The benchmark's `planner` and `scaling` sections show their effect.

use super::confirm::Confirmer;
use super::counts::Counts;
use super::exact::Exact;
use crate::engine::candidates::Estimate;
use crate::pattern::DEFAULT_TABLE_LIMIT;

/// The cycles for one test of the confirmer. This errs on the high side, because the work on a block
/// that the confirmer gives up is lost.
const CYCLES_PER_TEST: u64 = 12;
/// The verifier tests an element for 64 starts at once, so this many elements add one cycle to each
/// start. Below the second number of cycles, a better method would gain too little to be built.
const VERIFIED_ELEMENTS_PER_CYCLE: u64 = 4;
const MIN_VERIFIER_CYCLES: u64 = 256;
/// The cycles that planning the transforms takes, and those for an element of each kernel.
const SETUP_CYCLES: u64 = 60_000;
const KERNEL_CYCLES_PER_ELEMENT: u64 = 4;
/// The cycles for each symbol of a block outside the transforms. A byte is its own rank, a wider
/// symbol is looked up in a hash table, and the filter hashes each symbol and tests each sum.
const BYTE_RANK_CYCLES: u64 = 2;
const WIDE_RANK_CYCLES: u64 = 8;
const FILTER_CYCLES: u64 = 18;
/// A correlation with a kernel that is made anew: the kernel's transform, the text's and the inverse.
const TRANSFORMS_PER_CLASS: u64 = 3;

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

/// What each method would cost for a pattern with these counts.
#[derive(Clone, Copy)]
pub(super) struct CostModel<'a>(pub(super) &'a Counts);

impl CostModel<'_> {
    /// The cheapest method whose tables are of a reasonable size.
    pub(super) fn method(self) -> Method {
        let fits = |method| self.bytes(method) <= DEFAULT_TABLE_LIMIT as u64;
        // Confirming takes at most a test for each variable and set at each start.
        let most_tests = (self.0.nodes - self.0.constants).saturating_mul(self.0.block_starts());
        if self.0.repeated == 0 && self.0.constants == 0 {
            Method::Nothing
        } else if self.0.has_few_variables() && fits(Method::Exact) {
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

    /// The tests after which the confirmer leaves a block to the exact correlations or the verifier.
    pub(super) fn confirming_budget(self, has_exact: bool) -> usize {
        let cycles = if has_exact { self.exact_cycles() } else { self.verifier_cycles() };
        usize::try_from(cycles / CYCLES_PER_TEST).unwrap_or(usize::MAX)
    }

    /// The cycles that the exact correlations take for a block, if each variable's kernel is made anew.
    fn exact_cycles(self) -> u64 {
        (2 * self.0.repeated as u64 + 3) * self.0.size.cycles()
    }

    /// The cycles that the verifier takes for a block in which every start matches.
    fn verifier_cycles(self) -> u64 {
        (self.0.length as u64 / VERIFIED_ELEMENTS_PER_CYCLE).max(MIN_VERIFIER_CYCLES)
            * self.0.block_starts() as u64
    }

    /// How many signals a search works in.
    fn signals(self, method: Method) -> u64 {
        match method {
            Method::Nothing if !self.0.scatter.is_wide() => 0,
            Method::Filter if !self.0.scatter.is_wide() => 1,
            _ => 2,
        }
    }

    /// The most bytes that an engine and one scratch hold. What is needed only while building is less
    /// than the scratch.
    fn bytes(self, method: Method) -> u64 {
        let filter = self.0.size.signal_bytes() + Confirmer::bytes(self.0);
        let own = match method {
            // Counting the pattern's parts takes this much for a moment.
            Method::Nothing => 4 * self.0.nodes as u64,
            Method::Exact => Exact::bytes(self.0),
            Method::Filter => filter,
            Method::FilterOrExact => filter + Exact::bytes(self.0),
        };
        let classes = if self.0.scatter.is_wide() { 8 * self.0.scatter.elements } else { 0 };
        let bitmaps = self.0.size.values() / 4 + 16;
        own + self.0.size.overhead_bytes()
            + self.signals(method) * self.0.size.signal_bytes()
            + (classes + bitmaps) as u64
    }

    pub(super) fn estimate(self) -> Estimate {
        let method = self.method();
        let (values, length) = (self.0.size.values() as u64, self.0.length as u64);
        let (kernels, transforms, per_value) = match method {
            Method::Nothing => (0, 0, 0),
            Method::Exact => {
                let ranking =
                    if self.0.max_symbol > 255 { WIDE_RANK_CYCLES } else { BYTE_RANK_CYCLES };
                (Exact::kernels(self.0), self.0.repeated as u64 + 3, ranking)
            }
            Method::Filter => (1, 2, FILTER_CYCLES),
            Method::FilterOrExact => (1 + Exact::kernels(self.0), 2, FILTER_CYCLES),
        };
        let classes = if self.0.scatter.is_wide() { self.0.scatter.classes as u64 } else { 0 };
        let memory = self.bytes(method);
        Estimate {
            memory,
            build: SETUP_CYCLES
                + memory
                + kernels * (self.0.size.cycles() + KERNEL_CYCLES_PER_ELEMENT * length),
            block: self.0.block_starts(),
            per_block: (transforms + TRANSFORMS_PER_CLASS * classes) * self.0.size.cycles()
                + per_value * values
                + values / 8,
        }
    }
}
