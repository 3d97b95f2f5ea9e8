//! The text syntax: the fixed-length part of regex syntax, plus variables.

use super::builder::{Builder, Group, Mark, empty_source};
use super::cursor::Cursor;
use super::sets::{Escape, SetReader, escape};
use crate::pattern::fallible::Grow;
use crate::pattern::{Assertions, Error, MAX_GROUP_DEPTH, Options, Result, Tree};

struct Parser<'a> {
    cursor: Cursor<'a>,
    builder: Builder<'a, &'a str>,
    sets: SetReader<'a>,
    /// The open groups, each with the offset of its `(`.
    groups: Vec<(Group, usize)>,
}

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    let mut parser = Parser {
        cursor: Cursor::new(source),
        builder: Builder::new(options, source.len())?,
        sets: SetReader::new(options),
        groups: Vec::new(),
    };
    while let Some(next) = parser.cursor.peek() {
        let start = parser.cursor.offset;
        parser.piece(next).map_err(|error| error.at(start))?;
    }
    if let Some(&(_, offset)) = parser.groups.last() {
        return Err(Error::syntax(offset, "`(` is not closed")
            .with_hint(r"end the group with ), or write \( for the parenthesis itself"));
    }
    parser.builder.finish(empty_source)
}

impl Parser<'_> {
    /// Reads what starts with the byte `next`, and any counts after it.
    fn piece(&mut self, next: u8) -> Result<()> {
        let offset = self.cursor.offset;
        let mut start = self.builder.mark();
        match next {
            b'(' => return self.open_group(),
            b')' => start = self.close_group()?,
            b'^' | b'$' => {
                self.cursor.offset += 1;
                let end = if next == b'^' { Assertions::LINE_START } else { Assertions::LINE_END };
                return self.builder.assert(end);
            }
            b'*' | b'+' | b'?' | b'|' => return Err(varying_length(offset, next)),
            b'{' => self.variable()?,
            b'.' | b'[' | b'\\' if SetReader::is_next(&self.cursor) => {
                let class = self.sets.read(&mut self.cursor, &mut self.builder.classes)?;
                self.builder.set(class)?;
            }
            b'\\' => match escape(&mut self.cursor, self.builder.options.unit)? {
                Escape::Symbol(symbol) => self.builder.constant(symbol)?,
                Escape::Character(character) => character.add_to(&mut self.builder, offset + 1)?,
                Escape::Set(_) => unreachable!("sets are read above"),
                Escape::Assertion(assertion) => return self.builder.assert(assertion),
            },
            _ => {
                let character = self.cursor.character().expect("a byte comes next");
                character.add_to(&mut self.builder, offset)?;
            }
        }
        self.counts(&start)
    }

    fn open_group(&mut self) -> Result<()> {
        let offset = self.cursor.offset;
        if self.groups.len() == MAX_GROUP_DEPTH {
            return Err(Error::limit(format!("groups nest more than {MAX_GROUP_DEPTH} deep"))
                .with_hint("a group is only needed in front of a count"));
        }
        self.cursor.offset += 1;
        if !self.cursor.eat("?:") && self.cursor.peek() == Some(b'?') {
            return Err(Error::syntax(offset, "`(?` starts a regex extension that patterns lack")
                .with_hint("write {x} for a named symbol; ignoring case is an option"));
        }
        self.groups.try_push((self.builder.open_group(), offset))
    }

    fn close_group(&mut self) -> Result<Mark> {
        let (group, _) = self.groups.pop().ok_or_else(|| {
            Error::syntax(self.cursor.offset, "`)` closes no group")
                .with_hint(r"write \) for the parenthesis itself")
        })?;
        self.cursor.offset += 1;
        self.builder.close_group(&group);
        Ok(group.start)
    }

    fn variable(&mut self) -> Result<()> {
        let start = self.cursor.offset;
        let is_count = self.count_is_next();
        self.cursor.offset += 1;
        let Some(name) = self.cursor.name() else {
            return Err(if is_count {
                Error::syntax(start, "this count has nothing to repeat")
                    .with_hint("put it after an element, as in a{3}; a name starts with a letter")
            } else {
                Error::syntax(start, "`{` starts neither a variable nor a count")
                    .with_hint(r"write {x} or {3}, or \{ for the brace itself")
            });
        };
        let mut class = None;
        if self.cursor.eat(":") {
            class = self.sets.read(&mut self.cursor, &mut self.builder.classes)?;
        }
        self.cursor.close_variable(start)?;
        self.builder.variable(name, class)
    }

    fn count_is_next(&self) -> bool {
        matches!(self.cursor.rest(), [b'{', b'0'..=b'9' | b',', ..])
    }

    /// Reads any counts, which repeat what has been read since `start`.
    fn counts(&mut self, start: &Mark) -> Result<()> {
        while self.count_is_next() {
            let offset = self.cursor.offset;
            let count = self.count()?;
            self.builder.repeat(start, count).map_err(|error| error.at(offset))?;
        }
        self.builder.join_assertions(start);
        Ok(())
    }

    fn count(&mut self) -> Result<usize> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        let least = self.cursor.count();
        let most = if self.cursor.eat(",") { self.cursor.count() } else { least };
        if !self.cursor.eat("}") {
            return Err(Error::syntax(start, "this count does not end with `}`")
                .with_hint("write a count as in a{3}; a variable's name starts with a letter"));
        }
        least.filter(|_| least == most).ok_or_else(|| {
            Error::syntax(start, format!("this count is a range, {FIXED_LENGTH}"))
                .with_hint("write one count, as in {x}{3}, and a pattern for each length")
        })
    }
}

const FIXED_LENGTH: &str = "and a pattern has a fixed length";

fn varying_length(offset: usize, operator: u8) -> Error {
    let (effect, instead) = match operator {
        b'|' => ("chooses between alternatives", "a set, as in [ab], or a pattern for each"),
        b'?' => ("makes an element optional", "one pattern with it and one without"),
        _ => ("repeats a varying number of times", "a count, as in {x}{3}"),
    };
    let operator = char::from(operator);
    Error::syntax(offset, format!("`{operator}` {effect}, {FIXED_LENGTH}"))
        .with_hint(format!("write {instead}, or \\{operator} for the character itself"))
}
