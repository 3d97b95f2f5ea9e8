//! A match as callers see it. Strategies fill it in, and drivers only keep it and pass it on.

use std::fmt;
use std::ops::Range;

use crate::pattern::Result;
use crate::pattern::fallible::Grow;

/// A match with no more values than this needs no allocation.
const INLINE_VALUES: usize = 16;

/// Where a pattern matched, and the values of its variables.
///
/// Offsets count bytes for the units `U8` and `Utf8`, and integers for the others.
#[derive(Clone)]
pub struct Match {
    start: u64,
    end: u64,
    pattern_index: usize,
    /// The number of values. They are in `few` if they fit, and otherwise in `many`.
    count: usize,
    few: [u64; INLINE_VALUES],
    many: Vec<u64>,
}

impl Match {
    pub(crate) const fn new() -> Self {
        Self { start: 0, end: 0, pattern_index: 0, count: 0, few: [0; _], many: Vec::new() }
    }

    /// The offset of the first symbol. It has 64 bits, since a stream may be longer than memory.
    pub fn start(&self) -> u64 {
        self.start
    }

    /// The offset after the last symbol.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// From the start to the end, for indexing the buffer that was searched.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Each variable's value, in order of first occurrence: the symbol there, as it stands in the text.
    pub fn values(&self) -> &[u64] {
        self.few.get(..self.count).unwrap_or(&self.many)
    }

    /// Which pattern of a set matched; 0 for a single pattern.
    pub fn pattern_index(&self) -> usize {
        self.pattern_index
    }

    /// Sets where the match lies and whose it is.
    #[inline(always)]
    pub(crate) fn place(&mut self, start: u64, end: u64, pattern_index: usize) {
        debug_assert!(start <= end);
        (self.start, self.end, self.pattern_index) = (start, end, pattern_index);
    }

    /// As `clone_from`, but it can fail.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.place(other.start, other.end, other.pattern_index);
        self.values_mut(other.count).map(|values| values.copy_from_slice(other.values()))
    }

    /// Appends the match to `words`, in as few of them as it needs.
    #[inline]
    pub(crate) fn pack(&self, words: &mut Vec<u64>) -> Result<()> {
        // A set has fewer than 2³² patterns, and a pattern fewer variables.
        let head = [self.start, self.end, (self.pattern_index as u64) << 32 | self.count as u64];
        words.try_reserve(head.len() + self.count)?;
        words.extend(head.iter().chain(self.values()));
        Ok(())
    }

    /// Becomes the match that is packed at the start of `words`, and returns how many words it took.
    #[inline]
    pub(crate) fn unpack(&mut self, words: &[u64]) -> Result<usize> {
        let (head @ &[start, end, both], values) = words.split_first_chunk().expect("a match");
        self.place(start, end, (both >> 32) as usize);
        let own = self.values_mut(both as u32 as usize)?;
        own.iter_mut().zip(values).for_each(|(own, value)| *own = *value);
        Ok(head.len() + own.len())
    }

    /// Makes room for `count` values, and returns it.
    #[inline]
    pub(super) fn values_mut(&mut self, count: usize) -> Result<&mut [u64]> {
        if count > INLINE_VALUES {
            self.many.try_resize(count, 0)?;
        }
        self.count = count;
        Ok(self.few.get_mut(..count).unwrap_or(&mut self.many))
    }
}

impl PartialEq for Match {
    fn eq(&self, other: &Self) -> bool {
        (self.start, self.end, self.pattern_index) == (other.start, other.end, other.pattern_index)
            && self.values() == other.values()
    }
}

impl Eq for Match {}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field("values", &self.values())
            .field("pattern_index", &self.pattern_index)
            .finish()
    }
}
