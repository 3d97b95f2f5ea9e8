//! The groups of the text syntax and of regexes: all that begins with `(`, and alternatives.

use super::budgets;
use super::builder::Mark;
use super::key::Name;
use super::parser::{Kind, OpenGroup, Parser};
use super::references::recursion;
use crate::pattern::fallible::Grow;
use crate::pattern::{Error, MAX_ELEMENTS, MAX_GROUP_DEPTH, Node, Remedy, Result, Syntax};

/// The groups that both syntaxes have, by what follows `(?`.
const OPENINGS: [(&str, Kind); 6] = [
    (":", Kind::Plain),
    (">", Kind::Atomic),
    ("=", Kind::Look { behind: false, negated: false }),
    ("!", Kind::Look { behind: false, negated: true }),
    ("<=", Kind::Look { behind: true, negated: false }),
    ("<!", Kind::Look { behind: true, negated: true }),
];

impl Parser<'_> {
    /// Opens a group that begins at `offset`.
    pub(super) fn open(&mut self, kind: Kind, offset: usize) -> Result<()> {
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
            [b'*', b'A'..=b'Z' | b'a'..=b'z' | b':', ..] => {
                return Err(refused(offset, "verbs, as in (*SKIP),"));
            }
            [b'?', ..] => {
                self.cursor.offset += 1;
                match OPENINGS.iter().find(|opening| self.cursor.eat(opening.0)) {
                    Some(&(_, kind)) => kind,
                    None => return self.extension(offset),
                }
            }
            _ if self.is_regex && !self.flags.names_only => {
                let number = Name::Number(self.builder.variable_count() as u32 + 1);
                Kind::Capture(self.builder.open_definition(number)?)
            }
            _ => Kind::Plain,
        };
        self.open(kind, offset).map(|()| false)
    }

    /// Reads what follows `(?`, if it is none of the `OPENINGS`.
    fn extension(&mut self, offset: usize) -> Result<bool> {
        let kind = match self.cursor.rest() {
            [b'R' | b'&' | b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] | [b'P', b'>', ..] => {
                return Err(recursion(offset));
            }
            [b'C', ..] => return Err(refused(offset, "callouts")),
            [b'|', ..] => {
                return Err(refused(offset, "groups that reset their numbers, as (?| does,"));
            }
            [b'*', ..] | [b'<', b'*', ..] => {
                return Err(refused(offset, "lookarounds that are not atomic"));
            }
            [b'<' | b'\'' | b'P' | b'(', ..] if !self.is_regex => {
                return Err(Error::syntax(offset, "only a regex has named groups and conditions")
                    .with_hint(
                        Remedy::Syntax(Syntax::Regex)
                            .between("", r", or write a variable as in {w:\w+}"),
                    ));
            }
            _ if self.cursor.eat("P=") => {
                let name = self.group_before(")");
                return self.copy(name, offset).map(|()| true);
            }
            _ if self.cursor.eat("<") || self.cursor.eat("P<") => self.named_group(">", offset)?,
            _ if self.cursor.eat("'") => self.named_group("'", offset)?,
            _ if self.cursor.eat("(") => self.condition(offset)?,
            _ => return self.inline_flags(offset).map(|()| false),
        };
        self.open(kind, offset).map(|()| false)
    }

    fn named_group(&mut self, end: &str, offset: usize) -> Result<Kind> {
        let name = self.cursor.name().filter(|_| self.cursor.eat(end)).ok_or_else(|| {
            Error::syntax(offset, "this group has no valid name")
                .with_hint("write it as in (?<name>…); a name starts with a letter")
        })?;
        if self.builder.find_variable(&Name::Word(name)).is_some() {
            return Err(Error::syntax(offset, "two groups with one name are not supported")
                .with_hint("give each its own name"));
        }
        self.builder.open_definition(Name::Word(name)).map(Kind::Capture)
    }

    fn condition(&mut self, offset: usize) -> Result<Kind> {
        let name = match self.cursor.rest() {
            [b'?' | b'*', ..] => {
                return Err(Error::syntax(offset, "a condition on a lookaround is not supported")
                    .with_hint("write (?:(?=c)yes|(?!c)no)"));
            }
            [b'R', b')' | b'&' | b'0'..=b'9', ..] => return Err(recursion(offset)),
            [b'V', b'E', b'R', b'S', b'I', b'O', b'N', b'>' | b'=', ..] => {
                return Err(refused(offset, "conditions on PCRE2's version"));
            }
            _ if self.cursor.eat("DEFINE)") => return Err(recursion(offset)),
            _ if self.cursor.eat("<") => self.group_before(">)"),
            _ if self.cursor.eat("'") => self.group_before("')"),
            _ => self.group_before(")"),
        };
        self.group_of(name, offset).map(Kind::Condition)
    }

    /// Reads flags up to `)`, which hold to the end of the group around them, or up to `:`, which opens
    /// a group of their own.
    fn inline_flags(&mut self, offset: usize) -> Result<()> {
        let (mut flags, mut folds, mut value) = (self.flags, self.builder.folds, true);
        if self.cursor.eat("^") {
            (folds, flags.multiline, flags.dot_all) = (false, false, false);
            (flags.extended, flags.names_only) = (false, false);
        }
        loop {
            let next = self.cursor.peek();
            self.cursor.offset += usize::from(next.is_some());
            match next {
                Some(b'i') => folds = value,
                Some(b'm') => flags.multiline = value,
                Some(b's') => flags.dot_all = value,
                Some(b'x') if self.cursor.peek() != Some(b'x') => flags.extended = value,
                Some(b'n') => flags.names_only = value,
                Some(b'U') => flags.ungreedy = value,
                Some(b'-') if value => value = false,
                Some(b')') => break,
                Some(b':') => break self.open(Kind::Plain, offset)?,
                _ => {
                    return Err(Error::syntax(
                        offset,
                        "`(?` starts neither a known group nor known flags",
                    )
                    .with_hint("the flags are i, m, s, x, n and U, as in (?i) or (?-s:…)"));
                }
            }
        }
        if self.builder.options.dna && !folds {
            return Err(Error::syntax(offset, "case is always ignored in DNA")
                .with_hint("leave this flag out, or do not search the text as DNA"));
        }
        (self.flags, self.builder.folds) = (flags, folds);
        Ok(())
    }

    /// Ends a branch of the innermost group.
    pub(super) fn alternative(&mut self) -> Result<()> {
        let open = self.groups.last_mut().expect("the whole pattern is a group");
        if matches!(open.kind, Kind::Condition(_)) && open.group.branches == 1 {
            return Err(Error::unplaced_syntax("a condition has more than two branches")
                .with_hint("put the further alternatives in a group of their own"));
        }
        open.end_line_ends();
        self.builder.end_branch(&mut open.group)
    }

    /// Closes the innermost group, and returns where it began.
    pub(super) fn close(&mut self) -> Result<Mark> {
        let mut open = self.groups.pop().expect("a group is open");
        if !matches!(open.kind, Kind::Condition(_) | Kind::Look { negated: true, .. }) {
            self.line_ends = open.end_line_ends();
        }
        let OpenGroup { mut group, kind, offset, outside, .. } = open;
        (self.flags, self.builder.folds) = outside;
        if let Kind::Condition(variable) = kind {
            if group.branches == 0 {
                self.builder.end_branch(&mut group)?;
            }
            return self
                .builder
                .close_group(group, |branches| Node::Condition { variable, branches });
        }
        let start = self.builder.close_group(group, Node::Choice)?;
        match kind {
            Kind::Root | Kind::Plain | Kind::Condition(_) => {}
            Kind::Atomic => drop(self.builder.wrap(&start, Node::Atomic)?),
            Kind::Capture(variable) | Kind::Variable(variable) => {
                self.builder.close_definition(variable, &start)?;
            }
            Kind::Look { behind, negated } => {
                let lengths = || self.builder.tree.lengths_of(self.builder.since(&start));
                if behind && lengths().greatest.is_none_or(|most| most > MAX_ELEMENTS) {
                    return Err(Error::syntax(
                        offset,
                        "this lookbehind has no bound on its length",
                    )
                    .with_hint("give its repeats a maximum, as in {1,20}, and refer only to groups that have ended"));
                }
                budgets::check_lookaround(&self.builder.tree, self.builder.since(&start), offset)?;
                self.builder.wrap(&start, |body| Node::Look { body, behind, negated })?;
            }
        }
        Ok(start)
    }
}

fn refused(offset: usize, what: &str) -> Error {
    Error::syntax(offset, format!("{what} are not supported"))
        .with_hint("write the regex without them, or search with PCRE2")
}
