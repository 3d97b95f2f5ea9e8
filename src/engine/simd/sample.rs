//! Reorders the leading tests by a sample of the text, and measures their probes in it.
//!
//! What is rare in English is common in DNA or machine code. So a search runs its leading tests on
//! a sample, and picks them one by one by how many of the remaining starts they reject for their
//! cost. `Tuning` decides when that is worth doing.

use std::ops::Range;

use super::guess::Worths;
use super::op::Setting;
use super::plan::MAX_LEADING;
use super::prober::Prober;
use super::state::State;
use super::test::{Kind, Test};
use super::tile::{TILE_WORDS, Tile, apply_masks_to_tile, tile_cost};
use crate::vector::{Isa, Prefetch, Vector, count};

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

/// Reorders the leading tests by a sample of `starts`. It uses `tile` for its work.
#[inline(never)]
pub(super) fn sample<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    tile: &mut Tile,
    starts: &Range<usize>,
) {
    let tests = &prober.plan.tests[..prober.plan.leading];
    let mut passes = [[0; TILE_WORDS]; MAX_LEADING];
    let mut costs = [0.0; MAX_LEADING];
    for (index, test) in tests.iter().enumerate() {
        let cost = tile_cost(prober, test, TILE_WORDS);
        (costs[index], state.work) = (cost as f32, state.work + cost);
        apply_to_pieces(prober, test, (starts, PIECES), tile, &mut passes[index]);
    }
    pick(prober.plan.isa, state.tuning.reorder(tests.len()), &passes, &costs);
}

/// The worth of each leading test's probe in a sample of `starts`. It uses `tile` for its work.
#[inline(never)]
pub(super) fn measure<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    tile: &mut Tile,
    starts: &Range<usize>,
) -> Worths {
    // Wide symbols take longer to read, so they get fewer pieces.
    let (pieces, mut answers) = (PIECES.div_ceil(W), [0; TILE_WORDS]);
    Worths::measured(&Setting::of(prober), pieces * 64 * PIECE_WORDS, &mut |probe| {
        let test = Test::new(Kind::Equality, probe, 0, 1, 0);
        apply_to_pieces(prober, &test, (starts, pieces), tile, &mut answers);
        survivors(prober.plan.isa, &answers, &answers) as u32
    })
}

/// Writes the starts that pass a test to `passes`, for so many pieces of some starts.
#[inline(never)]
fn apply_to_pieces<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    test: &Test,
    (starts, pieces): (&Range<usize>, usize),
    tile: &mut Tile,
    passes: &mut Sample,
) {
    let distance = ((starts.len() - MIN_SAMPLED_STARTS) / (PIECES - 1)).min(PIECE_DISTANCE) & !63;
    let mut prefetch = Prefetch::NONE;
    for (piece, words) in passes.chunks_exact_mut(PIECE_WORDS).take(pieces).enumerate() {
        tile.reset(starts.start + piece * distance, 64 * PIECE_WORDS);
        apply_masks_to_tile(prober, test, tile, &mut prefetch);
        words.copy_from_slice(&tile.live.0[..PIECE_WORDS]);
    }
}

/// A bit for each start of the sample.
type Sample = [u64; TILE_WORDS];

/// Sorts `order`, given the starts of a sample that pass each test. Ties keep their order.
#[inline(never)]
fn pick(isa: Isa, order: &mut [u8], passes: &[Sample; MAX_LEADING], costs: &[f32; MAX_LEADING]) {
    let mut live = [u64::MAX; TILE_WORDS];
    let (mut alone, mut merits) = ([0.0; MAX_LEADING], [0.0; MAX_LEADING]);
    for place in 0..order.len() {
        let alive = survivors(isa, &live, &live);
        if place < JOINT_PICKS && alive >= MIN_SURVIVORS {
            for test in order[place..].iter().map(|&test| usize::from(test)) {
                // Half a survivor keeps the logarithm finite.
                merits[test] = ((alive + 0.5) / (survivors(isa, &live, &passes[test]) + 0.5))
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

/// The number of starts that are in both.
fn survivors(isa: Isa, live: &Sample, passes: &Sample) -> f32 {
    let both: Sample = std::array::from_fn(|word| live[word] & passes[word]);
    count(isa, &both) as f32
}
