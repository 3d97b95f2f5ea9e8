//! Applies a test to a *tile* of up to 4,096 starts at once, and reports the starts that are left.
//!
//! A test's answers for the whole tile are computed once, as a stream of bits. Each bit of its
//! masks is then a shifted copy of that stream, and one vector AND applies it to hundreds of starts.

use super::prober::Prober;
use super::state::State;
use super::test::{Test, take_stretch};
use super::word::apply_run;
use crate::engine::lanes::MAX_STREAM_WORDS;
use crate::engine::output::Output;
use crate::pattern::Flow;
use crate::vector::{Prefetch, Vector, low_bits, ones, write_ones};

/// The words in a full tile. With 64 of them, one word tells which have a live start.
pub(super) const TILE_WORDS: usize = 64;
const _: () = assert!(TILE_WORDS < MAX_STREAM_WORDS);
/// So many registers are shifted together, to spread the cost of reading the masks. With three values
/// for each, more would not fit the 16 registers of AVX2.
const GROUP: usize = 4;
/// Starts are handed on once there are this many, to spread the cost of the call.
const BATCH: usize = 256;
/// About the cycles that a test takes on a tile of any size, for its calls and its setup.
const TILE_COST: u64 = 30;

/// A bit for each start or position of a tile, and room for a load past the last.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Bits(pub(super) [u64; TILE_WORDS + 8]);

pub(super) struct Tile {
    /// The tile's first start.
    pub(super) first: usize,
    pub(super) words: usize,
    /// The starts that no test has rejected.
    pub(super) live: Bits,
    /// The words of `live` that are not zero. If there is none, `live` may be out of date.
    pub(super) live_words: u64,
    /// The answers to the probe of the test at hand.
    stream: Bits,
}

impl Tile {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { first: 0, words: 0, live: Bits([0; _]), live_words: 0, stream: Bits([0; _]) }
    }

    /// Makes `count` starts from `first` live.
    #[inline(always)]
    pub(super) fn reset(&mut self, first: usize, count: usize) {
        debug_assert!((1..=64 * TILE_WORDS).contains(&count));
        (self.first, self.words) = (first, count.div_ceil(64));
        self.live_words = low_bits(self.words);
        self.live.0[..TILE_WORDS].fill(u64::MAX);
        self.live.0[self.words - 1] = low_bits(count - (self.words - 1) * 64);
    }

    /// Replaces one word of live starts by those of them that have passed a test.
    #[inline(always)]
    pub(super) fn keep(&mut self, word: usize, live: u64) {
        debug_assert_eq!(live & !self.live.0[word], 0);
        self.live.0[word] = live;
        self.live_words &= !(u64::from(live == 0) << word);
    }

    /// Brings `live_words` up to date after `live` has been written to.
    #[inline(always)]
    pub(super) fn drop_dead_words<V: Vector>(&mut self, vector: V) {
        for word in (0..TILE_WORDS).step_by(V::BYTES / 8) {
            let dead = vector.equal::<8>(vector.load_words(&self.live.0[word..]), vector.zero());
            self.live_words &= !(dead << word);
        }
    }

    /// Reports the live starts as matches.
    #[inline]
    pub(super) fn report(
        &self,
        vector: impl Vector,
        output: &mut Output<'_>,
        batch: &mut Batch,
    ) -> Flow {
        vector.enter(
            #[inline(always)]
            move || self.report_with_bit_instructions(output, batch),
        )
    }

    #[inline(always)]
    fn report_with_bit_instructions(&self, output: &mut Output<'_>, batch: &mut Batch) -> Flow {
        let take = match output {
            Output::Starts(take) => take,
            Output::Marks { .. } => {
                let word = |word: usize| output.word(self.first + 64 * word, self.live.0[word]);
                return ones(self.live_words).try_for_each(word);
            }
            Output::Count(count) => {
                let words = self.live.0[..self.words].iter();
                **count += words.map(|word| u64::from(word.count_ones())).sum::<u64>();
                return Ok(());
            }
        };
        let mut length = 0;
        for word in ones(self.live_words) {
            let first = self.first + 64 * word;
            length += write_ones(self.live.0[word], &mut batch.0[length..], |bit| first + bit);
            if length >= BATCH {
                take(&batch.0[..std::mem::take(&mut length)])?;
            }
        }
        if length > 0 { take(&batch.0[..length]) } else { Ok(()) }
    }
}

/// Room for starts on their way out.
pub(super) struct Batch([usize; BATCH + 64]);

