//! Line numbers, counted only when and as far as they are asked for.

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
