//! Searches tile by tile.
//!
//! A tile is opened by a fused or a streamed pass where that pays. It then gets whole tests while many of its starts are
//! alive, and its few survivors get the remaining tests word by word.

use std::ops::Range;

use super::fused::{apply_fused, block_starts, is_compiled, room};
use super::ngrams::apply_ngrams;
use super::op::{Setting, has_stream_pass};
use super::prober::Prober;
use super::sample::{MIN_SAMPLED_STARTS, measure, sample};
use super::start_check::StartCheck;
use super::state::State;
use super::survivors::Survivors;
use super::test::Test;
use super::tile::{Batch, TILE_WORDS, Tile, apply_to_tile, tile_cost};
use super::word::{apply_start_check, is_among, keep_distinct, sift};
use crate::engine::budget::Budget;
use crate::engine::output::Output;
use crate::pattern::{Flow, Result};
use crate::text::is_ascii;
use crate::vector::{CACHE_LINE, Prefetch, Vector, ones};

/// The starts in the first tile of a search. Each further tile doubles what has been searched.
const FIRST_TILE: usize = 512;
/// The most bytes of text under a tile. It is read once for each test, so it must stay in the
/// first-level cache.
const MAX_TILE_BYTES: usize = 8 * 1024;
/// A pass goes on over up to so many tiles without a survivor. If they are then read again to check for ASCII, they
/// must stay in the first-level cache.
const TILES_PER_PASS: usize = 32;
const TILES_PER_ASCII_PASS: usize = 4;
/// With more tests than this, one full tile of a hard text can cost a whole budget.
const MAX_TESTS_FOR_FULL_TILES: usize = 256;
/// About the cycles that a word with survivors costs, its mispredicted branches included.
const SURVIVOR_COST: u64 = 30;
/// An inequality rejects few starts, so a start check is weighed against so many of those on a whole tile.
const TESTS_PER_START_CHECK: usize = 4;
/// Prefetching is spread over at most this many passes over a tile.
const MAX_PASSES: usize = 8;

/// Reports the matches at `starts` while the budget lasts, and returns the first start that it has not
/// searched. The first start is not 0, because an assertion looks at the symbol before it.
#[cfg_attr(optimised, inline(always))]
pub(super) fn search_tiles<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    mut starts: Range<usize>,
    budget: &mut Budget,
    output: &mut Output<'_>,
) -> Flow<usize> {
    let (mut tile, mut batch, mut survivors) = (Tile::new(), Batch::new(), Survivors::default());
    let largest = (64 * TILE_WORDS).min(MAX_TILE_BYTES / W);
    // Nobody waits for the first match of a count, so it has no use for small tiles.
    if !matches!(output, Output::Starts(_)) && prober.plan.tests.len() <= MAX_TESTS_FOR_FULL_TILES {
        state.tuning.warmth = largest;
    }
    let mut passes = 1;
    while !starts.is_empty() {
        if state.tuning.is_sample_due(prober.plan.leading) && starts.len() >= MIN_SAMPLED_STARTS {
            sample(prober, state, &mut tile, &starts);
        }
        let (size, work) = (state.tuning.warmth.clamp(FIRST_TILE, largest), state.work);
        let (count, decided) = open(prober, state, &mut tile, &starts, size, &mut survivors);
        state.tuning.warmth = (state.tuning.warmth + count.next_multiple_of(64)).min(largest);
        let opened = state.work;
        if tile.live_words != 0 {
            let text = &prober.text[starts.start * W..][..count * W];
            let mut prefetch = decided.map_or(Prefetch::ahead_of(text, passes), |_| Prefetch::NONE);
            // The next tile is expected to take as many passes, but one odd tile adds only one.
            let taken = finish(prober, state, &mut tile, decided, &mut prefetch)?;
            passes = taken.clamp(1, passes + 1).min(MAX_PASSES);
        }
        let loss = decided.map_or(0, |_| state.work - opened);
        state.tuning.opening.note_tile(state.work - work, loss);
        if !is_usable(prober, state, starts.start + count) {
            break;
        }
        if tile.live_words != 0 {
            tile.report(prober.vector, output, &mut batch)?;
        }
        starts.start += count;
        state.poll(count)?;
        if !budget.spend(count, state.work - work) {
            break;
        }
    }
    Ok(starts.start)
}

