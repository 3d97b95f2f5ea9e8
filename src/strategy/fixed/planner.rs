//! When the automatic engine leaves SIMD, for which engine, and for how long.
//!
//! SIMD counts its work against a budget. When that is spent, the planner takes the engine that
//! would be cheapest if the text went on as it is. It hands over only once SIMD has lost a third
//! of what the other engine needs to get going, so a short hard stretch builds no tables. After a
//! stretch it comes back, and each time SIMD fails again at once, the next stretch is twice as long.

use super::fallback::{Algorithm, Fallback, PerAlgorithm};
use crate::engine::Budget;

/// No fallback takes fewer cycles for each start than this, so up to that SIMD has nothing to fear.
const FLOOR_RATE: u64 = 8;
/// SIMD may always spend so many cycles beyond its rate, and so many more for each element, which lets
/// it test the whole pattern at a few starts. That keeps ordinary searches clear of the planner.
const ALLOWANCE: u64 = 50_000;
const ALLOWANCE_PER_ELEMENT: u64 = 32;
/// SIMD may lose this part of what a fallback needs to get going.
const STAKE_DIVISOR: u64 = 3;
/// A stretch costs this many times what SIMD may lose when it tries again afterwards. It doubles up to
/// so many times, after which the tries are a thousandth of the work. The benchmark's `planner`
/// section compares the result with the best forced engine.
const TRIES_PER_STRETCH: u64 = 8;
const MAX_DOUBLINGS: u32 = 7;

/// Whose turn it is to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    Simd,
    /// A fallback has been given a stretch, of which so many starts are left, and at least one.
    Stretch(Algorithm, usize),
    /// The options ask for this algorithm throughout.
    Forced(Algorithm),
}

impl Turn {
    /// If it is a fallback's turn, takes up to `most` starts for it, and tells which and how many.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn take(&mut self, most: usize) -> Option<(Algorithm, usize)> {
        match *self {
            Self::Simd => None,
            Self::Forced(algorithm) => Some((algorithm, most)),
            Self::Stretch(algorithm, left) => {
                *self =
                    if left > most { Self::Stretch(algorithm, left - most) } else { Self::Simd };
                Some((algorithm, left.min(most)))
            }
        }
    }
}

/// What one search has seen of the engines' costs.
#[derive(Default)]
pub(super) struct Planner {
    /// The cycles for each start that verifying a fallback's candidates took.
    verifying: PerAlgorithm<u64>,
    ruled_out: PerAlgorithm<bool>,
    /// The starts since the text became hard.
    hard_starts: u64,
    doublings: u32,
}

/// The budget with which a search for a pattern of `length` elements begins.
pub(super) fn first_budget(length: usize) -> Budget {
    Budget::new(FLOOR_RATE, allowance(length))
}

fn allowance(length: usize) -> u64 {
    ALLOWANCE + ALLOWANCE_PER_ELEMENT * length as u64
}

impl Planner {
    /// Renews a budget that is spent, and tells whose turn is next.
    pub(super) fn decide(
        &mut self,
        fallbacks: &PerAlgorithm<Fallback>,
        (length, table_limit): (usize, usize),
        budget: &mut Budget,
        starts_left: usize,
    ) -> Turn {
        debug_assert!(budget.is_spent());
        // The text may come in parts, so more may follow than is in sight. A text that has been hard
        // for so long may well stay so for as long again.
        let horizon = (self.hard_starts + budget.starts()).max(starts_left as u64);
        let cost = |algorithm: Algorithm| {
            let searching = fallbacks[algorithm]
                .search_cost(horizon)
                .saturating_add(self.verifying[algorithm] * horizon);
            searching.saturating_add(fallbacks[algorithm].build_cost())
        };
        let usable = Algorithm::ALL.into_iter().filter(|&algorithm| {
            !self.ruled_out[algorithm] && fallbacks[algorithm].estimate.memory <= table_limit as u64
        });
        let Some(best) = usable.min_by_key(|&algorithm| cost(algorithm)) else {
            *budget = Budget::UNLIMITED;
            return Turn::Simd;
        };
        let estimate = fallbacks[best].estimate;
        let rate =
            (estimate.per_block / estimate.block as u64 + self.verifying[best]).max(FLOOR_RATE);
        let one_try = allowance(length).max(estimate.per_block / STAKE_DIVISOR);
        let stake = one_try.saturating_add(fallbacks[best].build_cost() / STAKE_DIVISOR);
        *budget = budget.with_terms(rate, stake);
        if !budget.is_spent() {
            return Turn::Simd;
        }
        // Even so, SIMD may be the cheapest. It then goes on until it has lost twice as much.
        if cost(best) >= budget.observed_rate().saturating_mul(horizon) {
            *budget = budget.with_terms(rate, budget.excess().saturating_mul(2));
            return Turn::Simd;
        }
        let blocks = (TRIES_PER_STRETCH * one_try)
            .div_ceil(rate.saturating_mul(estimate.block as u64))
            << self.doublings;
        let starts = estimate.block.saturating_mul(blocks as usize);
        self.hard_starts += budget.starts() + starts as u64;
        self.doublings = (self.doublings + 1).min(MAX_DOUBLINGS);
        *budget = Budget::new(rate, one_try);
        debug_assert!(starts > 0);
        Turn::Stretch(best, starts)
    }

    /// Notes that SIMD has searched so many starts in one call.
    pub(super) fn note_simd(&mut self, starts: usize, budget: &Budget) {
        // The budget has refilled during the call, so the text was easy for a while.
        if starts as u64 > budget.starts() {
            (self.hard_starts, self.doublings) = (0, 0);
        }
    }

    pub(super) fn note_verifying(&mut self, algorithm: Algorithm, starts: usize, work: u64) {
        self.verifying[algorithm] = work / starts as u64;
    }

    /// Gives up a fallback whose memory the system has refused.
    pub(super) fn rule_out(&mut self, algorithm: Algorithm) {
        self.ruled_out[algorithm] = true;
    }
}
