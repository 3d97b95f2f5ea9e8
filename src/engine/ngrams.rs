//! Looks for a *row* of seven bytes, with four comparisons for all the starts of a vector.
//!
//! Wherever the row begins, four of its bytes fill one lane of 32 bits. Those are one of its four n-n-grams.

use crate::vector::Vector;

/// The bytes in an n-gram, and those in a row.
pub(super) const NGRAM: usize = 4;
pub(super) const ROW: usize = 2 * NGRAM - 1;

/// Each n-gram of a row in every lane of a register.
#[cfg_attr(optimised, inline(always))]
pub(super) fn ngrams<V: Vector>(vector: V, row: &[u8; ROW]) -> [V::Register; NGRAM] {
    let mut ngrams = [vector.zero(); NGRAM];
    for (ngram, bytes) in ngrams.iter_mut().zip(row.windows(NGRAM)) {
        *ngram = vector.splat::<NGRAM>(bytemuck::pod_read_unaligned::<u32>(bytes).into());
    }
    ngrams
}

/// In each lane, minus the number of n-grams that it equals. No byte of that is zero unless all are.
#[cfg_attr(optimised, inline(always))]
pub(super) fn ngram_hits<V: Vector>(
    vector: V,
    ngrams: [V::Register; NGRAM],
    bytes: V::Register,
) -> V::Register {
    // The compiler would turn an OR of the answers into slow shuffles.
    let mut hits = vector.zero();
    for ngram in ngrams {
        hits = vector.add::<NGRAM>(hits, vector.equal_lanes::<NGRAM>(bytes, ngram));
    }
    hits
}