/// Makes a tile of up to `size` of the first `starts`, and returns their number. If a pass has gone over them,
/// the number comes with a bit for each leading test that the pass has decided.
#[cfg_attr(optimised, inline(always))]
fn open<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
    starts: &Range<usize>,
    size: usize,
    survivors: &mut Survivors,
) -> (usize, Option<u32>) {
    let first = starts.start;
    if W == 1 && !prober.plan.rows.is_empty() {
        tile.reset(first, starts.len().min(size));
        if apply_ngrams(prober, state, tile) {
            return (starts.len().min(size), Some(0));
        }
    }
    let test_cost = |test: &Test| {
        (tile_cost(prober, test, TILE_WORDS) as usize * block_starts::<V, W>() / (64 * TILE_WORDS))
            as u32
    };
    let opening = &mut state.tuning.opening;
    let may_fuse = is_compiled::<V, W>();
    if may_fuse && !opening.is_for(W) {
        opening.fit(&Setting::of(prober), &test_cost);
    }
    if may_fuse && opening.wants_measurement() && starts.len() >= MIN_SAMPLED_STARTS {
        opening.note_measurement(&Setting::of(prober), measure(prober, tile, starts), &test_cost);
        (state.tuning.regret, *survivors) = Default::default();
    }
    // A tile ends where the next can begin with aligned loads.
    let count = |pivot: usize, size: usize| match starts.len() <= size {
        true => starts.len(),
        false => {
            let lead = first + pivot;
            next_cache_line::<W>(prober.text, lead + size - (CACHE_LINE / W - 1)) - lead
        }
    };
    let (tests, fusion) = (&prober.plan.tests[..], &opening.fusion);
    let streamed = opening.streamed.map(|streamed| (streamed, streamed.room(prober, first)));
    let streamed = streamed.filter(|&(_, room)| has_stream_pass::<V>() && room > 0);
    let (room, pivot, decided) = match streamed {
        Some((streamed, room)) => (room, streamed.pivot(tests), streamed.decided(tests)),
        None if opening.is_fused => {
            (room(prober, fusion, first), fusion.pivot as usize, fusion.decided)
        }
        None => (0, 0, 0),
    };
    if !may_fuse || room == 0 {
        tile.reset(first, count(0, size));
        return (count(0, size), None);
    }
    let is_aligned = next_cache_line::<W>(prober.text, first + pivot) == first + pivot;
    let tiles = if state.ascii_to == usize::MAX { TILES_PER_PASS } else { TILES_PER_ASCII_PASS };
    let reach = count(pivot, if is_aligned { tiles * size } else { size }).min(room);
    let end = match streamed {
        Some((streamed, _)) if const { has_stream_pass::<V>() } => {
            streamed.apply(prober, (first..first + reach, size), tile)
        }
        _ => apply_fused(prober, fusion, (first..first + reach, size), opening.is_sparse(), tile),
    };
    state.work += opening
        .note_pass((end - first).div_ceil(block_starts::<V, W>()), tile.live_words.count_ones());
    if !opening.has_lost_a_price() {
        return (end - first, Some(decided));
    }
    if opening.streamed.is_some() {
        // A measurement comes first, if there has been none.
        if !opening.wants_measurement() {
            opening.mend_streamed(&Setting::of(prober), &test_cost);
        }
    } else if survivors.collect(tile.first, &tile.live.0, tile.live_words) {
        let ask = |probe, at, count| prober.word_apart(probe, at, count);
        if opening.hear(&Setting::of(prober), survivors, &ask, &test_cost) {
            state.tuning.regret = 0;
        }
    }
    (end - first, Some(decided))
}

/// The first position from `position` on whose symbol begins a cache line. If the text's symbols
/// straddle the lines, it is the last whose symbol begins before one.
#[cfg_attr(optimised, inline(always))]
pub(super) fn next_cache_line<const W: usize>(text: &[u8], position: usize) -> usize {
    let to_next_line =
        |position: usize| (text.as_ptr().addr() + position * W).wrapping_neg() % CACHE_LINE;
    let next = position + to_next_line(position) / W;
    debug_assert!(to_next_line(next) < W);
    next
}

