//! Finds the most telling piece of fixed length that every match has near its start.
//!
//! A signature such as `e8 [2-6] 48 8b 45 f8` begins with one common byte. The piece after the jump is far
//! rarer, and wherever it is found, a match can begin at only five starts.

use std::ops::RangeInclusive;

use crate::engine::Problem;
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, Lengths, Node, Result, Rules, Tree, Unit};

/// A piece ends within this many symbols of a match's start.
pub(super) const MAX_END: usize = 63;

pub(super) struct Piece {
    pub(super) problem: Problem,
    /// The symbols between a match's start and the piece.
    pub(super) distances: RangeInclusive<usize>,
    /// Two for each constant, or one if that is common as padding.
    pub(super) worth: usize,
}

#[derive(Clone, Default)]
struct Stretch {
    cells: Vec<Cell>,
    distances: Lengths,
    worth: usize,
}

struct Finder<'a> {
    tree: &'a Tree,
    rules: &'a Rules,
    current: Stretch,
    best: Stretch,
}

/// The piece with the most worth, if one has a constant.
pub(super) fn best(tree: &Tree, rules: &Rules, unit: Unit) -> Result<Option<Piece>> {
    let current = Stretch { distances: Lengths::exactly(0), ..Stretch::default() };
    let mut finder = Finder { tree, rules, current, best: Stretch::default() };
    finder.add(&tree.root)?;
    finder.end_stretch(Lengths::ANY);
    let Stretch { cells, distances: Lengths { least, greatest: Some(most) }, worth: worth @ 1.. } =
        finder.best
    else {
        return Ok(None);
    };
    let classes = tree.classes.copy()?.into_classes();
    let problem = Problem::of_cells(cells, classes, unit);
    Ok(Some(Piece { problem: problem.without_unused_classes()?, distances: least..=most, worth }))
}

impl Finder<'_> {
    fn has_room(&self) -> bool {
        self.current
            .distances
            .greatest
            .is_some_and(|most| most < MAX_END - self.current.cells.len())
    }

    fn add(&mut self, nodes: &[Node]) -> Result<()> {
        for &node in nodes {
            if !self.has_room() {
                break;
            }
            match node {
                Node::Cell { cell: Cell::Variable(variable), folds } => {
                    let class = self.rules.classes[variable as usize].filter(|_| !folds);
                    self.current.cells.try_push(class.map_or(Cell::Any, Cell::Set))?;
                }
                Node::Cell { cell, .. } => {
                    self.current.worth += match cell {
                        Cell::Constant(0 | 0x20 | 0xff) => 1,
                        Cell::Constant(_) => 2,
                        _ => 0,
                    };
                    self.current.cells.try_push(cell)?;
                }
                Node::Capture { body, .. } | Node::Atomic(body) => {
                    self.add(self.tree.nodes(body))?
                }
                Node::Repeat { body, count } if count.is_exact() => {
                    (0..count.least.min(MAX_END as u32 + 1)).try_for_each(|_| {
                        match self.has_room() {
                            true => self.add(self.tree.nodes(body)),
                            false => Ok(()),
                        }
                    })?;
                }
                _ => match self.tree.lengths_of(&[node]) {
                    Lengths { least: 0, greatest: Some(0) } => {}
                    lengths => self.end_stretch(lengths),
                },
            }
        }
        Ok(())
    }

    /// Ends the stretch at hand before a part of these lengths.
    fn end_stretch(&mut self, gap: Lengths) {
        let distances =
            self.current.distances.then(Lengths::exactly(self.current.cells.len())).then(gap);
        let ended =
            std::mem::replace(&mut self.current, Stretch { distances, ..Stretch::default() });
        if ended.worth > self.best.worth {
            self.best = ended;
        }
    }
}
