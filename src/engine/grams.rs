//! Looks for a *row* of seven bytes, with four comparisons for all the starts of a vector.
//!
//! Wherever the row begins, four of its bytes fill one lane of 32 bits. Those are one of its four *grams*.

use crate::vector::Vector;

/// The bytes in a gram, and those in a row.
pub(super) const GRAM: usize = 4;
pub(super) const ROW: usize = 2 * GRAM - 1;

/// Each gram of a row in every lane of a register.
#[cfg_attr(optimised, inline(always))]
pub(super) fn grams<V: Vector>(vector: V, row: &[u8; ROW]) -> [V::Register; GRAM] {
    let mut grams = [vector.zero(); GRAM];
    for (gram, bytes) in grams.iter_mut().zip(row.windows(GRAM)) {
        *gram = vector.splat::<GRAM>(bytemuck::pod_read_unaligned::<u32>(bytes).into());
    }
    grams
}

/// In each lane, minus the number of grams that it equals. No byte of that is zero unless all are.
#[cfg_attr(optimised, inline(always))]
pub(super) fn gram_hits<V: Vector>(
    vector: V,
    grams: [V::Register; GRAM],
    bytes: V::Register,
) -> V::Register {
    // The compiler would turn an OR of the answers into slow shuffles.
    let mut hits = vector.zero();
    for gram in grams {
        hits = vector.add::<GRAM>(hits, vector.equal_lanes::<GRAM>(bytes, gram));
    }
    hits
}
