//! Decides what each name, number and sign begins.

use std::borrow::Cow;
use std::ops::Range;

use logos::Logos;
use memchr::{memchr, memmem};

use super::builder::{Builder, Inside};
use super::quotes::{self, Opening, Piece};
use super::raw::{Raw, is_in_name, run_end, starts_name};
use crate::code::language::{BlockComments, Embedding, Extra, Language, Quote, Tables};
use crate::code::symbol::{Bracket, Class, id, operator};
use crate::code::tokens::{Fault, Tokens};
use crate::code::words::Words;

pub struct Scanner<'t> {
    text: &'t [u8],
    language: &'static Language,
    tables: &'static Tables,
    out: Builder<'t>,
    at: usize,
    in_directive: bool,
    /// The bytes that may still be read in vain for what is not closed. After that, such a thing takes them.
    patience: usize,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t [u8], words: Words<'t>) -> Self {
        let (language, patience) = (words.language, 8 * text.len() + 4096);
        let (tables, out) = (language.tables(), Builder::new(text, words));
        Self { text, language, tables, out, at: 0, in_directive: false, patience }
    }

    pub fn run(mut self) -> Tokens<'t> {
        let (text, has_jsx) = (self.text, self.language.has(Extra::Jsx));
        // PHP without any tag is a piece of code.
        if self.language.has(Extra::PhpTags) && memmem::find(text, b"<?").is_some() {
            self.at = self.out.add_page(0);
        } else if text.starts_with(b"#!/") {
            self.at = quotes::line_end(text, 0, None);
        }
        while self.at < text.len() {
            if has_jsx && matches!(self.out.inside(), Some(Inside::Children)) {
                self.at = self.out.add_children(self.at);
                continue;
            }
            let mut raw = Raw::lexer(&text[self.at..]);
            let Some(kind) = raw.next() else { break };
            let start = self.at + raw.span().start;
            self.at += raw.span().end;
            match kind {
                Ok(Raw::LineEnd) => self.line_end(),
                Ok(Raw::Name) => self.name(start),
                Ok(Raw::Number) => self.number(start),
                Ok(Raw::Sign) | Err(()) => self.sign(start),
            }
        }
        self.out.finish()
    }

    fn peek(&self, ahead: usize) -> u8 {
        self.text.get(self.at + ahead).copied().unwrap_or(0)
    }

    fn line_end(&mut self) {
        if std::mem::take(&mut self.in_directive) {
            self.out.end_statement();
        }
        self.out.line_start = Some(self.at);
    }

    #[inline]
    fn name(&mut self, start: usize) {
        let may_be_prefix =
            self.at - start <= 3 && matches!(self.peek(0), b'"' | b'\'' | b'#' | b'@');
        if !(may_be_prefix && self.string(start)) {
            self.word(start);
        }
    }

    #[inline(always)]
    fn word(&mut self, start: usize) {
        let symbol = self.out.tokens.words.symbol(&self.text[start..self.at]);
        // Even a keyword can be a member's name, but not in Python's `from . import x`.
        let is_member = self.out.last().is_some_and(|last| self.tables.selectors.contains(&last))
            && !self.text[..self.at].ends_with(b" import");
        self.out
            .add(if is_member { Class::Member.with(id(symbol)) } else { symbol }, start..self.at);
    }

    fn number(&mut self, start: usize) {
        let is_whole = || self.text[start..self.at].iter().all(u8::is_ascii_digit);
        if self.peek(0) == b'.' && self.peek(1) != b'.' && is_whole() {
            if !starts_name(self.peek(1)) {
                self.at += 1;
            } else if self.language.has(Extra::BareFractions) {
                self.at = run_end(self.text, self.at + 1, is_in_name);
            }
        }
        self.out.add_literal(start..self.at);
    }

    fn sign(&mut self, start: usize) {
        let (sign, span) = (self.text[start], start..start + 1);
        self.at = span.end;
        match sign {
            b'(' => {
                let is_condition = matches!(self.out.last_word(), b"if" | b"for" | b"while")
                    && self.language.has(Extra::Regexes)
                    && !self.out.after_operand;
                self.out.open(
                    Bracket::Round,
                    if is_condition { Inside::Condition } else { Inside::Code },
                    span,
                )
            }
            b'[' => self.out.open(Bracket::Square, Inside::Code, span),
            b'{' => self.out.open(Bracket::Curly, Inside::Code, span),
            b')' => self.out.close(Bracket::Round, span),
            b']' => self.out.close(Bracket::Square, span),
            b',' | b';' => self.out.add(operator(&[sign]), span),
            _ if self.special(start) => {}
            b'}' => self.out.close(Bracket::Curly, span),
            _ => self.operator(start),
        }
    }

    fn operator(&mut self, start: usize) {
        let rest = &self.text[start..];
        let longer = self.tables.operators[usize::from(rest[0] & 0x7f)].iter();
        let spelling = match rest {
            [_, next, ..] if !next.is_ascii_punctuation() => &rest[..1],
            [b'?', b'.', b'0'..=b'9', ..] => &rest[..1],
            _ => longer.copied().find(|own| rest.starts_with(own)).unwrap_or(&rest[..1]),
        };
        // TypeScript's `x!` is still an operand.
        let is_suffix = spelling == b"!" && self.out.after_operand && self.out.last_end() == start;
        self.at = start + spelling.len();
        self.out.add(operator(spelling), start..self.at);
        self.out.after_operand |= is_suffix;
    }

    /// Reads what the sign at `start` begins, unless that is a bracket or an operator.
    #[inline]
    fn special(&mut self, start: usize) -> bool {
        let sign = self.text[start];
        match (sign, self.out.inside()) {
            (b'}' | b':' | b'!', Some(&Inside::String(quote, ref closer)))
                if self.ends_code(sign, quote) =>
            {
                self.rest_of_string(start, self.at, quote, closer.clone());
            }
            (b'<' | b'>', Some(&Inside::Tag { is_closing, angles })) => {
                self.out.add_angle(start, is_closing, angles);
            }
            (b'"' | b'\'', Some(Inside::Tag { .. })) => {
                return self.up_to(sign, start, self.text.len());
            }
            _ => return self.special_in_code(start),
        }
        true
    }

    #[inline]
    fn special_in_code(&mut self, start: usize) -> bool {
        let (language, sign, next) = (self.language, self.text[start], self.peek(0));
        let is_in_tag = matches!(self.out.inside(), Some(Inside::Tag { .. }));
        match sign {
            b'/' | b'#' if self.comment(start) => {}
            b'/' if language.has(Extra::Regexes) && !is_in_tag => {
                return self.regex(start);
            }
            b'"' | b'\'' | b'`' | b'@' if self.string(start) => {}
            b'<' if next == b'<' && self.string(start) => {}
            b'<' if self.in_directive
                && matches!(self.out.last_word(), b"include" | b"include_next" | b"import") =>
            {
                return self.up_to(b'>', start, self.text.len().min(start + 256));
            }
            b'<' if language.has(Extra::Jsx) && self.out.starts_element(start) => {
                self.out.open_element(start)
            }
            b'?' if next == b'>' && language.has(Extra::PhpTags) => {
                self.at = self.out.add_page(self.at + 1)
            }
            b'#' if self.out.line_start.is_some() && language.has(Extra::Directives) => {
                self.in_directive = true;
                return false;
            }
            b'.' if next.is_ascii_digit()
                && (!self.out.after_operand || language.has(Extra::BareFractions)) =>
            {
                let mut raw = Raw::lexer(&self.text[self.at..]);
                self.at += raw.next().map_or(0, |_| raw.span().end);
                self.out.add_literal(start..self.at);
            }
            _ if Some(sign) == language.sigil && starts_name(next) => {
                self.at = run_end(self.text, self.at, is_in_name);
                self.word(start);
            }
            _ => return false,
        }
        true
    }

    /// Whether a sign ends the code in a string. A format, as in `{x!r:>5}`, belongs to the string.
    fn ends_code(&self, sign: u8, quote: &Quote) -> bool {
        let is_conversion = || {
            self.peek(0).is_ascii_alphabetic()
                && b":}".contains(&self.peek(1))
                && self.out.after_operand
        };
        sign == b'}' || quote.embedding == Embedding::Braces && (sign == b':' || is_conversion())
    }

    /// Adds a literal that ends with a `closer` before `end`, if there is one.
    fn up_to(&mut self, closer: u8, start: usize, end: usize) -> bool {
        let Some(found) = memchr(closer, &self.text[self.at..end]) else { return false };
        self.at += found + 1;
        self.out.add_literal(start..self.at);
        true
    }

    fn comment(&mut self, start: usize) -> bool {
        let (language, rest) = (self.language, &self.text[start..]);
        let is_php = language.has(Extra::PhpTags);
        if rest.starts_with(b"/*") && language.block_comments != BlockComments::None {
            let nests = language.block_comments == BlockComments::Nested;
            self.at = quotes::block_comment_end(self.text, start + 2, nests).unwrap_or_else(|| {
                self.unclosed("comment", start + 2..self.text.len(), (start, false))
            });
            return true;
        }
        let is_attribute = is_php && rest.starts_with(b"#[");
        if is_attribute
            || !language.line_comments.iter().any(|mark| rest.starts_with(mark.as_bytes()))
        {
            return false;
        }
        self.at = quotes::line_end(self.text, start, is_php.then_some(b"?>"));
        true
    }

    fn regex(&mut self, start: usize) -> bool {
        let follows_block = self.out.line_start.is_some()
            && self.out.last().and_then(Bracket::of) == Some(Bracket::Curly);
        if self.out.after_operand && !follows_block || self.patience == 0 {
            return false;
        }
        match quotes::regex_end(self.text, self.at) {
            Ok(end) => {
                self.at = end;
                self.out.add_literal(start..end);
                true
            }
            Err(end) => {
                self.patience = self.patience.saturating_sub(end - start);
                false
            }
        }
    }

    /// Reads the string that begins at `start`, if one does.
    fn string(&mut self, start: usize) -> bool {
        let Some(Opening { quote, end, closer }) = quotes::opening(self.text, start, self.language)
        else {
            return false;
        };
        match quotes::piece(self.text, end, quote, &closer) {
            Piece::Closed(after) => self.at = after,
            Piece::Unclosed(after) => {
                self.at = self.unclosed("quote", end..after, (start, !quote.spans_lines))
            }
            Piece::Code(_) | Piece::Variable(_) => {
                self.out.open(Bracket::Markup, Inside::String(quote, closer.clone()), start..start);
                self.rest_of_string(start, end, quote, closer);
                return true;
            }
        }
        self.out.add_literal(start..self.at);
        true
    }

    /// Reads a string that holds code from `at` up to its end or its next code. The piece at hand begins at `start`.
    fn rest_of_string(
        &mut self,
        mut start: usize,
        mut at: usize,
        quote: &Quote,
        closer: Cow<'t, [u8]>,
    ) {
        let is_over = loop {
            match quotes::piece(self.text, at, quote, &closer) {
                Piece::Variable(name) => {
                    if start < name {
                        self.out.add_literal(start..name);
                    }
                    self.variable(name);
                    (start, at) = (self.at, self.at);
                }
                Piece::Code(after) => {
                    self.at = after;
                    break false;
                }
                Piece::Closed(after) => {
                    self.at = after;
                    break true;
                }
                Piece::Unclosed(after) => {
                    self.at = self.unclosed("quote", at..after, (start, !quote.spans_lines));
                    break true;
                }
            }
        };
        self.out.add_literal(start..self.at);
        self.out.after_operand = false;
        if is_over {
            self.out.close_unwritten();
        }
    }

    /// Reads `$name` or `$name->member` in a string.
    fn variable(&mut self, start: usize) {
        let name_end = |at| run_end(self.text, at, |byte| byte != b'$' && is_in_name(byte));
        let end = name_end(start + 1);
        let member_end = self.text[end..].starts_with(b"->").then(|| name_end(end + 2));
        self.at = end;
        self.word(start);
        if let Some(member_end) = member_end.filter(|&it| it > end + 2) {
            self.operator(end);
            self.at = member_end;
            self.word(end + 2);
        }
    }

    /// Notes that some bytes were `read` without finding the end of something. Returns the offset to go on from.
    #[cold]
    fn unclosed(
        &mut self,
        what: &'static str,
        read: Range<usize>,
        (offset, is_local): (usize, bool),
    ) -> usize {
        // An apostrophe is common in the text of `#error` and `#region`.
        if !(is_local && self.in_directive) {
            self.out.fault(Fault { offset, what, is_local });
        }
        self.patience = self.patience.saturating_sub(read.len());
        if self.patience == 0 { read.end } else { read.start }
    }
}
