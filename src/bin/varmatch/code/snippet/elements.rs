//! Reads a snippet into tokens, holes and gaps.

use crate::code::language::Extra;
use crate::code::symbol::{Bracket, Class, SEMICOLON, Symbol, flat, operator};
use crate::code::tokens::Tokens;

pub enum Kind {
    /// It may have holes and gaps.
    Holes,
    /// Each name is a variable, but for those that are kept.
    Example { kept: Vec<String> },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    Token(Symbol),
    /// The variable with this number, which is one name of this class.
    Name(usize, Class),
    /// `$_` has no number.
    Hole(Option<usize>),
    Gap,
}

/// What is wrong with a snippet, or what seems to be.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub pattern: usize,
    pub offset: usize,
    pub cause: String,
    pub hint: String,
}

pub struct Elements {
    pub all: Vec<Element>,
    /// By variable.
    pub names: Vec<String>,
    pub warning: Option<Refusal>,
}

fn refusal(offset: usize, cause: &str, hint: &str) -> Refusal {
    Refusal { pattern: 0, offset, cause: cause.into(), hint: hint.into() }
}

fn is_hole(word: &[u8]) -> bool {
    let is_in_name = |byte: &u8| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_');
    matches!(word, [b'$', b'A'..=b'Z', rest @ ..] if rest.iter().all(is_in_name))
        && word != b"$GLOBALS"
}

impl Elements {
    pub fn new(source: &[u8], tokens: &Tokens<'_>, kind: &Kind) -> Result<Self, Refusal> {
        if let Some(fault) = tokens.fault {
            return Err(refusal(
                fault.offset,
                &format!("this {} is not closed", fault.what),
                "close it",
            ));
        }
        if let Some(offset) = tokens.unpaired {
            let hint = "add that, and write ... for any code between them";
            return Err(refusal(offset, "this bracket has no partner", hint));
        }
        let mut elements = Self { all: Vec::new(), names: Vec::new(), warning: None };
        let mut numbers = foldhash::HashMap::default();
        for (index, &symbol) in tokens.symbols.iter().enumerate() {
            let (word, class) = (tokens.word(symbol), Class::of(symbol));
            let mut number = |name: String| {
                *numbers.entry(name).or_insert_with_key(|name| {
                    elements.names.push(name.clone());
                    elements.names.len() - 1
                })
            };
            let name = String::from_utf8_lossy(word);
            // A whole function may well have three dots of its own.
            let looks_like_gap = || !source.contains(&b'\n') && is_gap(tokens, index);
            if matches!(kind, Kind::Example { .. }) && (is_hole(word) || looks_like_gap()) {
                let offset = tokens.spans[index][0] as usize;
                elements.warning.get_or_insert(refusal(
                    offset,
                    "an example has no holes or gaps",
                    "leave out --like to use them",
                ));
            }
            let element = match kind {
                Kind::Example { kept } if class.is_name() && !kept.iter().any(|it| *it == name) => {
                    let dot = if class == Class::Member { "." } else { "" };
                    Element::Name(number(format!("{dot}{name}")), class)
                }
                Kind::Example { .. } => Element::Token(flat(symbol)),
                Kind::Holes if word == b"$_" => Element::Hole(None),
                Kind::Holes if is_hole(word) => Element::Hole(Some(number(name[1..].into()))),
                Kind::Holes if is_gap(tokens, index) => Element::Gap,
                Kind::Holes => {
                    elements.check_dollars(tokens, index)?;
                    Element::Token(flat(symbol))
                }
            };
            // A gap stands for whole statements too, so it needs no end of its own.
            if (elements.all.last(), symbol) != (Some(&Element::Gap), SEMICOLON)
                || tokens.is_written(index)
            {
                elements.all.push(element);
            }
        }
        elements.trim(tokens);
        match elements.all.is_empty() {
            true => {
                Err(refusal(source.len(), "the pattern has no tokens", "write some code to find"))
            }
            false => Ok(elements),
        }
    }

    fn check_dollars(&mut self, tokens: &Tokens<'_>, index: usize) -> Result<(), Refusal> {
        let (word, offset) = (tokens.word(tokens.symbols[index]), tokens.spans[index][0] as usize);
        let is_name = Class::of(tokens.symbols[index]).is_name();
        if is_name && word.starts_with(b"$$$") {
            return Err(refusal(offset, "`$$$` is no hole", "write ... for any number of tokens"));
        }
        if is_name && word.starts_with(b"$") && !tokens.words.language.has(Extra::Dollars) {
            self.warning.get_or_insert(refusal(
                offset,
                "this is a name, and no hole",
                "write a hole in capitals",
            ));
        }
        Ok(())
    }

    /// A gap at an edge would cover nothing. An indented block may go on after the snippet's last statement.
    fn trim(&mut self, tokens: &Tokens<'_>) {
        let block_end = Element::Token(Bracket::Indent.symbol(Class::Close, 0));
        let is_unwritten =
            tokens.symbols.len().checked_sub(1).is_some_and(|last| !tokens.is_written(last));
        self.all.pop_if(|last| *last == Element::Token(SEMICOLON) && is_unwritten);
        while matches!(self.all[..], [.., before, last] if last == block_end && before != Element::Gap)
        {
            self.all.pop();
        }
        self.all.dedup_by(|one, other| *one == Element::Gap && one == other);
        self.all.pop_if(|last| *last == Element::Gap);
        if self.all.first() == Some(&Element::Gap) {
            self.all.remove(0);
        }
    }
}

/// Three dots that touch a name are the language's own, as in `...rest`.
fn is_gap(tokens: &Tokens<'_>, index: usize) -> bool {
    let (symbol, [start, end]) = (tokens.symbols[index], tokens.spans[index]);
    let touches = |other: usize, side: usize, offset: u32| {
        tokens
            .symbols
            .get(other)
            .is_some_and(|&it| Class::of(it).is_name() && tokens.spans[other][side] == offset)
    };
    (symbol == operator(b"...") || tokens.word(symbol) == b"...")
        && !touches(index + 1, 0, end)
        && !touches(index.wrapping_sub(1), 1, start)
}
