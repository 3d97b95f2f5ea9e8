//! A regex's references to its groups, in the spellings of Perl and Python.
//!
//! A reference may stand before its group. It then gets a number beyond all real ones, which is put
//! right once the whole regex has been read.

use super::key::Name;
use super::parser::Parser;
use crate::pattern::fallible::{Grow, collected};
use crate::pattern::{Error, MAX_ELEMENTS, Node, Result};

/// The number of the first forward reference.
const FORWARD: u32 = MAX_ELEMENTS as u32 + 1;

impl<'a> Parser<'a> {
    /// Reads a backreference, if the escape that comes next is one.
    pub(super) fn backreference(&mut self) -> Result<bool> {
        let (start, mut ahead) = (self.cursor.offset, self.cursor);
        ahead.offset += 1;
        let name = match ahead.peek() {
            Some(first @ b'1'..=b'9') => {
                // A number of several digits is octal, unless so many groups stand before it.
                let number = ahead.count().expect("a digit comes next");
                if number >= 10 && first < b'8' && number > self.builder.variable_count() {
                    return Ok(false);
                }
                self.cursor = ahead;
                Some(Name::Number(number.try_into().unwrap_or(u32::MAX)))
            }
            _ if self.cursor.eat(r"\g<") || self.cursor.eat(r"\g'") => {
                return Err(recursion(start));
            }
            _ if self.cursor.eat(r"\g{") || self.cursor.eat(r"\k{") => self.group_before("}"),
            _ if self.cursor.eat(r"\k<") => self.group_before(">"),
            _ if self.cursor.eat(r"\k'") => self.group_before("'"),
            _ if self.cursor.eat(r"\g") => self.group_number(),
            _ if self.cursor.eat(r"\k") => None,
            _ => return Ok(false),
        };
        self.copy(name, start).map(|()| true)
    }

    /// Adds a copy of the group that was read at `offset`.
    pub(super) fn copy(&mut self, name: Option<Name<'a>>, offset: usize) -> Result<()> {
        let variable = self.group_of(name, offset)?;
        self.builder.add(Node::Copy { variable, folds: self.builder.folds })
    }

    /// Reads a group's number or name, and then `end`.
    pub(super) fn group_before(&mut self, end: &str) -> Option<Name<'a>> {
        let name = self.cursor.name().map(Name::Word).or_else(|| self.group_number());
        name.filter(|_| self.cursor.eat(end))
    }

    /// Reads a number, which with a sign counts from the last group that has been opened.
    fn group_number(&mut self) -> Option<Name<'a>> {
        let opened = self.builder.variable_count();
        let (is_back, is_ahead) = (self.cursor.eat("-"), self.cursor.eat("+"));
        let number = match (self.cursor.count().filter(|&number| number > 0)?, is_back, is_ahead) {
            (number, false, false) => number,
            (back, true, false) => opened.checked_sub(back)? + 1,
            (ahead, false, true) => opened.saturating_add(ahead),
            _ => return None,
        };
        Some(Name::Number(number.try_into().unwrap_or(u32::MAX)))
    }

    /// The variable of the group that was read at `offset`.
    pub(super) fn group_of(&mut self, name: Option<Name<'a>>, offset: usize) -> Result<u32> {
        let name = name.ok_or_else(|| no_such_group(offset))?;
        if let Some(variable) = self.known_group(name) {
            return Ok(variable);
        }
        self.forward.try_push((name, offset))?;
        Ok(FORWARD + self.forward.len() as u32 - 1)
    }

    fn known_group(&self, name: Name<'a>) -> Option<u32> {
        match name {
            Name::Word(_) => self.builder.find_variable(&name),
            Name::Number(number) => {
                (number as usize <= self.builder.variable_count()).then(|| number - 1)
            }
        }
    }

    /// Gives the forward references their groups.
    pub(super) fn resolve_references(&mut self) -> Result<()> {
        if self.forward.is_empty() {
            return Ok(());
        }
        let groups = collected(self.forward.iter().map(|&(name, _)| self.known_group(name)))?;
        if let Some(missing) = groups.iter().position(Option::is_none) {
            return Err(no_such_group(self.forward[missing].1));
        }
        let tree = &mut self.builder.tree;
        for node in tree.root.iter_mut().chain(&mut tree.inner) {
            if let Node::Copy { variable, .. } | Node::Condition { variable, .. } = node
                && let Some(index) = variable.checked_sub(FORWARD)
            {
                *variable = groups[index as usize].expect("none is missing");
            }
        }
        Ok(())
    }
}

fn no_such_group(offset: usize) -> Error {
    Error::syntax(offset, "this refers to no group of the regex")
        .with_hint(r"groups count from 1; refer to one as in \1, \g{-1} or \k<name>")
}

pub(super) fn recursion(offset: usize) -> Error {
    Error::syntax(offset, "recursion and calls of a group are not supported")
        .with_hint("write the group out, to the depth that is needed")
}
