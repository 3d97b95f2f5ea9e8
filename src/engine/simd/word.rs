//! Applies tests to one word of 64 starts. This serves short texts, the two ends of a long one, and
//! the few starts that survive a tile.
//!
//! Each function takes the starts `first + j` for the bits `j` of `live`, and returns those that pass.

use std::ops::Range;

use super::plan::MAX_LEADING;
use super::prober::Prober;
use super::start_check::{START_CHECK_BYTES, StartCheck};
use super::state::{Memo, State};
use super::test::Test;
use crate::pattern::Result;
use crate::text::{Symbols, Width};
use crate::vector::{Vector, low_bits, ones};

/// About the cycles that one test takes on one word beyond its comparisons, those for each shift of
/// the answers, and those for a round of the loop that follows a run. They are counts of instructions.
const WORD_COST: u64 = 14;
const SHIFT_COST: u64 = 3;
const FOLLOW_COST: u64 = 6;

/// Applies the tests of `steps` until no start is left, but for the leading ones with a bit in `decided`.
#[cfg_attr(optimised, inline(always))]
pub(super) fn sift<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    first: usize,
    mut live: u64,
    steps: Range<usize>,
    decided: u32,
) -> u64 {
    prober.vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            for step in steps {
                let index = state.tuning.test_at(step, prober.plan.leading);
                if is_among(index, decided) {
                    continue;
                }
                let test = &prober.plan.tests[index];
                live = match test.run {
                    0 => apply_masks(prober, test, first, live, &mut state.work),
                    _ => apply_run(prober, state, test, first, live),
                };
                if live == 0 {
                    state.tuning.note_decisive(index, prober.plan.leading);
                    break;
                }
            }
            live
        },
    )
}

/// Applies a start check to each start. It gives `None` if the text ends too soon for that.
#[cfg_attr(optimised, inline(always))]
pub(super) fn apply_start_check(
    vector: impl Vector,
    start_check: &StartCheck,
    text: &[u8],
    first: usize,
    live: u64,
) -> Option<u64> {
    let (text, mut kept) = (text.get(first..)?.first_chunk::<{ 64 + START_CHECK_BYTES }>()?, 0);
    for bit in ones(live) {
        kept |= u64::from(start_check.fits(vector, text[bit % 64..].first_chunk()?)) << bit;
    }
    Some(kept)
}

/// Whether a test has its bit in `tests`. Only a leading one can.
#[cfg_attr(optimised, inline(always))]
pub(super) fn is_among(index: usize, tests: u32) -> bool {
    index < MAX_LEADING && tests >> index & 1 == 1
}

/// Applies a test that is no run, and adds its cycles to `work`.
#[cfg_attr(optimised, inline(always))]
pub(super) fn apply_masks<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    test: &Test,
    first: usize,
    live: u64,
    work: &mut u64,
) -> u64 {
    debug_assert!(live != 0 && !test.is_run());
    let skipped = live.trailing_zeros();
    let mut live = live >> skipped;
    let at = (first + skipped as usize) as isize + test.offset as isize;
    let needed = live.ilog2() as usize + test.extent();
    let (low, mask) = (prober.word(test.probe, at, needed.min(64)), test.yes | test.no);
    *work += WORD_COST + (needed * W / V::BYTES) as u64;
    if live == 1 {
        return u64::from(low & mask == test.yes) << skipped;
    }
    let high = if needed > 64 { prober.word_apart(test.probe, at + 64, needed - 64) } else { 0 };
    let from = |bit: usize| ((u128::from(high) << 64 | u128::from(low)) >> (bit % 64)) as u64;
    *work += SHIFT_COST * u64::from(live.count_ones().min(mask.count_ones()));
    // It goes through the starts or through the bits of the masks, whichever are fewer.
    if live.count_ones() < mask.count_ones() {
        for start in ones(live) {
            live ^= u64::from(from(start) & mask != test.yes) << start;
        }
    } else {
        for bit in ones(mask) {
            live &= from(bit) ^ (test.no >> bit & 1).wrapping_neg();
        }
    }
    live << skipped
}

/// Applies a run, and extends its memo as far as this word needs.
///
/// A run is longer than a word, so the runs of all 64 starts overlap. A wrong answer among the
/// first 64 positions rejects the starts up to it. The first wrong answer after those rejects the
/// starts whose run reaches it.
#[cfg_attr(optimised, inline(always))]
pub(super) fn apply_run<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    test: &Test,
    first: usize,
    live: u64,
) -> u64 {
    prober.vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            let at = first + test.offset as usize;
            let mut memo = *state.memo(test);
            if !(memo.from..=memo.to).contains(&at) {
                memo = Memo { from: at, to: at };
            }
            let cost = prober.cost(test.probe) + FOLLOW_COST;
            let reach = at + test.run as usize + 63;
            while memo.to < reach {
                let wrong = prober.word_apart(test.probe, memo.to as isize, 64) ^ test.yes;
                state.work += cost;
                if wrong == 0 {
                    memo.to += 64;
                } else if memo.to + (wrong.trailing_zeros() as usize) < at + 64 {
                    let early = wrong & low_bits(at + 64 - memo.to);
                    memo.from = memo.to + early.ilog2() as usize + 1;
                    memo.to = memo.from;
                } else {
                    memo.to += wrong.trailing_zeros() as usize;
                    break;
                }
            }
            *state.memo(test) = memo;
            state.work += WORD_COST;
            let fitting = (memo.to + 1).saturating_sub(at + test.run as usize);
            live & low_bits(fitting) & !low_bits(memo.from.saturating_sub(at))
        },
    )
}

/// Applies the mode's rule where the tests do not cover it. The starts have passed every test.
#[inline]
pub(super) fn keep_distinct<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    first: usize,
    live: u64,
) -> Result<u64> {
    let Some(distinct) = &prober.plan.distinct else { return Ok(live) };
    let text = Symbols::new(prober.text, Width::of(W));
    distinct.keep(prober.problem, text, (first, live), &mut state.window, &mut state.work)
}
