//! A few words of starts with no state at all: no tile, no memo, no tuning and no budget.

use std::ops::Range;

use super::answers::Prober;
use super::job::Job;
use super::plan::Plan;
use super::test::{Probe, Test};
use crate::engine::problem::Problem;
use crate::pattern::Unit;
use crate::text::Symbols;
use crate::vector::{Vector, low_bits, ones};

/// With more tests than this, the setup of a pass is no longer what a call costs.
const MAX_TESTS: usize = 256;
const HEAD_LENGTH: usize = 3;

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

/// The first few equalities of a plan. They are tested together, without a branch, so most words
/// end after one that is easy to predict.
#[derive(Debug)]
pub(super) struct Head {
    equalities: [(usize, Probe); HEAD_LENGTH],
    /// Whether they are the whole pattern.
    decides: bool,
}

impl Head {
    pub(super) fn new(tests: &[Test], problem: &Problem) -> Option<Self> {
        let is_equality =
            |test: &&Test| test.run == 0 && matches!(test.probe, Probe::Gap(_) | Probe::Equals(_));
        let all = tests.iter().take(HEAD_LENGTH + 2).filter(is_equality);
        let mut all =
            all.flat_map(|test| ones(test.yes).map(|bit| (test.offset as usize + bit, test.probe)));
        let first = all.next()?;
        let mut equalities = [first; HEAD_LENGTH];
        equalities[1..].iter_mut().for_each(|equality| *equality = all.next().unwrap_or(first));
        // Decoded UTF-8 may be narrower than a constant, of which the head tests only the low bytes.
        let decides = all.next().is_none()
            && problem.unit != Unit::Utf8
            && tests.len() <= HEAD_LENGTH
            && tests.iter().all(|test| is_equality(&test) && test.no == 0);
        Some(Self { equalities, decides })
    }
}

impl<V: Vector, const W: usize> Prober<'_, V, W> {
    /// Of `count` starts from `first`, those that pass the head. Without masked loads they must fill a vector.
    #[inline(always)]
    fn apply_head(&self, head: &Head, first: usize, count: usize) -> u64 {
        let (vector, lanes) = (self.vector, V::BYTES / W);
        let (mut live, mut done) = (0, 0);
        while done < count {
            let from = if V::MASKED_LOADS { done } else { done.min(count - lanes) };
            let size = if V::MASKED_LOADS { lanes.min(count - from) * W } else { V::BYTES };
            let mut bits = u64::MAX;
            for &(offset, probe) in &head.equalities {
                let here = first + from + offset;
                let there = match probe {
                    Probe::Gap(gap) => self.load(here + gap as usize, size),
                    Probe::Equals(constant) => vector.splat::<W>(constant),
                    _ => unreachable!("a head has only equalities"),
                };
                bits &= vector.equal::<W>(self.load(here, size), there);
            }
            (live, done) = (live | bits << from, done + lanes);
        }
        live
    }

    #[inline(always)]
    fn load(&self, position: usize, size: usize) -> V::Register {
        let bytes = &self.text[position * W..][..size];
        if V::MASKED_LOADS { self.vector.load_partial(bytes) } else { self.vector.load(bytes) }
    }

    #[inline(always)]
    fn apply_all(&self, first: usize, mut live: u64) -> u64 {
        self.vector.enter(
            #[inline(always)]
            move || {
                for test in &self.plan.tests {
                    live = self.apply_masks(test, first, live, &mut 0);
                    if live == 0 {
                        break;
                    }
                }
                live
            },
        )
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
                    let count = (end - first).min(64);
                    let head = prober
                        .plan
                        .head
                        .as_ref()
                        .filter(|_| V::MASKED_LOADS || count >= V::BYTES / W);
                    let mut live = head.map_or(
                        u64::MAX,
                        #[inline(always)]
                        |head| prober.apply_head(head, first, count),
                    ) & low_bits(count);
                    if live != 0 && !head.is_some_and(|head| head.decides) {
                        live = prober.apply_all(first, live);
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
