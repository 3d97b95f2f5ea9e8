//! What KMP and FFT have in common. They solve the paper's problem, which has no sets and no
//! assertions, so they report candidates, and the SIMD engine's verifier does the rest.

use crate::pattern::Flow;

/// What an engine has proved of a candidate. Assertions are always left to the verifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proved {
    /// Nothing: the engine was only a filter.
    Nothing,
    /// The constants, and that each variable has one value.
    Equalities,
    /// The equalities and the mode's rule: the whole of the paper's problem.
    Mode,
    /// The equalities, and the class of each set and variable; not the mode's rule.
    Classes,
}

/// Takes `(first, bits, proved)`: a candidate at `first + j` for each bit `j`, in rising order.
pub(crate) type Candidates<'a> = dyn FnMut(usize, u64, Proved) -> Flow + 'a;

/// What an engine is expected to cost, for the planner. Times are in processor cycles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    /// The bytes of its tables and working memory, or `u64::MAX` if they are more.
    pub(crate) memory: u64,
    /// The time to build the tables, which is spent once.
    pub(crate) build: u64,
    /// The engine works best on this many starts at a time, or on a multiple of them.
    pub(crate) block: usize,
    /// The time to search one such block in which many starts stay alive.
    pub(crate) per_block: u64,
}
