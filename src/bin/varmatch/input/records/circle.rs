//! A record whose end joins its start, as an input of its own.

use std::io;
use std::ops::Range;

use super::super::reader::{Findings, Input};
use super::super::window::Held;

/// Holds the whole sequence, with as much of its end before it as of its start after it.
pub struct Circle<'a, I> {
    record: &'a I,
    letters: Vec<u8>,
    /// The letters on either side, which are no more than the sequence has.
    pub margin: u64,
}

impl<'a, I: Input> Circle<'a, I> {
    /// `record` must hold its whole sequence.
    pub fn new(record: &'a I, margin: usize) -> io::Result<Self> {
        let (sequence, mut letters) = (record.held().bytes, Vec::new());
        let margin = margin.min(sequence.len());
        letters.try_reserve_exact(sequence.len() + 2 * margin)?;
        for part in [&sequence[sequence.len() - margin..], sequence, &sequence[..margin]] {
            letters.extend_from_slice(part);
        }
        Ok(Self { record, letters, margin: margin as u64 })
    }

    fn in_record(&self, position: u64) -> u64 {
        let length = self.record.held().end();
        (position + length - self.margin) % length.max(1)
    }
}

impl<I: Input> Input for Circle<'_, I> {
    fn fill(&mut self) -> io::Result<bool> {
        Ok(false)
    }

    fn may_wait(&self) -> bool {
        false
    }

    fn held(&self) -> Held<'_> {
        Held { start: 0, bytes: &self.letters }
    }

    fn release(&mut self, _before: u64) {}

    /// If the positions go round the end, their offsets end before they start.
    fn offsets(&self, positions: Range<u64>) -> Range<u64> {
        let [first, last] =
            [positions.start, positions.end.max(1) - 1].map(|it| self.in_record(it));
        self.record.offset(first)..self.record.offsets(last..last + 1).end
    }

    fn findings(&self) -> Findings {
        self.record.findings()
    }
}