impl Batch {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([0; _])
    }
}

/// About the cycles that a test takes on a tile.
#[inline(always)]
pub(super) fn tile_cost<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    test: &Test,
    words: usize,
) -> u64 {
    // A shift takes about two cycles for each register.
    let shifting = (1 + u64::from(test.shifts)) * (words * 16 / V::BYTES) as u64;
    TILE_COST + words as u64 * prober.cost(test.probe) + shifting
}

/// Rejects the starts of a tile that fail a test.
#[inline(always)]
pub(super) fn apply_to_tile<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    state: &mut State<'_>,
    test: &Test,
    tile: &mut Tile,
    prefetch: &mut Prefetch,
) {
    debug_assert!(tile.first > 0, "an assertion may look at the symbol before the tile");
    if test.is_run() {
        for word in ones(tile.live_words) {
            tile.keep(
                word,
                apply_run(prober, state, test, tile.first + 64 * word, tile.live.0[word]),
            );
        }
        return;
    }
    state.work += tile_cost(prober, test, tile.words);
    prober.vector.enter(
        #[inline(always)]
        move || {
            // Tiles are aligned, so a stream that begins at a multiple of 64 loads whole cache lines.
            let lead = (test.offset & 63) as usize;
            let lead = if test.offset >= 0 && lead + test.extent() <= 64 { lead } else { 0 };
            let at = tile.first.wrapping_add_signed(test.offset as isize) - lead;
            let (yes, no) = (test.yes << lead, test.no << lead);
            let words = tile.words + usize::from(yes | no > 1);
            prober.stream(test.probe, at, &mut tile.stream.0[..words], prefetch);
            shift_and(prober.vector, tile, yes, no);
        },
    );
}

/// Keeps the starts at which the tile's stream has the bits of `yes` and none of `no`.
#[inline]
fn shift_and<V: Vector>(vector: V, tile: &mut Tile, yes: u64, no: u64) {
    let lanes = V::BYTES / 8;
    vector.enter(
        #[inline(always)]
        move || {
            let mut dead_words = 0;
            for group in 0..tile.words.min(TILE_WORDS).div_ceil(GROUP * lanes) {
                let group = group * GROUP * lanes;
                let (mut live, mut low, mut high) =
                    ([vector.zero(); GROUP], [vector.zero(); GROUP], [vector.zero(); GROUP]);
                for index in 0..GROUP {
                    live[index] = vector.load_words(&tile.live.0[group + index * lanes..]);
                    low[index] = vector.load_words(&tile.stream.0[group + index * lanes..]);
                    high[index] = vector.load_words(&tile.stream.0[group + index * lanes + 1..]);
                }
                require(vector, &mut live, low, high, yes);
                if no != 0 {
                    for index in 0..GROUP {
                        low[index] = vector.xor(low[index], vector.splat::<8>(u64::MAX));
                        high[index] = vector.xor(high[index], vector.splat::<8>(u64::MAX));
                    }
                    require(vector, &mut live, low, high, no);
                }
                for (index, live) in live.into_iter().enumerate() {
                    vector.store_words(live, &mut tile.live.0[group + index * lanes..]);
                    dead_words |= vector.equal::<8>(live, vector.zero()) << (group + index * lanes);
                }
            }
            tile.live_words &= !dead_words;
        },
    );
}

/// Keeps bit `s` of `live` if bit `s + j` of `high:low` is set for each bit `j` of `mask`.
#[inline(always)]
fn require<V: Vector>(
    vector: V,
    live: &mut [V::Register; GROUP],
    low: [V::Register; GROUP],
    high: [V::Register; GROUP],
    mut mask: u64,
) {
    if mask == 1 {
        for index in 0..GROUP {
            live[index] = vector.and(live[index], low[index]);
        }
        return;
    }
    while mask != 0 {
        let (position, length) = take_stretch(&mut mask);
        // After each round, a bit says that `covered` bits in a row are set from there on.
        let (mut low, mut high, mut covered) = (low, high, 1);
        while covered < length {
            let step = covered.min(length - covered);
            for index in 0..GROUP {
                low[index] = vector.and(low[index], vector.funnel(low[index], high[index], step));
                high[index] =
                    vector.and(high[index], vector.funnel(high[index], vector.zero(), step));
            }
            covered += step;
        }
        for index in 0..GROUP {
            live[index] = vector.and(live[index], vector.funnel(low[index], high[index], position));
        }
    }
}
