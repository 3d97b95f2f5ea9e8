//! Finds where bytes may stand under a key. The text's differences are worked out once, and compared with
//! the n-grams of one of the plan's rows.

use super::prober::Prober;
use super::rows::Row;
use super::state::State;
use super::tile::Tile;
use crate::engine::ngrams::{NGRAM, ngram_hits, ngrams};
use crate::vector::{GROUP_BYTES, Prefetch, Vector, low_bits, ones};

/// Rejects the starts of a fresh tile of bytes that lack the row which the search has come to trust.
/// Returns false, and does nothing, if there is none or the tile's words reach past the text.
#[inline(never)]
pub(super) fn apply_ngrams<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
) -> bool {
    let (rows, vector) = (&prober.plan.rows, prober.vector);
    let Some(row) = rows.get(state.tuning.row(rows.len())) else { return false };
    // The lane of the starts from `s` to `s + 3` begins where the row of the last of them does.
    let view =
        |offset: usize| prober.text.get(tile.first + NGRAM - 1 + offset..)?.get(..64 * tile.words);
    let Some(views) = view(row.offset).zip(view(row.offset + row.gap)) else { return false };
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        || match row.subtracts {
            true => sweep::<V, true>(vector, row, views, tile),
            false => sweep::<V, false>(vector, row, views, tile),
        },
    );
    state.work += (2 * 64 * tile.words / V::BYTES) as u64;
    state.tuning.note_row(tile.live_words.count_ones());
    true
}

#[cfg_attr(optimised, inline(always))]
fn sweep<V: Vector, const SUBTRACTS: bool>(
    vector: V,
    row: &Row,
    (earlier, later): (&[u8], &[u8]),
    tile: &mut Tile,
) {
    let ngrams = ngrams(vector, &row.differences);
    // Most groups of words have no hit, so each is first tested as a whole.
    let groups =
        earlier.as_chunks::<GROUP_BYTES>().0.iter().zip(later.as_chunks::<GROUP_BYTES>().0);
    let (mut group_words, mut open) = (low_bits(GROUP_BYTES / 64), tile.live_words);
    for (earlier, later) in groups {
        Prefetch::all_ahead_of(vector, earlier);
        let mut all = vector.zero();
        for at in (0..GROUP_BYTES).step_by(V::BYTES) {
            let more = hits::<V, SUBTRACTS>(vector, ngrams, &earlier[at..], &later[at..]);
            all = vector.add::<NGRAM>(all, more);
        }
        let is_empty = vector.equal::<1>(all, vector.zero()) == low_bits(V::BYTES);
        open &= !(group_words * u64::from(is_empty));
        group_words <<= GROUP_BYTES / 64;
    }
    let dead = std::mem::replace(&mut tile.live_words, open) & !open;
    if open == 0 {
        return;
    }
    ones(dead).for_each(|word| tile.live.0[word] = 0);
    for word in ones(open) {
        let mut misses = 0;
        for at in (64 * word..).step_by(V::BYTES).take(64 / V::BYTES) {
            let hits = hits::<V, SUBTRACTS>(vector, ngrams, &earlier[at..], &later[at..]);
            misses |= vector.equal::<1>(hits, vector.zero()) << (at % 64);
        }
        tile.keep(word, tile.live.0[word] & !misses);
    }
}

/// The hits of the n-grams among the differences of two vectors.
#[cfg_attr(optimised, inline(always))]
fn hits<V: Vector, const SUBTRACTS: bool>(
    vector: V,
    ngrams: [V::Register; NGRAM],
    earlier: &[u8],
    later: &[u8],
) -> V::Register {
    let (earlier, later) = (vector.load(earlier), vector.load(later));
    let differences = match SUBTRACTS {
        true => vector.add::<1>(earlier, vector.xor(later, vector.splat::<1>(0xff))),
        false => vector.xor(earlier, later),
    };
    ngram_hits(vector, ngrams, differences)
}
