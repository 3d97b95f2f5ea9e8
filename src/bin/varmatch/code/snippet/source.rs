//! Writes a snippet's elements as a pattern in the library's text syntax.

use std::ops::{Range, RangeInclusive};

use super::elements::Element;
use crate::code::language::{Extra, Statements, items};
use crate::code::symbol::{Bracket, COMMA, Class, SEMICOLON, Symbol, operator};
use crate::code::words::Words;

/// The binary operators from the loosest to the tightest, as most languages have them.
const PRECEDENCE: [&str; 11] = [
    "= := += -= *= /= %= &= |= ^= <<= >>=",
    "?",
    "|| ?? or",
    "&& and",
    "not",
    "== != === !== < > <= >= is in instanceof",
    "| ^ &",
    "<< >> >>>",
    "+ -",
    "* / % //",
    "** ! ~ ++ -- as",
];
/// The levels of `||` and `&&`.
const LOGICAL: Range<usize> = 2..4;
const PREFIXES: &str = "- + ! ~ * & ++ -- <-";
/// After a block, each of these goes on with the same expression.
const AFTER_BLOCKS: &str = "else as catch finally";

type Set = Vec<RangeInclusive<Symbol>>;

/// The sets of symbols that depend on the language, or on the numbers of its words.
pub struct Grammar {
    levels: Vec<Set>,
    after_blocks: Set,
    selectors: Set,
    suffixes: Set,
    has_macros: bool,
    needs_semicolons: bool,
}

fn signs(list: &'static str) -> Set {
    items(list).map(operator).map(|it| it..=it).collect()
}

fn ranges(set: &[RangeInclusive<Symbol>]) -> String {
    set.iter().map(|it| format!("\\x{{{:x}}}-\\x{{{:x}}}", it.start(), it.end())).collect()
}

fn any_of(set: &[RangeInclusive<Symbol>]) -> String {
    format!("[{}]", ranges(set))
}

fn constant(symbol: Symbol) -> String {
    format!("\\x{{{symbol:x}}}")
}

fn words() -> RangeInclusive<Symbol> {
    Class::Keyword.with(0)..=*Class::Member.all().end()
}

impl Grammar {
    /// Whether an operand can hold this operator outside its brackets.
    pub fn is_in_operands(&self, symbol: Symbol) -> bool {
        let is_prefix = || items(PREFIXES).any(|it| operator(it) == symbol);
        self.selectors.iter().chain(&self.suffixes).any(|it| it.contains(&symbol)) || is_prefix()
    }

    pub fn new(words: &mut Words<'_>) -> Self {
        let language = words.language;
        let mut symbols = |list| {
            let one = |it: &'static [u8]| {
                if it[0].is_ascii_alphabetic() { words.symbol(it) } else { operator(it) }
            };
            items(list).map(one).map(|it| it..=it).collect::<Set>()
        };
        let has_macros = language.has(Extra::Macros);
        Self {
            levels: PRECEDENCE.map(&mut symbols).into(),
            after_blocks: symbols(AFTER_BLOCKS),
            selectors: [signs(language.selectors), signs("::")].concat(),
            suffixes: signs(if has_macros { "?" } else { "++ --" }),
            has_macros,
            needs_semicolons: language.statements == Statements::Nothing,
        }
    }
}

pub struct Writer<'a> {
    pub grammar: &'a Grammar,
    pub elements: &'a [Element],
    /// That of the highest pair of brackets that the text may have. It is 0 if its brackets have no heights.
    pub height: u32,
    pub has_mismatches: bool,
}

