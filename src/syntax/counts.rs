//! The repeats of the text syntax and of regexes: `*`, `+`, `?` and counts in braces.

use super::budgets;
use super::builder::{Greed, Mark};
use super::parser::Parser;
use crate::pattern::{Error, Node, Result};

/// The least and the most copies.
type Copies = (usize, Option<usize>);

impl Parser<'_> {
    /// Whether a count in braces comes next. In a regex, any other `{` is a constant.
    pub(super) fn count_is_next(&self) -> bool {
        let [b'{', rest @ ..] = self.cursor.rest() else { return false };
        if !self.is_regex {
            return matches!(rest, [b'0'..=b'9' | b',', ..]);
        }
        let length = rest.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b',').count();
        let commas = rest[..length].iter().filter(|&&byte| byte == b',').count();
        rest.get(length) == Some(&b'}') && commas <= 1 && length > commas
    }

    /// Reads any repeats and budgets of what has been read since `start`. Only counts in braces may follow a first repeat.
    #[inline]
    pub(super) fn repeats(&mut self, start: &Mark) -> Result<()> {
        let (mut is_first, end) = (true, self.cursor.offset);
        loop {
            self.skip_ignored()?;
            let offset = self.cursor.offset;
            let copies = match self.cursor.peek() {
                _ if self.quoting => break,
                Some(b'{') if self.count_is_next() => self.count()?,
                Some(b'{') if !self.is_regex && budgets::is_next(&self.cursor) => {
                    let most = budgets::read(&mut self.cursor)?;
                    // After a constant, it would be taken for the budget of more than that one.
                    if is_first && !matches!(self.cursor.since(0)[..end], [.., b')' | b'}']) {
                        return Err(budgets::without_part(offset));
                    }
                    if most > 0 {
                        self.line_ends = Default::default();
                    }
                    self.builder.budget(start, most, offset).map_err(|error| error.at(offset))?;
                    continue;
                }
                Some(sign @ (b'*' | b'+' | b'?')) if is_first => {
                    self.cursor.offset += 1;
                    (usize::from(sign == b'+'), (sign == b'?').then_some(1))
                }
                _ => break,
            };
            self.repeat(start, copies).map_err(|error| error.at(offset))?;
            is_first = false;
        }
        self.builder.join_assertions(start);
        Ok(())
    }

    fn repeat(&mut self, start: &Mark, (least, mut most): Copies) -> Result<()> {
        self.skip_ignored()?;
        let greed = match self.quoting {
            false if self.cursor.eat("+") => Greed::Possessive,
            quoting if (!quoting && self.cursor.eat("?")) != self.flags.ungreedy => Greed::Lazy,
            _ => Greed::Greedy,
        };
        // As in PCRE2, a lookaround is tried at most once more than it must hold.
        if most.is_none() && matches!(self.builder.since(start), [Node::Look { .. }]) {
            most = Some(least.saturating_add(1));
        }
        if least == 0 {
            self.line_ends = Default::default();
        }
        self.builder.repeat(start, (least, most), greed)
    }

    fn count(&mut self) -> Result<Copies> {
        let start = self.cursor.offset;
        self.cursor.offset += 1;
        let least = self.cursor.count().or(self.is_regex.then_some(0));
        let most = if self.cursor.eat(",") { self.cursor.count() } else { least };
        let (cause, hint) = match (least, self.cursor.eat("}")) {
            (_, false) => (
                "this count does not end with `}`",
                "write a count as in a{3} or a{2,5}; a variable's name starts with a letter",
            ),
            (None, _) => (
                "this count has no least number",
                r"write it as in a{0,3}, or \{ for the brace itself",
            ),
            (Some(least), _) if most.is_none_or(|most| least <= most) => return Ok((least, most)),
            _ => ("this count runs backwards", "write its least number first, as in a{2,5}"),
        };
        Err(Error::syntax(start, cause).with_hint(hint))
    }
}

pub(super) fn nothing_to_repeat(offset: usize, sign: u8) -> Error {
    if sign == b'{' {
        return Error::syntax(offset, "this count has nothing to repeat")
            .with_hint("put it after an element, as in a{3}; a name starts with a letter");
    }
    let sign = char::from(sign);
    Error::syntax(offset, format!("`{sign}` has nothing to repeat"))
        .with_hint(format!("put it after an element, or write \\{sign} for the character itself"))
}
