//! Finds what every match must hold: literals, and other parts of fixed length.
//!
//! A signature such as `e8 [2-6] 48 8b 45 f8` begins with one common byte. The part after the jump is far rarer,
//! and wherever it is found, a match can begin at only five starts.

use std::ops::{Range, RangeInclusive};

use super::problem::Problem;
use super::rarity;
use super::relaxed::{Kind, Part, Relaxed};
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cell, Lengths, Result};

/// A required part has at most so many cells, and one that is near ends within so many symbols of the start.
pub(crate) const MAX_END: usize = 63;

/// Cells that follow each other in every match.
#[derive(Default)]
pub(crate) struct Required {
    pub(crate) cells: Vec<Cell>,
    /// The symbols between a match's start and the first cell.
    pub(crate) distances: Lengths,
    /// The index of the part in the relaxed pattern's root that the first cell begins, if it does begin one.
    pub(crate) part: Option<usize>,
}

/// A required part at a small distance from the start, ready to be searched for.
pub(crate) struct Near {
    pub(crate) problem: Problem,
    pub(crate) distances: RangeInclusive<usize>,
    pub(crate) rarity: u32,
}

/// The positions of the longest runs of those constants that are `usable`.
pub(crate) fn literals(
    cells: &[Cell],
    usable: impl Fn(u64) -> bool,
) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    let runs = cells.split(move |cell| !cell.constant().is_some_and(&usable)).map(move |run| {
        next += run.len() + 1;
        next - run.len() - 1..next - 1
    });
    runs.filter(|run| !run.is_empty())
}

/// The required parts that have a constant, in order.
pub(crate) fn all(relaxed: &Relaxed<'_>) -> Result<Vec<Required>> {
    let current = Required { distances: Lengths::exactly(0), ..Required::default() };
    let mut finder = Finder { relaxed, current, found: Vec::new() };
    for (index, part) in relaxed.root.iter().enumerate() {
        if finder.current.cells.is_empty() {
            finder.current.part = Some(index);
        }
        finder.add(part)?;
    }
    finder.skip(Lengths::ANY).map(|()| finder.found)
}

/// The rarest of the required parts that end within `MAX_END` symbols of the start.
pub(crate) fn rarest_near(relaxed: &Relaxed<'_>, all: &[Required]) -> Result<Option<Near>> {
    let near = all.iter().filter_map(|Required { cells, distances, .. }| {
        let farthest = distances.greatest?;
        let cells = &cells[..cells.len().min(MAX_END.checked_sub(farthest)?)];
        Some((rarity::of_constants(cells), cells, distances.least..=farthest))
    });
    let Some((rarity @ 1.., cells, distances)) = near.rev().max_by_key(|it| it.0) else {
        return Ok(None);
    };
    let (cells, classes) = (collected(cells.iter().copied())?, relaxed.classes.copy()?);
    let problem = Problem::of_cells(cells, classes.into_classes(), relaxed.unit);
    Ok(Some(Near { problem: problem.without_unused_classes()?, distances, rarity }))
}

struct Finder<'a> {
    relaxed: &'a Relaxed<'a>,
    current: Required,
    found: Vec<Required>,
}

impl Finder<'_> {
    fn add(&mut self, part: &Part) -> Result<()> {
        let relaxed = self.relaxed;
        match part.kind {
            _ if part.is_empty() => Ok(()),
            _ if self.current.cells.len() == MAX_END => self.skip(part.lengths),
            Kind::Symbol(cell) => self.current.cells.try_push(cell),
            Kind::Copy(_) => match relaxed.made_of(part) {
                Some([only @ Part { kind: Kind::Symbol(_), .. }]) => self.add(only),
                _ => self.skip(part.lengths),
            },
            Kind::Repeat(body, count) => {
                let (body, mut copies) = (relaxed.parts(body), 0);
                // Once a copy has ended a required part, further ones would only give the same again.
                let distances = self.current.distances;
                while copies < (count.least as usize).min(MAX_END)
                    && self.current.distances == distances
                {
                    body.iter().try_for_each(|part| self.add(part))?;
                    copies += 1;
                }
                let most = count.most().map(|most| most - copies);
                match Part::lengths_of(body).times(count.least as usize - copies, most) {
                    Lengths { greatest: Some(0), .. } => Ok(()),
                    rest => self.skip(rest),
                }
            }
            Kind::Unknown(_) | Kind::Choice(_) | Kind::Branch(_) => self.skip(part.lengths),
            Kind::Open(_) | Kind::Close(_) | Kind::Assert(_) => Ok(()),
            Kind::Peek { .. } | Kind::Ahead(_) => Ok(()),
        }
    }

    /// Ends the required part at hand before something of these lengths.
    fn skip(&mut self, gap: Lengths) -> Result<()> {
        let Required { cells, distances, .. } = &self.current;
        let distances = distances.then(Lengths::exactly(cells.len())).then(gap);
        let ended =
            std::mem::replace(&mut self.current, Required { distances, ..Required::default() });
        let has_constant = ended.cells.iter().any(|cell| cell.constant().is_some());
        if has_constant { self.found.try_push(ended) } else { Ok(()) }
    }
}
