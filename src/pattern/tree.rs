//! A pattern as it was written: the one tree that every syntax produces.
//!
//! The tree says what a pattern covers, and nothing of how to search for it. The mode, the domain and
//! the other flags are left to `rules`.
//!
//! The children of a node lie side by side in one vector, so a tree of millions of nodes is a few
//! allocations, each of which can fail gracefully. No tree is deeper than a small limit, so code that
//! walks one may recurse.

use super::fallible::Grow;
use super::{
    Assertions, Cell, Class, ClassTable, Image, Lengths, Names, Repeats, Result, Warnings,
};

/// Where a node `folds`, it ignores case. Its constant is then folded, and its class has all cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// Covers one symbol.
    Cell {
        cell: Cell,
        folds: bool,
    },
    /// Covers one symbol other than the value of a one-symbol variable.
    Other {
        variable: u32,
        folds: bool,
    },
    /// Covers what a string variable or a group has covered before.
    Copy {
        variable: u32,
        folds: bool,
    },
    /// Covers an image of a one-symbol variable, or if it is `negated` any symbol but the value. Once
    /// the rules are applied, a variable that has an image has only nodes of this kind.
    Image {
        variable: u32,
        image: Image,
        negated: bool,
        folds: bool,
    },
    /// Covers the reverse complement of what a string variable has covered before.
    Reversed {
        variable: u32,
        folds: bool,
    },
    /// Covers nothing, and asks something of the place where it stands.
    Assert(Assertions),
    Repeat {
        body: Sequence,
        count: Count,
    },
    /// Alternatives, each of which is a `Branch`.
    Choice(Sequence),
    Branch(Sequence),
    /// Takes the first of two branches if the test holds, and otherwise the second.
    Condition {
        test: Test,
        branches: Sequence,
    },
    /// Keeps the first way in which its body matches.
    Atomic(Sequence),
    Look {
        body: Sequence,
        behind: bool,
        negated: bool,
    },
    /// A group of a regex, which captures anew each time.
    Capture {
        variable: u32,
        body: Sequence,
    },
    /// A string variable. If it is bound already, this is a copy, and the body is passed over.
    Bind {
        variable: u32,
        body: Sequence,
        folds: bool,
    },
    /// A part in which up to `most` symbols may be excused from their tests. It never stands in a lookaround.
    Budget {
        body: Sequence,
        most: u32,
    },
    /// Matches the body of a group or of a string variable anew, and then forgets what that has bound. It has the
    /// group's number, which is one more than the variable's, or 0 for the whole pattern.
    Call(u32),
    Verb(Verb),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// Whether this variable is bound.
    Bound(u32),
    /// Whether the innermost call is of the group with this number. With 0, any call will do.
    InCall(u32),
}

/// It covers nothing, and never stands in a lookaround.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    /// `\K`: the match is reported as starting here.
    Keep,
    /// `(*SKIP)`: if what follows fails, so does the attempt, and the next is made here. It is never in a called group.
    Skip,
}

/// The forms that make a search a chain of attempts, in which each depends on how the last has ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Chaining {
    /// Whether the pattern has `\K`, `(*SKIP)` and `\G`.
    pub(crate) keeps: bool,
    pub(crate) skips: bool,
    pub(crate) continues: bool,
}

impl Chaining {
    #[inline]
    pub(crate) fn any(self) -> bool {
        self.keeps || self.skips || self.continues
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            keeps: self.keeps || other.keeps,
            skips: self.skips || other.skips,
            continues: self.continues || other.continues,
        }
    }
}

/// Nodes that follow each other in the pattern, as a range of [`Tree::inner`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sequence {
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// How many sequences lie within each other here, this one included.
    pub(crate) depth: u16,
}

/// How many copies a repeat covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) least: u32,
    pub(crate) most: u32,
    /// Whether fewer copies are tried first.
    pub(crate) lazy: bool,
}

impl Count {
    /// The `most` of a repeat without a bound.
    pub(crate) const UNBOUNDED: u32 = u32::MAX;

    pub(crate) fn most(self) -> Option<usize> {
        (self.most != Self::UNBOUNDED).then_some(self.most as usize)
    }

    pub(crate) fn is_exact(self) -> bool {
        self.least == self.most
    }
}

