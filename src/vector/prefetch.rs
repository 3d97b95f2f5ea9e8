//! Asks the processor for the text ahead, at the pace of the work on the text at hand.
//!
//! An engine may read one part of the text, a tile, in several passes. If the first pass asked for
//! all of a later tile, it would wait for memory, and memory would be idle during the other passes.
//! So each pass asks for its share.

use super::Vector;

/// The bytes in a cache line.
pub(crate) const CACHE_LINE: usize = 64;
/// The text that a pass reads between two calls of `fetch`.
pub(crate) const GROUP_BYTES: usize = 8 * CACHE_LINE;
/// How many bytes ahead the text is fetched. This is more than a block of UTF-8, so that the next
/// block is in the cache when it is checked for ASCII.
const DISTANCE: usize = 20 * 1024;
/// The same for a pass that is the only one. It reads at an even pace, and is faster with a short lead into the
/// first-level cache.
const SHORT_DISTANCE: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) struct Prefetch {
    next: *const u8,
    end: *const u8,
    /// The cache lines that one call of `fetch` asks for.
    pace: usize,
}

impl Prefetch {
    pub(crate) const NONE: Self = Self { next: std::ptr::null(), end: std::ptr::null(), pace: 0 };

    /// Plans to fetch as much text as `tile` holds, in the course of about `passes` passes over it.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn ahead_of(tile: &[u8], passes: usize) -> Self {
        // A group's eight lines divided by the passes, and rounded up but for the last.
        const PACES: [u8; 8] = [8, 8, 4, 3, 2, 2, 2, 1];
        let next = tile.as_ptr().wrapping_add(DISTANCE);
        Self { next, end: next.wrapping_add(tile.len()), pace: PACES[passes.min(7)].into() }
    }

    /// Fetches as much text as `word` holds, for a pass that is likely to be the only one.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn all_ahead_of(vector: impl Vector, word: &[u8]) {
        for line in word.chunks(CACHE_LINE) {
            vector.prefetch::<true>(line.as_ptr().wrapping_add(SHORT_DISTANCE));
        }
    }

    /// Fetches at once the share of a pass over so many bytes.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn fetch_for(&mut self, vector: impl Vector, bytes: usize) {
        (0..bytes / GROUP_BYTES).for_each(|_| self.fetch(vector));
    }

    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn fetch(&mut self, vector: impl Vector) {
        if self.next < self.end {
            for _ in 0..self.pace.min(8) {
                vector.prefetch::<false>(self.next);
                self.next = self.next.wrapping_add(CACHE_LINE);
            }
        }
    }
}
