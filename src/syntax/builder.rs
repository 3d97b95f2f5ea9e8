//! Collects what a parser reads into a [`Tree`], and holds it to the limits.
//!
//! A repeat stays one node, and only its length is counted. So `(a{4000}){4000}` is refused for
//! its length without ever being written out.

use super::key::Key;
use crate::pattern::fallible::Grow;
use crate::pattern::numbering::Numbering;
use crate::pattern::{
    Assertions, Cell, Count, Error, Lengths, MAX_ELEMENTS, MAX_TREE_DEPTH, Names, Node, Options,
    Result, Sequence, Tree, dna,
};

/// The most nodes that are reserved on a parser's guess, which a long comment would inflate.
const FIRST_NODES: usize = 64;

/// A place in the pattern, from which on it can be repeated or enclosed. It records how much of
/// everything the builder had there.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) size: usize,
    open: usize,
    inner: usize,
    pub(super) restrictions: usize,
    pub(super) variables: usize,
    bound: usize,
}

pub(super) struct Builder<'a, K> {
    pub(super) options: &'a Options,
    /// Its root holds the nodes that are inside no other yet. Enclosing moves the last of them inside.
    pub(super) tree: Tree,
    /// Whether what is added now ignores case.
    pub(super) folds: bool,
    /// The elements so far, with repeats but not jumps written out.
    pub(super) size: usize,
    has_jumps: bool,
    /// The first node of the root that belongs to the branch at hand.
    branch_start: usize,
    pub(super) variables: Numbering<K>,
    /// By variable, what is known of those that stand for strings.
    pub(super) strings: Vec<StringVariable>,
    /// The string variables that every way to this place has bound.
    pub(super) bound: Vec<u32>,
    /// The variables whose definitions are being read, the innermost last.
    pub(super) being_defined: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub(super) enum StringVariable {
    /// It is no string variable.
    #[default]
    None,
    /// Its definition is being read.
    Open,
    Defined {
        size: usize,
        is_bound: bool,
    },
}

/// A group that has been opened.
pub(super) struct Group {
    pub(super) start: Mark,
    outer_start: usize,
    /// How many of its branches have ended.
    pub(super) branches: usize,
}

/// What a repeat does when what follows it fails.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

impl<'a, K: Key> Builder<'a, K> {
    /// Makes room for about `expected` nodes.
    pub(super) fn new(options: &'a Options, expected: usize) -> Result<Self> {
        let mut tree = Tree { is_plain: true, ..Tree::default() };
        tree.root.try_reserve_exact(expected.min(FIRST_NODES))?;
        let (variables, strings, bound, being_defined) = Default::default();
        let folds = options.ignores_case();
        Ok(Self {
            options,
            tree,
            folds,
            size: 0,
            has_jumps: false,
            branch_start: 0,
            variables,
            strings,
            bound,
            being_defined,
        })
    }

    #[inline]
    pub(super) fn grow(&mut self, elements: usize) -> Result<()> {
        self.size = self.size.saturating_add(elements);
        if self.size > MAX_ELEMENTS { Err(too_long()) } else { Ok(()) }
    }

    /// Adds a node that no plain tree has.
    pub(super) fn add(&mut self, node: Node) -> Result<()> {
        self.tree.is_plain = false;
        self.grow(1)?;
        self.tree.root.try_push(node)
    }

    #[inline]
    pub(super) fn cell(&mut self, cell: Cell, folds: bool) -> Result<()> {
        self.tree.is_plain &= folds == self.options.ignores_case();
        self.grow(1)?;
        self.tree.root.try_push(Node::Cell { cell, folds })
    }

    #[inline]
    pub(super) fn constant(&mut self, symbol: u64) -> Result<()> {
        let options = self.options;
        if options.line_by_line && options.key.is_none() && matches!(symbol, 0x0A | 0x0D) {
            let nothing = self.tree.classes.add_static(&[])?;
            return self.set(Some(nothing));
        }
        if options.dna && dna::is_ambiguous(symbol)? {
            let bases = self.tree.classes.cases_of(symbol, options.cases())?;
            return self.set(bases);
        }
        let symbol = if self.folds { options.cases().fold(symbol) } else { symbol };
        self.cell(Cell::Constant(symbol), self.folds)
    }

    /// Adds a class, or with `None` the wildcard.
    pub(super) fn set(&mut self, class: Option<u32>) -> Result<()> {
        self.cell(class.map_or(Cell::Any, Cell::Set), self.folds)
    }

