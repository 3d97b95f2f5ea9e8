//! An index of the n-grams in a stretch of the caller's text, which tells where one of them comes again.
//!
//! Each offset has the hash of the n-gram that begins there, and a link to the next offset whose hash has the same
//! slot in a table. So a *chain* of links passes all later occurrences, in order. An n-gram has the hash of its
//! reverse complement if the pattern has one. Equal hashes promise nothing, and the matcher compares the text.

mod hashes;

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::analysis::recurrence::Ngrams;
use crate::pattern::{Interrupt, Result};
use crate::text::Encoding;

/// An entry, and at most one slot of the table.
const BYTES_PER_OFFSET: usize = 12;
/// It may always hold so many offsets, however low the table limit is.
const MIN_CAPACITY: usize = 1 << 16;
/// The table has so many slots for each offset within the distance, while it fits a second-level cache. A larger one
/// has fewer, as far as the table limit allows.
const SLOTS_PER_OFFSET: usize = 16;
const UNCACHED_SLOTS_PER_OFFSET: usize = 3;
const CACHED_SLOTS: usize = 1 << 18;
/// So many offsets are hashed and linked at a time. The index grows by as many beyond what is asked of it.
const BATCH: usize = 4096;
/// A search follows so many links and reads so many hashes by turns, since either may be far quicker.
const LINKS_IN_TURN: usize = 8;
const HASHES_IN_TURN: usize = 64;
/// About the cycles to add one offset, and to follow one link.
pub(crate) const OFFSET_CYCLES: u64 = 16;
const LINK_CYCLES: u64 = 8;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// It is 0 inside a character.
    hash: u32,
    /// The index of an entry, or 0.
    next: u32,
}

/// The text, as the index reads it.
#[derive(Clone, Copy)]
pub(crate) struct Indexed<'t> {
    pub(crate) text: &'t [u8],
    pub(crate) encoding: &'t Encoding,
    pub(crate) is_complete: bool,
}

/// Offsets that the index should have, and the greatest distance at which it will be asked for an occurrence.
pub(crate) struct Wanted {
    pub(crate) offsets: Range<usize>,
    pub(crate) distance: usize,
}

pub(crate) struct Index {
    pub(crate) ngrams: Ngrams,
    /// Whether it is to be built whatever that costs. It then grows by no more than is asked.
    pub(crate) is_forced: bool,
    /// The most offsets that it may hold, and whether more have been wanted.
    capacity: usize,
    pub(crate) is_too_small: bool,
    /// The entry 1 is that of the offset `first`. The entry 0 takes the link from an empty slot.
    first: usize,
    entries: Vec<Entry>,
    /// For each slot, the last entry that has it.
    slots: Vec<u32>,
    /// The distance that the table was made for.
    distance: usize,
    /// It has every n-gram that begins before this offset and that the text has in full.
    end: usize,
    /// Whether it reaches the end of a complete text.
    is_whole: bool,
    /// The entry that was last found, from which a search for the next can go on.
    found: usize,
    /// A stretch that is known to have no line feed.
    line: Range<usize>,
    /// The cycles of its searches, for the caller to take.
    pub(crate) work: u64,
}

impl Index {
    pub(crate) fn new(ngrams: Ngrams, table_limit: usize, is_forced: bool) -> Self {
        Self {
            ngrams,
            is_forced,
            capacity: (table_limit / BYTES_PER_OFFSET).clamp(MIN_CAPACITY, i32::MAX as usize),
            is_too_small: false,
            first: 0,
            entries: Vec::new(),
            slots: Vec::new(),
            distance: 0,
            end: 0,
            is_whole: false,
            found: 0,
            line: 0..0,
            work: 0,
        }
    }

    /// Makes it ready for another text, and gives back its memory.
    pub(crate) fn forget(&mut self) {
        (self.entries, self.slots) = Default::default();
        (self.line, self.is_too_small) = (0..0, false);
    }

    /// The number of offsets that it holds.
    pub(crate) fn len(&self) -> usize {
        self.entries.len().saturating_sub(1)
    }