/// Whether the starts before `end` see only ASCII. That is always so unless `stay_in_ascii` was called.
#[cfg_attr(optimised, inline(always))]
pub(super) fn is_usable<V: Vector, const W: usize>(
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

/// Leaves only the matches alive in a tile that `open` has made. Returns how many tests ran on the whole of it.
#[cfg_attr(optimised, inline(always))]
fn finish<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
    decided: Option<u32>,
    prefetch: &mut Prefetch,
) -> Result<usize> {
    let (leading, steps) = (prober.plan.leading, prober.plan.steps());
    let (mut is_fresh, decided) = (decided.is_none(), decided.unwrap_or(0));
    let (mut step, mut last, mut unavoidable) = (0, 0, state.work);
    while step < steps && tile.live_words != 0 {
        let index = state.tuning.test_at(step, leading);
        if !is_among(index, decided) {
            let test = &prober.plan.tests[index];
            if !is_fresh && is_thin(prober, tile, test, steps - step) {
                break;
            }
            apply_to_tile(prober, state, test, tile, prefetch);
            // No order of the tests could have saved the first.
            if std::mem::take(&mut is_fresh) {
                unavoidable = state.work;
            }
            last = index;
            if step > leading {
                state.poll(0)?;
            }
        }
        step += 1;
    }
    if step < steps || tile.live_words == 0 {
        state.tuning.note_decisive(last, leading);
    }
    if step < steps {
        finish_words(prober, state, tile, step..steps, decided)?;
    }
    if prober.plan.distinct.is_some() {
        for word in ones(tile.live_words) {
            let (first, live) = (tile.first + 64 * word, tile.live.0[word]);
            tile.keep(word, keep_distinct(prober, state, first, live)?);
            state.poll(0)?;
        }
    }
    state.tuning.regret += state.work - unavoidable;
    Ok(step)
}

#[cfg_attr(optimised, inline(always))]
fn start_check<'a, V: Vector, const W: usize>(prober: &Prober<'a, V, W>) -> Option<&'a StartCheck> {
    prober.plan.start_check.as_deref().filter(|_| W == 1)
}

/// Whether a tile has so few survivors that the next of so many `steps` should not run on the whole of it.
#[cfg_attr(optimised, inline(always))]
fn is_thin<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    tile: &Tile,
    next: &Test,
    steps: usize,
) -> bool {
    let (words, cost) =
        (u64::from(tile.live_words.count_ones()), tile_cost(prober, next, tile.words));
    if words * SURVIVOR_COST < cost {
        return true;
    }
    start_check(prober).filter(|_| words < tile.words as u64).is_some_and(|start_check| {
        let worth = cost * if next.yes == 0 { steps.min(TESTS_PER_START_CHECK) as u64 } else { 1 };
        words * start_check.cost::<V>() < worth
            && tile.count() * (start_check.cost::<V>() + SURVIVOR_COST / 3) < worth
    })
}

/// Applies the tests of `steps` to each word that has survivors.
#[cfg_attr(optimised, inline(always))]
fn finish_words<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
    steps: Range<usize>,
    decided: u32,
) -> Result<()> {
    let (plan, mut left) = (prober.plan, tile.live_words);
    if let Some(start_check) = start_check(prober) {
        let (cost, most) = (start_check.cost::<V>(), steps.len() as u64 * SURVIVOR_COST);
        for word in ones(tile.live_words) {
            let (first, live) = (tile.first + 64 * word, tile.live.0[word]);
            let cost = cost * u64::from(live.count_ones());
            if cost <= most
                && let Some(mut live) =
                    apply_start_check(prober.vector, start_check, prober.text, first, live)
            {
                if !plan.start_check_decides && live != 0 {
                    live = sift(
                        prober,
                        state,
                        first,
                        live,
                        steps.clone(),
                        decided | plan.start_checked,
                    );
                }
                tile.keep(word, live);
                (state.work, left) = (state.work + cost + SURVIVOR_COST / 3, left ^ 1 << word);
            }
        }
    }
    for word in ones(left) {
        // `sift` books the other half of the cost.
        state.work += SURVIVOR_COST / 2;
        let (first, live) = (tile.first + 64 * word, tile.live.0[word]);
        tile.keep(word, sift(prober, state, first, live, steps.clone(), decided));
        state.poll(0)?;
    }
    Ok(())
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
