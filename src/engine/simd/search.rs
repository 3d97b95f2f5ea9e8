//! One search of one text. It goes word by word until a tile can begin, and then tile by tile.
//!
//! The search stops when its budget is spent, and leaves it to the caller to decide how to go on.

use std::ops::Range;

use super::kernel::{self, WidthKernel};
use super::plan::Plan;
use super::prober::Prober;
use super::state::State;
use super::tiles::{is_usable, next_cache_line, search_tiles};
use super::tuning::Tuning;
use super::word::{keep_distinct, sift};
use crate::analysis::Problem;
use crate::engine::budget::Budget;
use crate::engine::output::Output;
use crate::pattern::{Flow, Interrupt, Result};
use crate::text::Symbols;
use crate::vector::{Vector, low_bits};

/// Fewer starts than this are not worth clearing a tile's memory.
const MIN_TILE: usize = 256;

/// A search of one text. Its calls come by rising start.
pub(crate) struct Search<'a> {
    pub(super) plan: &'a Plan,
    pub(super) problem: &'a Problem,
    pub(super) text: Symbols<'a>,
    pub(super) state: State<'a>,
}

impl<'a> Search<'a> {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn new(
        plan: &'a Plan,
        problem: &'a Problem,
        text: Symbols<'a>,
        tuning: &'a mut Tuning,
        interrupt: &'a Interrupt<'a>,
    ) -> Result<Self> {
        Ok(Self { plan, problem, text, state: State::new(plan, tuning, interrupt)? })
    }

    /// Makes a search from `start` stop before a match would touch a byte that is not ASCII. Checking
    /// a tile after its tests have read it costs far less than checking the text beforehand.
    pub(crate) fn stay_in_ascii(&mut self, start: usize) {
        self.state.ascii_to = start.saturating_sub(1);
    }

    /// Makes the next call begin with a word and small tiles, so that a budget stops it sooner.
    pub(crate) fn cool_down(&mut self) {
        self.state.tuning.warmth = 0;
    }

    /// The estimated cycles of all calls so far.
    pub(crate) fn work(&self) -> u64 {
        self.state.work
    }

    /// Reports the matches at `starts` while the budget lasts, and returns the first start that it has
    /// not searched. The pattern must fit at every start.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn find(
        &mut self,
        starts: Range<usize>,
        budget: &mut Budget,
        output: &mut Output<'_>,
    ) -> Flow<usize> {
        debug_assert!(starts.end + self.problem.cells.len() <= self.text.len() + 1);
        let find = Find { state: &mut self.state, starts, budget, output };
        kernel::run(self.plan, self.problem, self.text, find)
    }
}

struct Find<'s, 'a, 'o> {
    state: &'s mut State<'a>,
    starts: Range<usize>,
    budget: &'s mut Budget,
    output: &'s mut Output<'o>,
}

impl WidthKernel for Find<'_, '_, '_> {
    type Output = Flow<usize>;

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector, const W: usize>(mut self, prober: &Prober<'_, V, W>) -> Flow<usize> {
        let (state, start, end) = (&mut *self.state, self.starts.start, self.starts.end);
        // A new search begins with a word, which finds a near match sooner than a tile would. And no
        // tile may begin at 0, because an assertion looks at the symbol before it.
        let soon = start + if state.tuning.warmth == 0 { 64 } else { usize::from(start == 0) };
        let first_tile = next_cache_line::<W>(prober.text, soon);
        let words_end = if first_tile + MIN_TILE > end { end } else { first_tile };
        while self.starts.start < words_end {
            let (first, count) = (self.starts.start, (words_end - self.starts.start).min(64));
            if !is_usable(prober, state, first + count) {
                return Ok(first);
            }
            let work = state.work;
            let live = sift(prober, state, first, low_bits(count), 0..prober.plan.steps(), 0);
            if live != 0 {
                self.output.word(first, keep_distinct(prober, state, first, live)?)?;
            }
            self.starts.start += count;
            state.poll(count)?;
            if !self.budget.spend(count, state.work - work) {
                return Ok(self.starts.start);
            }
        }
        if words_end == end {
            return Ok(end);
        }
        prober.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || search_tiles(prober, self.state, self.starts, self.budget, self.output),
        )
    }
}
