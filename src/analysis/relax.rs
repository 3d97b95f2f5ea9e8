//! The walk that makes a [`Relaxed`] pattern of a tree. What it leaves out only lets more starts pass.

use super::pieces;
use super::relaxed::{Kind, Part, Parts, Relaxed};
use crate::pattern::fallible::{Grow, filled};
use crate::pattern::rules::excusable_variables;
use crate::pattern::{
    Cell, Count, Lengths, MAX_EXAMINED_DEPTH, Node, Result, Rules, Sequence, Tree, Unit,
};

/// After so many nodes, the rest of a tree is taken to cover anything.
const MAX_NODES: usize = 4096;
/// A list of alternatives is of use only whole, so it may have so many more for each.
const NODES_PER_BRANCH: usize = 64;

struct Walk<'a> {
    tree: &'a Tree,
    rules: &'a Rules,
    relaxed: Relaxed<'a>,
    nodes_left: usize,
    /// The variables that have a `Close` on every way to the place at hand.
    defined: Vec<u32>,
    /// By variable, whether any node so far can bind it.
    is_met: Vec<bool>,
    /// The repeats around the place at hand, whose earlier copies may have bound a variable.
    loops: u32,
    /// Whether nodes have been left out, which may have bound any variable.
    is_unsure: bool,
    /// By variable, whether it may be bound inside a budget. Its occurrences are then taken to cover anything.
    is_excusable: Vec<bool>,
    /// The groups whose calls lead to the place at hand, and the sequences around it.
    calls: Vec<u32>,
    depth: u16,
    /// Whether the place at hand lies in the piece of a part that has no mismatch.
    is_in_exact_piece: bool,
}

impl<'a> Relaxed<'a> {
    /// `rules` must have been applied to the tree.
    pub(crate) fn new(tree: &'a Tree, rules: &'a Rules, unit: Unit) -> Result<Self> {
        let (definitions, classes) = (filled(None, tree.names.len())?, &tree.classes);
        let mut walk = Walk {
            tree,
            rules,
            relaxed: Self { root: Vec::new(), inner: Vec::new(), definitions, classes, unit },
            nodes_left: MAX_NODES,
            defined: Vec::new(),
            is_met: filled(false, tree.names.len())?,
            loops: 0,
            is_unsure: false,
            is_excusable: excusable_variables(tree)?,
            calls: Vec::new(),
            depth: 0,
            is_in_exact_piece: false,
        };
        let mut root = Vec::new();
        walk.sequence(&tree.root, &mut root)?;
        Ok(Self { root, ..walk.relaxed })
    }
}

fn symbol(class: Option<u32>) -> Kind {
    Kind::Symbol(class.map_or(Cell::Any, Cell::Set))
}

fn empty(kind: Kind) -> Part {
    Part { kind, lengths: Lengths::exactly(0) }
}

