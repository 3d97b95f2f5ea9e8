//! The injective rule for patterns with too many variables to compare in pairs.
//!
//! A start is checked with a seen-set, which stops at the first value that it has met. Where many
//! starts pass, a window slides along instead: once each variable has one value, the values differ
//! exactly if the variables' cells hold as many different symbols as there are variables.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use foldhash::fast::RandomState;

use crate::engine::problem::Problem;
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Result};
use crate::text::Symbols;
use crate::vector::ones;

/// The most variables that the seen-set takes.
const MAX_SEEN: usize = 256;
/// Cycles to look up a value in the seen-set, and to count or uncount a symbol in the window.
const SEEN_COST: u64 = 6;
const COUNT_COST: u64 = 20;

#[derive(Debug)]
pub(super) struct Distinct {
    /// Stretches of variables' cells that hold every first occurrence.
    segments: Vec<Range<u32>>,
    /// The cells in them.
    cells: usize,
}

/// What a search remembers.
#[derive(Default)]
pub(super) struct Window {
    /// The start at which the window stands, and how often each symbol is in it.
    counts: Option<(usize, HashMap<u64, u32, RandomState>)>,
    /// Cycles spent on the seen-set since the window last moved.
    debt: u64,
    /// Cycles that the seen-set took last.
    last_cost: u64,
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
            let distance = window.counts.as_ref().map_or(usize::MAX, |(at, _)| start - at);
            let updates = distance.saturating_mul(2 * self.segments.len());
            let cost = updates.min(self.cells) as u64 * COUNT_COST;
            // The window allocates, so a few starts never bring it about.
            let setup = if window.counts.is_none() { 50_000 } else { 0 };
            let distinct = if problem.variables.len() <= MAX_SEEN
                && window.debt + window.last_cost < cost + setup
            {
                let seen = distinct_values(problem, text, start);
                window.last_cost = (8 + seen as u64) * SEEN_COST;
                window.debt += window.last_cost;
                *work += window.last_cost;
                seen
            } else {
                window.debt = 0;
                *work += cost;
                self.move_window(window, text, start, updates < self.cells)?
            };
            kept |= u64::from(distinct == problem.variables.len()) << bit;
        }
        Ok(kept)
    }

    /// Returns the number of different symbols in the window at `start`.
    fn move_window(
        &self,
        window: &mut Window,
        text: Symbols<'_>,
        start: usize,
        slide: bool,
    ) -> Result<usize> {
        let (at, counts) = window.counts.get_or_insert_default();
        if !slide {
            counts.clear();
        }
        for segment in &self.segments {
            let (from, to) = (segment.start as usize, segment.end as usize);
            let (leaving, entering) = if slide {
                (*at + from..start + from, *at + to..start + to)
            } else {
                (0..0, start + from..start + to)
            };
            for position in entering {
                counts.try_reserve(1)?;
                *counts.entry(text.get(position)).or_insert(0) += 1;
            }
            for position in leaving {
                if let Entry::Occupied(mut count) = counts.entry(text.get(position)) {
                    *count.get_mut() -= 1;
                    if *count.get() == 0 {
                        count.remove();
                    }
                }
            }
        }
        *at = start;
        Ok(counts.len())
    }
}

/// How many variables at `start` have a value of their own before one repeats a value.
fn distinct_values(problem: &Problem, text: Symbols<'_>, start: usize) -> usize {
    const SLOTS: usize = 4 * MAX_SEEN;
    // Open addressing. A slot holds a variable's number plus one.
    let mut slots = [0u16; SLOTS];
    let value_of =
        |index: usize| text.get(start + problem.variables[index].first_occurrence as usize);
    for index in 0..problem.variables.len() {
        let value = value_of(index);
        let mut slot = (value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize;
        while slots[slot] != 0 {
            if value_of(usize::from(slots[slot]) - 1) == value {
                return index;
            }
            slot = (slot + 1) % SLOTS;
        }
        slots[slot] = index as u16 + 1;
    }
    problem.variables.len()
}