impl Writer<'_> {
    pub fn source(&self) -> String {
        let (mut source, mut defined, last) = (String::new(), 0, self.elements.len() - 1);
        let is_example =
            !self.elements.iter().any(|it| matches!(it, Element::Hole(_) | Element::Gap));
        for (index, &element) in self.elements.iter().enumerate() {
            source += &match element {
                Element::Token(symbol) if is_example => constant(symbol),
                Element::Token(symbol) => self.token(index, symbol),
                Element::Name(number, class) => format!("{{v{number}:{}}}", any_of(&[class.all()])),
                Element::Gap => self.exact(format!(
                    "(?:[^{}]|{})*?",
                    self.brackets(),
                    self.group(&Bracket::ALL)
                )),
                Element::Hole(Some(number)) if number < defined => {
                    format!(
                        "{{v{number}}}{}",
                        if index == last { self.end_of_copy() } else { String::new() }
                    )
                }
                Element::Hole(number) => {
                    let body = match index {
                        0 => self.first_operand(),
                        _ if index == last => self.last_operand(),
                        _ => self.inner_hole(index),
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

    fn brackets(&self) -> String {
        ranges(&[Class::Open.all(), Class::Close.all()])
    }

    /// A pair of one of these kinds, with all that it holds.
    fn group(&self, kinds: &[Bracket]) -> String {
        let of_height = |side, height| {
            ranges(&Bracket::ALL.map(|it| it.symbol(side, height)).map(|it| it..=it))
        };
        let ways = (1..=self.height).map(|height| {
            let closers = of_height(Class::Close, height);
            format!("[{}][^{closers}]*+.", of_height(Class::Open, height))
        });
        let openers = Vec::from_iter(kinds.iter().map(|it| it.all(Class::Open)));
        format!("(?={})(?:{})", any_of(&openers), Vec::from_iter(ways).join("|"))
    }

    /// Unless brackets or commas tell where it ends, it does not run on past a block into the next statement.
    fn inner_hole(&self, index: usize) -> String {
        use Bracket::*;
        let (before, next) = (self.token_at(index - 1), self.token_at(index + 1));
        if before.is_some_and(|it| self.grammar.selectors.contains(&(it..=it))) {
            return format!("{}{}*?", any_of(&[words()]), self.suffix());
        }
        // In `if ($X == NULL)` it is the operand of `==`, and so cannot be `a || b`.
        let tightest = [index - 1, index + 1].into_iter().filter_map(|it| self.level(it)).max();
        let looser = self.grammar.levels
            [LOGICAL.start..tightest.unwrap_or(0).clamp(LOGICAL.start, LOGICAL.end)]
            .concat();
        let plain = format!(
            "[^{}{}{}{}]",
            self.brackets(),
            ranges(&looser),
            constant(COMMA),
            constant(SEMICOLON)
        );
        let is_enclosed = next.is_some_and(|it| it == COMMA || Class::of(it) == Class::Close);
        if next == Some(Curly.symbol(Class::Open, 0)) {
            format!("(?:{plain}|{})+?", self.group(&[Round, Square, Markup]))
        } else if is_enclosed || before == Some(Curly.symbol(Class::Close, 0)) {
            format!("(?:{plain}|{})+?", self.group(&[Round, Square, Curly, Markup]))
        } else {
            let (block_end, goes_on) =
                (any_of(&[Curly.all(Class::Close)]), any_of(&self.grammar.after_blocks));
            let new_statement = format!("(?<={block_end})(?!{goes_on}){}", any_of(&[words()]));
            format!(
                "(?:(?!{new_statement}){plain}|{})+?",
                self.group(&[Round, Square, Curly, Markup])
            )
        }
    }

    /// One member, call or subscript.
    fn suffix(&self) -> String {
        let Grammar { selectors, suffixes, has_macros, .. } = self.grammar;
        let bang =
            if *has_macros { format!("{}?", constant(operator(b"!"))) } else { String::new() };
        let call = self.group(&[Bracket::Round, Bracket::Square]);
        format!("(?:{}{}|{bang}{call}|{})", any_of(selectors), any_of(&[words()]), any_of(suffixes))
    }

    /// The operators that would take an operand away from the one at `index`, if that is one.
    fn tighter_than(&self, index: usize) -> Option<Set> {
        Some(self.grammar.levels[self.level(index)? + 1..].concat())
            .filter(|tighter| !tighter.is_empty())
    }

    fn level(&self, index: usize) -> Option<usize> {
        let symbol = self.token_at(index)?;
        self.grammar.levels.iter().position(|level| level.contains(&(symbol..=symbol)))
    }

    fn first_operand(&self) -> String {
        use Bracket::*;
        let (next, tighter) = (self.token_at(1), self.tighter_than(1));
        let mut ends = [Round, Square, Markup].map(|it| it.all(Class::Close)).to_vec();
        ends.extend(
            [Class::Literal.with(0)..=*words().end()]
                .into_iter()
                .chain(self.grammar.suffixes.clone()),
        );
        let (ends, prefixes) = (any_of(&ends), any_of(&signs(PREFIXES)));
        // It may be a type, as in `$T *$P = 0;`.
        let takes_keyword = self.elements.len() > 1
            && next.is_none_or(|it| {
                Class::of(it).is_word() || [operator(b"*"), operator(b"&")].contains(&it)
            })
            && tighter
                .as_ref()
                .is_none_or(|_| next.is_some_and(|it| Class::of(it) == Class::Operator));
        let first = if takes_keyword { Class::Keyword } else { Class::Literal };
        let primary = format!(
            "(?:{}|(?<!{ends}){}|{})",
            any_of(&[first.with(0)..=*Class::Name.all().end()]),
            self.group(&[Round, Square]),
            self.group(&[Markup])
        );
        let mut before = self.grammar.selectors.clone();
        let signs = match tighter {
            Some(tighter) => {
                // Otherwise `a - b == b` would have the same operand twice.
                let is_repeated = self.elements[0] != Element::Hole(None)
                    && self.elements[1..].contains(&self.elements[0]);
                before.extend(tighter.into_iter().filter(|_| is_repeated));
                format!("(?<!(?<!{ends}){prefixes})(?:(?<!{ends}){prefixes}++)?")
            }
            None => String::new(),
        };
        let greed = if next.is_some() { "" } else { "+" };
        format!("(?<!{}){signs}{primary}{}*{greed}", any_of(&before), self.suffix())
    }

    fn last_operand(&self) -> String {
        let prefixes = any_of(&[signs(PREFIXES), vec![Class::Keyword.all()]].concat());
        format!(
            "(?>{prefixes}*(?:{}|{})){}*+",
            any_of(&[words()]),
            self.group(&Bracket::ALL),
            self.suffix()
        )
    }

    /// What must not follow a copy that ends the pattern.
    fn end_of_copy(&self) -> String {
        let tighter = self.tighter_than(self.elements.len() - 2).unwrap_or_default();
        let calls = [Bracket::Round, Bracket::Square].map(|it| it.all(Class::Open));
        format!(
            "(?!{})",
            any_of(
                &[&tighter[..], &calls, &self.grammar.selectors, &self.grammar.suffixes].concat()
            )
        )
    }
}
