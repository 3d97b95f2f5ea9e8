//! Collects what a parser reads into a [`Tree`], and holds it to the limits.
//!
//! A repeat stays one node, and only its length is counted. So `(a{4000}){4000}` is refused for
//! its length without ever being written out.

use std::hash::Hash;

use super::fit::check_fits;
use crate::pattern::fallible::Grow;
use crate::pattern::numbering::Numbering;
use crate::pattern::{
    Assertions, Cell, ClassTable, Error, Lengths, MAX_ELEMENTS, Names, Node, Options, Result,
    Sequence, Tree,
};

/// The most nodes that are reserved on a parser's guess, which a long comment would inflate.
const FIRST_NODES: usize = 64;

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

/// A place in the pattern, from which on it can be repeated. It records how much of everything the
/// builder had there.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    length: usize,
    open: usize,
    inner: usize,
    restrictions: usize,
    variables: usize,
}

pub(super) struct Builder<'a, K> {
    pub(super) options: &'a Options,
    pub(super) classes: ClassTable,
    /// The number of symbols that the pattern covers so far.
    length: usize,
    /// The nodes that are inside no other yet. A repeat moves the last of them to `inner`.
    open: Vec<Node>,
    inner: Vec<Node>,
    /// The first of `open` that belongs to the innermost open group.
    group_start: usize,
    restrictions: Vec<(u32, u32)>,
    variables: Numbering<K>,
}

/// A group that has been opened.
pub(super) struct Group {
    pub(super) start: Mark,
    outer_start: usize,
}

impl<'a, K: Key> Builder<'a, K> {
    /// Checks the options, and makes room for about `expected` nodes.
    pub(super) fn new(options: &'a Options, expected: usize) -> Result<Self> {
        if let Some(range) = options.domain.as_ref().and_then(|domain| domain.ranges.last()) {
            check_fits("the domain's symbol", range.1, options.unit)?;
        }
        let mut open = Vec::new();
        open.try_reserve_exact(expected.min(FIRST_NODES))?;
        Ok(Self {
            options,
            classes: ClassTable::default(),
            length: 0,
            open,
            inner: Vec::new(),
            group_start: 0,
            restrictions: Vec::new(),
            variables: Numbering::default(),
        })
    }

    #[inline]
    fn push(&mut self, cell: Cell) -> Result<()> {
        if self.length == MAX_ELEMENTS {
            return Err(too_long());
        }
        self.length += 1;
        self.open.try_push(Node::Cell(cell))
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

    pub(super) fn assert(&mut self, assertions: Assertions) -> Result<()> {
        let place = self.mark();
        self.open.try_push(Node::Assert(assertions))?;
        self.join_assertions(&place);
        Ok(())
    }

    /// Makes one node of two assertions that meet at `place`, once no count can follow the second.
    /// Assertions have no limit of their own, so this is what bounds their number.
    #[inline]
    pub(super) fn join_assertions(&mut self, place: &Mark) {
        if place.open > self.group_start
            && let [Node::Assert(first), Node::Assert(second), ..] =
                &mut self.open[place.open - 1..]
        {
            *first |= *second;
            self.open.remove(place.open);
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            length: self.length,
            open: self.open.len(),
            inner: self.inner.len(),
            restrictions: self.restrictions.len(),
            variables: self.variables.keys().len(),
        }
    }

    pub(super) fn open_group(&mut self) -> Group {
        let outer_start = std::mem::replace(&mut self.group_start, self.open.len());
        Group { start: self.mark(), outer_start }
    }

    pub(super) fn close_group(&mut self, group: &Group) {
        debug_assert_eq!(self.group_start, group.start.open, "the innermost group closes first");
        self.group_start = group.outer_start;
    }

    /// Repeats everything since `from`.
    pub(super) fn repeat(&mut self, from: &Mark, count: usize) -> Result<()> {
        let length = self.length - from.length;
        if count == 0 {
            self.go_back(from);
        } else if count > 1 && length > 0 {
            if length.saturating_mul(count) > MAX_ELEMENTS - from.length {
                return Err(too_long());
            }
            let body = self.enclose(from)?;
            self.open.try_push(Node::Repeat { body, count: count as u32 })?;
            self.length = from.length + length * count;
        }
        Ok(())
    }

    /// Moves the nodes since `from` to the inner ones.
    fn enclose(&mut self, from: &Mark) -> Result<Sequence> {
        let start = self.inner.len() as u32;
        self.inner.try_extend(&self.open[from.open..])?;
        self.open.truncate(from.open);
        Ok(Sequence { start, end: self.inner.len() as u32 })
    }

    fn go_back(&mut self, to: &Mark) {
        self.length = to.length;
        self.open.truncate(to.open);
        self.inner.truncate(to.inner);
        self.restrictions.truncate(to.restrictions);
        self.variables.truncate(to.variables);
    }

    /// `empty` makes the error for a pattern that covers no symbol.
    pub(super) fn finish(self, empty: fn() -> Error) -> Result<Tree> {
        if self.length == 0 {
            return Err(empty());
        }
        let mut names = Names::with_capacity(self.variables.keys().len())?;
        self.variables.keys().iter().try_for_each(|key| key.push_name(&mut names))?;
        let Self { open: root, inner, length, restrictions, classes, .. } = self;
        Ok(Tree { root, inner, lengths: Lengths::exactly(length), restrictions, classes, names })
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
