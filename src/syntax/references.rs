//! The numbers of a regex's groups, and the references to them in the spellings of Perl and Python.
//!
//! A reference may stand before its group, and groups may share a name. So a source that refers to a group by name or
//! ahead of its place is read twice, and the first reading only learns the names.

use super::key::{Name, Reference};
use super::parser::{Kind, Parser};
use crate::pattern::fallible::collected;
use crate::pattern::{Error, Names, Node, Result, Test};

/// What a reference stands for in the first reading. No pattern has so many variables.
const UNKNOWN: u32 = u32::MAX - 1;

impl<'a> Parser<'a> {
    /// Numbers the group that opens at `offset`.
    pub(super) fn capture(&mut self, name: Option<&'a str>, offset: usize) -> Result<Kind<'a>> {
        let variable = self.opened;
        self.opened += 1;
        match (variable as usize) < self.builder.variable_count() {
            true => self.builder.reopen_definition(variable)?,
            false => drop(self.builder.open_definition(Name::Number(self.opened))?),
        }
        if let Some(name) = name {
            self.group_names
                .add(variable, name, self.flags.shares_names)
                .map_err(|error| error.at(offset))?;
        }
        Ok(Kind::Capture(variable))
    }

    /// Reads a backreference or a call, if the escape that comes next is one.
    pub(super) fn backreference(&mut self) -> Result<bool> {
        let (start, mut ahead) = (self.cursor.offset, self.cursor);
        ahead.offset += 1;
        let group = match ahead.peek() {
            Some(first @ b'1'..=b'9') => {
                // A number of several digits is octal, unless so many groups stand before it.
                let number = ahead.count().expect("a digit comes next");
                if number >= 10 && first < b'8' && number > self.opened as usize {
                    return Ok(false);
                }
                self.cursor = ahead;
                Some(Name::Number(number.try_into().unwrap_or(u32::MAX)))
            }
            _ if self.cursor.eat(r"\g<") => return self.call(">", start).map(|()| true),
            _ if self.cursor.eat(r"\g'") => return self.call("'", start).map(|()| true),
            _ if self.cursor.eat(r"\g{") || self.cursor.eat(r"\k{") => self.group_before("}"),
            _ if self.cursor.eat(r"\k<") => self.group_before(">"),
            _ if self.cursor.eat(r"\k'") => self.group_before("'"),
            _ if self.cursor.eat(r"\g") => self.group_number(),
            _ if self.cursor.eat(r"\k") => None,
            _ => return Ok(false),
        };
        self.copy(group, start).map(|()| true)
    }

    /// Adds a copy of the group that was read at `offset`. Of several with one name, it is the first that has captured.
    pub(super) fn copy(&mut self, group: Reference<'a>, offset: usize) -> Result<()> {
        let (mut variables, folds) = (self.variables_of(group, offset)?, self.builder.folds);
        let mut node = Node::Copy { variable: variables.pop().expect("there is one"), folds };
        for variable in variables.into_iter().rev() {
            let yes = self.builder.store(&[Node::Copy { variable, folds }])?;
            node = self.otherwise(Test::Bound(variable), Node::Branch(yes), node)?;
        }
        self.builder.add(node)
    }

    /// Reads a group's number or name, and then `end`.
    pub(super) fn group_before(&mut self, end: &str) -> Reference<'a> {
        let name = self.cursor.name().map(Name::Word).or_else(|| self.group_number());
        name.filter(|_| self.cursor.eat(end))
    }

    /// Reads a number, which with a sign counts from the last group that has been opened.
    fn group_number(&mut self) -> Reference<'a> {
        let opened =
            if self.is_regex { self.opened as usize } else { self.builder.variable_count() };
        let (is_back, is_ahead) = (self.cursor.eat("-"), self.cursor.eat("+"));
        let number = match (self.cursor.count().filter(|&number| number > 0)?, is_back, is_ahead) {
            (number, false, false) => number,
            (back, true, false) => opened.checked_sub(back)? + 1,
            (ahead, false, true) => opened.saturating_add(ahead),
            _ => return None,
        };
        Some(Name::Number(number.try_into().unwrap_or(u32::MAX)))
    }

    /// The variables of the group that was read at `offset`. There is at least one.
    pub(super) fn variables_of(&mut self, group: Reference<'a>, offset: usize) -> Result<Vec<u32>> {
        let count = self.known.map_or(self.builder.variable_count(), Names::len);
        let variables = match (group, self.known) {
            (Some(Name::Number(number)), _) if number as usize <= count => collected([number - 1])?,
            (Some(Name::Word(name)), Some(known)) => {
                collected(known.all_of(name).map(|it| it as u32))?
            }
            (Some(_), None) => {
                self.is_draft = true;
                collected([UNKNOWN])?
            }
            _ => Vec::new(),
        };
        match self.is_regex {
            _ if !variables.is_empty() => Ok(variables),
            true => Err(Error::syntax(offset, "this refers to no group of the regex")
                .with_hint(r"groups count from 1; refer to one as in \1, \g{-1} or \k<name>")),
            false => Err(no_string_variable(offset)),
        }
    }
}

pub(super) fn no_string_variable(offset: usize) -> Error {
    Error::syntax(offset, "this calls no string variable of the pattern").with_hint(
        r"define one and call it as in {n:\d+}-(?&n), or call the whole pattern with (?R)",
    )
}
