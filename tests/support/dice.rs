//! The generators' source of choices: a seeded sequence, or a fuzzer's input.

use std::ops::RangeInclusive;

#[derive(Clone, Debug)]
pub struct Dice<'a> {
    /// Read first, so that changing one byte of a fuzzer's input changes one choice.
    script: &'a [u8],
    random: fastrand::Rng,
}

impl<'a> Dice<'a> {
    pub fn new(seed: u64, script: &'a [u8]) -> Self {
        // Neighbouring seeds would give sequences that begin alike.
        Self { script, random: fastrand::Rng::with_seed(seed).fork() }
    }

    /// Dice for a long run of choices, which would use up the script.
    pub fn fork(&mut self) -> Dice<'static> {
        let seed = if self.script.is_empty() { self.any() } else { self.below(1 << 16) as u64 };
        Dice::new(seed, &[])
    }

    pub fn any(&mut self) -> u64 {
        self.up_to(u64::MAX)
    }

    pub fn up_to(&mut self, last: u64) -> u64 {
        let needed = (u64::BITS - last.leading_zeros()).div_ceil(8) as usize;
        let Some(bytes) = self.script.split_off(..needed) else { return self.random.u64(..=last) };
        let value = bytes.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        last.checked_add(1).map_or(value, |count| value % count)
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.up_to(count as u64 - 1) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    /// A number in the range, often close to a multiple of a power of two, where vectors, words,
    /// tiles and blocks end. Every order of magnitude is about as likely as any other.
    pub fn size(&mut self, range: RangeInclusive<usize>) -> usize {
        let (first, last) = range.into_inner();
        let bits = self.within(first.max(1).ilog2() as usize..=last.max(1).ilog2() as usize);
        let size = self.within(first.max((1 << bits) - 1)..=last.min((2 << bits) - 1));
        if bits < 4 || self.one_in(2) {
            return size;
        }
        let edge = 1 << self.within(bits - 2..=bits);
        (size / edge * edge + self.below(5)).saturating_sub(2).clamp(first, last)
    }
}
