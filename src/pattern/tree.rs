//! A pattern as it was written: the one tree that every syntax produces.
//!
//! The tree says what a pattern covers, and nothing of how to search for it. The mode, the domain and
//! the other flags are left to `rules`.
//!
//! The children of a node lie side by side in one vector, so a tree of millions of nodes is a few
//! allocations, each of which can fail gracefully. No tree is deeper than a small limit, so code that
//! walks one may recurse.

use super::{Assertions, Cell, Class, ClassTable, Image, Lengths, Names, Repeats, Warnings};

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
    /// Takes the first of two branches if the group has captured, and otherwise the second.
    Condition {
        variable: u32,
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
const MAX_EXAMINED_DEPTH: u16 = 32;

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
            Self::Budget { .. } => None,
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
            | Self::Assert(_) => None,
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
            Node::Assert(_) | Node::Look { .. } => Lengths::exactly(0),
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
            let (mut back, mut ahead) = self.looks(self.inside(node));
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
