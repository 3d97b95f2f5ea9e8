//! Gathers the tokens, pairs their brackets, and adds those that a language's line ends and indentation stand for.

use std::borrow::Cow;
use std::ops::Range;

use crate::code::language::{Language, Quote, Statements, items};
use crate::code::symbol::{Bracket, COLON, COMMA, Class, SEMICOLON, Symbol, id, operator};
use crate::code::tokens::{Fault, Tokens};
use crate::code::words::Words;

/// A closing bracket looks for its partner among so many open ones.
const MAX_SKIPPED: usize = 3;
/// In Python, each begins a statement whose colon opens a block.
const COMPOUND: &str = "if elif else for while try except finally with def class async match case";
/// In JavaScript, each goes on with the statement of the line before it.
const CONTINUATIONS: &str = "in instanceof of as satisfies extends implements from";
/// A line end after one of these ends a statement, as it does after an operand.
const JUMPS: &str = "return break continue fallthrough";

/// What an open bracket holds.
#[derive(Clone)]
pub enum Inside<'t> {
    Code,
    /// What stands after `if`, `for` or `while`.
    Condition,
    /// A block whose lines begin at this column.
    Block(usize),
    /// The code in a string, which has these closing bytes.
    String(&'static Quote, Cow<'t, [u8]>),
    /// A tag of JSX, in which so many `<` are open.
    Tag {
        is_closing: bool,
        angles: u32,
    },
    Children,
}

pub struct Open<'t> {
    pub bracket: Bracket,
    pub inside: Inside<'t>,
    index: usize,
    /// That of the highest pair in it so far.
    height: u32,
}

pub struct Builder<'t> {
    pub text: &'t [u8],
    pub language: &'static Language,
    pub tokens: Tokens<'t>,
    pub open: Vec<Open<'t>>,
    /// Whether an operand has just ended, so that a `/` would divide it.
    pub after_operand: bool,
    /// The offset of the line at hand, until that has a token.
    pub line_start: Option<usize>,
    /// In Python: the column of the statement at hand, whether its colon is still to come, the lambdas that wait for
    /// theirs, and whether a block begins with the next token.
    column: usize,
    in_header: bool,
    lambdas: u32,
    opens_block: bool,
}

fn is_among(list: &'static str, word: &[u8]) -> bool {
    !word.is_empty() && items(list).any(|it| it == word)
}

impl<'t> Builder<'t> {
    pub fn new(text: &'t [u8], mut words: Words<'t>) -> Self {
        // Most code has a token for every six bytes, and a new word for every ten tokens.
        let (language, count) = (words.language, text.len() / 5);
        words.reserve((count / 12).min(1 << 14));
        let (symbols, spans) = (Vec::with_capacity(count), Vec::with_capacity(count));
        Self {
            text,
            language,
            tokens: Tokens { symbols, spans, words, height: 0, fault: None, unpaired: None },
            open: Vec::new(),
            after_operand: false,
            line_start: Some(0),
            column: 0,
            in_header: false,
            lambdas: 0,
            opens_block: false,
        }
    }

    pub fn last(&self) -> Option<Symbol> {
        self.tokens.symbols.last().copied()
    }

