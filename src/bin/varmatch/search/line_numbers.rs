//! The places of lines, and their numbers, which are counted only when and as far as they are asked for.

use std::ops::Range;

use memchr::memchr_iter;

use crate::input::Held;

#[derive(Clone, Default)]
pub struct LineNumbers {
    counted_to: u64,
    line_ends: u64,
}

impl LineNumbers {
    /// The number of the line that `position` is in. Positions must not fall from call to call,
    /// and text must not be released beyond the last one.
    pub fn at(&mut self, held: Held<'_>, position: u64) -> u64 {
        if position > self.counted_to {
            self.line_ends +=
                memchr_iter(b'\n', held.slice(self.counted_to..position)).count() as u64;
            self.counted_to = position;
        }
        self.line_ends + 1
    }
}

/// The positions of each of some whole `lines`.
pub fn each_line(held: Held<'_>, lines: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let mut start = lines.start;
    memchr_iter(b'\n', held.slice(lines.clone())).map(move |end| {
        let end = lines.start + end as u64 + 1;
        std::mem::replace(&mut start, end)..end
    })
}
