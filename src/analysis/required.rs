//! Finds the parts of fixed length that every match has, and the runs of constants in such a part.

use std::ops::Range;

use super::relaxed::{Kind, Part, Relaxed};
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Result};

/// A required part has at most so many cells.
const MAX_CELLS: usize = 63;

/// Cells that follow each other in every match.
#[derive(Default)]
pub(crate) struct Required {
    pub(crate) cells: Vec<Cell>,
    /// The index of the part in the relaxed pattern's root that the first cell begins, if it does begin one.
    pub(crate) part: Option<usize>,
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
    let mut finder = Finder { relaxed, current: Required::default(), found: Vec::new(), ends: 0 };
    for (index, part) in relaxed.root.iter().enumerate() {
        if finder.current.cells.is_empty() {
            finder.current.part = Some(index);
        }
        finder.add(part)?;
    }
    finder.end().map(|()| finder.found)
}

struct Finder<'a> {
    relaxed: &'a Relaxed<'a>,
    current: Required,
    found: Vec<Required>,
    /// How often a part has ended.
    ends: usize,
}

impl Finder<'_> {
    fn add(&mut self, part: &Part) -> Result<()> {
        let relaxed = self.relaxed;
        match part.kind {
            _ if part.is_empty() => Ok(()),
            _ if self.current.cells.len() == MAX_CELLS => self.end(),
            Kind::Symbol(cell) => self.current.cells.try_push(cell),
            Kind::Copy(_) => match relaxed.made_of(part) {
                Some([only @ Part { kind: Kind::Symbol(_), .. }]) => self.add(only),
                _ => self.end(),
            },
            Kind::Repeat(body, count) => {
                // Once a copy has ended a required part, further ones would only give the same again.
                let (ends, mut copies) = (self.ends, 0);
                while copies < (count.least as usize).min(MAX_CELLS) && self.ends == ends {
                    relaxed.parts(body).iter().try_for_each(|part| self.add(part))?;
                    copies += 1;
                }
                if count.most() == Some(copies) { Ok(()) } else { self.end() }
            }
            Kind::Unknown(_) | Kind::Choice(_) | Kind::Branch(_) => self.end(),
            Kind::Open(_) | Kind::Close(_) | Kind::Assert(_) => Ok(()),
            Kind::Peek { .. } | Kind::Ahead(_) | Kind::Behind(_) => Ok(()),
        }
    }

    /// Ends the required part at hand.
    fn end(&mut self) -> Result<()> {
        let ended = std::mem::take(&mut self.current);
        self.ends += 1;
        let has_constant = ended.cells.iter().any(|cell| cell.constant().is_some());
        if has_constant { self.found.try_push(ended) } else { Ok(()) }
    }
}
