//! Finds the check that a fused pass misses most. The starts that have survived it are its *survivors*.

use super::fusion::{Check, Fusion};
use super::op::Setting;
use super::test::{Probe, Test};
use crate::vector::{low_bits, ones};

/// So many survivors are questioned together, and a count of them has so many bits.
const SURVIVORS: usize = 16;
const COUNTER_BITS: usize = 5;
/// A check that needs no load is taken to cost so many cycles on a block.
const LEAST_COST: u32 = 2;

/// Gives the answers to a probe at so many positions from one on.
pub(super) type Ask<'a> = &'a dyn Fn(Probe, isize, usize) -> u64;

/// They are starts of the text at hand.
#[derive(Default)]
pub(super) struct Survivors {
    starts: [usize; SURVIVORS],
    count: usize,
}

impl Survivors {
    /// Takes one start from each of some words, and tells whether there are enough.
    pub(super) fn collect(&mut self, first: usize, words: &[u64], live_words: u64) -> bool {
        let step = (live_words.count_ones() as usize / SURVIVORS).max(1);
        for word in ones(live_words).step_by(step).take(SURVIVORS - self.count) {
            self.starts[self.count] = first + 64 * word + words[word].trailing_zeros() as usize;
            self.count += 1;
        }
        self.count == SURVIVORS
    }

    /// The check that saves most beyond its cost, if survivors cost `loss` cycles for each block. The survivors
    /// are then dismissed.
    pub(super) fn question(
        &mut self,
        setting: &Setting<'_>,
        fusion: &Fusion,
        loss: f32,
        ask: Ask<'_>,
    ) -> Option<Check> {
        let (tests, open) = (setting.leading(), |test: usize| fusion.open(setting, test));
        let is_last = setting.plan.tests.len() == tests.len()
            && (0..tests.len()).map(|test| open(test).count_ones()).sum::<u32>() == 1;
        let (mut best, mut most) = (None, 0.0);
        for (index, test) in tests.iter().enumerate().filter(|(index, _)| open(*index) != 0) {
            let counters = rejections(test, &self.starts, ask);
            for bit in ones(open(index)) {
                let rejected =
                    counters.iter().rev().fold(0, |sum, bits| 2 * sum + (bits >> bit & 1));
                // The last check also spares the matches their second look.
                let saved = if is_last { loss } else { loss * rejected as f32 / SURVIVORS as f32 };
                let check = Check { test: index as u8, bit: bit as u8 };
                if saved - LEAST_COST as f32 > most
                    && let Some(cost) = fusion.cost_of(setting, check)
                    && let gain = saved - cost.max(LEAST_COST) as f32
                    && gain > most
                {
                    (best, most) = (Some(check), gain);
                }
            }
        }
        self.count = 0;
        best
    }
}

/// For each bit of a test, how many of `starts` it rejects. Each word has one binary digit of all counts.
fn rejections(test: &Test, starts: &[usize], ask: Ask<'_>) -> [u64; COUNTER_BITS] {
    let mut counters = [0; COUNTER_BITS];
    for &start in starts {
        let answers = ask(test.probe, start as isize + test.offset as isize, test.extent());
        let mut carries = (answers ^ test.yes) & low_bits(test.extent());
        for digits in &mut counters {
            (*digits, carries) = (*digits ^ carries, *digits & carries);
        }
    }
    counters
}
