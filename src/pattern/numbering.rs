//! Numbers keys by their first occurrence: variables, classes, the spellings of sets.
//!
//! Most patterns have a handful of keys, which are compared one by one. Past those, a table with
//! linear probing holds numbers and hashes alone, so that millions of keys take little memory and
//! none is hashed twice. Keys leave in the reverse of the order they came in, which needs no
//! tombstones. The hash is seeded at random, so a source cannot be made to collide.

use std::hash::{BuildHasher, Hash, RandomState};

use super::Result;
use super::fallible::{Grow, filled};

/// Up to this many keys, comparing with each is quicker than hashing.
const FEW: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// 0 in a free slot, since the first few keys are not in the table.
    number: u32,
}

#[derive(Debug)]
pub(crate) struct Numbering<K> {
    keys: Vec<K>,
    /// Of the keys after the first few.
    hashes: Vec<u32>,
    /// None or a power of two, at most half of them taken.
    slots: Vec<Slot>,
    hasher: RandomState,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), hashes: Vec::new(), slots: Vec::new(), hasher: RandomState::new() }
    }
}

impl<K: Eq + Hash> Numbering<K> {
    pub(crate) fn keys(&self) -> &[K] {
        &self.keys
    }

    pub(crate) fn into_keys(self) -> Vec<K> {
        self.keys
    }

    /// The number of `key`: the next free one if it is new.
    #[inline]
    pub(crate) fn number(&mut self, key: K) -> Result<u32> {
        if let Some(number) = self.keys.iter().take(FEW).position(|known| *known == key) {
            return Ok(number as u32);
        }
        if self.keys.len() >= FEW {
            return self.number_among_many(key);
        }
        self.keys.try_push(key)?;
        Ok(self.keys.len() as u32 - 1)
    }

    /// The number of `key`, if it has one.
    pub(crate) fn find(&self, key: &K) -> Option<u32> {
        let among_few = self.keys.iter().take(FEW).position(|known| known == key);
        if among_few.is_some() || self.slots.is_empty() {
            return among_few.map(|number| number as u32);
        }
        let hash = self.hasher.hash_one(key) as u32;
        let place =
            self.probe(hash, |slot| slot.hash == hash && self.keys[slot.number as usize] == *key);
        Some(self.slots[place].number).filter(|&number| number != 0)
    }

    fn number_among_many(&mut self, key: K) -> Result<u32> {
        if 2 * self.hashes.len() == self.slots.len() {
            self.grow()?;
        }
        let hash = self.hasher.hash_one(&key) as u32;
        let place =
            self.probe(hash, |slot| slot.hash == hash && self.keys[slot.number as usize] == key);
        if self.slots[place].number == 0 {
            self.hashes.try_reserve(1)?;
            self.keys.try_push(key)?;
            self.hashes.push(hash);
            self.slots[place] = Slot { hash, number: self.keys.len() as u32 - 1 };
        }
        Ok(self.slots[place].number)
    }

    /// The first slot for `hash` that is free or `wanted`.
    fn probe(&self, hash: u32, wanted: impl Fn(Slot) -> bool) -> usize {
        let last = self.slots.len() - 1;
        let mut place = hash as usize & last;
        while self.slots[place].number != 0 && !wanted(self.slots[place]) {
            place = (place + 1) & last;
        }
        place
    }

    fn grow(&mut self) -> Result<()> {
        self.slots = filled(Slot::default(), (2 * self.slots.len()).max(4 * FEW))?;
        for (&hash, number) in self.hashes.iter().zip(FEW as u32..) {
            let place = self.probe(hash, |_| false);
            self.slots[place] = Slot { hash, number };
        }
        Ok(())
    }

    /// Forgets all but the first `count` keys.
    pub(crate) fn truncate(&mut self, count: usize) {
        for number in (count.max(FEW)..self.keys.len()).rev() {
            let place = self.probe(self.hashes[number - FEW], |slot| slot.number == number as u32);
            self.slots[place] = Slot::default();
        }
        self.hashes.truncate(count.saturating_sub(FEW));
        self.keys.truncate(count);
    }
}

/// Remembers the class that each key stands for, so that it is built once.
#[derive(Debug)]
pub(crate) struct KnownClasses<K> {
    numbers: Numbering<K>,
    classes: Vec<u32>,
}

impl<K> Default for KnownClasses<K> {
    fn default() -> Self {
        Self { numbers: Numbering::default(), classes: Vec::new() }
    }
}

impl<K: Eq + Hash> KnownClasses<K> {
    pub(crate) fn get_or_add(&mut self, key: K, add: impl FnOnce() -> Result<u32>) -> Result<u32> {
        let number = self.numbers.number(key)? as usize;
        if number == self.classes.len() {
            let added = add().and_then(|class| self.classes.try_push(class));
            added.inspect_err(|_| self.numbers.truncate(number))?;
        }
        Ok(self.classes[number])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_list() {
        let mut rng = fastrand::Rng::with_seed(3);
        let (mut numbering, mut list) = (Numbering::default(), Vec::new());
        for _ in 0..30_000 {
            let key = rng.u32(0..400);
            assert_eq!(numbering.find(&key).is_some(), list.contains(&key));
            if !list.contains(&key) {
                list.push(key);
            }
            assert_eq!(list[numbering.number(key).unwrap() as usize], key);
            if rng.u8(..) == 0 {
                list.truncate(rng.usize(..list.len()));
                numbering.truncate(list.len());
            }
            assert_eq!(numbering.keys(), list);
        }
    }
}
