//! The injective rule for patterns with too many variables to compare in pairs.
//!
//! A start is checked with a seen-set, which stops at the first value that it has met. Where many
//! starts pass, a window slides along instead: once each variable has one value, the values differ
//! exactly if the variables' cells hold as many different symbols as there are variables.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::{FixedState, RandomState};

use crate::analysis::Problem;
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Cell, Result};
use crate::text::Symbols;
use crate::vector::ones;

/// A seen-set for up to half as many variables fits on the stack.
const STACK_SLOTS: usize = 512;
/// About the cycles to look up a value in the seen-set. Clearing the set costs as much as a few.
const SEEN_COST: u64 = 6;
const CLEARING_LOOKUPS: u64 = 8;
/// About the cycles to add a symbol to the window's hash table, or to take one out.
const COUNT_COST: u64 = 20;
/// The window allocates, so this high price keeps a search of a few starts from making one.
const SETUP_COST: u64 = 50_000;

#[derive(Debug)]
pub(super) struct Distinct {
    /// Stretches of variables' cells that hold every first occurrence.
    segments: Vec<Range<u32>>,
    /// The number of cells in the segments.
    cells: usize,
}

/// What a search remembers from one start to the next.
#[derive(Default)]
pub(super) struct Window {
    sliding: Option<Box<Sliding>>,
    /// The seen-set for many variables, and the number up to which its entries are stale.
    slots: Vec<u32>,
    stale: u32,
    /// The cycles spent on the seen-set since the window last moved. The window moves once they reach
    /// the cost of that, so neither way can cost much more than the other would have.
    debt: u64,
    /// The cycles that the seen-set took last.
    last_cost: u64,
    /// Whether the next move is a trial, which is made whatever the seen-set would cost.
    is_trying: bool,
}

#[derive(Default)]
struct Sliding {
    /// The start at which the window stands, and how often each symbol is in it.
    at: usize,
    counts: HashMap<u64, u32, RandomState>,
    /// The cells that a move by `distance` drops and adds, from the old start. Matches of a periodic
    /// pattern follow at one distance, and then these are few, however many the segments.
    distance: usize,
    leaving: Vec<Range<usize>>,
    entering: Vec<Range<usize>>,
    updates: usize,
}

impl Distinct {
    pub(super) fn new(problem: &Problem) -> Result<Self> {
        let mut segments: Vec<Range<u32>> = Vec::new();
        for first in problem.variables.iter().map(|variable| variable.first_occurrence) {
            let only_variables = |from: u32| {
                problem.cells[from as usize..first as usize]
                    .iter()
                    .all(|cell| matches!(cell, Cell::Variable(_)))
            };
            match segments.last_mut() {
                Some(segment) if only_variables(segment.end) => segment.end = first + 1,
                _ => segments.try_push(first..first + 1)?,
            }
        }
        Ok(Self { cells: segments.iter().map(|segment| segment.len()).sum(), segments })
    }

    pub(super) fn memory(&self) -> usize {
        self.segments.capacity() * size_of::<Range<u32>>()
    }

    /// Of the starts `first + j` that have passed every test, those whose values all differ.
    /// Calls come by rising `first`.
    pub(super) fn keep(
        &self,
        problem: &Problem,
        text: Symbols<'_>,
        (first, live): (usize, u64),
        window: &mut Window,
        work: &mut u64,
    ) -> Result<u64> {
        let mut kept = 0;
        for bit in ones(live) {
            let start = first + bit;
            let cost = window
                .sliding
                .as_ref()
                .map_or(SETUP_COST + self.cells as u64 * COUNT_COST, |sliding| {
                    self.move_cost(sliding, start)
                });
            let distinct = if window.debt + window.last_cost < cost {
                let seen = window.distinct_values(problem, text, start)?;
                window.last_cost = (CLEARING_LOOKUPS + seen as u64) * SEEN_COST;
                window.debt += window.last_cost;
                *work += window.last_cost;
                seen
            } else {
                // A move that catches up is long. One more follows as a trial, to learn what a move
                // from one match to the next costs.
                window.debt = if window.debt > 0 && !window.is_trying { cost } else { 0 };
                window.is_trying = window.debt > 0;
                *work += cost;
                self.move_window(window.sliding.get_or_insert_default(), text, start)?
            };
            kept |= u64::from(distinct == problem.variables.len()) << bit;
        }
        Ok(kept)
    }

