//! Takes another engine's candidates, and applies to them the tests that it has left open.

use std::ops::Range;

use super::kernel::{self, WidthKernel};
use super::prober::Prober;
use super::search::Search;
use super::state::State;
use super::test::Kind;
use super::word::{keep_distinct, sift};
use crate::engine::budget::Budget;
use crate::engine::candidates::Proved;
use crate::engine::output::Output;
use crate::pattern::{Flow, Result};
use crate::vector::Vector;

/// If a quarter of a word's starts are candidates and nothing is proved of them, it is cheaper to
/// search the word again as part of a tile.
const DENSE: u32 = 16;
/// Dense starts wait for more of their kind up to this many, which fill a few tiles.
const MAX_PENDING: usize = 16 * 1024;

/// Reports those candidates that are matches. `finish` must follow the last of them.
pub(crate) struct Verifier<'v, 's, 'o> {
    search: &'v mut Search<'s>,
    output: &'v mut Output<'o>,
    /// Starts that are dense with candidates, and wait to be searched together.
    pending: Range<usize>,
}

impl<'v, 's, 'o> Verifier<'v, 's, 'o> {
    pub(crate) fn new(search: &'v mut Search<'s>, output: &'v mut Output<'o>) -> Self {
        Self { search, output, pending: 0..0 }
    }

    /// Takes a candidate at `first + j` for each bit `j`. Calls come by rising start.
    pub(crate) fn take(&mut self, first: usize, candidates: u64, proved: Proved) -> Flow {
        let is_dense = proved == Proved::Nothing && candidates.count_ones() >= DENSE;
        let joins = is_dense && first < self.pending.end + 64 && self.pending.len() < MAX_PENDING;
        if !joins {
            self.search_pending()?;
        }
        if !is_dense {
            return self.output.word(first, self.search.verify(first, candidates, proved)?);
        }
        if self.pending.is_empty() {
            self.pending.start = first + candidates.trailing_zeros() as usize;
        }
        self.pending.end = first + candidates.ilog2() as usize + 1;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Flow {
        self.search_pending()
    }

    fn search_pending(&mut self) -> Flow {
        let (starts, mut budget) = (std::mem::take(&mut self.pending), Budget::UNLIMITED);
        if starts.is_empty() {
            return Ok(());
        }
        self.search.find(starts, &mut budget, self.output).map(drop)
    }
}

impl Search<'_> {
    /// Whether there is a match at `start`, where the pattern must fit.
    pub(crate) fn is_match(&mut self, start: usize) -> Result<bool> {
        Ok(self.verify(start, 1, Proved::Nothing)? != 0)
    }

    /// The matches among the candidates at `first + j` for the bits `j`.
    fn verify(&mut self, first: usize, candidates: u64, proved: Proved) -> Result<u64> {
        self.state.poll(0)?;
        let verify = Verify { state: &mut self.state, first, candidates, proved };
        kernel::run(self.plan, self.problem, self.text, verify)
    }
}

struct Verify<'s, 'a> {
    state: &'s mut State<'a>,
    first: usize,
    candidates: u64,
    proved: Proved,
}

impl WidthKernel for Verify<'_, '_> {
    type Output = Result<u64>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Result<u64> {
        let Self { state, first, candidates: mut live, proved } = self;
        let plan = prober.plan;
        // If `keep_distinct` checks the mode's rule, the tests of inequality are only a filter. On
        // starts that another engine has let pass, they cost more than they save.
        let is_needed = |kind: Kind| match kind {
            Kind::Assertion => true,
            Kind::Class => proved != Proved::Classes,
            Kind::Equality => proved == Proved::Nothing,
            Kind::Inequality => {
                proved == Proved::Nothing || proved != Proved::Mode && plan.distinct.is_none()
            }
        };
        for step in 0..plan.leading {
            if live != 0 && is_needed(plan.tests[state.tuning.test_at(step, plan.leading)].kind) {
                live = sift(prober, state, first, live, step..step + 1, 0);
            }
        }
        let open = plan.left_open(proved);
        if live != 0 && !open.is_empty() {
            // The decisive test's extra step comes before these, so each is one step later.
            live = sift(prober, state, first, live, open.start + 1..open.end + 1, 0);
        }
        if proved == Proved::Mode { Ok(live) } else { keep_distinct(prober, state, first, live) }
    }
}
