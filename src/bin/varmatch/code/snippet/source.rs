//! Writes a snippet's elements as a pattern in the library's text syntax.

use super::elements::Element;
use super::grammar::{Grammar, any_of, constant, group, ranges, words};
use super::holes::Hole;
use crate::code::symbol::{Bracket, Class, SEMICOLON, Symbol};

pub struct Writer<'a> {
    pub grammar: &'a Grammar,
    pub elements: &'a [Element],
    /// That of the highest pair of brackets that the text may have.
    pub height: u32,
    pub has_mismatches: bool,
}

impl Writer<'_> {
    pub fn source(&self) -> String {
        let (mut source, mut defined, last) = (String::new(), 0, self.elements.len() - 1);
        let is_example =
            !self.elements.iter().any(|it| matches!(it, Element::Hole(_) | Element::Gap));
        for (index, &element) in self.elements.iter().enumerate() {
            let [before, next] = [index.wrapping_sub(1), index + 1].map(|it| self.token_at(it));
            let hole = Hole { grammar: self.grammar, height: self.height, before, next };
            source += &match element {
                Element::Token(symbol) if is_example => constant(symbol),
                Element::Token(symbol) => self.token(index, symbol),
                Element::Name(number, class) => format!("{{v{number}:{}}}", any_of(&[class.all()])),
                Element::Gap => {
                    let brackets = ranges(&[Class::Open.all(), Class::Close.all()]);
                    self.exact(format!("(?:[^{brackets}]|{})*?", group(&Bracket::ALL, self.height)))
                }
                Element::Hole(Some(number)) if number < defined => {
                    format!(
                        "{{v{number}}}{}",
                        if index == last { hole.end_of_copy() } else { String::new() }
                    )
                }
                Element::Hole(number) => {
                    let later = &self.elements[index + 1..];
                    let body = match later {
                        _ if index == 0 => hole
                            .first(later.is_empty(), number.is_some() && later.contains(&element)),
                        [] => hole.last(),
                        [next, ..] => hole.inner(matches!(next, Element::Hole(_))),
                    };
                    defined += usize::from(number.is_some());
                    self.exact(
                        number.map_or(body.clone(), |number| format!("{{v{number}:{body}}}")),
                    )
                }
            };
        }
        source
    }

    fn exact(&self, part: String) -> String {
        if self.has_mismatches { format!("({part}){{s<=0}}") } else { part }
    }

    fn token_at(&self, index: usize) -> Option<Symbol> {
        if let Some(&Element::Token(symbol)) = self.elements.get(index) {
            Some(symbol)
        } else {
            None
        }
    }

    fn token(&self, index: usize, symbol: Symbol) -> String {
        let (closers, block_end) =
            (any_of(&[Class::Close.all()]), any_of(&[Bracket::Curly.all(Class::Close)]));
        match Bracket::of(symbol) {
            // Where a line end can end a statement, the last one in a block may have a semicolon or none.
            Some(bracket)
                if bracket.is_block()
                    && Class::of(symbol) == Class::Close
                    && !self.grammar.needs_semicolons =>
            {
                self.exact(format!("(?:{}?)", constant(SEMICOLON)))
                    + &any_of(&[bracket.all(Class::Close)])
            }
            Some(bracket) => any_of(&[bracket.all(Class::of(symbol))]),
            None if symbol == SEMICOLON && !self.grammar.needs_semicolons && index > 0 => self
                .exact(format!(
                    "(?:{}|(?={closers})|(?<={block_end})(?={})|\\z)",
                    constant(symbol),
                    any_of(&[words()])
                )),
            None => constant(symbol),
        }
    }
}