    pub(super) fn assert(&mut self, mut assertions: Assertions) -> Result<()> {
        self.tree.chaining.continues |= assertions == Assertions::SEARCH_START;
        if self.options.line_by_line {
            assertions = match assertions {
                Assertions::SEARCH_START => Assertions::SEARCH_START_IN_LINE,
                _ => assertions.loosened(),
            };
        }
        self.tree.is_plain &= assertions == assertions.plain();
        let place = self.mark();
        self.tree.root.try_push(Node::Assert(assertions))?;
        self.join_assertions(&place);
        Ok(())
    }

    /// Makes one node of two assertions that meet at `place`, once no count can follow the second.
    /// Assertions have no limit of their own, so this is what bounds their number.
    #[inline]
    pub(super) fn join_assertions(&mut self, place: &Mark) {
        if place.open > self.branch_start
            && let [Node::Assert(first), Node::Assert(second), ..] =
                &mut self.tree.root[place.open - 1..]
        {
            *first |= *second;
            self.tree.root.remove(place.open);
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            size: self.size,
            open: self.tree.root.len(),
            inner: self.tree.inner.len(),
            restrictions: self.tree.restrictions.len(),
            variables: self.variables.keys().len(),
            bound: self.bound.len(),
        }
    }

    /// The nodes that have been added since `mark`.
    pub(super) fn since(&self, mark: &Mark) -> &[Node] {
        &self.tree.root[mark.open..]
    }

    /// If the group defines a `variable`, that has just been numbered, and counts as part of it.
    pub(super) fn open_group(&mut self, variable: Option<u32>) -> Group {
        let outer_start = std::mem::replace(&mut self.branch_start, self.tree.root.len());
        let variables = variable.map_or(self.variables.keys().len(), |own| own as usize);
        Group { start: Mark { variables, ..self.mark() }, outer_start, branches: 0 }
    }

    /// Ends a branch of the innermost group.
    pub(super) fn end_branch(&mut self, group: &mut Group) -> Result<()> {
        let body = self.enclose(self.branch_start)?;
        self.add(Node::Branch(body))?;
        self.unbind(&group.start);
        (self.branch_start, group.branches) = (self.tree.root.len(), group.branches + 1);
        Ok(())
    }

    /// Closes the innermost group. If it has branches, they become the node that `choice` makes.
    pub(super) fn close_group(
        &mut self,
        mut group: Group,
        choice: impl FnOnce(Sequence) -> Node,
    ) -> Result<Mark> {
        if group.branches > 0 {
            self.end_branch(&mut group)?;
            self.wrap(&group.start, choice)?;
        }
        self.branch_start = group.outer_start;
        Ok(group.start)
    }

    /// Puts everything since `from` inside the node that `outer` makes, and returns its body.
    pub(super) fn wrap(
        &mut self,
        from: &Mark,
        outer: impl FnOnce(Sequence) -> Node,
    ) -> Result<Sequence> {
        let body = self.enclose(from.open)?;
        let node = outer(body);
        if matches!(node, Node::Look { negated: true, .. }) {
            self.unbind(from);
        }
        self.add(node).map(|()| body)
    }

    /// Repeats everything since `from`, from `least` to `most` times.
    pub(super) fn repeat(
        &mut self,
        from: &Mark,
        (least, most): (usize, Option<usize>),
        greed: Greed,
    ) -> Result<()> {
        let (size, is_exact) = (self.size - from.size, most == Some(least));
        // The groups of a regex keep their numbers even where no match can pass them.
        let can_go = self.options.has_variables() || from.variables == self.variables.keys().len();
        if least == 0 && (size == 0 || is_exact && can_go) {
            self.go_back(from);
            return Ok(());
        }
        // One element is repeated by a loop, and anything else by copies.
        let is_single = size == 1 && self.tree.root.len() == from.open + 1;
        if size > 0 && !(is_exact && least == 1) {
            let copies = if is_single { least } else { most.unwrap_or(least) };
            self.grow(size.saturating_mul(copies.saturating_sub(1)))?;
            let most = match most.map(u32::try_from) {
                None => Count::UNBOUNDED,
                Some(Ok(most)) if most < Count::UNBOUNDED => most,
                Some(_) => return Err(too_long()),
            };
            let count = Count { least: least as u32, most, lazy: greed == Greed::Lazy };
            let body = self.enclose(from.open)?;
            self.tree.root.try_push(Node::Repeat { body, count })?;
            if !is_exact {
                self.tree.is_plain = false;
                self.grow(1)?;
            }
        }
        if least == 0 {
            self.unbind(from);
        }
        if greed == Greed::Possessive && !self.tree.is_plain {
            self.wrap(from, Node::Atomic)?;
        }
        Ok(())
    }

