//! Turns a tile of 16-bit symbols into bytes, so that one table lookup tests any class.
//!
//! Text in an alphabet is mostly ASCII and one other *page* of 128 symbols, which together fit a byte. The
//! few other symbols are *strays*. They share one byte, and are tested one at a time.

use super::markers::{Bits, WORDS};
use crate::engine::lanes::{Equals, InTable, Lanes};
use crate::pattern::fallible::Grow;
use crate::pattern::{Class, Result};
use crate::text::Symbols;
use crate::vector::{Prefetch, Vector, ones};

const STRAY: u8 = 0x7F;
/// With more strays than one in so many symbols, testing them costs what the bytes have saved.
const SYMBOLS_PER_STRAY: usize = 8;
/// Making a page's tables costs about what this many symbols save.
const MIN_SYMBOLS: usize = 2048;
/// After a tile that no page suits, so many are not tried.
const REST: u32 = 32;

pub(super) struct Narrowed {
    pub(super) bytes: [u8; 64 * WORDS],
    strays: Bits,
    /// The page's first symbol, which is 0 until one is chosen, and the table of each class for it.
    page: u16,
    tables: Vec<[u64; 4]>,
    tiles_to_skip: u32,
}

impl Default for Narrowed {
    fn default() -> Self {
        let (strays, tables) = Default::default();
        Self { bytes: [0; _], strays, page: 0, tables, tiles_to_skip: 0 }
    }
}

impl Narrowed {
    /// Takes the symbols of a tile. Returns false if they are better left as they are.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn take<V: Vector>(
        &mut self,
        vector: V,
        tile: Symbols<'_>,
        classes: &[Class],
    ) -> Result<bool> {
        if self.tiles_to_skip > 0 || self.tables.len() < classes.len() && tile.len() < MIN_SYMBOLS {
            self.tiles_to_skip = self.tiles_to_skip.saturating_sub(1);
            return Ok(false);
        }
        let mut page = self.page;
        for _ in 0..2 {
            let strays = self.convert(vector, tile, page);
            if strays <= tile.len() / SYMBOLS_PER_STRAY {
                if page != self.page || self.tables.len() < classes.len() {
                    self.make_tables(page, classes)?;
                }
                return Ok(true);
            }
            let words = self.strays.0[..tile.len().div_ceil(64)].iter().enumerate();
            let mut all =
                words.flat_map(|(word, &bits)| ones(bits).map(move |bit| 64 * word + bit));
            page = all.nth(strays / 2).map_or(0, |middle| tile.get(middle) as u16 & !0x7F);
        }
        self.tiles_to_skip = REST;
        Ok(false)
    }

    /// Returns the number of strays.
    #[cfg_attr(optimised, inline(always))]
    fn convert<V: Vector>(&mut self, vector: V, tile: Symbols<'_>, page: u16) -> usize {
        for (byte, symbol) in self.bytes.iter_mut().zip(tile.bytes().as_chunks().0) {
            let symbol = u16::from_ne_bytes(*symbol);
            let of_page = if symbol & !0x7F == page { symbol & 0x7F | 0x80 } else { STRAY.into() };
            *byte = if symbol < 0x80 { symbol } else { of_page } as u8;
        }
        let words = &mut self.strays.0[..tile.len().div_ceil(64)];
        self.bytes[tile.len()..64 * words.len()].fill(0);
        let (lanes, mut prefetch) = (Lanes::<V, 1> { vector, text: &self.bytes }, Prefetch::NONE);
        lanes.compare_whole_words(Equals(STRAY.into()), 0, words, &mut prefetch);
        words.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(never)]
    fn make_tables(&mut self, page: u16, classes: &[Class]) -> Result<()> {
        self.tables.clear();
        self.page = page;
        classes.iter().try_for_each(|class| {
            let word = |first: u16| {
                (0..64).fold(0, |all, bit| {
                    all | u64::from(class.contains(u64::from(first) + bit)) << bit
                })
            };
            let [low, high, ..] = class.byte_table();
            self.tables.try_push([low, high & u64::MAX >> 1, word(page), word(page + 64)])
        })
    }

    /// Fills `words` with the members of the class with this index, from the tile's word `first` on.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn members<V: Vector>(
        &self,
        vector: V,
        (tile, classes, class): (Symbols<'_>, &[Class], usize),
        first: usize,
        words: &mut [u64],
    ) {
        let (lanes, mut prefetch) = (Lanes::<V, 1> { vector, text: &self.bytes }, Prefetch::NONE);
        lanes.compare_whole_words(InTable(self.tables[class]), 64 * first, words, &mut prefetch);
        for ((index, word), &strays) in (first..).zip(words).zip(&self.strays.0[first..]) {
            for bit in ones(strays) {
                *word |= u64::from(classes[class].contains(tile.get(64 * index + bit))) << bit;
            }
        }
    }
}
