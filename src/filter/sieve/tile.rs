//! Reads the text under a tile for the moves, the required constants and the check of a copy, in any width.

use std::cell::Cell;

use super::copies::{self, Columns};
use super::markers::{Markers, Source};
use super::narrow::Narrowed;
use super::plan::{Constants, CopyCheck};
use super::planes::Planes;
use crate::engine::lanes::{Equals, Lanes};
use crate::pattern::Class;
use crate::text::{Symbols, Width};
use crate::vector::{Prefetch, Vector};

pub(super) struct Tile<'a, V> {
    pub(super) vector: V,
    pub(super) classes: &'a [Class],
    /// The text from the tile's first start on, and the symbol before that.
    pub(super) text: Symbols<'a>,
    pub(super) before: Option<u64>,
    pub(super) narrowed: Option<&'a Narrowed>,
    /// The first pass over a tile fetches the text of the next.
    pub(super) has_fetched: Cell<bool>,
}

/// Evaluates `$work` with `$lanes` as the text of `$tile`, in a function for its width.
macro_rules! with_lanes {
    ($tile:expr, |$lanes:ident| $work:expr) => {{
        let (vector, text, width) = ($tile.vector, $tile.text.bytes(), $tile.text.width());
        macro_rules! of_width {
            ($bytes:literal) => {
                vector.enter(
                    #[cfg_attr(optimised, inline(always))]
                    || {
                        let $lanes = Lanes::<V, $bytes> { vector, text };
                        $work
                    },
                )
            };
        }
        match width {
            Width::One => of_width!(1),
            Width::Two => of_width!(2),
            Width::Four => of_width!(4),
            Width::Eight => of_width!(8),
        }
    }};
}

impl<V: Vector> Tile<'_, V> {
    /// See [`Constants::first_word`].
    pub(super) fn first_word_with(
        &self,
        required: &Constants,
        known: usize,
    ) -> Result<usize, usize> {
        let word = with_lanes!(self, |lanes| required.first_word(lanes, known));
        self.has_fetched.set(word.is_err());
        word
    }

    /// Removes starts whose copy differs from its original, and returns about the cycles that it took.
    pub(super) fn check(
        &self,
        copy: &CopyCheck,
        known: usize,
        (markers, planes, columns): (&Markers, &mut Planes, &mut Columns),
        live: &mut [u64],
    ) -> usize {
        let each = 6 + 4 * copy.runs.len() + 2 * self.text.width().bytes();
        let narrowed = self.narrowed.map(|narrowed| Symbols::new(&narrowed.bytes, Width::One));
        let tile =
            Self { text: narrowed.unwrap_or(self.text), has_fetched: Cell::new(true), ..*self };
        with_lanes!(tile, |lanes| {
            let work = planes.thin((copy, markers), (lanes, known), live, each);
            work + each * copies::check(copy, lanes, known, (markers, columns), live)
        })
    }

    #[cfg_attr(optimised, inline(always))]
    fn members<const W: usize>(
        &self,
        lanes: Lanes<'_, V, W>,
        class: &Class,
        at: usize,
        words: &mut [u64],
    ) -> usize {
        let own = &lanes.text[(at * W).min(lanes.text.len())..];
        let mut prefetch = match self.has_fetched.replace(true) {
            true => Prefetch::NONE,
            false => Prefetch::ahead_of(&own[..own.len().min(64 * W * words.len())], 1),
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
        lanes.class_cycles(class) as usize
    }
}

impl<V: Vector> Source for Tile<'_, V> {
    #[inline(never)]
    fn fill(&self, class: usize, first: usize, words: &mut [u64]) -> usize {
        let Some(narrowed) = self.narrowed.filter(|_| V::SHUFFLES) else {
            return with_lanes!(self, |lanes| self.members(
                lanes,
                &self.classes[class],
                64 * first,
                words
            ));
        };
        self.vector.enter(
            #[cfg_attr(optimised, inline(always))]
            || narrowed.members(self.vector, (self.text, self.classes, class), first, words),
        );
        3 * Lanes::<V, 1>::COMPARISON_CYCLES as usize
    }

    fn is_before(&self, class: usize, first: usize) -> bool {
        let before = (64 * first).checked_sub(1).map_or(self.before, |at| Some(self.text.get(at)));
        before.is_some_and(|before| self.classes[class].contains(before))
    }
}
