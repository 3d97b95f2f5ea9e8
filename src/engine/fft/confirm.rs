//! The exact test of what passed the filter, at far less than the pattern's length for each match.
//!
//! Where matches are far apart, comparing each in full is cheap. Where they overlap, the last one
//! vouches for most of the next: only the new symbols need a look, and those elements whose edges
//! merge components in the shifting graph of that distance, at most one for each variable. Where
//! even that adds up, the text is usually periodic, and then a window needs no test at all: it is
//! the same as the window one period before.

use std::ops::Range;

use super::alive::Alive;
use super::census::Census;
use crate::engine::kmp::graph::{Edge, ShiftingGraph};
use crate::engine::kmp::shape::{Shape, prefix_periods};
use crate::pattern::Result;
use crate::pattern::fallible::filled;
use crate::text::Symbols;

/// A match that lies more than this fraction of the pattern after the last is compared in full.
const NEAR_FRACTION: usize = 8;
/// The most distances whose tests are remembered.
const MAX_OVERLAPS: usize = 4096;
/// What an edge of a shifting graph costs.
const TESTS_PER_EDGE: usize = 2;

/// The tests that a match leaves open for a start `shift` places on.
#[derive(Clone, Default)]
struct Overlap {
    shift: usize,
    /// A range of `Confirmer::positions`, unless two matches cannot be that far apart.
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
    /// Its memory, and that of the shape it works on.
    pub(super) fn bytes(census: &Census) -> u64 {
        let overlaps = Self::overlap_count(census.length) * size_of::<Overlap>();
        let shape = 4 * census.length + 8 * census.nodes;
        (overlaps + shape + 8 * (census.length + 1)) as u64
            + ShiftingGraph::bytes(census.nodes, false)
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

    /// Keeps the starts of a block at which all equalities hold. All of those must be alive.
    /// Gives up and returns false after about `budget` tests.
    pub(super) fn retain_matches(
        &mut self,
        shape: &Shape,
        block: Symbols<'_>,
        alive: &mut Alive,
        mut budget: usize,
    ) -> bool {
        let length = shape.len();
        let (mut last_match, mut periodic) = (None, Periodic::default());
        let (mut from, mut work) = (0, 0);
        while let Some(start) = alive.next(from) {
            from = start + 1;
            let Periodic { ref symbols, period } = periodic;
            let matches = if start >= symbols.start + period && start + length <= symbols.end {
                alive.contains(start - period)
            } else {
                let window = block.slice(start..start + length);
                self.test(shape, window, last_match.map(|last| start - last), &mut work)
            };
            if matches {
                last_match = Some(start);
            } else {
                alive.remove(start);
            }
            // The search for a period never costs more than the tests that led to it.
            if work > 2 * length {
                let Some(rest) = budget.checked_sub(work) else { return false };
                (periodic, budget, work) = (self.periodic_stretch(block, start), rest, 0);
            }
        }
        true
    }

    /// Tests a window that lies `shift` after a match. Adds the tests of the overlap to `work`.
    #[inline]
    fn test(
        &mut self,
        shape: &Shape,
        window: Symbols,
        shift: Option<usize>,
        work: &mut usize,
    ) -> bool {
        let holds = |position: usize| {
            let constant = || shape.constants[shape.nodes[position] as usize];
            let first = shape.first_occurrence(position);
            window.get(position) == first.map_or_else(constant, |first| window.get(first))
        };
        let Some(shift) = shift.filter(|&shift| shift <= shape.len() / NEAR_FRACTION) else {
            return (0..shape.len()).all(holds);
        };
        let Some(tests) = self.overlap_tests(shape, shift, work) else { return false };
        *work += tests.len() + shift;
        (shape.len() - shift..shape.len()).all(holds) && tests.iter().all(|&at| holds(at as usize))
    }

    #[inline]
    fn overlap_tests(&mut self, shape: &Shape, shift: usize, work: &mut usize) -> Option<&[u32]> {
        let slot = shift % MAX_OVERLAPS;
        if self.overlaps[slot].shift != shift {
            self.overlaps[slot] = Overlap { shift, tests: self.find_overlap_tests(shape, shift) };
            *work += TESTS_PER_EDGE * shape.len();
        }
        self.overlaps[slot].tests.clone().map(|tests| &self.positions[tests])
    }

    fn find_overlap_tests(&mut self, shape: &Shape, shift: usize) -> Option<Range<usize>> {
        let mut first = self.positions.len();
        self.graph.restart(shift);
        for position in 0..shape.len() - shift {
            match self.graph.add_edge(shape, position) {
                Edge::Implied | Edge::Binds(_) => {}
                Edge::Merges(..) => {
                    if self.positions.len() == shape.len() {
                        self.positions.drain(..std::mem::take(&mut first));
                        self.overlaps.fill(Overlap::default());
                    }
                    self.positions.push(position as u32);
                }
                Edge::Invalid => {
                    self.positions.truncate(first);
                    return None;
                }
            }
        }
        Some(first..self.positions.len())
    }

    /// The least period of the window at `start`, and how far the text keeps to it.
    fn periodic_stretch(&mut self, block: Symbols<'_>, start: usize) -> Periodic {
        prefix_periods(|position| block.get(start + position), &mut self.periods);
        let length = self.periods.len() - 1;
        let period = self.periods[length] as usize;
        let breaks = |&index: &usize| block.get(index) != block.get(index - period);
        let end = (start + length..block.len()).find(breaks).unwrap_or(block.len());
        Periodic { symbols: start..end, period }
    }
}
