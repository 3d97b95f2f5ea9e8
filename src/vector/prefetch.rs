//! Fetching text ahead, at the pace of the work on the text at hand.
//!
//! A tile is read several times over. If the first pass asked for all of a later tile, it would wait
//! for memory, and memory would be idle during the others. So each pass asks for its share.

use super::Vector;

const LINE: usize = 64;
/// The text that a pass reads between two calls of `fetch`.
pub(crate) const GROUP_BYTES: usize = 8 * LINE;
/// More than a block of UTF-8, so that the next block is in the cache when it is checked for ASCII.
const DISTANCE: usize = 20 * 1024;

#[derive(Clone, Copy)]
pub(crate) struct Prefetch {
    next: *const u8,
    end: *const u8,
    /// Cache lines for each group.
    pace: usize,
}

impl Prefetch {
    pub(crate) const NONE: Self = Self { next: std::ptr::null(), end: std::ptr::null(), pace: 0 };

    /// For as much text as `tile`, further on, during about so many passes over `tile`.
    #[inline(always)]
    pub(crate) fn ahead_of(tile: &[u8], passes: usize) -> Self {
        const PACES: [u8; 8] = [8, 8, 4, 3, 2, 2, 2, 1];
        let next = tile.as_ptr().wrapping_add(DISTANCE);
        Self { next, end: next.wrapping_add(tile.len()), pace: PACES[passes.min(7)].into() }
    }

    #[inline(always)]
    pub(crate) fn fetch(&mut self, vector: impl Vector) {
        if self.next < self.end {
            for _ in 0..self.pace.min(8) {
                vector.prefetch(self.next);
                self.next = self.next.wrapping_add(LINE);
            }
        }
    }
}
