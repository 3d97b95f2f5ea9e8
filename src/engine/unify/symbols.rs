//! The node of each symbol that the graph has seen in the text.
//!
//! The verifier looks up every symbol that it joins, so this is a table of its own: open addressing, at most an
//! eighth full while it is small, and one multiplication for the hash. The factor is random, so a text cannot
//! aim at collisions.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use crate::pattern::Result;
use crate::pattern::fallible::filled;

const MIN_SLOTS: usize = 64;
/// A collision costs a mispredicted branch. From this many slots on, missing the cache costs more.
const SPARSE_SLOTS: usize = 1 << 15;
const FREE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct SymbolTable {
    /// A power of two, once the table has been cleared.
    slots: Vec<(u64, u32)>,
    taken: usize,
    factor: u64,
}

impl SymbolTable {
    /// It must be cleared before its first use.
    pub(super) fn clear(&mut self) -> Result<()> {
        self.slots.fill((0, FREE));
        self.taken = 0;
        self.reserve()
    }

    /// The slot that holds the symbol, or the free one that would.
    #[cfg_attr(optimised, inline(always))]
    fn slot(&self, symbol: u64) -> usize {
        let (product, mask) = (u128::from(symbol) * u128::from(self.factor), self.slots.len() - 1);
        let mut slot = ((product as u64 ^ (product >> 64) as u64) >> 32) as usize & mask;
        while self.slots[slot].0 != symbol && self.slots[slot].1 != FREE {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn get(&self, symbol: u64) -> Option<u32> {
        Some(self.slots[self.slot(symbol)].1).filter(|&node| node != FREE)
    }

    /// Adds a symbol that it lacks.
    pub(super) fn insert(&mut self, symbol: u64, node: u32) -> Result<()> {
        self.reserve()?;
        let slot = self.slot(symbol);
        (self.slots[slot], self.taken) = ((symbol, node), self.taken + 1);
        Ok(())
    }

    /// Makes room for one more symbol.
    #[inline]
    fn reserve(&mut self) -> Result<()> {
        let share = if self.slots.len() < SPARSE_SLOTS { 8 } else { 2 };
        if share * self.taken < self.slots.len() { Ok(()) } else { self.grow() }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let slots = filled((0, FREE), MIN_SLOTS.max(2 * self.slots.len()))?;
        self.factor = RandomState::default().hash_one(slots.len()) | 1;
        for entry in std::mem::replace(&mut self.slots, slots).into_iter().filter(|it| it.1 != FREE)
        {
            let slot = self.slot(entry.0);
            self.slots[slot] = entry;
        }
        Ok(())
    }
}
