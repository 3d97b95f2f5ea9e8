//! Small numbers for wide symbols, so that sums of their squares fit a double.
//!
//! A symbol below 256 is its own rank. The pattern's other constants follow, then the block's other
//! symbols as they come. Two symbols of a block are equal exactly if their ranks are.

use super::scramble::Scrambler;
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::text::{Symbols, Width};

pub(super) const FIRST_WIDE_RANK: u32 = 256;

/// The rank of a constant, given the pattern's constants above 255 in rising order.
pub(super) fn constant_rank(wide_constants: &[u64], constant: u64) -> u32 {
    match wide_constants.binary_search(&constant) {
        Ok(index) => FIRST_WIDE_RANK + index as u32,
        Err(_) => constant as u32,
    }
}

/// A hash table of the wide symbols of a block.
pub(super) struct Ranks {
    /// Each slot holds a rank, or 0 if it is free.
    slots: Vec<u32>,
    /// The wide symbols, in the order of their ranks.
    symbols: Vec<u64>,
    scrambler: Scrambler,
}

impl Ranks {
    pub(super) fn bytes(most_wide_symbols: usize) -> u64 {
        14 * most_wide_symbols as u64 + 4
    }

    pub(super) fn new(most_wide_symbols: usize) -> Result<Self> {
        let mut symbols = Vec::new();
        symbols.try_reserve_exact(most_wide_symbols)?;
        let slots = filled(0, most_wide_symbols + most_wide_symbols / 2 + 1)?;
        Ok(Self { slots, symbols, scrambler: Scrambler::random() })
    }

    /// Writes the rank of each symbol of `text`, and returns a bound on them and the constants'.
    pub(super) fn assign(&mut self, wide_constants: &[u64], text: Symbols, out: &mut [u32]) -> u32 {
        if text.width() == Width::One {
            out.iter_mut().zip(text.bytes()).for_each(|(rank, &byte)| *rank = byte.into());
            return FIRST_WIDE_RANK + wide_constants.len() as u32;
        }
        self.slots.fill(0);
        self.symbols.clear();
        for &constant in wide_constants {
            self.rank(constant);
        }
        for (index, rank) in out.iter_mut().enumerate() {
            *rank = self.rank(text.get(index));
        }
        FIRST_WIDE_RANK + self.symbols.len() as u32
    }

    #[inline]
    fn rank(&mut self, symbol: u64) -> u32 {
        if symbol < FIRST_WIDE_RANK.into() {
            return symbol as u32;
        }
        let hash = self.scrambler.scramble(symbol) >> 32;
        let mut slot = ((hash * self.slots.len() as u64) >> 32) as usize;
        while self.slots[slot] != 0 {
            if self.symbols[(self.slots[slot] - FIRST_WIDE_RANK) as usize] == symbol {
                return self.slots[slot];
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        self.slots[slot] = FIRST_WIDE_RANK + self.symbols.len() as u32;
        self.symbols.push(symbol);
        self.slots[slot]
    }
}
