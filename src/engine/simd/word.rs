//! Tests on one word of 64 starts: for short texts, and for the few starts that survive a tile.

use std::ops::Range;

use super::answers::Prober;
use super::pass::State;
use super::test::Test;
use crate::vector::{Vector, low_bits, ones};

/// About the cycles that one test takes on one word, beyond its comparisons.
pub(super) const WORD_COST: u64 = 14;

/// A stretch of positions at which a run's probe is known to give the right answer.
#[derive(Clone, Copy, Default)]
pub(super) struct Memo {
    from: usize,
    to: usize,
}

impl<V: Vector, const W: usize> Prober<'_, V, W> {
    /// Of the starts `first + j` for the bits of `live`, those that pass the tests of `steps`.
    #[inline(always)]
    pub(super) fn sift(
        &self,
        state: &mut State<'_>,
        first: usize,
        mut live: u64,
        steps: Range<usize>,
    ) -> u64 {
        self.vector.enter(
            #[inline(always)]
            move || {
                for step in steps {
                    let index = state.tuning.test_at(step, self.plan.leading);
                    let test = &self.plan.tests[index];
                    live = match test.run {
                        0 => self.apply_masks(test, first, live, &mut state.work),
                        _ => self.apply_run(state, test, first, live),
                    };
                    if live == 0 {
                        state.tuning.note_decisive(index, self.plan.leading);
                        break;
                    }
                }
                live
            },
        )
    }

    #[inline(always)]
    pub(super) fn apply_masks(&self, test: &Test, first: usize, live: u64, work: &mut u64) -> u64 {
        let skipped = live.trailing_zeros();
        let mut live = live >> skipped;
        let at = (first + skipped as usize) as isize + test.offset as isize;
        let needed = live.ilog2() as usize + test.span();
        let (low, mask) = (self.word(test.probe, at, needed.min(64)), test.yes | test.no);
        *work += WORD_COST + (needed * W / V::BYTES) as u64;
        if live == 1 {
            return u64::from(low & mask == test.yes) << skipped;
        }
        let high = if needed > 64 { self.word_apart(test.probe, at + 64, needed - 64) } else { 0 };
        let from = |bit: usize| ((u128::from(high) << 64 | u128::from(low)) >> (bit % 64)) as u64;
        *work += 3 * u64::from(live.count_ones().min(mask.count_ones()));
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

    /// A run is longer than a word, so a wrong answer among its first 64 positions rejects the starts up to
    /// it, and the first one after them rejects those whose run reaches it.
    #[inline(always)]
    pub(super) fn apply_run(
        &self,
        state: &mut State<'_>,
        test: &Test,
        first: usize,
        live: u64,
    ) -> u64 {
        self.vector.enter(
            #[inline(always)]
            move || {
                let at = first + test.offset as usize;
                let mut memo = *state.memo(test);
                if !(memo.from..=memo.to).contains(&at) {
                    memo = Memo { from: at, to: at };
                }
                let cost = self.cost(test.probe) + 6;
                let reach = at + test.run as usize + 63;
                while memo.to < reach {
                    let wrong = self.word_apart(test.probe, memo.to as isize, 64) ^ test.yes;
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
}
