//! Applies a test to a *tile* of up to 4,096 starts at once, and reports the starts that are left.
//!
//! A test's answers for the whole tile are computed once, as a stream of bits. Each bit of its
//! masks is then a shifted copy of that stream, and one vector AND applies it to hundreds of starts.

use std::ops::Range;

use super::prober::Prober;
use super::state::State;
use super::test::{Test, long_stretches, take_stretch};
use super::word::apply_run;
use crate::engine::lanes::MAX_STREAM_WORDS;
use crate::engine::output::Output;
use crate::pattern::Flow;
use crate::vector::{Prefetch, Vector, low_bits, ones, ones_in, write_ones};

/// The words in a full tile. With 64 of them, one word tells which have a live start.
pub(super) const TILE_WORDS: usize = 64;
const _: () = assert!(TILE_WORDS < MAX_STREAM_WORDS);
/// So many registers are shifted together, to spread the cost of reading the masks. With three values
/// for each, more would not fit the 16 registers of AVX2.
const GROUP: usize = 4;
/// Starts are handed on once there are this many, to spread the cost of the call.
const BATCH: usize = 256;
/// Up to so many words are counted one by one, and more together with the dead ones.
const FEW_WORDS: u32 = 2;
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
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn new() -> Self {
        Self { first: 0, words: 0, live: Bits([0; _]), live_words: 0, stream: Bits([0; _]) }
    }

    /// Makes `count` starts from `first` live.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn reset(&mut self, first: usize, count: usize) {
        debug_assert!((1..=64 * TILE_WORDS).contains(&count));
        (self.first, self.words) = (first, count.div_ceil(64));
        self.live_words = low_bits(self.words);
        self.live.0[..TILE_WORDS].fill(u64::MAX);
        self.live.0[self.words - 1] = low_bits(count - (self.words - 1) * 64);
    }

    /// Replaces one word of live starts by those of them that have passed a test.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn keep(&mut self, word: usize, live: u64) {
        debug_assert_eq!(live & !self.live.0[word], 0);
        self.live.0[word] = live;
        self.live_words &= !(u64::from(live == 0) << word);
    }

    /// The number of live starts, of which there are some.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn count(&self) -> u64 {
        match self.live_words.count_ones() {
            ..=FEW_WORDS => ones(self.live_words).map(|word| ones_in(&[self.live.0[word]])).sum(),
            _ => ones_in(&self.live.0[..self.words]),
        }
    }

    /// Makes a tile of what a pass over `starts` has written to `live`, and returns the start after it. `written`
    /// counts from the first of the starts, and may reach past the last.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn take_written<V: Vector>(
        &mut self,
        vector: V,
        starts: Range<usize>,
        written: Range<usize>,
    ) -> usize {
        let end = starts.end.min(starts.start + written.end);
        self.live_words = 0;
        if !written.is_empty() {
            self.first = starts.start + written.start;
            self.words = (end - self.first).div_ceil(64);
            self.live.0[self.words - 1] &= low_bits((end - self.first - 1) % 64 + 1);
            self.live_words = low_bits(self.words);
            for word in (0..TILE_WORDS).step_by(V::BYTES / 8) {
                let dead =
                    vector.equal::<8>(vector.load_words(&self.live.0[word..]), vector.zero());
                self.live_words &= !(dead << word);
            }
        }
        end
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
            #[cfg_attr(optimised, inline(always))]
            move || self.report_with_bit_instructions(output, batch),
        )
    }

    #[cfg_attr(optimised, inline(always))]
    fn report_with_bit_instructions(&self, output: &mut Output<'_>, batch: &mut Batch) -> Flow {
        let take = match output {
            Output::Starts(take) => take,
            Output::Marks { .. } => {
                let word = |word: usize| output.word(self.first + 64 * word, self.live.0[word]);
                return ones(self.live_words).try_for_each(word);
            }
            Output::Count(count) => {
                **count += self.count();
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
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn new() -> Self {
        Self([0; _])
    }
}

/// About the cycles that a test takes on a tile.
#[cfg_attr(optimised, inline(always))]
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
#[cfg_attr(optimised, inline(always))]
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
    apply_masks_to_tile(prober, test, tile, prefetch);
}

/// As `apply_to_tile`, for a test that is no run.
#[cfg_attr(optimised, inline(always))]
pub(super) fn apply_masks_to_tile<V: Vector, const W: usize>(
    prober: &Prober<'_, V, W>,
    test: &Test,
    tile: &mut Tile,
    prefetch: &mut Prefetch,
) {
    prober.vector.enter(
        #[cfg_attr(optimised, inline(always))]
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
    let (long_yes, long_no) = (long_stretches(yes), long_stretches(no));
    for (stretches, flip) in [(long_yes, 0), (long_no, u64::MAX)] {
        if stretches != 0 {
            require_stretches(vector, tile, stretches, flip);
        }
    }
    let (yes, no) = (yes ^ long_yes, no ^ long_no);
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            let mut dead_words = 0;
            for word in groups::<V>(tile.words) {
                let mut live = load(vector, &tile.live, word, 0);
                for (mask, flip) in [(yes, 0), (no, u64::MAX)] {
                    if mask == 0 {
                        continue;
                    }
                    let low = load(vector, &tile.stream, word, flip);
                    if mask & 1 == 1 {
                        live = and(vector, live, low);
                    }
                    if mask > 1 {
                        let high = load(vector, &tile.stream, word + 1, flip);
                        for bit in ones(mask & !1) {
                            live = and(vector, live, funnel(vector, low, high, bit as u32));
                        }
                    }
                }
                for (index, live) in live.into_iter().enumerate() {
                    let word = word + index * V::BYTES / 8;
                    vector.store_words(live, &mut tile.live.0[word..]);
                    dead_words |= vector.equal::<8>(live, vector.zero()) << word;
                }
            }
            tile.live_words &= !dead_words;
        },
    );
}

