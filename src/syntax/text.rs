//! The text syntax and the regex syntax, which one parser reads.
//!
//! They differ in their variables, which are `{x}` in the one and groups in the other, in a few
//! escapes, and in what `.`, `^` and `$` mean by default. This file reads the elements, and leaves
//! `groups`, `counts`, `sets`, `escapes`, `references`, `calls` and the rest to the files of those names.

use super::budgets;
use super::builder::{Mark, empty_source};
use super::counts::nothing_to_repeat;
use super::cursor::Character;
use super::escapes::{Escape, escape, literal};
use super::images;
use super::key::Name;
use super::parser::{Kind, Parser};
use super::warnings::LineEnds;
use crate::pattern::{Assertions, Cell, Error, Names, Options, Result, Tree};

pub(super) fn parse(source: &[u8], options: &Options) -> Result<Tree> {
    let mut parser = Parser::new(source, options, None)?;
    parser.read()?;
    if !parser.is_draft {
        return parser.finish();
    }
    let names = parser.finish_draft()?;
    let mut parser = Parser::new(source, options, Some(&names))?;
    parser.read()?;
    parser.finish()
}

impl Parser<'_> {
    fn read(&mut self) -> Result<()> {
        self.open(Kind::Root, 0)?;
        self.leading_options()?;
        self.pieces()?;
        match (self.innermost().kind, self.innermost().offset) {
            (Kind::Root, _) => self.close().map(drop).map_err(|error| error.at(0)),
            (Kind::Variable(_), offset) => Err(Error::syntax(offset, "`{` is not closed")
                .with_hint(r"end the variable with }, as in {w:\w+}")),
            (_, offset) => Err(Error::syntax(offset, "`(` is not closed")
                .with_hint(r"end the group with ), or write \( for the parenthesis itself")),
        }
    }

    fn finish_draft(self) -> Result<Names> {
        let names = self.group_names.of_all(self.builder.variable_count())?;
        names.map_or_else(|| self.builder.names(), Ok)
    }

    fn finish(mut self) -> Result<Tree> {
        self.settle()?;
        let Self { builder, suspects, is_regex, line_ends, group_names, first_call, .. } = self;
        let options = builder.options;
        let mut tree = builder.finish(if is_regex { None } else { Some(empty_source) })?;
        if tree.has_budget && (first_call.is_some() || tree.chaining.skips) {
            let cause = "a pattern with a call or with `(*SKIP)` cannot allow mismatches";
            return Err(Error::syntax(first_call.unwrap_or(0), cause)
                .with_hint("write the pattern without them, or search for exact matches"));
        }
        if let Some(names) = group_names.of_all(tree.names.len())? {
            tree.names = names;
        }
        let exists = |name: &str| match name.parse::<usize>() {
            Ok(group) => group <= tree.names.len(),
            Err(_) => tree.names.index_of(name).is_some(),
        };
        suspects.judge(is_regex, exists, &mut tree.warnings);
        if options.line_by_line && options.key.is_none() && options.mismatches == 0 {
            line_ends.warn(&mut tree.warnings);
        }
        Ok(tree)
    }

    /// Reads all that is left.
    pub(super) fn pieces(&mut self) -> Result<()> {
        self.skip_ignored()?;
        while let Some(next) = self.cursor.peek() {
            let start = self.cursor.offset;
            self.piece(next).map_err(|error| error.at(start))?;
        }
        Ok(())
    }

    /// Reads what starts with the byte `next`, and any repeats after it.
    fn piece(&mut self, next: u8) -> Result<()> {
        let Some(start) = self.element(next)? else {
            self.line_ends = LineEnds::default();
            return self.skip_ignored();
        };
        self.repeats(&start)?;
        let branch = &mut self.groups.last_mut().expect("the whole pattern is a group").line_ends.1;
        *branch = branch.then(std::mem::take(&mut self.line_ends));
        Ok(())
    }

    /// Reads what starts with the byte `next`. If that can be repeated, it returns where it began.
    #[inline]
    fn element(&mut self, next: u8) -> Result<Option<Mark>> {
        let (offset, start, options) =
            (self.cursor.offset, self.builder.mark(), self.builder.options);
        let innermost = self.groups.last().map(|open| open.kind);
        if matches!(next, b'\\' | b'[')
            && !self.quoting
            && let Some(is_element) = self.shorthand()?
        {
            // `\R` also covers a form feed and the like, but those are not what its writer means.
            if self.cursor.since(offset) == br"\R" {
                self.line_ends = LineEnds::of(&[(0x0A, 0x0A), (0x0D, 0x0D)], offset);
            }
            return Ok(is_element.then_some(start));
        }
        let is_element = match next {
            _ if self.quoting => return self.literal(),
            b'(' => self.parenthesis()?,
            b')' if matches!(innermost, Some(Kind::Root | Kind::Variable(_))) => {
                return Err(Error::syntax(offset, "`)` closes no group")
                    .with_hint(r"write \) for the parenthesis itself"));
            }
            b')' | b'}' if next == b')' || matches!(innermost, Some(Kind::Variable(_))) => {
                self.cursor.offset += 1;
                return self.close();
            }
            b'|' | b'^' | b'$' => {
                self.cursor.offset += 1;
                if next == b'|' {
                    self.alternative()?
                } else {
                    self.anchor(next)?
                };
                false
            }
            b'*' | b'+' | b'?' => return Err(nothing_to_repeat(offset, next)),
            b'{' if self.count_is_next() => return Err(nothing_to_repeat(offset, next)),
            b'{' if !self.is_regex && budgets::is_next(&self.cursor) => {
                return Err(budgets::without_part(offset));
            }
            b'{' if !self.is_regex => self.variable()?,
            b'{' => {
                self.suspects.note_brace(
                    self.cursor.rest(),
                    offset,
                    &mut self.builder.tree.warnings,
                );
                return self.literal();
            }
            b'.' | b'[' | b'\\' if self.sets.is_next(&self.cursor) => {
                let set = self.set()?;
                self.builder.cell(set.class.map_or(Cell::Any, Cell::Set), set.folds)?;
                true
            }
            b'\\' if self.is_regex && self.backreference()? => true,
            b'\\' if self.steering_escape()? => false,
            b'\\' => match escape(&mut self.cursor, options)? {
                Escape::Symbol(symbol) => {
                    self.note_spelling(offset);
                    self.line_ends = LineEnds::of(&[(symbol, symbol)], offset);
                    self.builder.constant(symbol).map(|()| true)?
                }
                Escape::Character(character) => return self.character(character, offset + 1),
                Escape::Assertion(assertion) => self.builder.assert(assertion).map(|()| false)?,
            },
            _ => return self.literal(),
        };
        Ok(is_element.then_some(start))
    }

    #[inline]
    fn literal(&mut self) -> Result<Option<Mark>> {
        let offset = self.cursor.offset;
        let character = literal(&mut self.cursor, self.builder.options).expect("a byte comes next");
        self.character(character, offset)
    }

    /// A repeat applies to a whole character in the text syntax, and to its last symbol in a regex.
    #[inline]
    fn character(&mut self, character: Character, offset: usize) -> Result<Option<Mark>> {
        let (symbols, count) = character.symbols(self.builder.options.unit, offset)?;
        let (mut start, first) = (self.builder.mark(), symbols[0].into());
        self.line_ends = LineEnds::of(&[(first, first)], offset);
        for (index, &symbol) in symbols[..count].iter().enumerate() {
            if index > 0 && self.is_regex {
                start = self.builder.mark();
            }
            self.builder.constant(symbol.into())?;
        }
        Ok(Some(start))
    }

    /// Adds `^` or `$`.
    fn anchor(&mut self, sign: u8) -> Result<()> {
        let ends_at_cr = !self.is_regex || self.builder.options.keeps_lines();
        self.builder.assert(match (sign, self.flags.multiline, ends_at_cr) {
            (b'^', false, _) => Assertions::TEXT_START | Assertions::FIRST_LINE,
            (b'^', true, true) if !self.is_regex => Assertions::LINE_START,
            (b'^', true, true) => Assertions::LINE_START | Assertions::NOT_AT_END,
            (b'^', true, false) => Assertions::START_OR_AFTER_LF | Assertions::NOT_AT_END,
            (_, false, _) => Assertions::BEFORE_LAST_LF | Assertions::LAST_LINE,
            (_, true, true) => Assertions::LINE_END,
            (_, true, false) => Assertions::END_OR_BEFORE_LF,
        })
    }

    /// Reads a variable, and returns true; or opens the definition of a string, and returns false.
    fn variable(&mut self) -> Result<bool> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        let prefix = images::prefix(&mut self.cursor);
        let name = self.cursor.name().map(Name::Word).ok_or_else(|| {
            Error::syntax(start, "`{` starts neither a variable nor a count")
                .with_hint(r"write {x} or {3}, or \{ for the brace itself")
        })?;
        let (related, mut class) = (images::or_suffix(prefix, &mut self.cursor)?, None);
        if self.cursor.eat(":") {
            let definition = self.cursor;
            let set = self.sets.is_next(&self.cursor).then(|| self.set()).transpose()?;
            let Some(set) = set.filter(|_| matches!(self.cursor.peek(), Some(b'}') | None)) else {
                self.cursor = definition;
                let variable = self.builder.open_definition(name)?;
                return self.open(Kind::Variable(variable), start).map(|()| false);
            };
            self.builder.check_restrictable(&name)?;
            class = set.class;
        }
        self.cursor.close_variable(start)?;
        match related {
            Some(related) => related.add_to(&mut self.builder, name, start)?,
            None => self.builder.variable(name, class)?,
        }
        Ok(true)
    }
}
