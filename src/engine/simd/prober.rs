//! Asks a probe of the text, and gives the answers as bits: one word of 64 positions, or a stream of words.
//!
//! The prober knows what each probe means, and not what the answers are needed for.

use super::plan::Plan;
use super::test::Probe;
use crate::analysis::Problem;
use crate::analysis::Relation;
use crate::engine::lanes::{Equals, Gap, Lanes, MAX_STREAM_WORDS};
use crate::pattern::Unit;
use crate::text::{Symbols, Width};
use crate::vector::{Prefetch, Vector, ones};

/// A text of `W`-byte symbols, with what it takes to probe it.
#[derive(Clone, Copy)]
pub(super) struct Prober<'a, V, const W: usize> {
    pub(super) vector: V,
    pub(super) text: &'a [u8],
    pub(super) plan: &'a Plan,
    pub(super) problem: &'a Problem,
}

impl<'a, V: Vector, const W: usize> Prober<'a, V, W> {
    #[cfg_attr(optimised, inline(always))]
    fn lanes(self) -> Lanes<'a, V, W> {
        Lanes { vector: self.vector, text: self.text }
    }

    /// About the cycles that a word of answers takes in a stream.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn cost(self, probe: Probe) -> u64 {
        if matches!(probe, Probe::Gap(_) | Probe::Equals(_)) {
            return Lanes::<V, W>::COMPARISON_CYCLES;
        }
        self.cost_of_others(probe)
    }

    #[inline(never)]
    fn cost_of_others(&self, probe: Probe) -> u64 {
        if matches!(probe, Probe::Related(_)) {
            return 2 * Lanes::<V, W>::COMPARISON_CYCLES;
        }
        let lookup = self.lanes().class_cycles(self.plan.class(probe, self.problem));
        if probe == Probe::WordBoundary { 2 * lookup } else { lookup }
    }

    /// The answers for `count` positions from `at`, which may be -1. Higher bits are arbitrary.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn word(self, probe: Probe, at: isize, count: usize) -> u64 {
        debug_assert!(count <= 64 && at >= -1);
        match probe {
            Probe::Gap(gap) => self.lanes().compare(Gap(gap as usize), at as usize, count),
            Probe::Equals(constant) if constant > Lanes::<V, W>::MAX_SYMBOL => 0,
            Probe::Equals(constant) => self.lanes().compare(Equals(constant), at as usize, count),
            Probe::Related(index) => self.related(index, at as usize, count),
            _ => {
                let class = self.plan.class(probe, self.problem);
                let before_text = usize::from(at < 0);
                let here = self.lanes().members(class, at.max(0) as usize, count) << before_text;
                if probe == Probe::WordBoundary {
                    here ^ self.word_apart(Probe::WordSymbol, at + 1, count)
                } else {
                    here
                }
            }
        }
    }

    /// As `word`, but in a function of its own, which keeps the code small where speed matters less.
    #[inline]
    pub(super) fn word_apart(&self, probe: Probe, at: isize, count: usize) -> u64 {
        self.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || self.word(probe, at, count),
        )
    }

    /// As `word`, for a relation.
    #[inline(never)]
    fn related(self, index: u32, at: usize, count: usize) -> u64 {
        let relation = self.plan.relations[index as usize];
        let bits = self.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || self.lanes().compare(relation, at, count),
        );
        self.confirmed(&relation, at, bits)
    }

    /// Fills as many words of a relation's stream as lie inside the text, and returns their number.
    #[inline(never)]
    fn related_stream(
        self,
        index: u32,
        at: usize,
        words: &mut [u64],
        prefetch: &mut Prefetch,
    ) -> usize {
        let relation = self.plan.relations[index as usize];
        let done = self.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            || self.lanes().compare_whole_words(relation, at, words, prefetch),
        );
        if self.is_narrowed() {
            for (at, word) in (at..).step_by(64).zip(&mut words[..done]) {
                *word = self.confirmed(&relation, at, *word);
            }
        }
        done
    }

    /// Whether the symbols are code points in fewer than the 32 bits at which their arithmetic wraps.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn is_narrowed(self) -> bool {
        W < 4 && self.problem.unit == Unit::Utf8
    }

    /// Of the positions at which a relation holds in the width of a lane, those at which it truly does.
    #[cfg_attr(optimised, inline(always))]
    fn confirmed(self, relation: &Relation, at: usize, bits: u64) -> u64 {
        if !self.is_narrowed() {
            return bits;
        }
        let (text, gap) = (Symbols::new(self.text, Width::of(W)), relation.gap as usize);
        let holds =
            |bit: &usize| relation.holds(text.get(at + bit), text.get(at + bit + gap), Unit::Utf8);
        ones(bits).filter(holds).fold(0, |all, bit| all | 1 << bit)
    }

    /// Fills `words` with the answers from `at` on.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn stream(
        self,
        probe: Probe,
        at: usize,
        words: &mut [u64],
        prefetch: &mut Prefetch,
    ) {
        debug_assert!(words.len() <= MAX_STREAM_WORDS);
        let done = match probe {
            Probe::Gap(gap) => {
                self.lanes().compare_whole_words(Gap(gap as usize), at, words, prefetch)
            }
            Probe::Equals(constant) if constant > Lanes::<V, W>::MAX_SYMBOL => 0,
            Probe::Equals(constant) => {
                self.lanes().compare_whole_words(Equals(constant), at, words, prefetch)
            }
            Probe::Related(index) => self.related_stream(index, at, words, prefetch),
            _ => {
                let done = self.lanes().members_in_whole_words(
                    self.plan.class(probe, self.problem),
                    at,
                    words,
                    prefetch,
                );
                if probe == Probe::WordBoundary { edges(&mut words[..done]) } else { done }
            }
        };
        for (index, word) in words.iter_mut().enumerate().skip(done) {
            *word = self.word_apart(probe, (at + 64 * index) as isize, 64);
        }
    }
}

/// Turns the members of a class into the places where membership changes. That needs the next word's
/// first bit, so the last word is left out. Returns the number of words that are done.
#[cfg_attr(optimised, inline(always))]
fn edges(words: &mut [u64]) -> usize {
    for index in 1..words.len() {
        words[index - 1] ^= words[index - 1] >> 1 | words[index] << 63;
    }
    words.len().saturating_sub(1)
}
