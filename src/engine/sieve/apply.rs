//! Takes a section of text through the sieve, one tile at a time.

use std::ops::Range;

use super::bitmap::ones_in;
use super::copies::{self, Columns};
use super::markers::{self, Source, WORDS};
use super::plan::Sieve;
use crate::engine::lanes::{Equals, Lanes};
use crate::pattern::{Class, Result};
use crate::text::{Symbols, Width};
use crate::vector::{Isa, Kernel, Prefetch, Vector};

/// The starts in a tile. The text under it goes three words further, since a start near a tile's end
/// could otherwise seldom be ruled out.
pub(crate) const TILE: usize = 64 * (WORDS - 3);
/// About the cycles that the sieve takes on a section of any size.
pub(crate) const SETUP_CYCLES: f32 = 300.0;

#[derive(Default)]
pub(crate) struct Scratch {
    markers: markers::Scratch,
    /// They take 80 KiB, so they are made only if the check of a copy runs.
    columns: Vec<Columns>,
}

impl Sieve {
    /// Clears the bits in `live` of those `starts` that cannot match. Returns how many are left after
    /// the moves, and how many after the check of the first copy, which is made only if it `checks_copy`.
    pub(crate) fn apply(
        &self,
        isa: Isa,
        text: Symbols<'_>,
        starts: Range<usize>,
        live: &mut [u64],
        checks_copy: bool,
        scratch: &mut Scratch,
    ) -> Result<[u64; 2]> {
        debug_assert_eq!(live.len(), starts.len().div_ceil(64));
        isa.run(Apply { sieve: self, text, first: starts.start, live, checks_copy, scratch })
    }
}

struct Apply<'a> {
    sieve: &'a Sieve,
    text: Symbols<'a>,
    first: usize,
    live: &'a mut [u64],
    checks_copy: bool,
    scratch: &'a mut Scratch,
}

impl Kernel for Apply<'_> {
    type Output = Result<[u64; 2]>;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> Self::Output {
        let Self {
            sieve,
            text,
            first,
            live,
            checks_copy,
            scratch: Scratch { markers: scratch, columns },
        } = self;
        vector.enter(
            #[inline(always)]
            move || {
                let mut counts = [0; 2];
                for (live, first) in live.chunks_mut(TILE / 64).zip((first..).step_by(TILE)) {
                    if ones_in(live) == 0 {
                        continue;
                    }
                    let known = (text.len() - first).min(64 * (live.len() + WORDS) - TILE);
                    let tile = Tile { vector, classes: &sieve.classes, text, first };
                    scratch.run(sieve, known, &tile)?;
                    live.iter_mut()
                        .zip(&scratch.markers.0)
                        .for_each(|(live, markers)| *live &= markers);
                    let sieved = ones_in(live);
                    if let Some(copy) = sieve.copy.as_ref().filter(|_| checks_copy && sieved > 0) {
                        copy.runs
                            .iter()
                            .for_each(|run| scratch.need(run.class, 0, known.div_ceil(64), &tile));
                        if columns.is_empty() {
                            make_columns(columns)?;
                        }
                        let (memory, width) = ((&*scratch, &mut columns[0]), text.width());
                        let text = text.slice(first..text.len()).bytes();
                        match width {
                            Width::One => copies::check(
                                copy,
                                Lanes::<V, 1> { vector, text },
                                known,
                                memory,
                                live,
                            ),
                            Width::Two => copies::check(
                                copy,
                                Lanes::<V, 2> { vector, text },
                                known,
                                memory,
                                live,
                            ),
                            Width::Four => copies::check(
                                copy,
                                Lanes::<V, 4> { vector, text },
                                known,
                                memory,
                                live,
                            ),
                            Width::Eight => copies::check(
                                copy,
                                Lanes::<V, 8> { vector, text },
                                known,
                                memory,
                                live,
                            ),
                        }
                    }
                    counts = [counts[0] + sieved, counts[1] + ones_in(live)];
                }
                Ok(counts)
            },
        )
    }
}

/// It stands apart so that the sieve's own frame need not have room for them.
#[inline(never)]
fn make_columns(columns: &mut Vec<Columns>) -> Result<()> {
    columns.try_reserve_exact(1)?;
    columns.push(Columns::default());
    Ok(())
}

struct Tile<'a, V> {
    vector: V,
    classes: &'a [Class],
    text: Symbols<'a>,
    first: usize,
}

impl<V: Vector> Tile<'_, V> {
    #[inline(always)]
    fn fill_for<const W: usize>(&self, class: &Class, at: usize, words: &mut [u64]) {
        let lanes = Lanes::<V, W> { vector: self.vector, text: self.text.bytes() };
        // The first class of a tile fetches the text of the next.
        let own = &lanes.text[(at * W).min(lanes.text.len())..];
        let is_first = std::ptr::eq(class, &self.classes[self.classes.len() - 1]);
        let mut prefetch = if is_first {
            Prefetch::ahead_of(&own[..own.len().min(64 * W * words.len())], 1)
        } else {
            Prefetch::NONE
        };
        let done = match class.as_ranges() {
            Some(&[(symbol, last)]) if symbol == last && symbol <= Lanes::<V, W>::MAX_SYMBOL => {
                lanes.compare_whole_words(Equals(symbol), at, words, &mut prefetch)
            }
            _ => lanes.members_in_whole_words(class, at, words, &mut prefetch),
        };
        for (index, word) in words.iter_mut().enumerate().skip(done) {
            *word = lanes.members(class, at + 64 * index, 64);
        }
    }
}

impl<V: Vector> Source for Tile<'_, V> {
    fn fill(&self, class: usize, first: usize, words: &mut [u64]) {
        let (class, at) = (&self.classes[class], self.first + 64 * first);
        self.vector.enter(
            #[inline(always)]
            move || match self.text.width() {
                Width::One => self.fill_for::<1>(class, at, words),
                Width::Two => self.fill_for::<2>(class, at, words),
                Width::Four => self.fill_for::<4>(class, at, words),
                Width::Eight => self.fill_for::<8>(class, at, words),
            },
        );
    }

    fn is_before(&self, class: usize, first: usize) -> bool {
        let before = (self.first + 64 * first).checked_sub(1);
        before.is_some_and(|before| self.classes[class].contains(self.text.get(before)))
    }
}