impl Walk<'_> {
    fn sequence(&mut self, nodes: &[Node], out: &mut Vec<Part>) -> Result<()> {
        for (index, &node) in nodes.iter().enumerate() {
            if self.nodes_left == 0 {
                return self.leave_out(&nodes[index..], out);
            }
            self.nodes_left -= 1;
            if node.is_deep() {
                self.leave_out(&[node], out)?;
                continue;
            }
            self.depth += 1;
            let kind = self.node(node, out)?;
            self.depth -= 1;
            if let Some(kind) = kind {
                out.try_push(Part { kind, lengths: self.tree.lengths_of(&[node]) })?;
            }
        }
        Ok(())
    }

    fn leave_out(&mut self, nodes: &[Node], out: &mut Vec<Part>) -> Result<()> {
        self.is_unsure = true;
        out.try_push(Part { kind: Kind::Unknown(None), lengths: self.tree.lengths_of(nodes) })
    }

    /// The one part that a node is. If it is none, or several, they are added to `out`.
    fn node(&mut self, node: Node, out: &mut Vec<Part>) -> Result<Option<Kind>> {
        let (tree, rules) = (self.tree, self.rules);
        // Where only this node ignores case, it may cover other symbols than the variable's value has.
        let is_exact = |folds: bool| folds == rules.folds;
        // The value of such a variable is not followed.
        let is_opaque = |variable: u32| {
            !self.calls.is_empty()
                || self.is_excusable.get(variable as usize) == Some(&true)
                || tree.definition(variable).is_some_and(|it| it.is_shared)
        };
        Ok(Some(match node {
            Node::Verb(_) | Node::Repeat { count: Count { most: 0, .. }, .. } => return Ok(None),
            Node::Call(group) => return self.call(group, out),
            Node::Cell { cell: Cell::Variable(variable), .. } if is_opaque(variable) => {
                symbol(rules.in_line)
            }
            Node::Capture { variable, body } if is_opaque(variable) => {
                return self.sequence(tree.nodes(body), out).map(|()| None);
            }
            Node::Copy { variable, .. } | Node::Bind { variable, .. } if is_opaque(variable) => {
                self.is_unsure = true;
                Kind::Unknown(None)
            }
            Node::Budget { body, .. } if self.is_in_exact_piece => {
                return self.sequence(tree.nodes(body), out).map(|()| None);
            }
            Node::Budget { body, most } => {
                return self.budget(tree.nodes(body), most as usize + 1, out).map(|()| None);
            }
            Node::Cell { cell: Cell::Variable(variable), folds } => {
                let kind = symbol(rules.classes[variable as usize]);
                if !is_exact(folds) {
                    symbol(None)
                } else if self.defined.contains(&variable) {
                    Kind::Copy(variable)
                } else {
                    let value = Part { kind, lengths: Lengths::exactly(1) };
                    return self.define(variable, out, |_, out| out.try_push(value));
                }
            }
            Node::Cell { cell, .. } => Kind::Symbol(cell),
            Node::Other { .. } | Node::Image { .. } => symbol(rules.others),
            Node::Copy { variable, folds } if is_exact(folds) => Kind::Copy(variable),
            Node::Copy { .. } => Kind::Unknown(None),
            Node::Reversed { .. } => {
                let base = Part { kind: symbol(rules.others), lengths: Lengths::exactly(1) };
                Kind::Unknown(Some(self.store(&[base])?))
            }
            Node::Assert(assertions) => Kind::Assert(assertions),
            Node::Repeat { body, count } => {
                self.loops += u32::from(count.most > 1);
                let body = self.enclosed(tree.nodes(body))?;
                self.loops -= u32::from(count.most > 1);
                Kind::Repeat(body, count)
            }
            Node::Choice(branches) | Node::Condition { branches, .. } => self.choice(branches)?,
            Node::Branch(body) => Kind::Branch(self.enclosed(tree.nodes(body))?),
            Node::Atomic(body) => return self.sequence(tree.nodes(body), out).map(|()| None),
            Node::Look { body, behind, negated } => return self.look(body, behind, negated),
            Node::Capture { variable, body } => {
                return self
                    .define(variable, out, |walk, out| walk.sequence(tree.nodes(body), out));
            }
            Node::Bind { variable, body, folds } => {
                let may_be_copy = std::mem::replace(&mut self.is_met[variable as usize], true);
                if !may_be_copy && self.loops == 0 && !self.is_unsure {
                    return self
                        .define(variable, out, |walk, out| walk.sequence(tree.nodes(body), out));
                } else if !is_exact(folds) {
                    self.is_unsure = true;
                    Kind::Unknown(None)
                } else if self.defined.contains(&variable) {
                    Kind::Copy(variable)
                } else {
                    // A copy need not meet the assertions of its definition.
                    let kind = Kind::Unknown(Some(self.enclosed(tree.nodes(body))?));
                    let value = Part { kind, lengths: tree.lengths_of(&[node]) };
                    return self.define(variable, out, |_, out| out.try_push(value));
                }
            }
        }))
    }

    /// Writes a call out, unless it is recursive or there is no room.
    fn call(&mut self, group: u32, out: &mut Vec<Part>) -> Result<Option<Kind>> {
        let body = self.tree.called(group).expect("the parser has checked it").body;
        if self.calls.contains(&group)
            || self.depth + body.depth > MAX_EXAMINED_DEPTH
            || self.relaxed.inner.len() > MAX_NODES
        {
            return Ok(Some(Kind::Unknown(None)));
        }
        self.calls.try_push(group)?;
        self.sequence(self.tree.nodes(body), out)?;
        self.calls.pop();
        Ok(None)
    }

    fn define(
        &mut self,
        variable: u32,
        out: &mut Vec<Part>,
        value: impl FnOnce(&mut Self, &mut Vec<Part>) -> Result<()>,
    ) -> Result<Option<Kind>> {
        out.try_push(empty(Kind::Open(variable)))?;
        let start = out.len();
        value(self, out)?;
        self.relaxed.definitions[variable as usize] = Some(self.store(&out[start..])?);
        if self.defined.len() < MAX_NODES {
            self.defined.try_push(variable)?;
        }
        out.try_push(empty(Kind::Close(variable))).map(|()| None)
    }

    fn choice(&mut self, branches: Sequence) -> Result<Kind> {
        let (mut parts, nodes_left) = (Vec::new(), self.nodes_left);
        self.nodes_left += NODES_PER_BRANCH * self.tree.nodes(branches).len();
        for branch in self.tree.nodes(branches).chunks(1) {
            if self.nodes_left == 0 || branch[0].is_deep() {
                (self.is_unsure, self.nodes_left) = (true, self.nodes_left.min(nodes_left));
                return Ok(Kind::Unknown(None));
            }
            self.sequence(branch, &mut parts)?;
        }
        self.nodes_left = self.nodes_left.min(nodes_left);
        self.store(&parts).map(Kind::Choice)
    }

    /// Adds a part with fewer mismatches than `count`, as a choice of which of so many pieces is exact.
    fn budget(&mut self, nodes: &[Node], count: usize, out: &mut Vec<Part>) -> Result<()> {
        let (tree, mut branches) = (self.tree, Vec::new());
        let (cut, lengths) = (pieces::cut(tree, nodes, count)?, tree.lengths_of(nodes));
        let mut add_branch = |walk: &mut Self, parts: &[Part]| {
            branches.try_push(Part {
                kind: Kind::Branch(walk.store(parts)?),
                lengths: Part::lengths_of(parts),
            })
        };
        self.is_unsure = true;
        match *nodes {
            [Node::Choice(all)]
                if tree.nodes(all).len() * count * NODES_PER_BRANCH <= self.nodes_left =>
            {
                for &branch in tree.nodes(all) {
                    let mut parts = Vec::new();
                    self.budget(tree.inside(branch), count, &mut parts)?;
                    add_branch(self, &parts)?;
                }
            }
            _ if cut.len() * count > self.nodes_left => return self.leave_out(nodes, out),
            _ if cut.iter().all(|(_, piece)| piece.is_none()) => {
                return self.with_exact_piece(&cut, 0, out);
            }
            _ => {
                for piece in 0..count {
                    let mut parts = Vec::new();
                    self.with_exact_piece(&cut, piece, &mut parts)?;
                    add_branch(self, &parts)?;
                }
            }
        }
        out.try_push(Part { kind: Kind::Choice(self.store(&branches)?), lengths })
    }

    /// Adds the nodes of a part. Those outside one piece cover any symbols that can be excused.
    fn with_exact_piece(
        &mut self,
        cut: &[(Node, Option<usize>)],
        exact: usize,
        out: &mut Vec<Part>,
    ) -> Result<()> {
        let (tree, first) = (self.tree, out.len());
        let may_end_line = |node| {
            matches!(
                node,
                Node::Cell { cell: Cell::Constant(0x0A | 0x0D), .. }
                    | Node::Copy { .. }
                    | Node::Bind { .. }
            )
        };
        let in_line = self
            .rules
            .in_line
            .filter(|_| !cut.iter().any(|&(node, _)| tree.has(&[node], &may_end_line)));
        let anything = Kind::Unknown(Some(
            self.store(&[Part { kind: symbol(in_line), lengths: Lengths::exactly(1) }])?,
        ));
        let mut can_grow = false;
        for &(node, piece) in cut {
            let is_exact = piece == Some(exact) || matches!(node, Node::Assert(_));
            if is_exact {
                self.is_in_exact_piece = true;
                self.sequence(&[node], out)?;
                self.is_in_exact_piece = false;
            } else if let Some(last) = out[first..].last_mut().filter(|_| can_grow) {
                last.lengths = last.lengths.then(tree.lengths_of(&[node]));
            } else {
                self.nodes_left = self.nodes_left.saturating_sub(1);
                out.try_push(Part { kind: anything, lengths: tree.lengths_of(&[node]) })?;
            }
            can_grow = !is_exact;
        }
        Ok(())
    }

    fn look(&mut self, body: Sequence, behind: bool, negated: bool) -> Result<Option<Kind>> {
        let body = self.tree.nodes(body);
        if let [Node::Cell { cell: cell @ (Cell::Constant(_) | Cell::Set(_)), .. }] = *body {
            return Ok(Some(Kind::Peek { cell, behind, negated }));
        }
        // What a negative lookaround binds is forgotten after it.
        if negated {
            return Ok(None);
        }
        let body = self.enclosed(body)?;
        Ok(Some(if behind { Kind::Behind(body) } else { Kind::Ahead(body) }))
    }

    /// The parts of `nodes`, which a match need not pass exactly once.
    fn enclosed(&mut self, nodes: &[Node]) -> Result<Parts> {
        let (defined, mut parts) = (self.defined.len(), Vec::new());
        self.sequence(nodes, &mut parts)?;
        self.defined.truncate(defined);
        self.store(&parts)
    }

    fn store(&mut self, parts: &[Part]) -> Result<Parts> {
        let start = self.relaxed.inner.len() as u32;
        self.relaxed.inner.try_extend(parts).map(|()| Parts(start, start + parts.len() as u32))
    }
}