    /// About the cycles that moving the window to `start` would take.
    fn move_cost(&self, sliding: &Sliding, start: usize) -> u64 {
        debug_assert!(start >= sliding.at, "starts come in rising order");
        let distance = start - sliding.at;
        let updates = if distance == sliding.distance {
            sliding.updates
        } else {
            distance.saturating_mul(2 * self.segments.len())
        };
        updates.min(2 * self.cells) as u64 * COUNT_COST
    }

    /// Moves the window to `start`, and returns the number of different symbols in it.
    fn move_window(&self, sliding: &mut Sliding, text: Symbols<'_>, start: usize) -> Result<usize> {
        if sliding.counts.is_empty() {
            for segment in &self.segments {
                count(
                    &mut sliding.counts,
                    text.slice(start + segment.start as usize..start + segment.end as usize),
                )?;
            }
        } else {
            let (at, distance) = (sliding.at, start - sliding.at);
            if std::mem::replace(&mut sliding.distance, distance) != distance {
                self.difference(0, distance, &mut sliding.leaving)?;
                self.difference(distance, 0, &mut sliding.entering)?;
                sliding.updates = 2 * sliding.leaving.iter().map(Range::len).sum::<usize>();
            }
            for position in sliding.leaving.iter().cloned().flatten() {
                if let Entry::Occupied(mut count) = sliding.counts.entry(text.get(at + position)) {
                    *count.get_mut() -= 1;
                    if *count.get() == 0 {
                        count.remove();
                    }
                }
            }
            for cells in &sliding.entering {
                count(&mut sliding.counts, text.slice(at + cells.start..at + cells.end))?;
            }
        }
        sliding.at = start;
        Ok(sliding.counts.len())
    }

    /// The cells of the segments moved by `kept` that are not cells of the segments moved by `removed`.
    fn difference(&self, kept: usize, removed: usize, out: &mut Vec<Range<usize>>) -> Result<()> {
        let moved = |by: usize| {
            self.segments
                .iter()
                .map(move |cells| cells.start as usize + by..cells.end as usize + by)
        };
        let mut holes = moved(removed).peekable();
        out.clear();
        for Range { mut start, end } in moved(kept) {
            while start < end {
                while holes.next_if(|hole| hole.end <= start).is_some() {}
                let hole = holes.peek().map_or(end..end, Range::clone);
                if start < hole.start {
                    out.try_push(start..hole.start.min(end))?;
                }
                start = hole.end;
            }
        }
        Ok(())
    }
}

fn count(counts: &mut HashMap<u64, u32, RandomState>, symbols: Symbols<'_>) -> Result<()> {
    for position in 0..symbols.len() {
        counts.try_reserve(1)?;
        *counts.entry(symbols.get(position)).or_insert(0) += 1;
    }
    Ok(())
}

impl Window {
    /// How many variables at `start` have a value of their own before one repeats a value.
    fn distinct_values(
        &mut self,
        problem: &Problem,
        text: Symbols<'_>,
        start: usize,
    ) -> Result<usize> {
        let variables = problem.variables.len();
        if variables <= STACK_SLOTS / 2 {
            return Ok(first_repeat(problem, text, start, &mut [0; STACK_SLOTS], 0));
        }
        if self.slots.is_empty() || self.stale > u32::MAX / 2 {
            (self.slots, self.stale) = (filled(0, (2 * variables).next_power_of_two())?, 0);
        }
        let seen = first_repeat(problem, text, start, &mut self.slots, self.stale);
        self.stale += seen as u32;
        Ok(seen)
    }
}

/// The number of the first variable that repeats a value, or the number of variables if none does.
///
/// `slots` is a hash table with open addressing. A slot holds `stale + 1` plus a variable's number, and
/// is free if it holds less, so raising `stale` clears the table.
fn first_repeat(
    problem: &Problem,
    text: Symbols<'_>,
    start: usize,
    slots: &mut [u32],
    stale: u32,
) -> usize {
    debug_assert!(slots.len().is_power_of_two() && slots.len() > problem.variables.len());
    let value_of =
        |index: usize| text.get(start + problem.variables[index].first_occurrence as usize);
    for index in 0..problem.variables.len() {
        let value = value_of(index);
        let mut slot = FixedState::default().hash_one(value) as usize & (slots.len() - 1);
        while slots[slot] > stale {
            if value_of((slots[slot] - stale - 1) as usize) == value {
                return index;
            }
            slot = (slot + 1) & (slots.len() - 1);
        }
        slots[slot] = stale + 1 + index as u32;
    }
    problem.variables.len()
}
