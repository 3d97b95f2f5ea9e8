//! Reorders the leading tests by a sample of the text.
//!
//! What is rare in English is common in DNA or machine code. So a search runs its leading tests on
//! a sample, and picks them one by one by how many of the remaining starts they reject for their
//! cost. `Tuning` decides when that is worth doing.

use std::ops::Range;

use super::plan::MAX_LEADING;
use super::prober::Prober;
use super::state::State;
use super::tile::{TILE_WORDS, Tile, apply_to_tile, tile_cost};
use crate::vector::{Prefetch, Vector};

/// A sample is as large as a tile. It is taken in this many pieces of the text ahead, at most
/// `PIECE_DISTANCE` starts apart, so that one odd place does not decide the order.
const PIECES: usize = 4;
const PIECE_WORDS: usize = TILE_WORDS / PIECES;
const PIECE_DISTANCE: usize = 16 * 1024;
/// The fewest starts that a sample can be taken from.
pub(super) const MIN_SAMPLED_STARTS: usize = 64 * PIECE_WORDS;
/// After this many picks, or with fewer survivors than this, the sample has too little left to tell
/// tests apart. The remaining picks go by what each test rejects on its own.
const JOINT_PICKS: usize = 6;
const MIN_SURVIVORS: f32 = 4.0;

/// Reorders the leading tests by a sample of `starts`.
#[inline(never)]
pub(super) fn sample<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
    starts: Range<usize>,
) {
    let tests = &prober.plan.tests[..prober.plan.leading];
    let distance = ((starts.len() - MIN_SAMPLED_STARTS) / (PIECES - 1)).min(PIECE_DISTANCE) & !63;
    let mut prefetch = Prefetch::NONE;
    let mut passes = [[0; TILE_WORDS]; MAX_LEADING];
    let mut costs = [0.0; MAX_LEADING];
    for (index, test) in tests.iter().enumerate() {
        costs[index] = tile_cost(prober, test, TILE_WORDS) as f32;
        for (piece, words) in passes[index].chunks_exact_mut(PIECE_WORDS).enumerate() {
            tile.reset(starts.start + piece * distance, 64 * PIECE_WORDS);
            apply_to_tile(prober, state, test, tile, &mut prefetch);
            words.copy_from_slice(&tile.live.0[..PIECE_WORDS]);
        }
    }
    pick(prober.vector, state.tuning.reorder(tests.len()), &passes, &costs);
}

/// A bit for each start of the sample.
type Sample = [u64; TILE_WORDS];

/// Sorts `order`, given the starts of a sample that pass each test. Ties keep their order.
fn pick(
    vector: impl Vector,
    order: &mut [u8],
    passes: &[Sample; MAX_LEADING],
    costs: &[f32; MAX_LEADING],
) {
    let mut live = [u64::MAX; TILE_WORDS];
    let (mut alone, mut merits) = ([0.0; MAX_LEADING], [0.0; MAX_LEADING]);
    for place in 0..order.len() {
        let alive = survivors(vector, &live, &live);
        if place < JOINT_PICKS && alive >= MIN_SURVIVORS {
            for test in order[place..].iter().map(|&test| usize::from(test)) {
                // Half a survivor keeps the logarithm finite.
                merits[test] = ((alive + 0.5) / (survivors(vector, &live, &passes[test]) + 0.5))
                    .log2()
                    / costs[test];
                alone[test] = if place == 0 { merits[test] } else { alone[test] };
            }
        } else if alive < MIN_SURVIVORS || place == JOINT_PICKS {
            merits = alone;
        }
        let merit = |place: &usize| merits[usize::from(order[*place])];
        let best = (place..order.len())
            .rev()
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
            .unwrap_or(place);
        order[place..=best].rotate_right(1);
        for (live, pass) in live.iter_mut().zip(&passes[usize::from(order[place])]) {
            *live &= pass;
        }
    }
}

fn survivors(vector: impl Vector, live: &Sample, passes: &Sample) -> f32 {
    vector.enter(
        #[inline(always)]
        || {
            live.iter().zip(passes).map(|(live, pass)| (live & pass).count_ones()).sum::<u32>()
                as f32
        },
    )
}