/// A variable that stands for a string, or a group.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub(crate) body: Sequence,
    pub(crate) lengths: Lengths,
    /// The number after those of the variables that first occur inside it.
    pub(crate) variables_end: u32,
    /// Whether several groups have its number, as in `(?|(a)|(b))`. The body is then the first one's, and the lengths
    /// are those of all.
    pub(crate) is_shared: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// The nodes of the whole pattern, in order.
    pub(crate) root: Vec<Node>,
    /// The nodes that lie inside another.
    pub(crate) inner: Vec<Node>,
    pub(crate) lengths: Lengths,
    /// Whether it has only cells, exact repeats and the assertions that the SIMD engine tests, and
    /// ignores case exactly if the options do. Such a tree can be written out as it stands.
    pub(crate) is_plain: bool,
    /// Whether it has a budget of mismatches.
    pub(crate) has_budget: bool,
    pub(crate) chaining: Chaining,
    /// The whole pattern, if it is called, without what the options add to its ends.
    pub(crate) whole: Option<Definition>,
    /// If it has calls, what [`looks`](Self::looks) gives for any of them.
    pub(crate) looks_of_calls: Option<(usize, Option<usize>)>,
    /// Each entry is a variable and a class that it is restricted to. A variable may have several.
    pub(crate) restrictions: Vec<(u32, u32)>,
    /// By variable. One that has none, or lies past the end, stands for one symbol.
    pub(crate) definitions: Vec<Option<Definition>>,
    pub(crate) classes: ClassTable,
    /// The variables' names. Variables are numbered by first occurrence.
    pub(crate) names: Names,
    /// By variable, its symbol in an example that is to be unified, folded. It is empty for other patterns.
    pub(crate) parameters: Vec<u64>,
    pub(crate) warnings: Warnings,
}

/// Code that only looks for shortcuts leaves a deeper node alone, to spare the stack.
pub(crate) const MAX_EXAMINED_DEPTH: u16 = 32;

impl Node {
    /// Whether it nests more deeply than is worth examining.
    pub(crate) fn is_deep(self) -> bool {
        self.body().is_some_and(|body| body.depth > MAX_EXAMINED_DEPTH)
    }

    /// The variable that it may bind, and whether it does so anew if that is bound already.
    pub(crate) fn binds(self) -> Option<(u32, bool)> {
        match self {
            Self::Capture { variable, .. } => Some((variable, true)),
            Self::Bind { variable, .. }
            | Self::Image { variable, .. }
            | Self::Cell { cell: Cell::Variable(variable), .. } => Some((variable, false)),
            Self::Cell { .. } | Self::Other { .. } | Self::Copy { .. } | Self::Reversed { .. } => {
                None
            }
            Self::Assert(_) | Self::Repeat { .. } | Self::Choice(_) | Self::Branch(_) => None,
            Self::Condition { .. } | Self::Atomic(_) | Self::Look { .. } => None,
            Self::Budget { .. } | Self::Call(_) | Self::Verb(_) => None,
        }
    }

    /// The nodes directly inside it, if there are any.
    pub(crate) fn body(self) -> Option<Sequence> {
        match self {
            Self::Cell { .. }
            | Self::Other { .. }
            | Self::Copy { .. }
            | Self::Image { .. }
            | Self::Reversed { .. }
            | Self::Assert(_)
            | Self::Call(_)
            | Self::Verb(_) => None,
            Self::Repeat { body, .. }
            | Self::Choice(body)
            | Self::Branch(body)
            | Self::Condition { branches: body, .. }
            | Self::Atomic(body)
            | Self::Look { body, .. }
            | Self::Capture { body, .. }
            | Self::Bind { body, .. }
            | Self::Budget { body, .. } => Some(body),
        }
    }
}

impl Tree {
    pub(crate) fn nodes(&self, sequence: Sequence) -> &[Node] {
        &self.inner[sequence.start as usize..sequence.end as usize]
    }

    /// The nodes directly inside `node`.
    pub(crate) fn inside(&self, node: Node) -> &[Node] {
        node.body().map_or(&[], |body| self.nodes(body))
    }

    pub(crate) fn definition(&self, variable: u32) -> Option<Definition> {
        self.definitions.get(variable as usize).copied().flatten()
    }

    /// What a call of the group with this number matches.
    pub(crate) fn called(&self, group: u32) -> Option<Definition> {
        group.checked_sub(1).map_or(self.whole, |variable| self.definition(variable))
    }

    /// Adds nodes to the inner ones.
    pub(crate) fn store(&mut self, nodes: &[Node]) -> Result<Sequence> {
        let depths = nodes.iter().filter_map(|node| node.body()).map(|body| body.depth);
        let (start, depth) = (self.inner.len() as u32, 1 + depths.max().unwrap_or(0));
        self.inner.try_extend(nodes)?;
        Ok(Sequence { start, end: self.inner.len() as u32, depth })
    }

    /// Gives back the memory that only parsing and the rules have needed.
    pub(crate) fn shrink(&mut self) {
        self.restrictions = Vec::new();
        self.root.shrink_to_fit();
        self.inner.shrink_to_fit();
        self.definitions.shrink_to_fit();
    }

    /// Roughly the bytes that it holds on the heap.
    pub(crate) fn memory(&self) -> usize {
        let classes = self.classes.all();
        size_of_val(&self.root[..])
            + size_of_val(&self.inner[..])
            + size_of_val(classes)
            + classes.iter().map(Class::memory).sum::<usize>()
    }

