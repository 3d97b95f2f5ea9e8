//! Compiles alternatives. Those that begin alike share their beginning, so a list of words becomes a trie.
//!
//! Two branches that begin with different letters never match at the same place, so their order makes no
//! difference. All others keep theirs.

use super::Compiler;
use crate::confirm::backtrack::program::Op;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Cases, Cell, Node, Result, dna};

/// Fewer branches are tried one after the other.
const MIN_SHARING: usize = 4;
/// A trie has up to so many levels, counting those of the tries around it.
const MAX_LEVELS: u32 = 12;

/// A branch's place among all, and the nodes that are left of it.
type Branch<'t> = (usize, &'t [Node]);

/// Whether a node does the same in every branch, and in only one way.
fn can_share(node: &Node) -> bool {
    matches!(
        node,
        Node::Cell { cell: Cell::Constant(_) | Cell::Set(_) | Cell::Any, .. } | Node::Assert(_)
    )
}

impl<'t> Compiler<'t> {
    /// Tries each of the `ways` in turn, as `compile` compiles it.
    pub(super) fn either<T>(
        &mut self,
        ways: impl Iterator<Item = T>,
        mut compile: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let (mut ways, mut jumps) = (ways.peekable(), Vec::new());
        while let Some(way) = ways.next() {
            let split = ways.peek().map(|_| self.split(true)).transpose()?;
            compile(self, way)?;
            if let Some(split) = split {
                jumps.try_push(self.emit(Op::Jump(0))?)?;
                self.land(split);
            }
        }
        jumps.into_iter().for_each(|jump| self.land(jump));
        Ok(())
    }

    pub(super) fn choice(&mut self, branches: &'t [Node]) -> Result<()> {
        if self.if_seen(branches)? {
            return Ok(());
        }
        let tree = self.tree;
        let all = branches.iter().map(|&branch| tree.inside(branch));
        match branches.len() {
            _ if self.budgets.excuse() => self.either(all, Self::sequence),
            ..MIN_SHARING => self.either(all, Self::sequence),
            _ => self.trie(&mut collected(all.enumerate())?),
        }
    }

    #[inline(never)]
    fn trie(&mut self, all: &mut [Branch<'t>]) -> Result<()> {
        if all.len() == 1 || self.trie_levels == MAX_LEVELS {
            return self.either(all.iter().map(|branch| branch.1), Self::sequence);
        }
        self.sort(all);
        self.trie_levels += 1;
        let begin_alike = |one: &Branch<'_>, other: &Branch<'_>| {
            one.1.first().is_some_and(can_share) && one.1.first() == other.1.first()
        };
        self.either(all.chunk_by_mut(begin_alike), |this, group| {
            let [(_, first), others @ ..] = group else { unreachable!("a group is not empty") };
            let (first, others) = (*first, &*others);
            if others.is_empty() {
                return this.sequence(first);
            }
            let is_common = |&(at, node): &(usize, &Node)| {
                can_share(node) && others.iter().all(|it| it.1.get(at) == Some(node))
            };
            let common = first.iter().enumerate().take_while(is_common).count();
            this.sequence(&first[..common])?;
            group.iter_mut().for_each(|branch| branch.1 = &branch.1[common..]);
            this.trie(group)
        })?;
        self.trie_levels -= 1;
        Ok(())
    }

    /// Brings together the neighbours that begin with the same letter.
    #[inline(never)]
    fn sort(&self, all: &mut [Branch<'_>]) {
        let has_letter = |branch: &Branch<'_>| self.first_letter(branch.1).is_some();
        for run in all.chunk_by_mut(|one, other| has_letter(one) && has_letter(other)) {
            run.sort_unstable_by_key(|&(place, nodes)| (self.first_letter(nodes), place));
        }
    }

    /// The folded symbol that `nodes` begin with in some case, if they can begin with no other.
    fn first_letter(&self, nodes: &[Node]) -> Option<u64> {
        let cases = self.program.cases;
        match *nodes.first()? {
            Node::Cell { cell: Cell::Constant(symbol), .. } => (cases != Cases::Dna
                || dna::complement(symbol).is_some())
            .then(|| cases.fold(symbol)),
            Node::Cell { cell: Cell::Set(class), .. } => {
                let members = self.steps.classes.get(class).as_ranges()?;
                let letter = cases.fold(members.first()?.0);
                members
                    .iter()
                    .all(|&(first, last)| first == last && cases.fold(first) == letter)
                    .then_some(letter)
            }
            _ => None,
        }
    }
}
