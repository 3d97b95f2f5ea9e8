//! The snippets of a search in code, as each language reads them, and the choice of a file's language.

use std::ptr;

use crate::args::Args;
use crate::code::{Language, PLAIN, Query, by_content, by_extension};
use crate::doubts::Doubt;

/// A snippet that is wrong in one language may be right in another.
pub struct Dialect {
    pub language: &'static Language,
    /// The error says why files in this language cannot be searched.
    pub query: Result<Query, String>,
    /// It is for the first such file.
    pub doubt: Option<Doubt>,
}

pub fn dialect<'a>(all: &'a [Dialect], language: &Language) -> &'a Dialect {
    all.iter().find(|it| ptr::eq(it.language, language)).expect("each language has one")
}

pub fn language_of(args: &Args, path: &[u8], text: &[u8]) -> &'static Language {
    args.language().unwrap_or_else(|| by_content(path, text))
}

/// Whether a file that was found in a directory is to be read as code.
pub fn is_code(args: &Args, path: &[u8]) -> bool {
    let takes_any =
        !args.include.is_empty() || args.language().is_some_and(|it| ptr::eq(it, &PLAIN));
    takes_any || by_extension(path).any(|own| args.language().is_none_or(|it| ptr::eq(it, own)))
}
