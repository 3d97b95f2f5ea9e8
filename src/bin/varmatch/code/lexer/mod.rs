//! Reads any text into tokens, in linear time.
//!
//! `raw` cuts out names, numbers and signs, and `scanner` decides from the language's data what each of them begins.
//! The `builder` takes the tokens that result. A quote or a comment that is not closed is a sign like any other, so the
//! text after it is still read as code.

mod builder;
mod markup;
mod quotes;
mod raw;
mod scanner;

use self::scanner::Scanner;
use super::language::Language;
use super::tokens::Tokens;
use super::words::Words;

/// `text` has LF as its line end, and no more than `MAX_TEXT` bytes.
pub fn lex<'t>(text: &'t [u8], language: &'static Language) -> Tokens<'t> {
    lex_with(text, Words::new(language))
}

/// The same, where some words already have their numbers.
pub fn lex_with<'t>(text: &'t [u8], words: Words<'t>) -> Tokens<'t> {
    Scanner::new(text, words).run()
}