    pub fn last_word(&self) -> &'t [u8] {
        self.last().map_or(b"", |last| self.tokens.word(last))
    }

    pub fn last_end(&self) -> usize {
        self.tokens.spans.last().map_or(0, |span| span[1] as usize)
    }

    pub fn inside(&self) -> Option<&Inside<'t>> {
        self.open.last().map(|open| &open.inside)
    }

    pub fn fault(&mut self, fault: Fault) {
        if self.tokens.fault.is_none_or(|known| known.is_local && !fault.is_local) {
            self.tokens.fault = Some(fault);
        }
    }

    /// Adds a token that is no closing bracket.
    #[inline(always)]
    pub fn add(&mut self, symbol: Symbol, span: Range<usize>) {
        if self.language.statements != Statements::Nothing {
            self.lay_out(symbol, span.start);
        }
        let steps = symbol == operator(b"++") || symbol == operator(b"--");
        self.after_operand = Class::of(symbol) >= Class::Literal || steps && self.after_operand;
        self.line_start = None;
        self.push(symbol, span);
    }

    #[inline(always)]
    fn push(&mut self, symbol: Symbol, span: Range<usize>) {
        self.tokens.symbols.push(symbol);
        self.tokens.spans.push([span.start as u32, span.end as u32]);
    }

    pub fn add_literal(&mut self, span: Range<usize>) {
        let symbol = self.tokens.words.symbol(&self.text[span.clone()]);
        self.add(Class::Literal.with(id(symbol)), span);
    }

    pub fn open(&mut self, bracket: Bracket, inside: Inside<'t>, span: Range<usize>) {
        self.add(bracket.symbol(Class::Open, 0), span);
        self.open.push(Open { bracket, inside, index: self.tokens.symbols.len() - 1, height: 0 });
    }

    /// Adds a closing bracket. A comma before it is only layout, and is dropped.
    pub fn close(&mut self, bracket: Bracket, span: Range<usize>) {
        let mut nearest = self.open.iter().rev().take(MAX_SKIPPED + 1);
        let (mut height, mut ends_operand) = (0, true);
        if let Some(skipped) = nearest.position(|open| open.bracket == bracket) {
            (0..skipped).for_each(|_| self.abandon());
            let open = self.open.pop().expect("it has been found");
            (height, ends_operand) = (open.height + 1, !matches!(open.inside, Inside::Condition));
            self.tokens.symbols[open.index] = bracket.symbol(Class::Open, height);
            self.rise_to(height);
            if self.last() == Some(COMMA) {
                self.tokens.symbols.pop();
                self.tokens.spans.pop();
            }
        } else {
            self.note_unpaired(span.start);
        }
        self.push(bracket.symbol(Class::Close, height), span);
        (self.after_operand, self.line_start) = (ends_operand, None);
    }

    /// Adds the partner of the innermost bracket, which is one that is not written.
    pub fn close_unwritten(&mut self) {
        let (bracket, end) = (self.open.last().expect("one is open").bracket, self.last_end());
        self.close(bracket, end..end);
    }

    /// Leaves the innermost bracket without a partner.
    fn abandon(&mut self) {
        let Some(Open { bracket, index, height, .. }) = self.open.pop() else { return };
        let offset = self.tokens.spans[index][0] as usize;
        match bracket {
            Bracket::Markup => {
                self.fault(Fault { offset, what: "string or element", is_local: false })
            }
            Bracket::Indent => {}
            _ => self.note_unpaired(offset),
        }
        self.rise_to(height);
    }

    fn note_unpaired(&mut self, offset: usize) {
        self.tokens.unpaired = Some(self.tokens.unpaired.map_or(offset, |known| known.min(offset)));
    }

    fn rise_to(&mut self, height: u32) {
        let own = self.open.last_mut().map_or(&mut self.tokens.height, |open| &mut open.height);
        *own = height.max(*own);
    }

    /// Adds a semicolon that is not written, unless one or a block's beginning stands there.
    pub fn end_statement(&mut self) {
        if self.last().is_some_and(|last| last != SEMICOLON && Class::of(last) != Class::Open) {
            self.push(SEMICOLON, self.last_end()..self.last_end());
            self.after_operand = false;
        }
    }

    /// Adds what the layout before a token stands for.
    #[inline]
    fn lay_out(&mut self, next: Symbol, start: usize) {
        if self.language.statements == Statements::Indented {
            return self.indent(next, start);
        }
        if self.line_start.is_none() || !(self.after_operand || is_among(JUMPS, self.last_word())) {
            return;
        }
        let is_between_words = || {
            let is_in_block = self.open.last().is_none_or(|open| open.bracket == Bracket::Curly);
            is_in_block
                && Class::of(next).is_word()
                && self.last().and_then(Bracket::of) != Some(Bracket::Curly)
                && !is_among(CONTINUATIONS, self.tokens.word(next))
        };
        if self.language.statements == Statements::AfterOperands || is_between_words() {
            self.end_statement();
        }
    }

    /// A block on the line of its colon gets the same tokens as an indented one.
    fn indent(&mut self, next: Symbol, start: usize) {
        let word = if Class::of(next) == Class::Keyword { self.tokens.word(next) } else { b"" };
        let is_in_brackets =
            |this: &Self| this.open.last().is_some_and(|it| it.bracket != Bracket::Indent);
        // These cannot stand in brackets, so those were left open by mistake.
        while self.line_start.is_some() && matches!(word, b"def" | b"class") && is_in_brackets(self)
        {
            self.abandon();
        }
        if is_in_brackets(self) {
            return;
        }
        let block = match self.line_start {
            Some(line) => self.begin_line(line..start, self.tokens.word(next)),
            None => self.opens_block.then_some(usize::MAX),
        };
        if let Some(column) = block {
            let (bracket, index) = (Bracket::Indent, self.tokens.symbols.len());
            self.push(bracket.symbol(Class::Open, 0), start..start);
            self.open.push(Open { bracket, inside: Inside::Block(column), index, height: 0 });
        }
        self.opens_block =
            next == COLON && self.lambdas == 0 && std::mem::take(&mut self.in_header);
        self.lambdas =
            (self.lambdas + u32::from(word == b"lambda")).saturating_sub(u32::from(next == COLON));
    }

    /// Ends the statement and the blocks before a line, or returns its column if it begins a block.
    fn begin_line(&mut self, blanks: Range<usize>, word: &[u8]) -> Option<usize> {
        let column = self.text[blanks].iter().fold(0, |column, byte| match byte {
            b'\t' => column / 8 * 8 + 8,
            b'\x0c' => 0,
            _ => column + 1,
        });
        let is_deeper = column > std::mem::replace(&mut self.column, column);
        (self.in_header, self.lambdas) = (is_among(COMPOUND, word), 0);
        if is_deeper && self.last() == Some(COLON) {
            return Some(column);
        }
        let blocks = self.open.len();
        while matches!(self.inside(), Some(&Inside::Block(own)) if own > column) {
            self.close_unwritten();
        }
        if self.open.len() == blocks {
            self.end_statement();
        }
        None
    }

    pub fn finish(mut self) -> Tokens<'t> {
        while let Some(open) = self.open.last() {
            if open.bracket == Bracket::Indent { self.close_unwritten() } else { self.abandon() }
        }
        self.tokens
    }
}