    /// The offsets to add for those that are wanted, and whether it must begin anew. It is `None` if they do not fit.
    fn plan(&self, text: Indexed<'_>, wanted: &Wanted) -> Option<(Range<usize>, bool)> {
        let (length, start) = (text.encoding.length(text.text), wanted.offsets.start);
        let end = wanted.offsets.end.min(length);
        let goes_on = !self.entries.is_empty() && (self.first..=self.end).contains(&start);
        let is_whole = self.is_whole || !text.is_complete || end < length;
        if goes_on && end <= self.end && is_whole {
            return Some((0..0, false));
        }
        let (ahead, distance) = (if self.is_forced { 0 } else { BATCH }, wanted.distance);
        let (end, distance) =
            (length.min(end + ahead).max(start), distance.min(end - start.min(end)));
        // What lies behind is dropped once it is a few times what must then be added again.
        let is_compact = start - self.first.min(start) <= 3 * distance + 2 * ahead;
        if goes_on
            && is_compact
            && distance <= 2 * self.distance
            && end - self.first <= self.capacity
        {
            return Some((self.first + self.len()..end, false));
        }
        (end - start <= self.capacity - self.capacity / 8).then_some((start..end, true))
    }

    /// How many offsets [`cover`](Self::cover) would add. It is `None` if they do not fit.
    pub(crate) fn missing(&mut self, text: Indexed<'_>, wanted: &Wanted) -> Option<usize> {
        let missing = self.plan(text, wanted).map(|(offsets, _)| offsets.len());
        self.is_too_small |= missing.is_none();
        missing
    }

    /// Adds the offsets that are missing, if they fit.
    pub(crate) fn cover(
        &mut self,
        text: Indexed<'_>,
        wanted: &Wanted,
        interrupt: &Interrupt<'_>,
    ) -> Result<()> {
        let Some((offsets, is_anew)) = self.plan(text, wanted) else { return Ok(()) };
        if !is_anew && offsets.end == 0 {
            return Ok(());
        }
        let added = self.add(text, offsets, is_anew.then_some(wanted.distance), interrupt);
        added.inspect_err(|_| self.forget())
    }

    fn add(
        &mut self,
        text: Indexed<'_>,
        offsets: Range<usize>,
        new_distance: Option<usize>,
        interrupt: &Interrupt<'_>,
    ) -> Result<()> {
        if let Some(distance) = new_distance {
            self.distance = distance.min(offsets.len()).max(1);
            let slots = (SLOTS_PER_OFFSET * self.distance).min(CACHED_SLOTS);
            let slots = slots.max(UNCACHED_SLOTS_PER_OFFSET.saturating_mul(self.distance));
            self.slots = Vec::new();
            self.slots = interrupt.filled(0, slots.min(self.capacity))?;
            self.entries.clear();
            self.entries.try_reserve_exact(1)?;
            self.entries.push(Entry::default());
            (self.first, self.found) = (offsets.start, 0);
        }
        if self.entries.capacity() - self.entries.len() < offsets.len() {
            let more = offsets.len().max(self.len() / 2).min(self.capacity - self.len());
            self.entries.try_reserve_exact(more)?;
        }
        while self.first + self.len() < offsets.end {
            let (old, from) = (self.entries.len(), self.first + self.len());
            let batch = from..offsets.end.min(from + BATCH);
            hashes::add(text, self.ngrams, batch.clone(), &mut self.entries);
            self.link(old);
            interrupt.spend(OFFSET_CYCLES * batch.len() as u64)?;
            if self.first + self.len() < batch.end {
                break;
            }
        }
        self.end = offsets.end;
        let reaches_end =
            self.first + self.len() < offsets.end || offsets.end == text.encoding.length(text.text);
        self.is_whole = text.is_complete && reaches_end;
        Ok(())
    }

    fn link(&mut self, from: usize) {
        let (entries, slots) = (&mut self.entries[..], &mut self.slots[..]);
        for index in from..entries.len() {
            let hash = entries[index].hash;
            if hash != 0 {
                let slot = ((u64::from(hash) * slots.len() as u64) >> 32) as usize;
                let previous = std::mem::replace(&mut slots[slot], index as u32);
                entries[previous as usize].next = index as u32;
            }
        }
    }

    /// The entry of an offset that it holds, or else the end of the entries.
    #[inline]
    fn entry(&self, offset: usize) -> usize {
        (offset - self.first).min(self.len()) + 1
    }

