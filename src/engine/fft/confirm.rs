//! The exact test of what passed the filter, at far less than the pattern's length for each match.
//!
//! Where matches are far apart, comparing each in full is cheap. Where they overlap, the last one
//! vouches for most of the next: only the new symbols need a look, and those elements whose edges
//! merge components in the shifting graph of that distance, at most one for each variable. Where
//! even that adds up, the text is usually periodic, and then a window needs no test at all: it is
//! the same as the window one period before.

use std::ops::Range;

use super::alive::Alive;
use super::counts::Counts;
use crate::engine::kmp::graph::{Edge, ShiftingGraph};
use crate::engine::kmp::shape::{Shape, prefix_periods};
use crate::pattern::fallible::filled;
use crate::pattern::{Interrupt, Result};
use crate::text::Symbols;

/// A match that lies more than this fraction of the pattern after the last is compared in full.
const NEAR_FRACTION: usize = 8;
/// The most distances whose tests are remembered.
const MAX_OVERLAPS: usize = 4096;
/// A shifting graph costs about as much as this many full comparisons.
const SIGHTINGS_PER_GRAPH: u32 = 4;

/// The tests that a match leaves open for a start `shift` places on.
#[derive(Clone, Default)]
struct Overlap {
    shift: usize,
    /// How often the shift has come up while its tests were not known.
    sightings: u32,
    /// A range of `Confirmer::positions`.
    tests: Option<Range<usize>>,
}

/// A stretch of text that repeats itself.
#[derive(Default)]
struct Periodic {
    symbols: Range<usize>,
    period: usize,
}

pub(super) struct Confirmer {
    graph: ShiftingGraph,
    /// By shift, modulo their number.
    overlaps: Vec<Overlap>,
    /// At most one for each element; when there is no room, all overlaps are forgotten.
    positions: Vec<u32>,
    periods: Vec<u32>,
}

impl Confirmer {
    /// The bytes that it takes, with those of the shape it works on.
    pub(super) fn bytes(counts: &Counts) -> u64 {
        let overlaps = Self::overlap_count(counts.length) * size_of::<Overlap>();
        let shape = 4 * counts.length + 8 * counts.nodes;
        (overlaps + shape + 8 * (counts.length + 1)) as u64
            + ShiftingGraph::bytes(counts.nodes, false)
    }

    fn overlap_count(length: usize) -> usize {
        (length / NEAR_FRACTION + 1).min(MAX_OVERLAPS)
    }

    pub(super) fn new(shape: &Shape) -> Result<Self> {
        let mut positions = Vec::new();
        positions.try_reserve_exact(shape.len())?;
        Ok(Self {
            graph: ShiftingGraph::new(shape, false)?,
            overlaps: filled(Overlap::default(), Self::overlap_count(shape.len()))?,
            positions,
            periods: filled(0, shape.len() + 1)?,
        })
    }

    /// Keeps the starts of a block at which all equalities hold. Earlier tests must have treated
    /// equal windows alike, and may have removed only starts that do not match.
    /// Gives up and returns false after about `budget` tests.
    pub(super) fn retain_matches(
        &mut self,
        shape: &Shape,
        block: Symbols<'_>,
        alive: &mut Alive,
        (mut budget, interrupt): (usize, &Interrupt<'_>),
    ) -> Result<bool> {
        let length = shape.len();
        let (mut last_match, mut periodic) = (None, Periodic::default());
        let (mut from, mut work, mut patience) = (0, 0, length);
        while let Some(start) = alive.next(from) {
            from = start + 1;
            let Periodic { ref symbols, period } = periodic;
            let matches = if start >= symbols.start + period && start + length <= symbols.end {
                patience = length;
                alive.contains(start - period)
            } else {
                interrupt.spend(
                    last_match.map_or(length, |last| length.min(8 * (start - last))) as u64,
                )?;
                let window = block.slice(start..start + length);
                self.test(shape, window, last_match.map(|last| start - last), &mut work)
            };
            if matches {
                last_match = Some(start);
            } else {
                alive.remove(start);
            }
            // The tests pay for the search for a period, which grows rarer while it is of no use.
            if work > patience.min(budget) {
                patience = patience.saturating_mul(2);
                let Some(rest) = budget.checked_sub(work) else { return Ok(false) };
                (periodic, budget, work) = (self.periodic_stretch(block, start), rest, 0);
            }
        }
        Ok(true)
    }

    /// Tests a window that lies `shift` after a match, and adds its cost to `work` if that is near.
    #[inline]
    fn test(
        &mut self,
        shape: &Shape,
        window: Symbols<'_>,
        shift: Option<usize>,
        work: &mut usize,
    ) -> bool {
        let holds = |position: usize| {
            let constant = || shape.constants[shape.nodes[position] as usize];
            let first = shape.first_occurrence(position);
            window.get(position) == first.map_or_else(constant, |first| window.get(first))
        };
        let length = shape.len();
        let Some(shift) = shift.filter(|&shift| shift <= length / NEAR_FRACTION) else {
            return (0..length).all(holds);
        };
        let Some(tests) = self.overlap_tests(shape, shift) else {
            *work += length;
            return (0..length).all(holds);
        };
        *work += tests.len() + shift;
        (length - shift..length).all(holds) && tests.iter().all(|&at| holds(at as usize))
    }

    /// The positions to test in the overlap, once its shift has come up often enough.
    #[inline]
    fn overlap_tests(&mut self, shape: &Shape, shift: usize) -> Option<&[u32]> {
        let slot = shift % MAX_OVERLAPS;
        if self.overlaps[slot].shift != shift {
            self.overlaps[slot] = Overlap { shift, ..Overlap::default() };
        }
        if self.overlaps[slot].tests.is_none() {
            self.overlaps[slot].sightings += 1;
            if self.overlaps[slot].sightings == SIGHTINGS_PER_GRAPH {
                let tests = Some(self.find_overlap_tests(shape, shift));
                self.overlaps[slot] = Overlap { shift, sightings: 0, tests };
            }
        }
        self.overlaps[slot].tests.clone().map(|tests| &self.positions[tests])
    }

    /// If the graph is invalid, one of these tests always fails.
    fn find_overlap_tests(&mut self, shape: &Shape, shift: usize) -> Range<usize> {
        let mut first = self.positions.len();
        self.graph.restart(shift);
        for position in 0..shape.len() - shift {
            let edge = self.graph.add_edge(shape, position);
            if matches!(edge, Edge::Merges(..) | Edge::Invalid) {
                if self.positions.len() == shape.len() {
                    self.positions.drain(..std::mem::take(&mut first));
                    self.overlaps.fill(Overlap::default());
                }
                self.positions.push(position as u32);
            }
            if edge == Edge::Invalid {
                break;
            }
        }
        first..self.positions.len()
    }

    /// The least period of the window at `start`, and how far the text keeps to it.
    fn periodic_stretch(&mut self, block: Symbols<'_>, start: usize) -> Periodic {
        let are_equal = |one, other| block.get(start + one) == block.get(start + other);
        prefix_periods(are_equal, &mut self.periods);
        let length = self.periods.len() - 1;
        let period = self.periods[length] as usize;
        let breaks = |&index: &usize| block.get(index) != block.get(index - period);
        let end = (start + length..block.len()).find(breaks).unwrap_or(block.len());
        Periodic { symbols: start..end, period }
    }
}
