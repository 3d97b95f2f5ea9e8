//! Finds the repeats among the members of a group, much as quicksort would sort them.
//!
//! One member is the *pivot*. For each other one it finds the length that the two have in common. Each of those lengths
//! is a node on the pivot's way through the suffix tree, and so may be a repeat. The members that leave the way at one
//! node with one code form a smaller group, which is taken apart in turn.
//!
//! Three things keep that from being quadratic. The lengths come from the Z algorithm, so a run is read once. A node is
//! not listed if two members of a deeper one are known to overlap. And a long comparison is remembered by its distance,
//! since a renamed copy has a group for each of its names.

use std::ops::Range;

use super::codes::{Codes, Left, STOP, within};
use super::sort::sort;
use super::workers::Sender;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Flow, Interrupt, Result};

/// A comparison of more codes than this is remembered, in one of so many places.
const SHORT: u32 = 128;
const REMEMBERED: usize = 1 << 14;
/// The interrupt is told of so many compared codes at a time.
const STEP: u32 = 1 << 16;
/// About the cycles for one member of a group, apart from those.
const MEMBER_CYCLES: u64 = 40;
/// Repeats are sent once they take so many words.
const MESSAGE: usize = 1 << 14;

/// The stretch at `positions` is like the one so many positions further on.
#[derive(Clone, Default)]
struct Alike {
    distance: u32,
    positions: Range<u32>,
}

pub(super) struct Branches<'a, 's> {
    codes: &'a Codes<'a>,
    min_length: usize,
    /// The number of codes that have been hashed.
    window: u32,
    interrupt: &'a Interrupt<'a>,
    send: &'a mut Sender<'s>,
    /// For each repeat that has not been sent: its length, the number of its starts, and those.
    records: Vec<u32>,
    /// The starts of a node, in rising order.
    starts: Vec<u32>,
    /// The groups that are still to be taken apart, with the length that their members are known to have in common.
    pending: Vec<(Range<u32>, u32)>,
    alike: Vec<Alike>,
}

fn upper(entry: u64) -> u32 {
    (entry >> 32) as u32
}

fn set_upper(entry: &mut u64, value: u32) {
    *entry = u64::from(value) << 32 | *entry & u64::from(u32::MAX);
}

impl<'a, 's> Branches<'a, 's> {
    pub(super) fn new(
        codes: &'a Codes<'a>,
        (min_length, window): (usize, usize),
        interrupt: &'a Interrupt<'a>,
        send: &'a mut Sender<'s>,
    ) -> Self {
        let ((records, starts, pending, alike), window) = (Default::default(), window as u32);
        Self { codes, min_length, window, interrupt, send, records, starts, pending, alike }
    }

