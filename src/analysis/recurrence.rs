//! What must stand twice in the text wherever a pattern has a copy: an n-gram of the original.

use crate::pattern::fallible::{Grow, filled};
use crate::pattern::{Cell, Lengths, Node, Result, Rules, Tree, Unit};

/// A shorter n-gram of bytes is too common to tell much, and a longer one tells little more.
const MIN_BYTES: usize = 4;
const MAX_LENGTH: usize = 64;
/// A walk gives up after so many nodes.
const MAX_NODES: usize = 4096;

/// The n-grams by which the copies of a pattern's variables can be found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ngrams {
    pub(crate) length: usize,
    /// Whether some copy ignores case, and whether one is a reverse complement.
    pub(crate) folds: bool,
    pub(crate) reverses: bool,
}

/// The number of constants before and after a variable that are the same at all of its occurrences. They come again
/// with it, as the quotes do in `"(\w+)".*"\1"`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Margins {
    pub(crate) before: usize,
    pub(crate) after: usize,
}

/// An n-gram that every match holds, and that comes again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recurrence {
    /// The symbols from the match's start to the n-gram, and from there to its other occurrence.
    pub(crate) offset: Lengths,
    pub(crate) distance: Lengths,
    /// Whether a line feed may stand between the two.
    pub(crate) crosses_lines: bool,
    /// The mismatches that the copy may have. If there are any, the n-gram is the first of one more than that, which
    /// follow each other in the original, and only one of them need come again.
    pub(crate) mismatches: usize,
}

/// The variables of a tree that have copies.
pub(crate) struct Copied<'a> {
    tree: &'a Tree,
    pub(crate) ngrams: Ngrams,
    /// By variable. It is `None` for one that has no copy, or is never as long as an n-gram.
    pub(crate) margins: Vec<Option<Margins>>,
    /// By variable, the most mismatches in one of its copies.
    pub(crate) mismatches: Vec<usize>,
}

/// The variable whose value a node covers, and whether it ignores case.
fn occurrence(node: Node) -> Option<(u32, bool)> {
    match node {
        Node::Cell { cell: Cell::Variable(variable), folds }
        | Node::Copy { variable, folds }
        | Node::Reversed { variable, folds }
        | Node::Bind { variable, folds, .. } => Some((variable, folds)),
        Node::Capture { variable, .. } => Some((variable, false)),
        Node::Cell { .. } | Node::Other { .. } | Node::Image { .. } | Node::Assert(_) => None,
        Node::Repeat { .. } | Node::Choice(_) | Node::Branch(_) | Node::Condition { .. } => None,
        Node::Atomic(_) | Node::Look { .. } | Node::Budget { .. } => None,
        Node::Call(_) | Node::Verb(_) => None,
    }
}

/// How many equal constants two rows of nodes begin with. They must heed case alike.
fn common_constants<'n>(pairs: impl Iterator<Item = (&'n Node, &'n Node)>, most: usize) -> usize {
    let is_constant = |node: &Node| matches!(node, Node::Cell { cell: Cell::Constant(_), .. });
    pairs.take(most).take_while(|(one, other)| one == other && is_constant(one)).count()
}

fn lengths_of_value(tree: &Tree, variable: u32) -> Lengths {
    tree.definition(variable).map_or(Lengths::exactly(1), |definition| definition.lengths)
}

