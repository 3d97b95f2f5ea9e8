//! Compiles lookarounds, and the conditions on them.

use super::Compiler;
use crate::confirm::backtrack::program::{Op, Step, Then};
use crate::pattern::{Node, Result, Sequence, Tree};

/// A condition on a lookaround, which the tree holds as two branches that begin with it and with its opposite.
struct Condition<'t> {
    body: Sequence,
    behind: bool,
    seen: &'t [Node],
    unseen: &'t [Node],
}

impl<'t> Condition<'t> {
    fn of(tree: &'t Tree, branches: &[Node]) -> Option<Self> {
        let &[one, other] = branches else { return None };
        let (&[Node::Look { body, behind, negated }, ref one @ ..], &[opposite, ref other @ ..]) =
            (tree.inside(one), tree.inside(other))
        else {
            return None;
        };
        let (seen, unseen) = if negated { (other, one) } else { (one, other) };
        let are_opposite = opposite == Node::Look { body, behind, negated: !negated };
        are_opposite.then_some(Self { body, behind, seen, unseen })
    }
}

impl Compiler<'_> {
    pub(super) fn look(&mut self, body: Sequence, behind: bool, negated: bool) -> Result<()> {
        if let Some(Step { class, except: None }) = self.steps.exact(self.tree.nodes(body))? {
            return self.emit(Op::Peek { class, behind, negated }).map(drop);
        }
        let split =
            self.test(body, behind, negated, if negated { Then::Fail } else { Then::Return })?;
        split.into_iter().for_each(|split| self.land(split));
        Ok(())
    }

    /// Compiles the branches of a condition on a lookaround, or returns false for any others.
    ///
    /// The lookaround is tried only once. Twice would take exponential time where it recurses.
    pub(super) fn if_seen(&mut self, branches: &[Node]) -> Result<bool> {
        let Some(Condition { body, behind, seen, unseen }) = Condition::of(self.tree, branches)
        else {
            return Ok(false);
        };
        let split = self.test(body, behind, true, Then::Return)?;
        self.sequence(seen)?;
        let jump = self.emit(Op::Jump(0))?;
        split.into_iter().for_each(|split| self.land(split));
        self.sequence(unseen)?;
        self.land(jump);
        Ok(true)
    }

    /// Tries `body` up to a cut. If it `may_fail`, returns the split that leads on from a failure.
    fn test(
        &mut self,
        body: Sequence,
        behind: bool,
        may_fail: bool,
        then: Then,
    ) -> Result<Option<u32>> {
        let (around, mut split) = (std::mem::take(&mut self.budgets), None);
        self.with_registers(|this, register| {
            this.emit(Op::Enter(register))?;
            split = may_fail.then(|| this.split(true)).transpose()?;
            let look_back = |this: &mut Self, nodes: &[Node]| {
                let lengths = this.tree.lengths_of(nodes);
                let most = lengths.greatest.expect("the parser has seen a bound") as u32;
                this.emit(Op::Back { least: lengths.least as u32, most })?;
                this.sequence(nodes)?;
                this.emit(Op::Arrive(register)).map(drop)
            };
            match *this.tree.nodes(body) {
                _ if !behind => this.body(body)?,
                // Each alternative goes back by its own lengths, but a condition goes back as a whole.
                [Node::Choice(branches)]
                    if Condition::of(this.tree, this.tree.nodes(branches)).is_none() =>
                {
                    let tree = this.tree;
                    this.either(tree.nodes(branches).iter().map(|&it| tree.inside(it)), look_back)?
                }
                _ => look_back(this, this.tree.nodes(body))?,
            }
            this.emit(Op::Cut(register, then)).map(drop)
        })?;
        self.budgets = around;
        Ok(split)
    }
}
