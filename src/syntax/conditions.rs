//! The groups that begin with `(?(`: conditions, and `(?(DEFINE)…)`.

use super::builder::{Group, Mark};
use super::groups::{only_in_regex, refused};
use super::key::{Name, Reference};
use super::parser::{Kind, Parser};
use crate::pattern::{Error, Node, Result, Test};

impl<'a> Parser<'a> {
    /// Reads what follows the `(?(` at `offset`, but leaves a lookaround to be read as any other.
    pub(super) fn condition(&mut self, offset: usize) -> Result<Kind<'a>> {
        if self.cursor.eat("DEFINE)") {
            return Ok(Kind::Define);
        } else if !self.is_regex {
            return Err(only_in_regex(offset));
        }
        let (group, of_call) = match self.cursor.rest() {
            [b'?', b'=' | b'!', ..] | [b'?', b'<', b'=' | b'!', ..] | [b'*', b'p' | b'n', ..] => {
                self.cursor.offset -= 1;
                return Ok(Kind::Unless(None));
            }
            [b'V', b'E', b'R', b'S', b'I', b'O', b'N', b'>' | b'=', ..] => {
                return Err(refused(offset, "conditions on PCRE2's version"));
            }
            _ if self.cursor.eat("R&") => (self.group_before(")"), true),
            _ if self.cursor.eat("<") => (self.group_before(">)"), false),
            _ if self.cursor.eat("'") => (self.group_before("')"), false),
            _ => match self.group_before(")") {
                Some(Name::Word(name)) => self.bare_name(name),
                group => (group, false),
            },
        };
        if group != Some(Name::Number(0)) {
            self.variables_of(group, offset)?;
        }
        Ok(Kind::Condition { group, of_call })
    }

    /// `R` and `R1` ask about calls, unless a group has that name.
    fn bare_name(&mut self, name: &'a str) -> (Reference<'a>, bool) {
        let number = match name.strip_prefix('R') {
            _ if self.known.is_none_or(|known| known.index_of(name).is_some()) => None,
            Some("") => Some(0),
            digits => digits.and_then(|digits| digits.parse().ok()),
        };
        (Some(number.map_or(Name::Word(name), Name::Number)), number.is_some())
    }

    /// Notes the lookaround that has just been added, which began at `start`. Returns true if it is a condition.
    ///
    /// `(?(?=c)yes|no)` becomes `(?:(?=c)yes|(?!c)no)`.
    pub(super) fn note_lookaround(&mut self, start: &Mark) -> bool {
        let open = self.groups.last_mut().expect("the whole pattern is a group");
        let (Kind::Unless(opposite @ None), &[Node::Look { body, behind, negated }]) =
            (&mut open.kind, self.builder.since(start))
        else {
            return false;
        };
        let size = self.builder.size - start.size;
        *opposite = Some((Node::Look { body, behind, negated: !negated }, size));
        true
    }

    /// Ends the first branch of a condition.
    pub(super) fn end_first_branch(&mut self, kind: Kind<'a>, group: &mut Group) -> Result<()> {
        if kind == Kind::Define || group.branches > 0 {
            let most = if kind == Kind::Define { "one branch" } else { "two branches" };
            return Err(Error::unplaced_syntax(format!("this condition has more than {most}"))
                .with_hint("put the further alternatives in a group of their own"));
        }
        self.builder.end_branch(group)?;
        match kind {
            Kind::Unless(Some((opposite, size))) => {
                self.builder.grow(size).and_then(|()| self.builder.add(opposite))
            }
            Kind::Unless(None) => Err(Error::unplaced_syntax("this condition is no lookaround")
                .with_hint("write it as in (?(?=c)yes|no)")),
            _ => Ok(()),
        }
    }

    /// Closes the condition that opened at `offset`, and returns where it began.
    pub(super) fn close_condition(
        &mut self,
        kind: Kind<'a>,
        mut open: Group,
        offset: usize,
    ) -> Result<Mark> {
        if open.branches == 0 {
            self.end_first_branch(kind, &mut open)?;
        }
        let start = self.builder.close_group(open, Node::Choice)?;
        let Kind::Condition { group, of_call } = kind else { return Ok(start) };
        let variables = match group {
            Some(Name::Number(0)) => vec![u32::MAX],
            _ => self.variables_of(group, offset)?,
        };
        let test = |variable: u32| match of_call {
            true => Test::InCall(variable.wrapping_add(1)),
            false => Test::Bound(variable),
        };
        let Some(Node::Choice(branches)) = self.builder.tree.root.pop() else {
            unreachable!("it has two branches")
        };
        // Where groups share the name, the first branch is taken for each of them in turn.
        let (yes, size) = (self.builder.tree.nodes(branches)[0], self.builder.size - start.size);
        let mut each = variables.into_iter().rev().map(test);
        let mut node = Node::Condition { test: each.next().expect("there is one"), branches };
        for test in each {
            self.builder.grow(size)?;
            node = self.otherwise(test, yes, node)?;
        }
        self.builder.add(node).map(|()| start)
    }

    /// The node that takes the branch `yes` if the test holds, and else is `no`.
    pub(super) fn otherwise(&mut self, test: Test, yes: Node, no: Node) -> Result<Node> {
        self.builder.grow(4)?;
        let no = Node::Branch(self.builder.store(&[no])?);
        Ok(Node::Condition { test, branches: self.builder.store(&[yes, no])? })
    }
}
