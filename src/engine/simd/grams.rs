//! Finds where bytes may stand under a key, with four comparisons for all the starts of a vector.
//!
//! Of a row's seven differences, four always fill one lane of 32 bits, wherever the match begins. So the
//! text's differences are worked out once, and each lane is compared with the four *grams* that it could hold.

use super::prober::Prober;
use super::rows::{GRAM, Row};
use super::state::State;
use super::tile::Tile;
use crate::vector::{Prefetch, Vector};

/// Rejects the starts of a fresh tile of bytes that lack the row which the search has come to trust.
/// Returns false, and does nothing, if there is none or the tile's words reach past the text.
#[inline(never)]
pub(super) fn apply_grams<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
) -> bool {
    let (rows, vector) = (&prober.plan.rows, prober.vector);
    let Some(row) = rows.get(state.tuning.row(rows.len())) else { return false };
    // The lane of the starts from `s` to `s + 3` begins where the row of the last of them does.
    let view =
        |offset: usize| prober.text.get(tile.first + GRAM - 1 + offset..)?.get(..64 * tile.words);
    let Some(views) = view(row.offset).zip(view(row.offset + row.gap)) else { return false };
    vector.enter(
        #[inline(always)]
        || match row.subtracts {
            true => sweep::<V, true>(vector, row, views, tile),
            false => sweep::<V, false>(vector, row, views, tile),
        },
    );
    state.work += (2 * 64 * tile.words / V::BYTES) as u64;
    state.tuning.note_row(tile.live_words.count_ones());
    true
}

#[inline(always)]
fn sweep<V: Vector, const SUBTRACTS: bool>(
    vector: V,
    row: &Row,
    (earlier, later): (&[u8], &[u8]),
    tile: &mut Tile,
) {
    let (ones, mut grams) = (vector.splat::<1>(0xff), [vector.zero(); GRAM]);
    for (gram, bytes) in grams.iter_mut().zip(row.differences.windows(GRAM)) {
        *gram = vector.splat::<GRAM>(bytemuck::pod_read_unaligned::<u32>(bytes).into());
    }
    let words = earlier.as_chunks::<64>().0.iter().zip(later.as_chunks::<64>().0);
    for (live, (earlier, later)) in tile.live.0.iter_mut().zip(words) {
        Prefetch::all_ahead_of(vector, earlier);
        let mut bits = 0;
        for at in (0..64).step_by(V::BYTES) {
            let (earlier, later) = (vector.load(&earlier[at..]), vector.load(&later[at..]));
            let differences = match SUBTRACTS {
                true => vector.add::<1>(earlier, vector.xor(later, ones)),
                false => vector.xor(earlier, later),
            };
            // Each hit adds -1, which has no zero byte. The compiler would turn an OR into slow shuffles.
            let mut hits = vector.zero();
            for gram in grams {
                hits = vector.add::<GRAM>(hits, vector.equal_quads(differences, gram));
            }
            bits |= vector.equal::<1>(hits, vector.zero()) << at;
        }
        *live &= !bits;
    }
    tile.drop_dead_words(vector);
}
