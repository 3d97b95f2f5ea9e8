//! What steers a regex's search: `\K`, `\G`, the verbs, and the options at its start, such as `(*UTF)`.

use super::groups::refused;
use super::parser::{Kind, Parser};
use crate::pattern::{Assertions, Error, Node, Remedy, Result, Syntax, Unit, Verb};

/// Options that ask for what every search does, or that change no match.
const IDLE_OPTIONS: [&[u8]; 6] =
    [b"LF", b"BSR_UNICODE", b"NO_JIT", b"NO_AUTO_POSSESS", b"NO_DOTSTAR_ANCHOR", b"NO_START_OPT"];
const UNICODE_OPTIONS: [&[u8]; 3] = [b"UTF", b"UTF8", b"UCP"];
/// A message shows so much of a name.
const MAX_SHOWN: usize = 40;

impl Parser<'_> {
    /// Reads the options that a regex may begin with.
    pub(super) fn leading_options(&mut self) -> Result<()> {
        let mut ahead = self.cursor;
        while self.is_regex && ahead.eat("(*") {
            let name = ahead.eat_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
            let is_unicode = UNICODE_OPTIONS.contains(&name);
            if !(is_unicode || IDLE_OPTIONS.contains(&name)) || !ahead.eat(")") {
                break;
            }
            if is_unicode && self.builder.options.unit != Unit::Utf8 {
                let (name, unit) = (name.escape_ascii(), self.builder.options.unit.name());
                let cause = format!("`(*{name})` asks for Unicode, and the unit is {unit}");
                return Err(
                    Error::syntax(self.cursor.offset, cause).with_hint(Remedy::Unit(Unit::Utf8))
                );
            }
            self.flags.of_sets.has_ucp |= name == b"UCP";
            self.cursor = ahead;
        }
        Ok(())
    }

    /// Reads the verb whose `(` stands at `offset`, and has been read.
    pub(super) fn verb(&mut self, offset: usize) -> Result<()> {
        if self.cursor.eat("*SKIP)") {
            return self.add_verb(Verb::Skip, offset);
        } else if self.cursor.eat("*FAIL)") || self.cursor.eat("*F)") {
            return self.check_regex(offset).and_then(|()| self.expand("(?!)"));
        }
        let name = self.cursor.eat_while(|byte| !b":=)".contains(byte));
        let has_argument = self.cursor.peek() != Some(b')');
        let name = name[..name.len().min(MAX_SHOWN)].escape_ascii();
        let shown = format!("({name}{})", if has_argument { ":…" } else { "" });
        Err(refused(offset, &format!("verbs and options such as {shown}")))
    }

    /// Reads `\K` or `\G`, if one comes next.
    pub(super) fn steering_escape(&mut self) -> Result<bool> {
        let offset = self.cursor.offset;
        if self.cursor.eat(r"\K") {
            self.add_verb(Verb::Keep, offset)?;
        } else if self.cursor.eat(r"\G") {
            self.check_regex(offset)?;
            self.builder.assert(Assertions::SEARCH_START)?;
        }
        Ok(self.cursor.offset > offset)
    }

    fn add_verb(&mut self, verb: Verb, offset: usize) -> Result<()> {
        self.check_regex(offset)?;
        if self.groups.iter().any(|open| matches!(open.kind, Kind::Look { .. })) {
            let cause = format!("`{}` cannot stand in a lookaround", self.spelling(offset));
            return Err(Error::syntax(offset, cause).with_hint("move it out of the lookaround"));
        }
        let chaining = &mut self.builder.tree.chaining;
        *(if verb == Verb::Keep { &mut chaining.keeps } else { &mut chaining.skips }) = true;
        self.builder.add(Node::Verb(verb))
    }

    fn check_regex(&self, offset: usize) -> Result<()> {
        if self.is_regex {
            return Ok(());
        }
        let cause = format!("only a regex has `{}`", self.spelling(offset));
        Err(Error::syntax(offset, cause).with_hint(Remedy::Syntax(Syntax::Regex)))
    }

    fn spelling(&self, offset: usize) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(self.cursor.since(offset))
    }
}
