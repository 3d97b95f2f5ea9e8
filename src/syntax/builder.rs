//! Collects what a parser reads, and turns it into a [`Draft`].
//!
//! A repeat is only noted and counted at first. `(a{4000}){4000}` is one cell and two repeats of a
//! length that passes the limit, so it is refused before anything is expanded.

use std::hash::Hash;

use super::check_fits;
use crate::pattern::fallible::Grow;
use crate::pattern::numbering::Numbering;
use crate::pattern::{
    Assertions, Cell, ClassTable, Draft, Error, MAX_ELEMENTS, Names, Options, Result,
    add_assertions,
};

/// The most cells that are reserved on a parser's guess.
const FIRST_CELLS: usize = 64;

/// What tells one variable from another in a syntax.
pub(super) trait Key: Copy + Eq + Hash {
    fn push_name(self, names: &mut Names) -> Result<()>;
}

impl Key for &str {
    fn push_name(self, names: &mut Names) -> Result<()> {
        names.push(self)
    }
}

impl Key for char {
    fn push_name(self, names: &mut Names) -> Result<()> {
        names.push(self.encode_utf8(&mut [0; 4]))
    }
}

impl Key for u64 {
    fn push_name(self, names: &mut Names) -> Result<()> {
        names.push_number(format_args!("{self}"))
    }
}

/// The cells in `start..end` of the expanded pattern occur `count` times, at least twice.
struct Repeat {
    start: u32,
    end: u32,
    count: u32,
    /// The assertions between one copy and the next.
    junction: Assertions,
    /// How many unexpanded cells and assertions come before the copies.
    cells_before: u32,
    assertions_before: u32,
}

/// A place in the pattern, from which on it can be repeated.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    length: usize,
    cells: usize,
    repeats: usize,
    restrictions: usize,
    variables: usize,
    assertions: usize,
    /// The assertions that were waiting here for the next cell.
    waiting: Assertions,
}

impl Mark {
    /// Whether no cell lies between the two marks.
    pub(super) fn touches(&self, other: &Self) -> bool {
        self.length == other.length
    }
}

pub(super) struct Builder<'a, K> {
    pub(super) options: &'a Options,
    pub(super) classes: ClassTable,
    /// The number of cells once repeats are expanded. Positions count those.
    length: usize,
    cells: Vec<Cell>,
    repeats: Vec<Repeat>,
    restrictions: Vec<(u32, u32)>,
    variables: Numbering<K>,
    assertions: Vec<(u32, Assertions)>,
    /// The assertions after the last cell.
    waiting: Assertions,
}

impl<'a, K: Key> Builder<'a, K> {
    /// Checks the options, and makes room for about `expected` cells.
    pub(super) fn new(options: &'a Options, expected: usize) -> Result<Self> {
        if let Some(span) = options.domain.as_ref().and_then(|domain| domain.spans.last()) {
            check_fits("the domain's symbol", span.1, options.unit)?;
        }
        let mut cells = Vec::new();
        cells.try_reserve_exact(expected.min(FIRST_CELLS))?;
        Ok(Self {
            options,
            classes: ClassTable::default(),
            length: 0,
            cells,
            repeats: Vec::new(),
            restrictions: Vec::new(),
            variables: Numbering::default(),
            assertions: Vec::new(),
            waiting: Assertions::NONE,
        })
    }

    #[inline]
    fn push(&mut self, cell: Cell) -> Result<()> {
        if self.length == MAX_ELEMENTS {
            return Err(too_long());
        }
        if self.waiting != Assertions::NONE {
            self.assertions.try_push((self.length as u32, std::mem::take(&mut self.waiting)))?;
        }
        self.length += 1;
        self.cells.try_push(cell)
    }

    #[inline]
    pub(super) fn constant(&mut self, symbol: u64) -> Result<()> {
        self.push(Cell::Constant(self.options.folded(symbol)))
    }

    /// Adds a class, or with `None` the wildcard.
    pub(super) fn set(&mut self, class: Option<u32>) -> Result<()> {
        self.push(class.map_or(Cell::Any, Cell::Set))
    }

    pub(super) fn variable(&mut self, key: K, class: Option<u32>) -> Result<()> {
        let variable = self.variables.number(key)?;
        self.push(Cell::Variable(variable))?;
        class.map_or(Ok(()), |class| self.restrictions.try_push((variable, class)))
    }