impl<'a> Copied<'a> {
    /// There are none if no copy can be as long as an n-gram. `rules` must have been applied to the tree.
    pub(crate) fn new(tree: &'a Tree, rules: &Rules, unit: Unit) -> Result<Option<Self>> {
        if tree.names.len() == 0 {
            return Ok(None);
        }
        let (mut firsts, mut margins) =
            (filled(None, tree.names.len())?, filled(None, tree.names.len())?);
        let (mut folds, mut reverses) = (rules.folds, false);
        let bodies = tree.root.iter().chain(&tree.inner).map(|&node| tree.inside(node));
        for nodes in bodies.chain([&tree.root[..]]) {
            for (index, &node) in nodes.iter().enumerate() {
                let Some((variable, node_folds)) = occurrence(node) else { continue };
                let is_reversed = matches!(node, Node::Reversed { .. });
                (folds, reverses) = (folds || node_folds, reverses || is_reversed);
                let own: (&[Node], &[Node]) =
                    if is_reversed { (&[], &[]) } else { (&nodes[..index], &nodes[index + 1..]) };
                let Some(first) = firsts[variable as usize].replace(own) else { continue };
                let Margins { before, after } = margins[variable as usize]
                    .get_or_insert(Margins { before: MAX_LENGTH, after: MAX_LENGTH });
                *before = common_constants(first.0.iter().rev().zip(own.0.iter().rev()), *before);
                *after = common_constants(first.1.iter().zip(own.1), *after);
            }
        }
        let mut mismatches = filled(0, tree.names.len())?;
        tree.each_excusable(&mut |node, budget| {
            if let Some((variable, _)) =
                occurrence(node).filter(|_| !matches!(node, Node::Capture { .. }))
            {
                let own = &mut mismatches[variable as usize];
                *own = (budget as usize).max(*own);
            }
        });
        if tree.has_budget {
            // A constant beside a variable may be excused too.
            margins.iter_mut().flatten().for_each(|own| *own = Margins::default());
        }
        // It is the length of each piece, where a copy may have mismatches.
        let with_margins = |variable: usize, Margins { before, after }| {
            let (pieces, value) =
                (mismatches[variable] + 1, lengths_of_value(tree, variable as u32));
            let Lengths { least, greatest } = value.then(Lengths::exactly(before + after));
            Lengths { least: least / pieces, greatest: greatest.map(|most| most / pieces) }
        };
        let least = margins.iter().enumerate();
        let least = least.filter_map(|(it, own)| Some(with_margins(it, (*own)?).least));
        let shortest = if unit.bytes() == 1 { MIN_BYTES } else { 1 };
        let length = least.clone().filter(|&least| least >= MIN_BYTES).min().or(least.min());
        let length = length.unwrap_or(0).clamp(shortest, MAX_LENGTH);
        for (variable, own) in margins.iter_mut().enumerate() {
            own.take_if(|own| with_margins(variable, *own).greatest.is_some_and(|it| it < length));
        }
        let ngrams = Ngrams { length, folds, reverses };
        Ok(margins.iter().any(Option::is_some).then_some(Self {
            tree,
            ngrams,
            margins,
            mismatches,
        }))
    }

    /// The first that no match can do without. Those of alternatives are merged into one.
    pub(crate) fn recurrence(&self, rules: &Rules) -> Result<Option<Recurrence>> {
        let mut way = Way { covered: Lengths::exactly(0), original: Vec::new() };
        Walk { copied: self, rules, nodes_left: MAX_NODES }.sequence(&self.tree.root, &mut way)
    }
}

/// What is known at a place in the pattern, however a match has got there.
struct Way {
    covered: Lengths,
    /// The variables that are bound, and long enough. Each has the recurrence that a copy at this place would be.
    original: Vec<(u32, Recurrence)>,
}

impl Way {
    fn fork(&self) -> Result<Self> {
        let mut original = Vec::new();
        original.try_extend(&self.original).map(|()| Self { original, ..*self })
    }
}

struct Walk<'a> {
    copied: &'a Copied<'a>,
    rules: &'a Rules,
    nodes_left: usize,
}

