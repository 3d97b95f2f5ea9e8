//! The starts of a section that no stage has ruled out, as a bit for each.

use std::ops::Range;

use crate::engine::Output;
use crate::pattern::fallible::Grow;
use crate::pattern::{Flow, Result};
use crate::vector::{Isa, Kernel, Vector, low_bits, write_ones};

/// Candidates are listed about this many at a time.
const BATCH: usize = 192;

#[derive(Default)]
pub(super) struct Candidates {
    starts: Range<usize>,
    /// It is empty for as long as all starts are candidates.
    bits: Vec<u64>,
    spare: Vec<u64>,
}

impl Candidates {
    /// Makes candidates of all `starts`, of which there is at least one.
    pub(super) fn reset(&mut self, starts: Range<usize>) {
        self.starts = starts;
        self.bits.clear();
    }

    /// The number of starts, candidates or not.
    pub(super) fn starts(&self) -> usize {
        self.starts.len()
    }

    /// The lowest bit stands for the first start.
    pub(super) fn bits(&mut self) -> Result<&mut [u64]> {
        if self.bits.is_empty() {
            self.bits.try_resize(self.starts().div_ceil(64), u64::MAX)?;
            *self.bits.last_mut().expect("there are starts") =
                low_bits((self.starts.len() - 1) % 64 + 1);
        }
        Ok(&mut self.bits)
    }

    /// Keeps the candidates that `search` reports.
    pub(super) fn keep_marked<T>(
        &mut self,
        search: impl FnOnce(&mut Output<'_>) -> Flow<T>,
    ) -> Flow<T> {
        self.spare.clear();
        self.spare.try_resize(self.starts().div_ceil(64), 0)?;
        let result =
            search(&mut Output::Marks { first: self.starts.start, bits: &mut self.spare })?;
        if self.bits.is_empty() {
            std::mem::swap(&mut self.bits, &mut self.spare);
        } else {
            self.bits.iter_mut().zip(&self.spare).for_each(|(bits, marks)| *bits &= marks);
        }
        Ok(result)
    }

    /// Keeps the candidates that `clear` takes out of a copy of their bits.
    pub(super) fn keep_cleared<T>(&mut self, clear: impl FnOnce(&mut [u64]) -> T) -> Result<T> {
        self.bits()?;
        self.spare.clear();
        self.spare.try_extend(&self.bits)?;
        let result = clear(&mut self.spare);
        self.bits.iter_mut().zip(&self.spare).for_each(|(bits, left)| *bits &= !left);
        Ok(result)
    }

    /// Gives the candidates to `take` in rising batches, until that returns something.
    pub(super) fn find_map(
        &mut self,
        isa: Isa,
        mut take: impl FnMut(&mut [usize]) -> Flow<Option<usize>>,
    ) -> Flow<Option<usize>> {
        let (mut first, mut words, mut room) = (self.starts.start, &*self.bits()?, [0; BATCH + 64]);
        while !words.is_empty() {
            let (read, count) = isa.run(Positions { words, first, room: &mut room });
            (first, words) = (first + 64 * read, &words[read..]);
            if let result @ Some(_) = take(&mut room[..count])? {
                return Ok(result);
            }
        }
        Ok(None)
    }
}

/// Writes the positions of the set bits of `words`, plus `first`, to `room`, for as long as that has 64 places left.
/// It gives the number of words that it has read, and of positions that it has written. It is a kernel for the sake of
/// the processor's instructions for bits.
struct Positions<'a> {
    words: &'a [u64],
    first: usize,
    room: &'a mut [usize],
}

impl Kernel for Positions<'_> {
    type Output = (usize, usize);

    #[cfg_attr(optimised, inline(always))]
    fn run<V: Vector>(self, vector: V) -> (usize, usize) {
        let Self { words, first, room } = self;
        vector.enter(
            #[cfg_attr(optimised, inline(always))]
            move || {
                let (mut read, mut written) = (0, 0);
                while read < words.len() && written + 64 <= room.len() {
                    if words[read..].first_chunk() == Some(&[0; 8]) {
                        read += 8;
                        continue;
                    }
                    for &word in &words[read..words.len().min(read + 8)] {
                        if written + 64 > room.len() {
                            break;
                        }
                        written +=
                            write_ones(word, &mut room[written..], |bit| first + 64 * read + bit);
                        read += 1;
                    }
                }
                (read, written)
            },
        )
    }
}
