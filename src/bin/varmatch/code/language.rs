//! What the lexer must be told of a language. Each list is one string, with spaces between its items.

use std::mem::ManuallyDrop;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::symbol::{Class, Symbol, operator};

pub struct Language {
    /// The first is the one that messages use.
    pub names: &'static str,
    pub extensions: &'static str,
    pub keywords: &'static str,
    /// The keywords that can be an operand or be called.
    pub values: &'static str,
    /// Those of several characters, besides the ones that all languages have.
    pub operators: &'static str,
    /// The operators that a member's name follows.
    pub selectors: &'static str,
    /// A character that belongs to the name after it.
    pub sigil: Option<u8>,
    pub line_comments: &'static [&'static str],
    pub block_comments: BlockComments,
    /// The first that fits is taken.
    pub quotes: &'static [Quote],
    pub statements: Statements,
    pub extras: &'static [Extra],
    /// Without a destructor, one language can be written as a change to another.
    pub tables: ManuallyDrop<OnceLock<Tables>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BlockComments {
    None,
    Flat,
    Nested,
}

/// What ends a statement besides a semicolon.
#[derive(Clone, Copy, PartialEq)]
pub enum Statements {
    Nothing,
    /// A line end after an operand, as in Go.
    AfterOperands,
    /// A line end between two words that cannot follow each other, as in JavaScript.
    BetweenWords,
    /// A line end outside brackets, and blocks are indented.
    Indented,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    /// Lines that begin with `#`.
    Directives,
    /// `1.f` is a number, where other languages read a member of 1.
    BareFractions,
    /// Names often have a `$`.
    Dollars,
    /// `name!(…)` is an operand, and so is `operand?`.
    Macros,
    Regexes,
    Jsx,
    /// The code stands between `<?php` and `?>`.
    PhpTags,
}

/// One way to write a string.
#[derive(Clone, Copy)]
pub struct Quote {
    /// `-` stands for none.
    pub prefixes: &'static str,
    pub mark: &'static str,
    pub fence: Fence,
    pub escape: Escape,
    pub spans_lines: bool,
    pub embedding: Embedding,
}

/// How the end of a string follows from its beginning.
#[derive(Clone, Copy, PartialEq)]
pub enum Fence {
    /// It is the mark again.
    Mark,
    /// The same, around one character or escape.
    Character,
    /// `r##"…"##`
    Hashes,
    /// `R"tag(…)tag"`
    Parentheses,
    /// Three quotes or more, and as many again.
    Quotes,
    /// `<<<TAG`, and a line that begins with the tag.
    Heredoc,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Escape {
    None,
    Backslash,
    DoubledMark,
}

/// How a string holds code.
#[derive(Clone, Copy, PartialEq)]
pub enum Embedding {
    None,
    /// `{code}` or `{code:format}`
    Braces,
    /// `${code}`
    DollarBraces,
    /// `$name` or `{$code}`
    Variables,
}

/// `>>` is two tokens, since it may end two types.
const COMMON_OPERATORS: &str = "== != <= >= << += -= *= /= %= &= |= ^= <<= ...";

/// The lists in the form in which they are looked up.
pub struct Tables {
    pub keywords: HashMap<&'static [u8], Class>,
    /// By first character, the longest first.
    pub operators: Vec<Vec<&'static [u8]>>,
    pub selectors: Vec<Symbol>,
}

pub fn items(list: &'static str) -> impl Iterator<Item = &'static [u8]> {
    list.split_ascii_whitespace().map(str::as_bytes)
}

impl Language {
    pub fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    pub fn has(&self, extra: Extra) -> bool {
        self.extras.contains(&extra)
    }

    pub fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let mut operators = vec![Vec::new(); 128];
            for spelling in items(COMMON_OPERATORS).chain(items(self.operators)) {
                operators[usize::from(spelling[0])].push(spelling);
            }
            operators
                .iter_mut()
                .for_each(|own| own.sort_by_key(|it: &&[u8]| usize::MAX - it.len()));
            let keywords = items(self.keywords).map(|word| (word, Class::Keyword));
            Tables {
                keywords: keywords
                    .chain(items(self.values).map(|word| (word, Class::Literal)))
                    .collect(),
                operators,
                selectors: items(self.selectors).map(operator).collect(),
            }
        })
    }
}