/// Keeps the starts at which the tile's stream, with the bits of `flip` flipped, has all of some long stretches.
#[inline]
fn require_stretches<V: Vector>(vector: V, tile: &mut Tile, mut stretches: u64, flip: u64) {
    vector.enter(
        #[cfg_attr(optimised, inline(always))]
        move || {
            while stretches != 0 {
                let (position, length) = take_stretch(&mut stretches);
                for word in groups::<V>(tile.words) {
                    let mut low = load(vector, &tile.stream, word, flip);
                    let mut high = load(vector, &tile.stream, word + 1, flip);
                    // After each round, a bit says that `covered` bits in a row are set from there on.
                    let mut covered = 1;
                    while covered < length {
                        let step = covered.min(length - covered);
                        low = and(vector, low, funnel(vector, low, high, step));
                        high =
                            and(vector, high, funnel(vector, high, [vector.zero(); GROUP], step));
                        covered += step;
                    }
                    let passed = funnel(vector, low, high, position);
                    let live = and(vector, load(vector, &tile.live, word, 0), passed);
                    for (index, live) in live.into_iter().enumerate() {
                        vector.store_words(live, &mut tile.live.0[word + index * V::BYTES / 8..]);
                    }
                }
            }
        },
    );
}

type Group<V> = [<V as Vector>::Register; GROUP];

/// The first word of each group of registers that so many words fill.
#[cfg_attr(optimised, inline(always))]
fn groups<V: Vector>(words: usize) -> impl Iterator<Item = usize> {
    let size = GROUP * V::BYTES / 8;
    (0..words.min(TILE_WORDS).div_ceil(size)).map(move |group| group * size)
}

#[cfg_attr(optimised, inline(always))]
fn load<V: Vector>(vector: V, bits: &Bits, word: usize, flip: u64) -> Group<V> {
    let mut group = [vector.splat::<8>(flip); GROUP];
    for (index, register) in group.iter_mut().enumerate() {
        *register =
            vector.xor(*register, vector.load_words(&bits.0[word + index * V::BYTES / 8..]));
    }
    group
}

#[cfg_attr(optimised, inline(always))]
fn and<V: Vector>(vector: V, mut one: Group<V>, other: Group<V>) -> Group<V> {
    for index in 0..GROUP {
        one[index] = vector.and(one[index], other[index]);
    }
    one
}

#[cfg_attr(optimised, inline(always))]
fn funnel<V: Vector>(vector: V, mut low: Group<V>, high: Group<V>, count: u32) -> Group<V> {
    for index in 0..GROUP {
        low[index] = vector.funnel(low[index], high[index], count);
    }
    low
}
