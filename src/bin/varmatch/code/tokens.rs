//! What the lexer makes of a text.

use std::ops::Range;

use super::symbol::{Class, Symbol, id};
use super::words::Words;

/// No text of this many bytes has more words than a symbol has room for, nor offsets beyond 32 bits.
pub const MAX_TEXT: usize = 1 << 30;

pub struct Tokens<'t> {
    pub symbols: Vec<Symbol>,
    /// Each token's bytes. One that is not written, such as the `;` that a line end stands for, has none.
    pub spans: Vec<[u32; 2]>,
    pub words: Words<'t>,
    /// That of the highest pair of brackets.
    pub height: u32,
    /// The first quote or comment that is not closed. One that could hold line ends comes before others.
    pub fault: Option<Fault>,
    /// The offset of the first written bracket that has no partner.
    pub unpaired: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    pub offset: usize,
    /// What is not closed.
    pub what: &'static str,
    /// Whether it can have changed the tokens of only one line.
    pub is_local: bool,
}

impl<'t> Tokens<'t> {
    /// The bytes of some tokens, of which there must be at least one.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let [start, end] = [self.spans[tokens.start][0], self.spans[tokens.end - 1][1]];
        start as usize..end.max(start) as usize
    }

    pub fn is_written(&self, index: usize) -> bool {
        self.spans[index][0] < self.spans[index][1]
    }

    /// It is empty for an operator or a bracket.
    pub fn word(&self, symbol: Symbol) -> &'t [u8] {
        if Class::of(symbol).is_word() { self.words.spellings[id(symbol) as usize] } else { b"" }
    }
}