    /// It must be asked before the rules are applied, which give other nodes the form of images.
    pub(crate) fn has_images(&self) -> bool {
        let is_image = |node: &Node| matches!(node, Node::Image { .. } | Node::Reversed { .. });
        !self.is_plain && self.root.iter().chain(&self.inner).any(is_image)
    }

    pub(crate) fn repeats(&self) -> Repeats {
        let of = |node: &Node| match *node {
            Node::Repeat { count, .. } if count.most().is_none() => Repeats::Unbounded,
            Node::Repeat { count, .. } if !count.is_exact() => Repeats::Bounded,
            _ => Repeats::Exact,
        };
        self.root.iter().chain(&self.inner).map(of).max().unwrap_or(Repeats::Exact)
    }

    /// The lengths of what `nodes` cover.
    pub(crate) fn lengths_of(&self, nodes: &[Node]) -> Lengths {
        let of = |&node: &Node| match node {
            Node::Cell { .. } | Node::Other { .. } | Node::Image { .. } => Lengths::exactly(1),
            Node::Assert(_) | Node::Look { .. } | Node::Verb(_) => Lengths::exactly(0),
            Node::Call(group) => self.called(group).map_or(Lengths::ANY, |called| called.lengths),
            // A reference may stand inside or before its group, whose lengths are not known then.
            Node::Copy { variable, .. }
            | Node::Reversed { variable, .. }
            | Node::Bind { variable, .. } => {
                self.definition(variable).map_or(Lengths::ANY, |definition| definition.lengths)
            }
            Node::Repeat { body, count } => {
                self.lengths_of(self.nodes(body)).times(count.least as usize, count.most())
            }
            Node::Choice(branches) | Node::Condition { branches, .. } => {
                let each = self.nodes(branches).chunks(1).map(|branch| self.lengths_of(branch));
                each.reduce(Lengths::or).expect("a choice has branches")
            }
            Node::Branch(body)
            | Node::Atomic(body)
            | Node::Capture { body, .. }
            | Node::Budget { body, .. } => self.lengths_of(self.nodes(body)),
        };
        let mut all = Lengths::exactly(0);
        for node in nodes {
            all = all.then(of(node));
        }
        all
    }

    /// No match is reported as shorter than this, although `\K` may leave its beginning out.
    pub(crate) fn least_reported(&self) -> usize {
        let may_keep = |node| matches!(node, Node::Verb(Verb::Keep) | Node::Call(_));
        let last = || self.root.iter().rposition(|&node| self.has(&[node], &may_keep));
        match self.chaining.keeps.then(last).flatten() {
            Some(last) => self.lengths_of(&self.root[last + 1..]).least,
            None => self.lengths.least,
        }
    }

    /// Whether `nodes`, or any node inside them, is `wanted`.
    pub(crate) fn has(&self, nodes: &[Node], wanted: &impl Fn(Node) -> bool) -> bool {
        nodes.iter().any(|&node| wanted(node) || self.has(self.inside(node), wanted))
    }

    /// Calls `visit` with each node that a budget is around, and the least of those budgets.
    pub(crate) fn each_excusable(&self, visit: &mut impl FnMut(Node, u32)) {
        fn walk(
            tree: &Tree,
            nodes: &[Node],
            budget: Option<u32>,
            visit: &mut impl FnMut(Node, u32),
        ) {
            for &node in nodes {
                budget.inspect(|&budget| visit(node, budget));
                let inner = match node {
                    Node::Budget { most, .. } => Some(most.min(budget.unwrap_or(most))),
                    Node::Look { .. } => continue,
                    _ => budget,
                };
                walk(tree, tree.inside(node), inner, visit);
            }
        }
        if self.has_budget {
            walk(self, &self.root, None, visit);
        }
    }

    /// Bounds on how far the lookarounds among `nodes` look: before the start of what the nodes cover,
    /// and past its end.
    pub(crate) fn looks(&self, nodes: &[Node]) -> (usize, Option<usize>) {
        let (mut before, mut after) = (0, Some(0));
        for &node in nodes {
            let (mut back, mut ahead) = match (node, self.looks_of_calls) {
                (Node::Call(_), Some(looks)) => looks,
                _ => self.looks(self.inside(node)),
            };
            if let Node::Look { body, behind, .. } = node {
                let length = self.lengths_of(self.nodes(body)).greatest;
                back = back.saturating_add(if behind { length.unwrap_or(usize::MAX) } else { 0 });
                ahead = ahead.zip(length).and_then(|(ahead, length)| ahead.checked_add(length));
            }
            before = back.max(before);
            after = after.zip(ahead).map(|(after, ahead): (usize, usize)| after.max(ahead));
        }
        (before, after)
    }
}
