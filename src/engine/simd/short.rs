//! Searches a few words of starts with no state at all: no tile, no memo, no tuning and no budget.
//!
//! On a short text, or where the next match is near, making that state would be most of the work.

use std::ops::Range;

use super::head::Head;
use super::kernel::{self, WidthKernel};
use super::plan::Plan;
use super::prober::Prober;
use super::test::Probe;
use super::word::{apply_masks, apply_start_check};
use crate::analysis::Problem;
use crate::text::Symbols;
use crate::vector::{Vector, low_bits};

/// With more tests than this, the setup of a search is no longer what a call costs.
const MAX_TESTS: usize = 256;

impl Plan {
    /// Whether `first_matches` decides the pattern.
    pub(crate) fn is_stateless(&self) -> bool {
        self.runs == 0 && self.distinct.is_none() && self.tests.len() <= MAX_TESTS
    }

    /// The first word of `starts` that has a match, as its first start and a bit for each match. If
    /// there is none, it is the end of `starts` and no bit. The pattern must fit at every start.
    #[inline(never)]
    pub(crate) fn first_matches(
        &self,
        problem: &Problem,
        text: Symbols<'_>,
        starts: Range<usize>,
    ) -> (usize, u64) {
        debug_assert!(self.is_stateless());
        debug_assert!(starts.is_empty() || starts.end + problem.cells.len() <= text.len() + 1);
        kernel::run(self, problem, text, FirstMatches(starts))
    }
}

/// Of `count` starts from `first`, those that pass the head. Without masked loads they must fill a vector.
#[cfg_attr(optimised, inline(always))]
fn apply_head<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    head: &Head,
    first: usize,
    count: usize,
) -> u64 {
    let (vector, lanes) = (prober.vector, V::BYTES / W);
    let (mut live, mut done) = (0, 0);
    while done < count {
        let from = if V::MASKED_LOADS { done } else { done.min(count - lanes) };
        let size = if V::MASKED_LOADS { lanes.min(count - from) * W } else { V::BYTES };
        let mut bits = u64::MAX;
        for &(offset, probe) in &head.equalities {
            let here = first + from + offset;
            let there = match probe {
                Probe::Gap(gap) => load(prober, here + gap as usize, size),
                Probe::Equals(constant) => vector.splat::<W>(constant),
                _ => unreachable!("a head has only equalities"),
            };
            bits &= vector.equal::<W>(load(prober, here, size), there);
        }
        (live, done) = (live | bits << from, done + lanes);
    }
    live
}

#[cfg_attr(optimised, inline(always))]
fn load<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    position: usize,
    size: usize,
) -> V::Register {
    let bytes = &prober.text[position * W..][..size];
    if V::MASKED_LOADS { prober.vector.load_partial(bytes) } else { prober.vector.load(bytes) }
}

/// Of the starts `first + j` for the bits of `live`, those that pass every test.
#[cfg_attr(optimised, inline(always))]
fn apply_all<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    first: usize,
    mut live: u64,
) -> u64 {
    prober.vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            if let Some(start_check) =
                prober.plan.start_check.as_ref().filter(|_| W == 1 && live.is_power_of_two())
                && let Some(kept) =
                    apply_start_check(prober.vector, start_check, prober.text, first, live)
                && (kept == 0 || prober.plan.start_check_decides)
            {
                return kept;
            }
            for test in &prober.plan.tests {
                live = apply_masks(prober, test, first, live, &mut 0);
                if live == 0 {
                    break;
                }
            }
            live
        },
    )
}

struct FirstMatches(Range<usize>);

impl WidthKernel for FirstMatches {
    type Output = (usize, u64);

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> (usize, u64) {
        prober.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let Range { start: mut first, end } = self.0;
                while first < end {
                    let count = (end - first).min(64);
                    let head = prober
                        .plan
                        .head
                        .as_ref()
                        .filter(|_| V::MASKED_LOADS || count >= V::BYTES / W);
                    let mut live = head.map_or(
                        u64::MAX,
                        #[cfg_attr(optimised, inline(always))]
                        |head| apply_head(prober, head, first, count),
                    ) & low_bits(count);
                    if live != 0 && !head.is_some_and(|head| head.decides) {
                        live = apply_all(prober, first, live);
                    }
                    if live != 0 {
                        return (first, live);
                    }
                    first += 64;
                }
                (end, 0)
            },
        )
    }
}