    /// Nothing is known of the members at first, since their hashes may be equal by chance.
    pub(super) fn take_apart(&mut self, entries: &mut [u64]) -> Flow {
        self.pending.try_push((0..entries.len() as u32, 0))?;
        while let Some((Range { start, end }, known)) = self.pending.pop() {
            let members = &mut entries[start as usize..end as usize];
            self.measure(members, known)?;
            sort(members, self.interrupt)?;
            self.visit_nodes(members, start)?;
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Flow {
        if !self.records.is_empty() {
            (self.send)(&self.records)?;
            self.records.clear();
        }
        Ok(())
    }

    /// Gives each member the length that it has in common with the pivot.
    fn measure(&mut self, members: &mut [u64], known: u32) -> Result<()> {
        // Groups of one size take the same pivot, so that they meet what has been remembered.
        let random = (members.len() as u32).wrapping_mul(0x9E37_79B9);
        let random = (random ^ random >> 15).wrapping_mul(0x85EB_CA6B);
        let pivot = ((u64::from(random) * members.len() as u64) >> 32) as usize;
        let (own, window) = (members[pivot] as u32, known.max(self.window));
        for indices in [pivot + 1..members.len(), 0..pivot] {
            // The member whose common stretch reaches furthest. The members in it mirror those from the pivot on.
            let (mut furthest, mut end) = (0, 0);
            for index in indices {
                let start = members[index] as u32;
                let mirrored =
                    (start + window <= end).then(|| upper(members[pivot + index - furthest]));
                let length = match mirrored {
                    Some(length) if length < end - start => length,
                    Some(_) => self.common([own, start], end - start)?,
                    None => self.common([own, start], known)?,
                };
                if start + length > end {
                    (furthest, end) = (index, start + length);
                }
                set_upper(&mut members[index], length);
                self.interrupt.spend(MEMBER_CYCLES)?;
            }
        }
        set_upper(&mut members[pivot], u32::MAX);
        Ok(())
    }

    /// The length that two starts have in common, which is at least `known`.
    #[inline]
    fn common(&mut self, starts: [u32; 2], known: u32) -> Result<u32> {
        match self.codes.common(starts, known..known + SHORT) {
            Some(length) => Ok(length),
            None => self.long_common(starts, known + SHORT),
        }
    }

    #[inline(never)]
    fn long_common(&mut self, starts: [u32; 2], mut known: u32) -> Result<u32> {
        if self.alike.is_empty() {
            self.alike = filled(Alike::default(), REMEMBERED)?;
        }
        let (first, distance) = (starts[0].min(starts[1]), starts[0].abs_diff(starts[1]));
        let place =
            &mut self.alike[(distance.wrapping_mul(0x9E37_79B9) >> 16) as usize % REMEMBERED];
        if place.distance == distance && place.positions.contains(&first) {
            known = known.max(place.positions.end - first);
        }
        loop {
            let length = self.codes.common(starts, known..known + STEP);
            self.interrupt.spend(length.map_or(STEP, |length| length - known).into())?;
            if let Some(length) = length {
                *place = Alike { distance, positions: first..first + length };
                return Ok(length);
            }
            known += STEP;
        }
    }

    /// Goes up from the pivot, which is the last member. The first has the index `base` in the whole group.
    fn visit_nodes(&mut self, members: &mut [u64], base: u32) -> Flow {
        let (mut end, mut listed, mut least_gap) = (members.len() - 1, members.len(), u32::MAX);
        let mut left = Left::NONE.and(self.codes, &members[end..]);
        self.starts.clear();
        while end > 0 {
            let length = upper(members[end - 1]);
            let leaving =
                members[..end].iter().rev().take_while(|&&it| upper(it) == length).count();
            let start = end - leaving;
            left = left.and(self.codes, &members[start..end]);
            if length as usize >= self.min_length
                && least_gap > length / 2
                && left.is_maximal(length)
            {
                least_gap = self.list(&members[start..std::mem::replace(&mut listed, start)])?;
                if least_gap > length / 2 {
                    self.record(length)?;
                }
            }
            if leaving > 1 {
                self.split(&mut members[start..end], base + start as u32, length)?;
            }
            self.interrupt.spend(MEMBER_CYCLES * leaving as u64)?;
            end = start;
        }
        Ok(())
    }

    /// Adds the starts of more members to the list, and returns the least gap between any two.
    fn list(&mut self, members: &[u64]) -> Result<u32> {
        let (old, starts) = (self.starts.len(), &mut self.starts);
        starts.try_reserve_exact(members.len())?;
        starts.extend(members.iter().map(|&entry| entry as u32));
        if members.len() > old / 8 {
            sort(starts, self.interrupt)?;
        } else {
            // A few are merged in from the back, since a long list may grow by one start for each repeat.
            let (mut new, mut end) = (Vec::new(), old);
            new.try_extend(&starts[old..])?;
            sort(&mut new, self.interrupt)?;
            for (before, &start) in new.iter().enumerate().rev() {
                let place = starts[..end].partition_point(|&other| other < start);
                starts.copy_within(place..end, place + before + 1);
                (starts[place + before], end) = (start, place);
            }
        }
        Ok(starts.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(u32::MAX))
    }

    fn record(&mut self, length: u32) -> Flow {
        self.records.try_extend(&[length, self.starts.len() as u32])?;
        self.records.try_extend(&self.starts)?;
        if self.records.len() >= MESSAGE { self.flush() } else { Ok(()) }
    }

    /// Divides members that are alike for `length` symbols by their next code.
    fn split(&mut self, members: &mut [u64], mut base: u32, length: u32) -> Result<()> {
        for member in &mut *members {
            let code = self.codes.codes[(*member as u32 + length) as usize];
            set_upper(member, within(code, length as i32) as u32);
        }
        sort(members, self.interrupt)?;
        for group in members.chunk_by(|&one, &other| upper(one) == upper(other)) {
            let indices = base..base + group.len() as u32;
            base = indices.end;
            if group.len() > 1
                && upper(group[0]) as i32 != STOP
                && Left::NONE.and(self.codes, group).may_be_maximal()
            {
                self.pending.try_push((indices, length + 1))?;
            }
        }
        Ok(())
    }
}
