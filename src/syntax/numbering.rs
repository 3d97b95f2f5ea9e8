//! Numbers keys by their first occurrence.

use std::collections::HashMap;
use std::hash::Hash;

use crate::pattern::Result;
use crate::pattern::fallible::Grow;

/// Up to this many keys, comparing with each is quicker than hashing.
const FEW: usize = 16;

pub(super) struct Numbering<K> {
    keys: Vec<K>,
    /// The keys after the first few.
    later: HashMap<K, u32>,
}

impl<K: Copy + Eq + Hash> Numbering<K> {
    pub(super) fn new() -> Self {
        Self { keys: Vec::new(), later: HashMap::new() }
    }

    pub(super) fn keys(&self) -> &[K] {
        &self.keys
    }

    /// The number of `key`: the next free one if it is new.
    pub(super) fn number(&mut self, key: K) -> Result<u32> {
        if let Some(number) = self.keys.iter().take(FEW).position(|known| *known == key) {
            return Ok(number as u32);
        }
        let next = self.keys.len() as u32;
        self.keys.try_reserve(if next == 0 { FEW } else { 1 })?;
        if self.keys.len() >= FEW {
            self.later.try_reserve(1)?;
            let number = *self.later.entry(key).or_insert(next);
            if number != next {
                return Ok(number);
            }
        }
        self.keys.push(key);
        Ok(next)
    }

    /// Forgets all but the first `count` keys.
    pub(super) fn truncate(&mut self, count: usize) {
        for key in self.keys.drain(count..) {
            if !self.later.is_empty() {
                self.later.remove(&key);
            }
        }
    }
}

/// Remembers the class that a piece of the input stands for, so that a repeated set is built once.
pub(super) struct KnownSets<K> {
    numbers: Numbering<K>,
    classes: Vec<u32>,
}

impl<K: Copy + Eq + Hash> KnownSets<K> {
    pub(super) fn new() -> Self {
        Self { numbers: Numbering::new(), classes: Vec::new() }
    }

    /// After an error, the parser gives up, and this must not be called again.
    pub(super) fn get_or_add(&mut self, key: K, add: impl FnOnce() -> Result<u32>) -> Result<u32> {
        let number = self.numbers.number(key)? as usize;
        if number == self.classes.len() {
            self.classes.try_push(add()?)?;
        }
        Ok(self.classes[number])
    }
}
