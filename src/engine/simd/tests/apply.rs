//! One test at a time on a word and on a tile, for every instruction set and width.

use super::cases::{self, Case};
use super::naive;
use crate::engine::simd::Tuning;
use crate::engine::simd::kernel::{self, WidthKernel};
use crate::engine::simd::prober::Prober;
use crate::engine::simd::state::State;
use crate::engine::simd::test::Test;
use crate::engine::simd::tile::{TILE_WORDS, Tile, apply_to_tile};
use crate::engine::simd::word::sift;
use crate::pattern::Interrupt;
use crate::vector::{Prefetch, Vector, low_bits};

/// Applies the test of one step to the starts `first + j` for the bits `j` of `live`.
struct OnWord<'s, 'a> {
    state: &'s mut State<'a>,
    step: usize,
    first: usize,
    live: u64,
}

impl WidthKernel for OnWord<'_, '_> {
    type Output = u64;

    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) -> u64 {
        sift(prober, self.state, self.first, self.live, self.step..self.step + 1, 0)
    }
}

struct OnTile<'s, 'a>(&'s mut State<'a>, &'s Test, &'s mut Tile);

impl WidthKernel for OnTile<'_, '_> {
    type Output = ();

    fn run<V: Vector, const W: usize>(self, prober: &Prober<'_, V, W>) {
        let mut prefetch = Prefetch::NONE;
        apply_to_tile(prober, self.0, self.1, self.2, &mut prefetch);
    }
}

/// The starts from `first` to `end` that pass a test, 64 to a word.
fn passing(case: &Case, test: &Test, first: usize, end: usize) -> Vec<u64> {
    let passes = |start| naive::passes(&case.problem, &case.text, test, start);
    let words = (first..end).step_by(64);
    words.map(|first| naive::word((end - first).min(64), |bit| passes(first + bit))).collect()
}

/// A few of a plan's steps, spread over all of them.
fn some_steps(steps: usize) -> impl Iterator<Item = usize> {
    (0..steps).rev().step_by(steps.div_ceil(6).max(1))
}

#[test]
fn a_word_keeps_the_live_starts_that_pass() {
    for case in cases::all() {
        let (plans, end) = (case.plans().collect::<Vec<_>>(), case.text.starts(&case.problem).end);
        for step in some_steps(plans[0].steps()) {
            let test = &plans[0].tests[Tuning::NEW.test_at(step, plans[0].leading)];
            let expected = passing(case, test, 0, end);
            for plan in &plans {
                let mut tuning = Tuning::NEW;
                let state = &mut State::new(plan, &mut tuning, Interrupt::never()).unwrap();
                for (first, passing) in (0..end).step_by(64).zip(&expected) {
                    // All starts, a few, and one: each is tested in its own way.
                    let live = [u64::MAX, 0x8000_0100_0001_0011, 1][first / 64 % 3];
                    let live = live & low_bits(end - first);
                    let on_word = OnWord { state, step, first, live };
                    let kept = kernel::run(plan, &case.problem, case.text.view(), on_word);
                    assert_eq!(kept, live & passing, "{test:?} at {first}, {}", case.name);
                }
            }
        }
    }
}

#[test]
fn a_tile_keeps_the_starts_that_pass_and_knows_its_live_words() {
    for case in cases::all() {
        let (plans, end) = (case.plans().collect::<Vec<_>>(), case.text.starts(&case.problem).end);
        for (index, first) in some_steps(plans[0].tests.len()).zip([1, 64, 7].into_iter().cycle()) {
            let (test, count) = (&plans[0].tests[index], (end - first).min(64 * TILE_WORDS));
            let expected = passing(case, test, first, first + count);
            for plan in &plans {
                let (mut tuning, mut tile) = (Tuning::NEW, Tile::new());
                tile.reset(first, count);
                let state = &mut State::new(plan, &mut tuning, Interrupt::never()).unwrap();
                kernel::run(plan, &case.problem, case.text.view(), OnTile(state, test, &mut tile));
                assert_eq!(tile.live.0[..tile.words], expected, "{test:?}, {}", case.name);
                assert_eq!(tile.live_words, naive::word(tile.words, |word| expected[word] != 0));
            }
        }
    }
}
