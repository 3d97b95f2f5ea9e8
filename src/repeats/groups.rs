//! Sorts the starts into groups by the hash of their first codes.
//!
//! An *entry* has a start in its lower half, and what it is sorted by in its upper. The hashes are rolled twice: to
//! count the entries of each bucket, and to fill the buckets. A bucket then fits the cache while it is sorted.

use std::cmp::Ordering;
use std::ops::Range;

use super::codes::{Codes, Left, STOP, within};
use super::sort::sort;
use super::workers::Workers;
use crate::pattern::fallible::{Grow, collected, filled};
use crate::pattern::{Flow, Interrupt, Result};

/// No more codes than this are hashed. Longer words such as Thue and Morse's collide under every polynomial hash.
pub(super) const MAX_WINDOW: usize = 512;
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
const BUCKET: usize = 1 << 14;
const MAX_BUCKETS: usize = 1 << 12;
/// The interrupt is told of so many starts at a time, and each takes about so many cycles.
const STEP: usize = 1 << 14;
const START_CYCLES: u64 = 10;

/// The entries of all starts that have one hash, in rising order. Groups are ordered by their first start.
#[derive(Eq)]
pub(super) struct Group<'e> {
    first: u32,
    pub(super) members: &'e mut [u64],
}

impl Ord for Group<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.first.cmp(&other.first)
    }
}

impl PartialOrd for Group<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Group<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.first == other.first
    }
}

struct Hasher<'a> {
    codes: &'a Codes<'a>,
    /// For each index in a window, the power of the base that its code counts with. A 0 comes after them.
    weights: Vec<u64>,
    buckets: usize,
}

impl Hasher<'_> {
    /// Gives the bucket and the entry of each of `starts` whose window holds no stop.
    #[inline]
    fn for_each(
        &self,
        starts: Range<usize>,
        interrupt: &Interrupt<'_>,
        mut take: impl FnMut(usize, u64),
    ) -> Result<()> {
        let (Codes { codes, ahead, .. }, weights) = (self.codes, &self.weights[..]);
        let (window, mut start) = (weights.len() - 1, starts.start);
        let term =
            |code, index: usize| (within(code, index as i32) as u64).wrapping_mul(weights[index]);
        while start < starts.end {
            // The codes end with stops, so there is one in any window that is too near the end.
            if let Some(stop) = codes[start..].iter().take(window).position(|&it| it == STOP) {
                start += stop + 1;
                interrupt.spend(stop as u64 + 1)?;
                continue;
            }
            let terms = (0..window).map(|index| term(codes[start + index], index));
            let (mut sum, first) = (terms.fold(0, u64::wrapping_add), start);
            while start < starts.end.min(first + STEP) {
                let product = u128::from(sum) * u128::from(BASE);
                let hash =
                    (product as u64 ^ (product >> 64) as u64).wrapping_mul(BASE).rotate_left(16);
                take((hash as u16 as usize * self.buckets) >> 16, hash >> 32 << 32 | start as u64);
                // The symbol that leaves also changes the code of its next occurrence to 0.
                let next = ahead.get(start).map_or(window, |&next| window.min(next as usize));
                let gone =
                    term(codes[start], 0).wrapping_add((next as u64).wrapping_mul(weights[next]));
                let new = codes[start + window];
                sum = sum.wrapping_sub(gone).wrapping_mul(BASE).wrapping_add(term(new, window - 1));
                start += 1;
                if new == STOP {
                    break;
                }
            }
            interrupt.spend(START_CYCLES * (start - first + window) as u64)?;
        }
        Ok(())
    }
}

/// The groups that may hold a repeat, in order.
pub(super) fn find<'e>(
    codes: &Codes<'_>,
    window: usize,
    entries: &'e mut Vec<u64>,
    workers: &Workers<'_>,
) -> Flow<Vec<Group<'e>>> {
    let mut weights = filled(0, window + 1)?;
    for (power, weight) in weights[..window].iter_mut().rev().enumerate() {
        *weight = BASE.wrapping_pow(power as u32);
    }
    let length = codes.codes.len();
    let hasher = Hasher { codes, weights, buckets: (length / BUCKET).clamp(1, MAX_BUCKETS) };
    let share = length.div_ceil(workers.count());
    let shares = || (0..length).step_by(share).map(|start| start..length.min(start + share));

    let mut counts = filled(0usize, shares().len() * hasher.buckets)?;
    workers
        .for_each(shares().zip(counts.chunks_mut(hasher.buckets)), |(starts, counts), asked| {
            hasher.for_each(starts, asked, |bucket, _| counts[bucket] += 1)
        })?;
    let (counts, total) = (counts.chunks(hasher.buckets), counts.iter().sum());
    while entries.len() < total {
        entries.try_resize(total.min(entries.len() + STEP), 0)?;
        workers.interrupt.spend(START_CYCLES * STEP as u64)?;
    }

    // Each share has a place of its own in each bucket.
    let (mut places, mut rest) = (collected(shares().map(|_| Vec::new()))?, &mut entries[..]);
    for bucket in 0..hasher.buckets {
        for (own, counts) in places.iter_mut().zip(counts.clone()) {
            own.try_push(rest.split_off_mut(..counts[bucket]).expect("it has room").iter_mut())?;
        }
    }
    workers.for_each(shares().zip(places), |(starts, mut places), asked| {
        hasher.for_each(starts, asked, |bucket, entry| {
            *places[bucket].next().expect("it has been counted") = entry;
        })
    })?;

    let (mut found, mut rest) =
        (collected((0..hasher.buckets).map(|_| Vec::new()))?, &mut entries[..]);
    let buckets = (0..hasher.buckets).map(move |bucket| {
        let size = counts.clone().map(|counts| counts[bucket]).sum();
        rest.split_off_mut(..size).expect("it has room")
    });
    workers.for_each(buckets.zip(&mut found), |(entries, found), asked| {
        sort(entries, asked)?;
        for members in entries.chunk_by_mut(|one, other| one >> 32 == other >> 32) {
            if members.len() > 1 && Left::NONE.and(codes, members).may_be_maximal() {
                found.try_push(Group { first: members[0] as u32, members })?;
            }
        }
        Ok(())
    })?;
    let mut groups = Vec::new();
    groups.try_reserve_exact(found.iter().map(Vec::len).sum())?;
    groups.extend(found.into_iter().flatten());
    sort(&mut groups, workers.interrupt)?;
    Ok(groups)
}