    /// Keeps everything since `from` for calls and later occurrences alone.
    pub(super) fn set_aside(&mut self, from: &Mark) -> Result<()> {
        let count = Count { least: 0, most: 0, lazy: false };
        self.unbind(from);
        self.wrap(from, |body| Node::Repeat { body, count }).map(drop)
    }

    /// Adds a jump over any symbols. It is one element however long it is, since the search for a pattern that
    /// is too long to be written out takes it in one step.
    pub(super) fn jump(&mut self, least: usize, most: Option<usize>) -> Result<()> {
        if most.unwrap_or(least) >= Count::UNBOUNDED as usize {
            let cause = format!("a jump is at most {} symbols long", Count::UNBOUNDED - 1);
            return Err(Error::limit(cause).with_hint("leave its greatest length out, as in [4-]"));
        }
        if most == Some(0) {
            return Ok(());
        }
        let first = self.tree.root.len();
        self.set(None)?;
        if (least, most) == (1, Some(1)) {
            return Ok(());
        }
        let most = most.map_or(Count::UNBOUNDED, |most| most as u32);
        let (body, count) = (self.enclose(first)?, Count { least: least as u32, most, lazy: true });
        self.tree.is_plain &= count.is_exact();
        self.has_jumps = true;
        self.tree.root.try_push(Node::Repeat { body, count })
    }

    /// Moves the root's nodes from the one with this index on to the inner ones.
    fn enclose(&mut self, first: usize) -> Result<Sequence> {
        let mut root = std::mem::take(&mut self.tree.root);
        let body = self.store(&root[first..]);
        root.truncate(first);
        self.tree.root = root;
        body
    }

    pub(super) fn store(&mut self, nodes: &[Node]) -> Result<Sequence> {
        let body = self.tree.store(nodes)?;
        if usize::from(body.depth) > MAX_TREE_DEPTH {
            return Err(Error::limit("repeats and variables nest too deeply")
                .with_hint("write one count in place of several in a row"));
        }
        Ok(body)
    }

    /// Notes that a match need not pass the variables that have been bound since `from`.
    fn unbind(&mut self, from: &Mark) {
        for variable in self.bound.drain(from.bound.min(self.bound.len())..) {
            if let StringVariable::Defined { is_bound, .. } = &mut self.strings[variable as usize] {
                *is_bound = false;
            }
        }
    }

    fn go_back(&mut self, to: &Mark) {
        self.unbind(to);
        self.size = to.size;
        self.tree.root.truncate(to.open);
        self.tree.inner.truncate(to.inner);
        self.tree.restrictions.truncate(to.restrictions);
        self.tree.definitions.truncate(to.variables);
        self.strings.truncate(to.variables);
        self.variables.truncate(to.variables);
    }

    /// `empty` makes the error for a pattern that can match nothing, if that is one.
    pub(super) fn finish(mut self, empty: Option<fn() -> Error>) -> Result<Tree> {
        if self.options.mismatches > 0 {
            self.budget(&Mark::default(), self.options.mismatches, 0)?;
        }
        self.tree.names = self.names()?;
        let Self { mut tree, size, has_jumps, .. } = self;
        tree.lengths = match tree.is_plain && !has_jumps {
            true => Lengths::exactly(size),
            false => tree.lengths_of(&tree.root),
        };
        if let Some(empty) = empty.filter(|_| tree.lengths.least == 0) {
            return Err(if tree.lengths.greatest == Some(0) { empty() } else { can_be_empty() });
        }
        tree.is_plain &= (1..=MAX_ELEMENTS).contains(&tree.lengths.least);
        Ok(tree)
    }

    pub(super) fn names(&self) -> Result<Names> {
        let mut names = Names::with_capacity(self.variables.keys().len())?;
        self.variables.keys().iter().try_for_each(|key| key.push_name(&mut names))?;
        Ok(names)
    }
}

fn can_be_empty() -> Error {
    Error::syntax(0, "the pattern can match without covering any symbol")
        .with_hint("make some part of it required, as with + in place of *")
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
