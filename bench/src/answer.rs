//! The matches of a search, for the rows that compare more than their number.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use anyhow::Result;

use crate::measure::{Timer, Timing};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Found {
    pub start: u64,
    pub end: u64,
    /// It is empty unless the search is under a key. For a repeat it holds the number of stretches.
    pub key: Vec<u64>,
}

impl Found {
    pub fn new(start: usize, end: usize, key: &[u8]) -> Self {
        let key = key.iter().map(|&byte| byte.into()).collect();
        Self { start: start as u64, end: end as u64, key }
    }
}

/// Stands for a whole answer where there is room for only a count, as in the cache.
pub fn hash(answer: &(impl Hash + ?Sized)) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(answer)
}

/// Times a search that lists its matches. The timing's count is their `hash`.
pub fn time(
    timer: Timer,
    mut search: impl FnMut() -> Result<Vec<Found>>,
) -> Result<(Timing, Vec<Found>)> {
    let mut found = Vec::new();
    let timing = timer.cpu(|| {
        found = search()?;
        Ok(found.len() as u64)
    })?;
    Ok((Timing { count: hash(&found), ..timing }, found))
}
