//! Recognises the parts of a tree that test one symbol, since a repeat of those is one scan.

use super::program::{Except, Step};
use crate::pattern::fallible::Grow;
use crate::pattern::ranges::{self, Ranges};
use crate::pattern::{Cell, Class, ClassTable, Node, Result, Rules, SymbolRange, Tree, Unit};

/// A choice of more branches than this is not examined. Those that people write for one symbol are few.
const MAX_BRANCHES: usize = 64;

pub(super) struct Steps<'a> {
    pub(super) tree: &'a Tree,
    pub(super) rules: &'a Rules,
    /// The tree's classes, and those that are made here.
    pub(super) classes: ClassTable,
    pub(super) unit: Unit,
}

impl Steps<'_> {
    /// The step that `nodes` are, if they are one.
    #[inline(never)]
    pub(super) fn exact(&mut self, nodes: &[Node]) -> Result<Option<Step>> {
        Ok(match *nodes {
            [Node::Cell { cell: Cell::Variable(_), .. }] => None,
            [Node::Cell { cell: Cell::Any, .. }] => Some(Step { class: None, except: None }),
            [Node::Cell { cell: Cell::Set(class), .. }] => {
                Some(Step { class: Some(class), except: None })
            }
            [Node::Other { variable, folds }] => {
                let except = Some(Except { variable, folds, needs_value: true });
                Some(Step { class: self.rules.others, except })
            }
            [Node::Cell { .. } | Node::Choice(_)] => match self.members(nodes)? {
                Some(members) => Some(self.step(members, None)?),
                None => None,
            },
            [Node::Look { body, behind: false, negated: true }, last] => {
                let is_one_symbol = self.tree.lengths_of(self.tree.nodes(body)).fixed() == Some(1);
                match (
                    self.except(self.tree.nodes(body)).filter(|_| is_one_symbol),
                    self.exact(&[last])?,
                ) {
                    (except @ Some(_), Some(Step { class, except: None })) => {
                        Some(Step { class, except })
                    }
                    _ => None,
                }
            }
            _ => None,
        })
    }

    /// A step such that, wherever it succeeds, `nodes` cover that symbol and can do nothing else. In
    /// `\\.|[^"]` that is any symbol but a quote or a backslash.
    #[inline(never)]
    pub(super) fn easy(&mut self, nodes: &[Node]) -> Result<Option<Step>> {
        let (mut step, mut rivals, mut copies) = (None, Vec::new(), Vec::new());
        match *nodes {
            [Node::Choice(branches)] if self.tree.nodes(branches).len() <= MAX_BRANCHES => {
                for &branch in self.tree.nodes(branches) {
                    let nodes = self.tree.inside(branch);
                    let wide = self.easy(nodes)?.filter(|&step| !self.is_narrow(step));
                    if step.is_none() && wide.is_some() {
                        step = wide;
                    } else if !self.add_rival(nodes, &mut rivals, &mut copies)? {
                        return Ok(None);
                    }
                }
            }
            [Node::Look { body, behind: false, negated: true }, last] => {
                step = self.exact(&[last])?;
                let branches = match self.tree.nodes(body) {
                    &[choice @ Node::Choice(_)] => self.tree.inside(choice),
                    _ => &[Node::Branch(body)],
                };
                for &branch in branches {
                    if !self.add_rival(self.tree.inside(branch), &mut rivals, &mut copies)? {
                        return Ok(None);
                    }
                }
            }
            _ => return self.exact(nodes),
        }
        let Some(step) = step else { return Ok(None) };
        let Some(members) = self.ranges(step.class) else { return Ok(None) };
        ranges::normalize(&mut rivals);
        let members = ranges::intersection(members, &ranges::complement(&rivals, self.unit)?)?;
        // A step can avoid the first symbol of only one variable.
        let except = step.except.or(copies.first().copied());
        let is_avoided = |copy: &Except| {
            except.is_some_and(|own| (own.variable, own.folds) == (copy.variable, copy.folds))
        };
        if copies.iter().all(is_avoided) { self.step(members, except).map(Some) } else { Ok(None) }
    }

    /// Notes what `nodes` must begin with, which an easy step has to avoid. Returns false if that is not
    /// plain to see.
    fn add_rival(
        &mut self,
        nodes: &[Node],
        symbols: &mut Vec<SymbolRange>,
        copies: &mut Vec<Except>,
    ) -> Result<bool> {
        match self.except(&nodes[..nodes.len().min(1)]) {
            Some(copy) => copies.try_push(copy).map(|()| true),
            None => self.add_first_symbols(nodes, symbols),
        }
    }

    /// Whether a copy that `folds` has any need to: it has none if its original can hold no letter. A mismatch
    /// may be one.
    #[inline(never)]
    pub(super) fn folds(&self, variable: u32, folds: bool) -> bool {
        let definition =
            self.tree.definition(variable).filter(|it| !it.is_shared && !self.tree.has_budget);
        folds && definition.is_none_or(|string| self.may_hold_letter(self.tree.nodes(string.body)))
    }

    fn may_hold_letter(&self, nodes: &[Node]) -> bool {
        let is_letter = |symbol| self.rules.cases.has_others(symbol);
        nodes.len() > MAX_BRANCHES
            || nodes.iter().any(|&node| match node {
                Node::Cell { cell: Cell::Constant(symbol), .. } => is_letter(symbol),
                Node::Cell { cell: Cell::Set(class), .. } => {
                    self.ranges(Some(class)).is_none_or(|all| {
                        all.iter()
                            .any(|&(first, last)| last > 0x7F || (first..=last).any(is_letter))
                    })
                }
                Node::Assert(_) => false,
                _ => node.body().is_none() || self.may_hold_letter(self.tree.inside(node)),
            })
    }

    /// Whether a step takes so few symbols that another branch is more likely to be the usual one.
    fn is_narrow(&self, step: Step) -> bool {
        matches!(self.ranges(step.class), Some([(first, last)]) if first == last)
    }

    /// What a symbol must differ from for `nodes` to fail, if they are a copy that is never empty.
    fn except(&self, nodes: &[Node]) -> Option<Except> {
        match *nodes {
            [Node::Copy { variable, folds }] if self.tree.lengths_of(nodes).least > 0 => {
                Some(Except { variable, folds: self.folds(variable, folds), needs_value: false })
            }
            _ => None,
        }
    }

    fn step(&mut self, mut members: Vec<SymbolRange>, except: Option<Except>) -> Result<Step> {
        ranges::normalize(&mut members);
        Ok(Step { class: Some(self.classes.add(Class::new(Ranges::Owned(members))?)?), except })
    }

    fn ranges(&self, class: Option<u32>) -> Option<&[SymbolRange]> {
        class.map_or(Some(self.unit.all_symbols()), |class| self.classes.get(class).as_ranges())
    }

    /// The symbols that `nodes` cover, if they are a constant, a set or a choice of those.
    fn members(&mut self, nodes: &[Node]) -> Result<Option<Vec<SymbolRange>>> {
        let is_simple = |nodes: &[Node]| matches!(nodes, [Node::Cell { cell, .. }] if !matches!(cell, Cell::Variable(_)));
        let is_simple = match *nodes {
            [Node::Choice(all)] => {
                self.tree.nodes(all).iter().all(|&one| is_simple(self.tree.inside(one)))
            }
            _ => is_simple(nodes),
        };
        let mut members = Vec::new();
        Ok((is_simple && self.add_first_symbols(nodes, &mut members)?).then_some(members))
    }

    /// Adds the symbols that `nodes` must begin with. Returns false if those are not plain to see.
    fn add_first_symbols(&mut self, nodes: &[Node], all: &mut Vec<SymbolRange>) -> Result<bool> {
        let class = match nodes.first().copied() {
            Some(Node::Cell { cell: Cell::Constant(symbol), folds }) => {
                match folds
                    .then(|| self.classes.cases_of(symbol, self.rules.cases))
                    .transpose()?
                    .flatten()
                {
                    Some(class) => Some(class),
                    None => return all.try_push((symbol, symbol)).map(|()| true),
                }
            }
            Some(Node::Cell { cell: Cell::Set(class), .. }) => Some(class),
            Some(Node::Cell { cell: Cell::Any, .. }) => None,
            Some(Node::Repeat { body, count }) if count.least > 0 => {
                return self.add_first_symbols(self.tree.nodes(body), all);
            }
            Some(Node::Capture { body, .. } | Node::Atomic(body)) => {
                return self.add_first_symbols(self.tree.nodes(body), all);
            }
            Some(Node::Call(group)) => {
                let body = self.tree.nodes(self.tree.called(group).expect("it is defined").body);
                let is_plain = matches!(body, [Node::Cell { .. }, ..]);
                return if is_plain { self.add_first_symbols(body, all) } else { Ok(false) };
            }
            Some(Node::Choice(branches)) if self.tree.nodes(branches).len() <= MAX_BRANCHES => {
                for &branch in self.tree.nodes(branches) {
                    if !self.add_first_symbols(self.tree.inside(branch), all)? {
                        return Ok(false);
                    }
                }
                return Ok(true);
            }
            _ => return Ok(false),
        };
        self.classes.spend(self.ranges(class).map_or(0, <[_]>::len))?;
        self.ranges(class).map_or(Ok(false), |members| all.try_extend(members).map(|()| true))
    }
}
