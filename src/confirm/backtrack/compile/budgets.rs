//! Compiles budgets of mismatches.
//!
//! In a part of fixed length, the occurrence that would bind a variable may be excused instead. So that the first
//! match has the fewest mismatches, such a part is tried with none, then with exactly one, and so on.

use super::Compiler;
use crate::confirm::backtrack::program::{Excusable, Op, Step};
use crate::pattern::fallible::Grow;
use crate::pattern::{Cell, MAX_ELEMENTS, Node, Result, Sequence, Tree};

/// No way through `nodes` has more mismatches than this.
fn most_mismatches(tree: &Tree, nodes: &[Node]) -> u32 {
    let of = |&node: &Node| match node {
        Node::Budget { most, .. } => most,
        Node::Repeat { body, count } => {
            most_mismatches(tree, tree.nodes(body)).saturating_mul(count.most)
        }
        _ => most_mismatches(tree, tree.inside(node)),
    };
    nodes.iter().map(of).fold(0, u32::saturating_add).min(MAX_ELEMENTS as u32)
}

impl Compiler<'_> {
    pub(super) fn root(&mut self) -> Result<()> {
        let root = &self.tree.root[..];
        match self.tree.has_budget && self.should_deepen(root) {
            true => self.with_limit(most_mismatches(self.tree, root), |this| this.deepen(root)),
            false => self.sequence(root),
        }
    }

    pub(super) fn budget(&mut self, body: &[Node], most: u32) -> Result<()> {
        self.with_limit(most, |this| {
            this.budgets.part = Some(this.tree.lengths_of(body).fixed().is_some());
            if this.should_deepen(body) { this.deepen(body) } else { this.sequence(body) }
        })
    }

    #[inline(never)]
    fn should_deepen(&self, nodes: &[Node]) -> bool {
        let is_occurrence =
            |node| matches!(node, Node::Cell { cell: Cell::Variable(_), .. } | Node::Image { .. });
        !self.budgets.deepens
            && self.tree.lengths_of(nodes).fixed().is_some()
            && self.tree.has(nodes, &is_occurrence)
    }

    /// Compiles a part that allows `most` further mismatches.
    fn with_limit(&mut self, most: u32, part: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.with_registers(|this, first| {
            let (around, register) = (this.budgets, first + 2);
            this.emit(Op::Budget { register, outer: around.limit, most })?;
            this.budgets.limit = Some(register);
            part(this).map(|()| this.budgets = around)
        })
    }

    fn deepen(&mut self, nodes: &[Node]) -> Result<()> {
        let outer = self.budgets.limit.expect("there is a limit");
        self.with_limit(0, |this| {
            let register = this.budgets.limit.expect("it has just been set");
            let jump = this.emit(Op::Jump(0))?;
            let raise = this.emit(Op::Raise { register, outer })?;
            this.land(jump);
            this.emit(Op::Split { first: raise + 2, second: raise, guards: 0 })?;
            this.budgets.deepens = true;
            this.sequence(nodes)?;
            this.emit(Op::Spent(register)).map(drop)
        })
    }

    /// Whether `body` has neither alternatives nor a repeat of varying count.
    #[inline(never)]
    pub(super) fn has_one_way(&self, body: Sequence) -> bool {
        !self.tree.has(self.tree.nodes(body), &|node| match node {
            Node::Repeat { count, .. } => !count.is_exact(),
            _ => matches!(node, Node::Choice(_)),
        })
    }

    /// The step that `nodes` are, if they are one whose symbol is never excused.
    pub(super) fn exact_step(&mut self, nodes: &[Node]) -> Result<Option<Step>> {
        let may_be_one = !self.budgets.excuse() || matches!(nodes, [Node::Cell { .. }]);
        let step = if may_be_one { self.steps.exact(nodes)? } else { None };
        Ok(step.filter(|&step| !self.budgets.excuse() || self.takes_all(step)))
    }

    /// Whether a step takes every symbol that could be excused.
    fn takes_all(&self, step: Step) -> bool {
        step.except.is_none() && (step.class.is_none() || step.class == self.steps.rules.in_line)
    }

    /// Adds an operation that covers a symbol or a copy, or an assertion.
    #[inline(never)]
    pub(super) fn emit_test(&mut self, test: Op) -> Result<()> {
        let is_exact = matches!(test, Op::Assert(_) | Op::Keep(_))
            || matches!(test, Op::Step(step) if self.takes_all(step));
        let is_negated =
            matches!(test, Op::Image(index) if self.program.occurrences[index as usize].negated);
        self.program.defers |= is_negated && self.tree.has_budget;
        let (Some(limit), Some(is_fixed), false) =
            (self.budgets.limit, self.budgets.part, is_exact)
        else {
            return self.emit(test).map(drop);
        };
        let index = self.program.excusables.len() as u32;
        self.program.excusables.try_push(Excusable { test, limit })?;
        let has_choice =
            is_negated || is_fixed && matches!(test, Op::Variable { .. } | Op::Image(_));
        let ways =
            [Op::Excusable(index)].into_iter().chain(has_choice.then_some(Op::Unbound(index)));
        self.either(ways, |this, op| this.emit(op).map(drop))
    }
}
