//! What a search carries from one part of its text to the next.
//!
//! It has two halves. [`Resume`] decides which matches are reported, so a driver that divides a text
//! among threads must hand it on. [`Cache`] only makes the search faster, so each thread has its own.

use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{AnyScratch, Result};

#[derive(Default)]
pub(crate) struct State {
    pub(crate) resume: Resume,
    pub(crate) cache: Cache,
}

/// For each pattern, the offset in the stream before which none of its matches may begin. It stays 0
/// unless a match rules out later ones.
#[derive(Default)]
pub(crate) struct Resume {
    /// The first pattern's offset stands apart, so that a single pattern needs no allocation.
    first: u64,
    /// Those of the others, as far as one has matched.
    others: Vec<u64>,
    /// The offset at which the search has begun, or has gone on after its last match, if a pattern has `\G`.
    pub(super) began: Option<u64>,
}

/// A pattern's index, and the offset at which it resumes.
pub(crate) type Resumption = (usize, u64);

impl Resume {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn of(&mut self, pattern: usize) -> Result<&mut u64> {
        let Some(index) = pattern.checked_sub(1) else { return Ok(&mut self.first) };
        if index >= self.others.len() {
            self.others.try_resize(index + 1, 0)?;
        }
        Ok(&mut self.others[index])
    }

    #[inline]
    pub(super) fn get(&self, pattern: usize) -> u64 {
        pattern
            .checked_sub(1)
            .map_or(self.first, |index| self.others.get(index).copied().unwrap_or(0))
    }

    /// Whether a pattern can have no further match.
    #[inline]
    pub(super) fn is_finished(&self, pattern: usize) -> bool {
        self.get(pattern) == u64::MAX
    }

    /// Whether all offsets are 0.
    pub(super) fn is_unused(&self) -> bool {
        self.first == 0 && self.others.is_empty()
    }

    /// All that matters to a search from `offset` on: the patterns that resume later than that.
    pub(crate) fn beyond(&self, offset: u64) -> Result<Vec<Resumption>> {
        let all = [self.first].into_iter().chain(self.others.iter().copied());
        collected(all.enumerate().filter(|&(_, resume)| resume > offset))
    }

    /// Forgets all offsets but those given.
    pub(crate) fn restore(&mut self, resumptions: &[Resumption]) -> Result<()> {
        (self.first, self.began) = (0, None);
        self.others.clear();
        resumptions
            .iter()
            .try_for_each(|&(pattern, offset)| self.of(pattern).map(|at| *at = offset))
    }
}

/// A strategy's working memory, and what it has learnt of the text.
#[derive(Default)]
pub(crate) struct Cache {
    pub(super) scratch: AnyScratch,
    /// The estimated cycles of all searches so far. Drivers plan by it.
    pub(crate) work: u64,
    /// If matches have been found and wait for their turn, no attempt that has found one began before this offset.
    pub(crate) waiting_from: Option<u64>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_offsets_ahead_are_handed_on() {
        let mut resume = Resume::default();
        for (pattern, offset) in [(0, 12), (4, 10), (2, 11)] {
            *resume.of(pattern).unwrap() = offset;
        }
        assert_eq!(resume.beyond(10).unwrap(), [(0, 12), (2, 11)]);
        resume.restore(&[(1, 30)]).unwrap();
        assert_eq!(resume.beyond(0).unwrap(), [(1, 30)]);
    }
}
