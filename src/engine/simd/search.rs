//! One search of one text. It goes word by word until a tile can begin, and then tile by tile.
//!
//! A tile gets whole tests while many of its starts are alive, and its few survivors get the
//! remaining tests word by word. The search stops when its budget is spent, and leaves it to the
//! caller to decide how to go on.

use std::ops::Range;

use super::fused::apply_fused;
use super::grams::apply_grams;
use super::kernel::{self, WidthKernel};
use super::plan::Plan;
use super::prober::Prober;
use super::sample::{MIN_SAMPLED_STARTS, sample};
use super::state::State;
use super::tile::{Batch, TILE_WORDS, Tile, apply_to_tile, tile_cost};
use super::tuning::Tuning;
use super::word::{keep_distinct, sift};
use crate::engine::budget::Budget;
use crate::engine::output::Output;
use crate::engine::problem::Problem;
use crate::pattern::{Flow, Result};
use crate::text::{Symbols, is_ascii};
use crate::vector::{CACHE_LINE, Prefetch, Vector, low_bits, ones};

/// Fewer starts than this are not worth clearing a tile's memory.
const MIN_TILE: usize = 256;
/// The starts in the first tile of a search. Each further tile doubles what has been searched.
const FIRST_TILE: usize = 512;
/// The most bytes of text under a tile. It is read once for each test, so it must stay in the
/// first-level cache.
const MAX_TILE_BYTES: usize = 8 * 1024;
/// With more tests than this, one full tile of a hard text can cost a whole budget.
const MAX_TESTS_FOR_FULL_TILES: usize = 256;
/// About the cycles that a word with survivors costs, its mispredicted branches included.
const SURVIVOR_COST: u64 = 30;
/// Prefetching is spread over at most this many passes over a tile.
const MAX_PASSES: usize = 8;

/// A search of one text. Its calls come by rising start.
pub(crate) struct Search<'a> {
    pub(super) plan: &'a Plan,
    pub(super) problem: &'a Problem,
    pub(super) text: Symbols<'a>,
    pub(super) state: State<'a>,
}

impl<'a> Search<'a> {
    #[inline(always)]
    pub(crate) fn new(
        plan: &'a Plan,
        problem: &'a Problem,
        text: Symbols<'a>,
        tuning: &'a mut Tuning,
    ) -> Result<Self> {
        Ok(Self { plan, problem, text, state: State::new(plan, tuning)? })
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
    #[inline(always)]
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

    #[inline(always)]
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
            let live = sift(prober, state, first, low_bits(count), 0..prober.plan.steps());
            if live != 0 {
                self.output.word(first, keep_distinct(prober, state, first, live)?)?;
            }
            self.starts.start += count;
            if !self.budget.spend(count, state.work - work) {
                return Ok(self.starts.start);
            }
        }
        if words_end == end {
            return Ok(end);
        }
        prober.vector.enter(
            #[inline(always)]
            move || self.tiles(prober),
        )
    }
}

impl Find<'_, '_, '_> {
    #[inline(always)]
    fn tiles<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> Flow<usize> {
        let Self { state, mut starts, budget, output } = self;
        let (mut tile, mut batch) = (Tile::new(), Batch::new());
        let largest = (64 * TILE_WORDS).min(MAX_TILE_BYTES / W);
        // Nobody waits for the first match of a count, so it has no use for small tiles.
        if !matches!(output, Output::Starts(_))
            && prober.plan.tests.len() <= MAX_TESTS_FOR_FULL_TILES
        {
            state.tuning.warmth = largest;
        }
        let mut passes = 1;
        while !starts.is_empty() {
            if state.tuning.is_sample_due(prober.plan.leading) && starts.len() >= MIN_SAMPLED_STARTS
            {
                sample(prober, state, &mut tile, starts.clone());
            }
            let count = starts.len().min(state.tuning.warmth.clamp(FIRST_TILE, largest));
            state.tuning.warmth = (state.tuning.warmth + count.next_multiple_of(64)).min(largest);
            let mut prefetch =
                Prefetch::ahead_of(&prober.text[starts.start * W..][..count * W], passes);
            let work = state.work;
            tile.reset(starts.start, count);
            // The next tile is expected to take as many passes, but one odd tile adds only one.
            let taken = search_tile(prober, state, &mut tile, &mut prefetch)?;
            passes = taken.clamp(1, passes + 1).min(MAX_PASSES);
            if !is_usable(prober, state, starts.start + count) {
                break;
            }
            if tile.live_words != 0 {
                tile.report(prober.vector, output, &mut batch)?;
            }
            starts.start += count;
            if !budget.spend(count, state.work - work) {
                break;
            }
        }
        Ok(starts.start)
    }
}

