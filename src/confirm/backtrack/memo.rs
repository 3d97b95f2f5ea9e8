//! Remembers how the ways from a place and a position have ended, so that none is tried twice.
//!
//! An entry also has a *context*, which is a number for the values that the rest of the match may read.
//! Entries hold for every start, so a search shares work between its starts too.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::pattern::Result;

/// All is forgotten when there are this many entries, which keeps the tables within about 100 MiB. A
/// split needs one entry for 64 positions, and a run one for its whole length.
const MAX_ENTRIES: usize = 1_700_000;
/// Clearing a table takes time by its capacity, so a larger one is dropped.
const MAX_KEPT_CAPACITY: usize = 1024;
/// Of so many doubtful look-ups in a row that do not help, only the first are made. One that helps pays for some.
const DOUBTFUL: u32 = 1 << 18;
const TRIED: u32 = 1 << 11;
const PAID_BY_HELP: u32 = 32;

/// The context that the number of a call is added to. It is never given out.
pub(super) const OF_CALLS: u64 = u64::MAX;

/// An operation with a context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) pc: u32,
    pub(super) context: u64,
}

/// What is known of a split at 64 positions in a row, with a bit for each.
#[derive(Clone, Copy, Default)]
struct Outcomes {
    failed: u64,
    /// The positions from which a way went on to the split's goal, and reached it at `end`.
    matched: u64,
    end: usize,
}

#[derive(Default)]
pub(super) struct Memo {
    /// From a context and one more value to the context of both. 0 is the context of no values.
    contexts: HashMap<(u64, u64), u64, RandomState>,
    /// Numbers are never given out twice, since the stack may hold one that has been forgotten here.
    last_context: u64,
    splits: HashMap<(Place, usize), Outcomes, RandomState>,
    /// By a run's place and its farthest end: the position from which on all its ends have failed.
    runs: HashMap<(Place, usize), usize, RandomState>,
    /// The doubtful look-ups that have not been paid for.
    pub(super) unpaid: u32,
}

impl Memo {
    pub(super) fn clear(&mut self) {
        if self.contexts.capacity() + self.splits.capacity() + self.runs.capacity()
            > MAX_KEPT_CAPACITY
        {
            *self =
                Self { last_context: self.last_context, unpaid: self.unpaid, ..Self::default() };
        }
        self.contexts.clear();
        self.splits.clear();
        self.runs.clear();
    }

    /// Whether a doubtful look-up is to be made.
    pub(super) fn may_help(&mut self) -> bool {
        self.unpaid = (self.unpaid + 1) % DOUBTFUL;
        self.unpaid < TRIED
    }

    /// Notes that an entry has spared the machine some way.
    pub(super) fn note_help(&mut self) {
        self.unpaid = self.unpaid.saturating_sub(PAID_BY_HELP);
    }

    fn make_room(&mut self) {
        if self.contexts.len() + 2 * self.splits.len() + self.runs.len() >= MAX_ENTRIES {
            self.clear();
        }
    }

    /// The context of the values of `context` and one more.
    pub(super) fn context(&mut self, context: u64, value: u64) -> Result<u64> {
        self.make_room();
        self.contexts.try_reserve(1)?;
        Ok(*self.contexts.entry((context, value)).or_insert_with(|| {
            self.last_context += 1;
            self.last_context
        }))
    }

    /// How a split has ended at a position, if that is known: with the end of a match, or with none.
    pub(super) fn outcome(&self, place: Place, at: usize) -> Option<Option<usize>> {
        let (known, bit) = (self.splits.get(&(place, at / 64))?, 1 << (at % 64));
        ((known.failed | known.matched) & bit != 0)
            .then(|| (known.matched & bit != 0).then_some(known.end))
    }

    pub(super) fn note_outcome(
        &mut self,
        place: Place,
        at: usize,
        end: Option<usize>,
    ) -> Result<()> {
        self.make_room();
        self.splits.try_reserve(1)?;
        let (known, bit) = (self.splits.entry((place, at / 64)).or_default(), 1 << (at % 64));
        match end {
            None => known.failed |= bit,
            Some(end) if end == known.end => known.matched |= bit,
            Some(end) => (known.matched, known.end) = (bit, end),
        }
        Ok(())
    }

    /// The position from which on, up to `end`, all ends of a run are known to fail.
    pub(super) fn failed_from(&self, place: Place, end: usize) -> usize {
        self.runs.get(&(place, end)).copied().unwrap_or(usize::MAX)
    }

    pub(super) fn note_failed_from(&mut self, place: Place, end: usize, from: usize) -> Result<()> {
        self.make_room();
        self.runs.try_reserve(1)?;
        let known = self.runs.entry((place, end)).or_insert(from);
        *known = from.min(*known);
        Ok(())
    }
}
