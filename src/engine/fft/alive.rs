//! The starts of a block that may still match, as one bit each. Every method clears those that it rejects.

use crate::pattern::Result;
use crate::pattern::fallible::filled;

pub(super) struct Alive {
    words: Vec<u64>,
    starts: usize,
}

impl Alive {
    pub(super) fn new(most_starts: usize) -> Result<Self> {
        Ok(Self { words: filled(0, most_starts.div_ceil(64))?, starts: 0 })
    }

    /// Begins a block of `starts` starts, all alive.
    pub(super) fn reset(&mut self, starts: usize) {
        self.starts = starts;
        for (index, word) in self.words_mut().iter_mut().enumerate() {
            *word = u64::MAX >> (index * 64 + 64).saturating_sub(starts);
        }
    }

    pub(super) fn starts(&self) -> usize {
        self.starts
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.words[..self.starts.div_ceil(64)]
    }

    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.words[..self.starts.div_ceil(64)]
    }

    pub(super) fn contains(&self, start: usize) -> bool {
        self.words[start / 64] >> (start % 64) & 1 != 0
    }

    pub(super) fn remove(&mut self, start: usize) {
        debug_assert!(start < self.starts);
        self.words[start / 64] &= !(1 << (start % 64));
    }

    /// The first start at or after `from`.
    #[inline]
    pub(super) fn next(&self, from: usize) -> Option<usize> {
        let mut index = from / 64;
        let mut bits = self.words().get(index)? & u64::MAX << (from % 64);
        while bits == 0 {
            index += 1;
            bits = *self.words().get(index)?;
        }
        Some(index * 64 + bits.trailing_zeros() as usize)
    }

    /// Keeps the starts that pass a cheap test.
    #[inline]
    pub(super) fn retain(&mut self, passes: impl Fn(usize) -> bool) {
        let starts = self.starts;
        for (word, first) in self.words_mut().iter_mut().zip((0..).step_by(64)) {
            let word_starts = (first..starts.min(first + 64)).rev();
            *word &= word_starts.fold(0, |bits, start| bits << 1 | u64::from(passes(start)));
        }
    }
}