/// The first position from `position` on whose symbol begins a cache line. If the text's symbols
/// straddle the lines, it is the last whose symbol begins before one.
#[inline(always)]
fn next_cache_line<const W: usize>(text: &[u8], position: usize) -> usize {
    let to_next_line =
        |position: usize| (text.as_ptr().addr() + position * W).wrapping_neg() % CACHE_LINE;
    let next = position + to_next_line(position) / W;
    debug_assert!(to_next_line(next) < W);
    next
}

/// Whether the starts before `end` see only ASCII. That is always so unless `stay_in_ascii` was called.
#[inline(always)]
fn is_usable<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    end: usize,
) -> bool {
    let text = prober.text;
    let seen = text.len().min(end + prober.problem.cells.len());
    if W > 1 || state.ascii_to >= seen {
        return true;
    }
    // Checking on to the end of a cache line keeps the next check aligned. The search may then stop
    // a little sooner than it has to.
    let to = text.len().min(next_cache_line::<1>(text, seen));
    is_ascii(prober.vector, &text[std::mem::replace(&mut state.ascii_to, to)..to])
}

/// Leaves only the matches alive in `tile`. Returns how many tests ran on the whole of it.
#[inline(always)]
fn search_tile<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
    prefetch: &mut Prefetch,
) -> Result<usize> {
    let (leading, steps) = (prober.plan.leading, prober.plan.steps());
    let decided = match prober.plan {
        Plan { rows, .. } if W == 1 && !rows.is_empty() && apply_grams(prober, state, tile) => {
            Some(0)
        }
        Plan { relations, .. } if !relations.is_empty() => apply_fused(prober, state, tile),
        _ => None,
    };
    let (mut is_fresh, mut step) = (decided.is_none(), decided.unwrap_or(0));
    let (mut last, mut unavoidable) = (0, state.work);
    while step < steps && tile.live_words != 0 {
        let index = state.tuning.test_at(step, leading);
        let test = &prober.plan.tests[index];
        let word_by_word = u64::from(tile.live_words.count_ones()) * SURVIVOR_COST;
        if word_by_word < tile_cost(prober, test, tile.words) && !is_fresh {
            break;
        }
        apply_to_tile(prober, state, test, tile, prefetch);
        // No order of the tests could have saved the first.
        if std::mem::take(&mut is_fresh) {
            unavoidable = state.work;
        }
        (step, last) = (step + 1, index);
    }
    if step < steps || tile.live_words == 0 {
        state.tuning.note_decisive(last, leading);
    }
    if step < steps {
        for word in ones(tile.live_words) {
            // `sift` books the other half of the cost.
            state.work += SURVIVOR_COST / 2;
            let (first, live) = (tile.first + 64 * word, tile.live.0[word]);
            tile.keep(word, sift(prober, state, first, live, step..steps));
        }
    }
    if prober.plan.distinct.is_some() {
        for word in ones(tile.live_words) {
            let (first, live) = (tile.first + 64 * word, tile.live.0[word]);
            tile.keep(word, keep_distinct(prober, state, first, live)?);
        }
    }
    state.tuning.regret += state.work - unavoidable;
    Ok(step)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_begin_at_a_cache_line_or_just_before_it() {
        let buffer = [0; 3 * CACHE_LINE];
        let line = &buffer[buffer.as_ptr().addr().wrapping_neg() % CACHE_LINE..];
        assert_eq!([0, 1, 64].map(|at| next_cache_line::<1>(line, at)), [0, 64, 64]);
        assert_eq!([0, 1].map(|at| next_cache_line::<4>(&line[8..], at)), [14, 14]);
        assert_eq!(next_cache_line::<4>(&line[9..], 0), 13);
    }
}
