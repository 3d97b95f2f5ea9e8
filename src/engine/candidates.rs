//! What KMP and FFT have in common: they find candidates, and the verifier does the rest.

use std::ops::ControlFlow;

/// Whether a search goes on.
pub(crate) type Flow = ControlFlow<()>;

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
    /// Bytes of tables and working memory; saturates.
    pub(crate) memory: u64,
    /// Building the tables, once.
    pub(crate) build: u64,
    /// How many starts the engine likes to be given at a time, or a multiple of it.
    pub(crate) block: usize,
    /// Searching one such block in which many starts stay alive.
    pub(crate) per_block: u64,
}