    /// Those of `among` of which it knows nothing.
    #[inline]
    fn unknown(&self, among: &Range<usize>) -> Range<usize> {
        if self.is_whole { 0..0 } else { among.start.max(self.first + self.len())..among.end }
    }

    /// The first of `offsets` whose n-gram may come again within a distance, or else their end.
    pub(crate) fn first_recurring(&self, offsets: Range<usize>, distance: usize) -> usize {
        let known = (self.first + self.len()).saturating_sub(distance);
        let end = if self.is_whole { offsets.end } else { known.clamp(offsets.start, offsets.end) };
        let (from, to) = (self.entry(offsets.start), self.entry(end));
        let distance = distance.min(i32::MAX as usize) as u32;
        let mut entries = (from as u32..).zip(&self.entries[from..to]);
        // Most links are those of other hashes. One more step tells that, and without a branch its loads overlap.
        let found = entries.position(|(index, entry)| {
            let next = self.entries[entry.next as usize];
            let further = select_unpredictable(next.hash == entry.hash, entry.next, next.next);
            entry.next.wrapping_sub(index).max(further.wrapping_sub(index)) <= distance
        });
        found.map_or(end, |index| offsets.start + index)
    }

    /// How far it is from an offset to the next link of its chain. The further, the rarer its n-gram is likely to be.
    pub(crate) fn gap(&self, offset: usize) -> u32 {
        let index = self.entry(offset);
        self.entries.get(index).map_or(0, |entry| entry.next.wrapping_sub(index as u32))
    }

    /// The first of `among`, which all lie after `offset`, at which the n-gram there may stand again.
    pub(crate) fn first(&mut self, offset: usize, among: Range<usize>) -> Option<usize> {
        let (own, mut unread, end) =
            (self.entry(offset), self.entry(among.start), self.entry(among.end));
        let hash = self.entries.get(own).map_or(0, |entry| entry.hash);
        let is_on_the_way = (own..unread).contains(&self.found);
        let mut link =
            if is_on_the_way && self.entries[self.found].hash == hash { self.found } else { own };
        let found = 'search: loop {
            if unread >= end {
                break None;
            }
            for _ in 0..LINKS_IN_TURN {
                (link, self.work) = (self.entries[link].next as usize, self.work + LINK_CYCLES);
                if link == 0 || link >= end {
                    break 'search None;
                } else if link >= unread && self.entries[link].hash == hash {
                    break 'search Some(link);
                }
            }
            let hashes = &self.entries[unread..end.min(unread + HASHES_IN_TURN)];
            match hashes.iter().position(|entry| entry.hash == hash) {
                Some(index) => break Some(unread + index),
                None => unread += hashes.len(),
            }
        };
        self.found = found.unwrap_or(self.found);
        found.map(|index| self.first + index - 1).or(self.unknown(&among).next())
    }

    /// The same for the last of them.
    pub(crate) fn last(&mut self, offset: usize, among: Range<usize>) -> Option<usize> {
        if let unknown @ Some(_) = self.unknown(&among).next_back() {
            return unknown;
        }
        let (mut link, start, mut end) =
            (self.entry(offset), self.entry(among.start), self.entry(among.end));
        let (hash, mut last) = (self.entries.get(link)?.hash, None);
        let found = 'search: loop {
            for _ in 0..LINKS_IN_TURN {
                (link, self.work) = (self.entries[link].next as usize, self.work + LINK_CYCLES);
                if link == 0 || link >= end {
                    break 'search last;
                } else if link >= start && self.entries[link].hash == hash {
                    last = Some(link);
                }
            }
            let from = end.saturating_sub(HASHES_IN_TURN).max(start).min(end);
            match self.entries[from..end].iter().rposition(|entry| entry.hash == hash) {
                Some(index) => break Some(from + index),
                None if from <= start => break None,
                None => end = from,
            }
        };
        found.map(|index| self.first + index - 1)
    }

    /// The first line feed among `offsets`, or else their end. It remembers the way, since a line may be the whole text.
    pub(crate) fn line_end(&mut self, text: Indexed<'_>, offsets: Range<usize>) -> usize {
        if !(self.line.start..=self.line.end).contains(&offsets.start) {
            self.line = offsets.start..offsets.start;
        }
        let rest = self.line.end..offsets.end.max(self.line.end);
        self.line.end = text.encoding.line_end(text.text, rest);
        self.line.end.min(offsets.end)
    }
}