impl Walk<'_> {
    fn sequence(&mut self, nodes: &[Node], way: &mut Way) -> Result<Option<Recurrence>> {
        for &node in nodes {
            if self.nodes_left == 0 || node.is_deep() {
                way.original.clear();
                self.nodes_left = 0;
                break;
            }
            self.nodes_left -= 1;
            if let found @ Some(_) = self.node(node, way)? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn node(&mut self, node: Node, way: &mut Way) -> Result<Option<Recurrence>> {
        let (Copied { tree, ngrams, margins, mismatches }, offset) = (self.copied, way.covered);
        let original = |variable| way.original.iter().find(|it| it.0 == variable).map(|it| it.1);
        let found = match node {
            Node::Cell { cell: Cell::Variable(variable), .. }
            | Node::Copy { variable, .. }
            | Node::Bind { variable, .. } => original(variable),
            // The original's first n-gram is the last of its reverse complement.
            Node::Reversed { variable, .. } => original(variable).map(|found| {
                let rest = lengths_of_value(tree, variable).minus(ngrams.length);
                // Each later piece is nearer to its own complement, from both sides.
                let nearer = 2 * found.mismatches * ngrams.length;
                let Lengths { least, greatest } = found.distance.then(rest);
                Recurrence {
                    distance: Lengths { least: least.saturating_sub(nearer), greatest },
                    ..found
                }
            }),
            Node::Choice(branches) | Node::Condition { branches, .. } => {
                self.in_every_branch(tree.nodes(branches), way)?
            }
            Node::Repeat { count, .. } if count.least == 0 => None,
            Node::Repeat { body, .. } | Node::Look { body, behind: false, negated: false } => {
                self.sequence(tree.nodes(body), &mut way.fork()?)?
            }
            Node::Atomic(body)
            | Node::Branch(body)
            | Node::Capture { body, .. }
            | Node::Budget { body, .. } => self.sequence(tree.nodes(body), way)?,
            Node::Cell { .. } | Node::Other { .. } | Node::Image { .. } => None,
            Node::Assert(_) | Node::Look { .. } | Node::Call(_) | Node::Verb(_) => None,
        };
        if found.is_some() {
            return Ok(found);
        }
        let (lengths, crosses_lines) = (tree.lengths_of(&[node]), self.may_cover_line_feed(node));
        if !matches!(
            node,
            Node::Atomic(_) | Node::Branch(_) | Node::Capture { .. } | Node::Budget { .. }
        ) {
            way.covered = offset.then(lengths);
            way.original.retain(|(variable, _)| !self.captures(node, *variable));
            for (_, found) in &mut way.original {
                found.distance = found.distance.then(lengths);
                found.crosses_lines |= crosses_lines;
            }
        }
        if let Some((variable, _)) = node.binds()
            && let Some(Margins { before, after }) = margins[variable as usize]
        {
            way.original.retain(|it| it.0 != variable);
            let mismatches = mismatches[variable as usize];
            if lengths.least.saturating_add(before + after) / (mismatches + 1) >= ngrams.length {
                let (offset, distance) = (offset.minus(before), lengths);
                way.original.try_push((
                    variable,
                    Recurrence { offset, distance, crosses_lines, mismatches },
                ))?;
            }
        }
        Ok(None)
    }

    fn in_every_branch(&mut self, branches: &[Node], way: &Way) -> Result<Option<Recurrence>> {
        let mut all = None;
        for branch in branches.chunks(1) {
            let Some(own) = self.sequence(branch, &mut way.fork()?)? else { return Ok(None) };
            if all.is_some_and(|all: Recurrence| all.mismatches != own.mismatches) {
                return Ok(None);
            }
            all = Some(all.map_or(own, |all: Recurrence| Recurrence {
                offset: all.offset.or(own.offset),
                distance: all.distance.or(own.distance),
                crosses_lines: all.crosses_lines || own.crosses_lines,
                mismatches: all.mismatches,
            }));
        }
        Ok(all)
    }

    /// Whether a node may give a variable a new value.
    fn captures(&self, node: Node, variable: u32) -> bool {
        node.binds() == Some((variable, true))
            || self.copied.tree.inside(node).iter().any(|&node| self.captures(node, variable))
    }

    fn may_cover_line_feed(&self, node: Node) -> bool {
        let tree = self.copied.tree;
        let has = |class: Option<u32>| class.is_none_or(|it| tree.classes.get(it).contains(0x0A));
        match node {
            _ if tree.has_budget && self.rules.in_line.is_none() => true,
            Node::Cell { cell: Cell::Constant(symbol), .. } => symbol == 0x0A,
            Node::Cell { cell: Cell::Set(class), .. } => has(Some(class)),
            Node::Cell { cell: Cell::Variable(variable), .. } => {
                has(self.rules.classes[variable as usize])
            }
            Node::Cell { cell: Cell::Any, .. } | Node::Copy { .. } | Node::Call(_) => true,
            Node::Other { .. } | Node::Image { .. } => has(self.rules.others),
            Node::Assert(_) | Node::Look { .. } | Node::Reversed { .. } | Node::Verb(_) => false,
            Node::Repeat { body, .. }
            | Node::Choice(body)
            | Node::Branch(body)
            | Node::Condition { branches: body, .. }
            | Node::Atomic(body)
            | Node::Capture { body, .. }
            | Node::Budget { body, .. }
            | Node::Bind { body, .. } => {
                tree.nodes(body).iter().any(|&node| self.may_cover_line_feed(node))
            }
        }
    }
}