    pub(super) fn assert(&mut self, assertions: Assertions) {
        self.waiting |= assertions;
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            length: self.length,
            cells: self.cells.len(),
            repeats: self.repeats.len(),
            restrictions: self.restrictions.len(),
            variables: self.variables.keys().len(),
            assertions: self.assertions.len(),
            waiting: self.waiting,
        }
    }

    /// Repeats everything since `from`. Of the assertions at that place, `leading` belong to it.
    pub(super) fn repeat(&mut self, from: &Mark, leading: Assertions, count: usize) -> Result<()> {
        let body = self.length - from.length;
        if count == 0 {
            self.go_back(from);
        } else if count > 1 && body > 0 {
            if body.saturating_mul(count) > MAX_ELEMENTS - from.length {
                return Err(too_long());
            }
            self.repeats.try_push(Repeat {
                start: from.length as u32,
                end: self.length as u32,
                count: count as u32,
                junction: leading | self.waiting,
                cells_before: self.cells.len() as u32,
                assertions_before: self.assertions.len() as u32,
            })?;
            self.length = from.length + body * count;
        }
        Ok(())
    }

    fn go_back(&mut self, to: &Mark) {
        self.length = to.length;
        self.cells.truncate(to.cells);
        self.repeats.truncate(to.repeats);
        self.restrictions.truncate(to.restrictions);
        self.variables.truncate(to.variables);
        self.assertions.truncate(to.assertions);
        self.waiting = to.waiting;
    }

    /// `empty` makes the error for a pattern that covers no symbol.
    pub(super) fn finish(mut self, empty: fn() -> Error) -> Result<Draft> {
        if self.length == 0 {
            return Err(empty());
        }
        if !self.repeats.is_empty() {
            self.expand()?;
        }
        add_assertions(&mut self.assertions, self.length as u32, self.waiting)?;
        let mut names = Names::with_capacity(self.variables.keys().len())?;
        self.variables.keys().iter().try_for_each(|key| key.push_name(&mut names))?;
        let Self { cells, assertions, restrictions, classes, .. } = self;
        Ok(Draft { cells, assertions, restrictions, classes, names })
    }

    fn expand(&mut self) -> Result<()> {
        let (mut cells, mut assertions) = (Vec::new(), Vec::new());
        cells.try_reserve_exact(self.length)?;
        let (mut cells_done, mut assertions_done) = (0, 0);
        for repeat in &self.repeats {
            let before = (repeat.cells_before as usize, repeat.assertions_before as usize);
            cells.extend_from_slice(&self.cells[cells_done..before.0]);
            assertions.try_extend(&self.assertions[assertions_done..before.1])?;
            (cells_done, assertions_done) = before;
            repeat.copy_cells(&mut cells);
            repeat.copy_assertions(&mut assertions)?;
        }
        cells.extend_from_slice(&self.cells[cells_done..]);
        assertions.try_extend(&self.assertions[assertions_done..])?;
        (self.cells, self.assertions) = (cells, assertions);
        Ok(())
    }
}

impl Repeat {
    /// `cells` ends with the body, and has room for the copies.
    fn copy_cells(&self, cells: &mut Vec<Cell>) {
        let start = self.start as usize;
        let end = start + ((self.end - self.start) * self.count) as usize;
        while cells.len() < end {
            let doubled = (cells.len() - start).min(end - cells.len());
            cells.extend_from_within(start..start + doubled);
        }
    }

    fn copy_assertions(&self, list: &mut Vec<(u32, Assertions)>) -> Result<()> {
        let inside = list.partition_point(|entry| entry.0 <= self.start)..list.len();
        if inside.is_empty() && self.junction == Assertions::NONE {
            return Ok(());
        }
        for shift in (1..self.count).map(|copy| copy * (self.end - self.start)) {
            add_assertions(list, self.start + shift, self.junction)?;
            for index in inside.clone() {
                let (position, assertions) = list[index];
                list.try_push((position + shift, assertions))?;
            }
        }
        Ok(())
    }
}

fn too_long() -> Error {
    Error::limit(format!("the pattern has more than {MAX_ELEMENTS} elements, counting repeats"))
        .with_hint("search for a shorter part of it")
}

const EMPTY: &str = "the pattern covers no symbol";
const EMPTY_HINT: &str = "give it at least one constant, set or variable";

pub(super) fn empty_source() -> Error {
    Error::syntax(0, EMPTY).with_hint(EMPTY_HINT)
}

pub(super) fn empty_array() -> Error {
    Error::argument(EMPTY).with_hint(EMPTY_HINT)
}
