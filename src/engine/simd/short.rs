//! A few words of starts with no state at all: no tile, no memo, no tuning and no budget.

use std::ops::Range;

use super::answers::Prober;
use super::job::Job;
use super::plan::Plan;
use crate::engine::problem::Problem;
use crate::text::Symbols;
use crate::vector::{Vector, low_bits};

/// With more tests than this, the setup of a pass is no longer what a call costs.
const MAX_TESTS: usize = 256;

impl Plan {
    /// Whether `first_matches` decides the pattern.
    pub(crate) fn is_stateless(&self) -> bool {
        self.runs == 0 && self.distinct.is_none() && self.tests.len() <= MAX_TESTS
    }

    /// The first word of `starts` that has matches, or their end and no bits.
    #[inline(never)]
    pub(crate) fn first_matches(
        &self,
        problem: &Problem,
        text: Symbols<'_>,
        starts: Range<usize>,
    ) -> (usize, u64) {
        self.run(problem, text, FirstMatches(starts))
    }
}

struct FirstMatches(Range<usize>);

impl Job for FirstMatches {
    type Output = (usize, u64);

    #[inline(always)]
    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> (usize, u64) {
        prober.vector.enter(
            #[inline(always)]
            move || {
                let Range { start: mut first, end } = self.0;
                while first < end {
                    let mut live = low_bits(end - first);
                    for test in &prober.plan.tests {
                        live = prober.apply_masks(test, first, live, &mut 0);
                        if live == 0 {
                            break;
                        }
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
