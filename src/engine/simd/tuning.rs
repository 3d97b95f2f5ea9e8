//! The order of the tests, learnt from the text.
//!
//! What is rare in English is common in DNA or machine code. So a search runs its leading tests on
//! a sample, and picks them one by one by how many of the remaining starts they reject for their
//! cost. It does so again whenever it has spent many times the price of a sample on survivors.

use std::ops::Range;

use super::answers::Prober;
use super::pass::State;
use super::tile::{TILE_WORDS, Tile};
use crate::vector::{Prefetch, Vector};

pub(super) const MAX_LEADING: usize = 32;
/// A sample is this many pieces of the text ahead, at most `PIECE_DISTANCE` starts apart.
const PIECES: usize = 4;
const PIECE_WORDS: usize = TILE_WORDS / PIECES;
const PIECE_DISTANCE: usize = 16 * 1024;
/// Picks after this many go by each test alone: the sample has too few survivors left to tell.
const JOINT_PICKS: usize = 6;

/// What a search has learnt. It holds for any text, so streams keep it from chunk to chunk.
#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    order: [u8; MAX_LEADING],
    /// The test after the leading ones that last settled something. It runs before its fellows.
    decisive: u32,
    /// Cycles spent since the last sample that a better order might have saved.
    pub(super) regret: u64,
    samples: u32,
    /// Starts searched, up to a tile's worth. Tiles grow with it, for a caller who stops early.
    pub(super) warmth: usize,
}

impl Tuning {
    pub(crate) const NEW: Self = {
        let (mut order, mut index) = ([0; MAX_LEADING], 0);
        while index < MAX_LEADING {
            order[index] = index as u8;
            index += 1;
        }
        Self { order, decisive: 0, regret: 0, samples: 0, warmth: 0 }
    };

    /// The steps are the leading tests, then the decisive one, then all others.
    #[inline(always)]
    pub(super) fn test_at(&self, step: usize, leading: usize) -> usize {
        match step.cmp(&leading) {
            std::cmp::Ordering::Less => usize::from(self.order[step % MAX_LEADING]),
            std::cmp::Ordering::Equal => (self.decisive as usize).max(leading),
            std::cmp::Ordering::Greater => step - 1,
        }
    }

    #[inline(always)]
    pub(super) fn note_decisive(&mut self, test: usize, leading: usize) {
        if test >= leading {
            self.decisive = test as u32;
        }
    }

    #[inline(always)]
    pub(super) fn is_due(&self, leading: usize, starts_left: usize) -> bool {
        let price = 600 * leading as u64;
        leading > 1
            && self.regret > price << (1 + 2 * self.samples.min(3))
            && starts_left >= 64 * PIECE_WORDS
    }
}

impl<V: Vector, const W: usize> Prober<'_, V, W> {
    /// Reorders the leading tests by a sample of `starts`.
    #[inline(never)]
    pub(super) fn tune(&self, state: &mut State<'_>, tile: &mut Tile, starts: Range<usize>) {
        let tests = &self.plan.tests[..self.plan.leading];
        let distance = ((starts.len() - 64 * PIECE_WORDS) / (PIECES - 1)).min(PIECE_DISTANCE) & !63;
        let mut prefetch = Prefetch::NONE;
        let mut passes = [[0; TILE_WORDS]; MAX_LEADING];
        let mut costs = [0.0; MAX_LEADING];
        for (index, test) in tests.iter().enumerate() {
            costs[index] = self.tile_cost(test, TILE_WORDS) as f32;
            for (piece, words) in passes[index].chunks_exact_mut(PIECE_WORDS).enumerate() {
                tile.reset(starts.start + piece * distance, 64 * PIECE_WORDS);
                self.apply_to_tile(state, test, tile, &mut prefetch);
                words.copy_from_slice(&tile.live.0[..PIECE_WORDS]);
            }
        }
        pick(self.vector, &mut state.tuning.order[..tests.len()], &passes, &costs);
        state.tuning.regret = 0;
        state.tuning.samples = state.tuning.samples.saturating_add(1);
    }
}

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
        if place < JOINT_PICKS && alive >= 4.0 {
            for test in order[place..].iter().map(|&test| usize::from(test)) {
                // Half a survivor keeps the logarithm finite.
                merits[test] = ((alive + 0.5) / (survivors(vector, &live, &passes[test]) + 0.5))
                    .log2()
                    / costs[test];
                alone[test] = if place == 0 { merits[test] } else { alone[test] };
            }
        } else if alive < 4.0 || place == JOINT_PICKS {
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
