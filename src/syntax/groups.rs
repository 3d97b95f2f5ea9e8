//! The groups of the text syntax and of regexes: all that begins with `(`, and alternatives.

use super::budgets;
use super::builder::Mark;
use super::calls::{has_bound, unbounded_lookbehind};
use super::parser::{Kind, OpenGroup, Parser};
use crate::pattern::fallible::Grow;
use crate::pattern::{Error, MAX_GROUP_DEPTH, Node, Remedy, Result, Syntax};

const fn look(behind: bool, negated: bool) -> Kind<'static> {
    Kind::Look { behind, negated }
}

/// The groups that both syntaxes have, by what follows `(`.
const OPENINGS: [(&str, Kind<'_>); 15] = [
    ("?:", Kind::Plain),
    ("?>", Kind::Atomic),
    ("?=", look(false, false)),
    ("?!", look(false, true)),
    ("?<=", look(true, false)),
    ("?<!", look(true, true)),
    ("*atomic:", Kind::Atomic),
    ("*pla:", look(false, false)),
    ("*nla:", look(false, true)),
    ("*plb:", look(true, false)),
    ("*nlb:", look(true, true)),
    ("*positive_lookahead:", look(false, false)),
    ("*negative_lookahead:", look(false, true)),
    ("*positive_lookbehind:", look(true, false)),
    ("*negative_lookbehind:", look(true, true)),
];

impl<'a> Parser<'a> {
    pub(super) fn innermost(&mut self) -> &mut OpenGroup<'a> {
        self.groups.last_mut().expect("the whole pattern is a group")
    }

    /// Opens a group that begins at `offset`.
    pub(super) fn open(&mut self, kind: Kind<'a>, offset: usize) -> Result<()> {
        if self.groups.len() > MAX_GROUP_DEPTH {
            return Err(Error::limit(format!("groups nest more than {MAX_GROUP_DEPTH} deep"))
                .with_hint("a group is only needed for a repeat or for alternatives"));
        }
        let variable = match kind {
            Kind::Capture(variable) | Kind::Variable(variable) => Some(variable),
            _ => None,
        };
        let (group, outside) =
            (self.builder.open_group(variable), (self.flags, self.builder.folds));
        self.groups.try_push(OpenGroup {
            group,
            kind,
            offset,
            outside,
            line_ends: Default::default(),
        })
    }

    /// Reads what begins with the `(` that comes next. Returns true if that is an element by itself.
    pub(super) fn parenthesis(&mut self) -> Result<bool> {
        let offset = self.cursor.offset;
        self.cursor.offset += 1;
        let kind = match self.cursor.rest() {
            rest @ [b'?' | b'*', ..] => match OPENINGS.iter().find(|it| self.cursor.eat(it.0)) {
                Some(&(_, kind)) => kind,
                None if self.cursor.eat("?") => return self.extension(offset),
                None if matches!(rest, [_, b'A'..=b'Z' | b'a'..=b'z' | b':', ..]) => {
                    return self.verb(offset).map(|()| false);
                }
                None => Kind::Plain,
            },
            _ if self.is_regex && !self.flags.names_only => self.capture(None, offset)?,
            _ => Kind::Plain,
        };
        self.open(kind, offset).map(|()| false)
    }

    /// Reads what follows `(?`, if it is none of the `OPENINGS`.
    fn extension(&mut self, offset: usize) -> Result<bool> {
        let kind = match self.cursor.rest() {
            [b'R', b')', ..] | [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] => {
                return self.call(")", offset).map(|()| true);
            }
            _ if self.cursor.eat("&") || self.cursor.eat("P>") => {
                return self.call(")", offset).map(|()| true);
            }
            [b'C', ..] => return Err(refused(offset, "callouts")),
            [b'*', ..] | [b'<', b'*', ..] => {
                return Err(refused(offset, "lookarounds that are not atomic"));
            }
            _ if self.cursor.eat("(") => self.condition(offset)?,
            [b'<' | b'\'' | b'P' | b'|', ..] if !self.is_regex => {
                return Err(only_in_regex(offset));
            }
            _ if self.cursor.eat("|") => Kind::Reset { before: self.opened, most: self.opened },
            _ if self.cursor.eat("P=") => {
                let name = self.group_before(")");
                return self.copy(name, offset).map(|()| true);
            }
            _ if self.cursor.eat("<") || self.cursor.eat("P<") => self.named_group(">", offset)?,
            _ if self.cursor.eat("'") => self.named_group("'", offset)?,
            _ => return self.inline_flags(offset).map(|()| false),
        };
        self.open(kind, offset).map(|()| false)
    }

    /// Reads flags up to `)`, which hold to the end of the group around them, or up to `:`, which opens
    /// a group of their own.
    fn inline_flags(&mut self, offset: usize) -> Result<()> {
        let (flags, folds) = self.flags.changed(self.builder.folds, &mut self.cursor)?;
        if self.cursor.since(offset).ends_with(b":") {
            self.open(Kind::Plain, offset)?;
        }
        if self.builder.options.dna && !folds {
            return Err(Error::syntax(offset, "case is always ignored in DNA")
                .with_hint("leave this flag out, or do not search the text as DNA"));
        }
        (self.flags, self.builder.folds) = (flags, folds);
        Ok(())
    }

    fn named_group(&mut self, end: &str, offset: usize) -> Result<Kind<'a>> {
        let name = self.cursor.name().filter(|_| self.cursor.eat(end)).ok_or_else(|| {
            Error::syntax(offset, "this group has no valid name")
                .with_hint("write it as in (?<name>…); a name starts with a letter")
        })?;
        self.capture(Some(name), offset)
    }

    /// Ends a branch of the innermost group.
    pub(super) fn alternative(&mut self) -> Result<()> {
        let mut open = self.groups.pop().expect("the whole pattern is a group");
        open.end_line_ends();
        if let Kind::Reset { before, most } = &mut open.kind {
            *most = std::mem::replace(&mut self.opened, *before).max(*most);
        }
        match open.kind.is_condition() || open.kind == Kind::Define {
            true => self.end_first_branch(open.kind, &mut open.group)?,
            false => self.builder.end_branch(&mut open.group)?,
        }
        self.groups.try_push(open)
    }

    /// Closes the innermost group. If that can be repeated, it returns where it began.
    pub(super) fn close(&mut self) -> Result<Option<Mark>> {
        let mut open = self.groups.pop().expect("a group is open");
        let (kind, offset) = (open.kind, open.offset);
        if !kind.is_condition() && !matches!(kind, Kind::Define | Kind::Look { negated: true, .. })
        {
            self.line_ends = open.end_line_ends();
        }
        (self.flags, self.builder.folds) = open.outside;
        if kind.is_condition() {
            return self.close_condition(kind, open.group, offset).map(Some);
        }
        let start = self.builder.close_group(open.group, Node::Choice)?;
        match kind {
            Kind::Root | Kind::Plain | Kind::Condition { .. } | Kind::Unless(_) => {}
            Kind::Reset { most, .. } => self.opened = self.opened.max(most),
            Kind::Define => self.builder.set_aside(&start)?,
            Kind::Atomic => drop(self.builder.wrap(&start, Node::Atomic)?),
            Kind::Capture(variable) | Kind::Variable(variable) => {
                self.builder.close_definition(variable, &start)?;
            }
            Kind::Look { behind, negated } => {
                let (tree, nodes) = (&self.builder.tree, self.builder.since(&start));
                // The length of a call is checked once all groups have been read.
                let can_wait =
                    || self.is_draft || tree.has(nodes, &|it| matches!(it, Node::Call(_)));
                if behind && !has_bound(tree, nodes) && !can_wait() {
                    return Err(unbounded_lookbehind(offset));
                }
                budgets::check_lookaround(tree, nodes, offset)?;
                let body =
                    self.builder.wrap(&start, |body| Node::Look { body, behind, negated })?;
                if behind {
                    self.lookbehinds.try_push((body, offset))?;
                }
                return Ok((!self.note_lookaround(&start)).then_some(start));
            }
        }
        Ok(Some(start))
    }
}

pub(super) fn refused(offset: usize, what: &str) -> Error {
    Error::syntax(offset, format!("{what} are not supported"))
        .with_hint("write the regex without them, or search with PCRE2")
}

pub(super) fn only_in_regex(offset: usize) -> Error {
    Error::syntax(offset, "only a regex has named groups and conditions").with_hint(
        Remedy::Syntax(Syntax::Regex).between("", r", or write a variable as in {w:\w+}"),
    )
}
