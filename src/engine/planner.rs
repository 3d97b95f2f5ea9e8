//! When the automatic engine leaves SIMD, for which engine, and for how long.
//!
//! SIMD counts its work against a budget. When that is spent, the planner takes the engine that
//! would be cheapest if the text went on as it is. It hands over only once SIMD has lost a third
//! of what the other engine needs to get going, so a short hard stretch builds no tables. After a
//! stretch it comes back, and each time SIMD fails again at once, the next stretch is twice as long.

use super::budget::Budget;
use super::fallback::Fallback;

/// No other engine takes fewer cycles a start than this.
const FLOOR_RATE: u64 = 8;
const MAX_DOUBLINGS: u32 = 7;

/// What one search has seen of the engines' costs.
#[derive(Default)]
pub(super) struct Planner {
    /// For each fallback, the cycles a start that verifying its candidates took.
    verifying: [u64; 2],
    ruled_out: [bool; 2],
    /// The starts since the text became hard.
    hard_starts: u64,
    doublings: u32,
}

/// A stretch of starts for one of the fallbacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Stretch {
    pub(super) fallback: usize,
    pub(super) starts: usize,
}

/// The budget with which a search begins. It lets SIMD walk the whole pattern a few times.
pub(super) fn first_budget(length: usize) -> Budget {
    Budget::new(FLOOR_RATE, allowance(length))
}

fn allowance(length: usize) -> u64 {
    50_000 + 32 * length as u64
}

impl Planner {
    /// Called when `budget` is spent. Renews it, and returns the stretch to hand over, if any.
    pub(super) fn decide(
        &mut self,
        fallbacks: &[Fallback; 2],
        (length, table_limit): (usize, usize),
        budget: &mut Budget,
        starts_left: usize,
    ) -> Option<Stretch> {
        // The text may come in pieces. One that has been hard for so long may well stay so as long again.
        let horizon = (self.hard_starts + budget.starts()).max(starts_left as u64);
        let cost = |index: usize| {
            let searching = fallbacks[index]
                .search_cost(horizon)
                .saturating_add(self.verifying[index] * horizon);
            searching.saturating_add(fallbacks[index].build_cost())
        };
        let usable = (0..2).filter(|&index| {
            !self.ruled_out[index] && fallbacks[index].estimate.memory <= table_limit as u64
        });
        let Some(best) = usable.min_by_key(|&index| cost(index)) else {
            *budget = Budget::UNLIMITED;
            return None;
        };
        let estimate = fallbacks[best].estimate;
        let rate =
            (estimate.per_block / estimate.block as u64 + self.verifying[best]).max(FLOOR_RATE);
        let probe = allowance(length).max(estimate.per_block / 3);
        let stake = probe.saturating_add(fallbacks[best].build_cost() / 3);
        *budget = budget.with_terms(rate, stake);
        if !budget.is_spent() {
            return None;
        }
        if cost(best) >= budget.observed_rate().saturating_mul(horizon) {
            *budget = budget.with_terms(rate, budget.excess().saturating_mul(2));
            return None;
        }
        let blocks =
            (8 * probe).div_ceil(rate.saturating_mul(estimate.block as u64)) << self.doublings;
        let starts = estimate.block.saturating_mul(blocks as usize);
        self.hard_starts += budget.starts() + starts as u64;
        self.doublings = (self.doublings + 1).min(MAX_DOUBLINGS);
        *budget = Budget::new(rate, probe);
        Some(Stretch { fallback: best, starts })
    }

    /// Called when SIMD has searched `starts` since it last came back or asked.
    pub(super) fn note_simd(&mut self, starts: usize, budget: &Budget) {
        // The budget has been full since, so the text was easy for a while.
        if starts as u64 > budget.starts() {
            (self.hard_starts, self.doublings) = (0, 0);
        }
    }

    pub(super) fn note_verifying(&mut self, fallback: usize, starts: usize, work: u64) {
        self.verifying[fallback] = work / starts as u64;
    }

    /// For an engine whose memory the system has refused.
    pub(super) fn rule_out(&mut self, fallback: usize) {
        self.ruled_out[fallback] = true;
    }
}
