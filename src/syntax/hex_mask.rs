//! The mask that may end a hex source, as in `"\xE8\x00\x48", "x?x"`. It has an `x` for each symbol before it
//! that must match, and a `?` or a dot for each that may differ.

use super::cursor::Cursor;
use super::hex_symbols::skip_blanks;
use crate::pattern::{Cell, Error, Node, Result, Tree, WarningKind};

pub(super) struct Mask<'a> {
    letters: &'a [u8],
    offset: usize,
    /// A mask in quotes could also be text.
    is_quoted: bool,
}

impl<'a> Mask<'a> {
    /// The mask that comes next, if it is the last word of the source.
    pub(super) fn next(mut cursor: Cursor<'a>) -> Option<Self> {
        let offset = cursor.offset;
        let quote = ["\"", "'"].into_iter().find(|quote| cursor.eat(quote));
        let before = cursor.since(offset.saturating_sub(1)).first();
        if quote.is_none() && before.is_some_and(|byte| b"?.".contains(byte)) {
            return None;
        }
        let letters = cursor.eat_while(|byte| b"xX?.".contains(byte));
        let is_last = letters.iter().any(u8::is_ascii_alphabetic)
            && quote.is_none_or(|quote| cursor.eat(quote))
            && skip_blanks(&mut cursor).is_ok()
            && cursor.peek().is_none();
        is_last.then_some(Self { letters, offset, is_quoted: quote.is_some() })
    }

    /// Turns the symbols that may differ into wildcards, and tells whether the mask was one. One of the wrong
    /// length is an error, or in quotes a warning.
    pub(super) fn apply(&self, source: &[u8], tree: &mut Tree) -> Result<bool> {
        // Text such as "xx" or "x.x" is taken for a mask only after the escapes that masks come with.
        let follows_escapes = source[..self.offset].windows(2).any(|pair| pair == br"\x");
        let is_meant = !self.is_quoted || follows_escapes || self.letters.contains(&b'?');
        let is_symbol = |node: &Node| {
            matches!(node, Node::Cell { cell: Cell::Constant(_) | Cell::Set(_) | Cell::Any, .. })
        };
        if !is_meant || tree.root.is_empty() || !tree.root.iter().all(is_symbol) {
            return Ok(false);
        }
        let (letters, symbols) = (self.letters.len(), tree.root.len());
        if letters != symbols {
            let lengths = format!("its length is {letters} and the signature's is {symbols}");
            let hint = "give it one x or ? for each symbol";
            if !self.is_quoted {
                let cause = format!("this is a mask, but {lengths}");
                return Err(Error::syntax(self.offset, cause).with_hint(hint));
            }
            tree.warnings.add(
                WarningKind::MaskLength,
                self.offset,
                format_args!("this looks like a mask, but {lengths}, so it is searched as text"),
                format_args!("{hint}, or write the text in hex digits"),
            );
            return Ok(false);
        }
        for (node, letter) in tree.root.iter_mut().zip(self.letters) {
            if let (Node::Cell { cell, .. }, b'?' | b'.') = (node, letter) {
                *cell = Cell::Any;
            }
        }
        Ok(true)
    }
}
