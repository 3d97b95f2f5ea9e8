//! A masked compare is a stretch of a pattern as masked bytes, which one comparison holds against the text.
//!
//! It rejects nearly every wrong start that a prefilter proposes, and for a short signature it decides the match.

use crate::engine::byte_mask;
use crate::strategy::fixed::Matcher;
use crate::vector::{Vector, low_bits};

const MASKED_BYTES: usize = 32;

pub(super) struct MaskedBytes {
    bits: [u8; MASKED_BYTES],
    mask: [u8; MASKED_BYTES],
    /// The distance from a start to the first of its bytes.
    offset: u32,
    /// Whether a start that fits is a match.
    pub(super) decides: bool,
}

impl MaskedBytes {
    /// The masked compare of the stretch around the position `near`.
    pub(super) fn new(pattern: &Matcher, near: usize) -> Self {
        let (problem, cells) = (&pattern.problem, &pattern.problem.cells);
        let offset =
            near.saturating_sub(MASKED_BYTES / 2).min(cells.len().saturating_sub(MASKED_BYTES));
        let decides = cells.len() <= MASKED_BYTES && pattern.plan.is_masks_alone();
        let mut masked = Self { bits: [0; _], mask: [0; _], offset: offset as u32, decides };
        for (at, &cell) in cells[offset..].iter().take(MASKED_BYTES).enumerate() {
            (masked.bits[at], masked.mask[at]) = byte_mask(problem, cell);
        }
        masked
    }

    /// Whether the text fits at `start`. It is `None` if the text ends too soon to tell.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn fits<V: Vector>(&self, vector: V, text: &[u8], start: usize) -> Option<bool> {
        let (text, mut equal) =
            (text.get(start + self.offset as usize..)?.first_chunk::<MASKED_BYTES>()?, u64::MAX);
        for at in (0..MASKED_BYTES).step_by(V::BYTES) {
            let masked = vector.and(vector.load(&text[at..]), vector.load(&self.mask[at..]));
            equal &= vector.equal::<1>(masked, vector.load(&self.bits[at..]));
        }
        Some(equal == low_bits(V::BYTES))
    }
}
