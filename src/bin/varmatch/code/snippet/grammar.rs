//! The sets of symbols from which holes are written, and their spelling in the library's text syntax.

use std::ops::{Range, RangeInclusive};

use crate::code::language::{Extra, Statements, items};
use crate::code::symbol::{Bracket, Class, Symbol, operator};
use crate::code::words::Words;

/// The operators from the loosest to the tightest, as most languages have them. A dot counts where it selects no member.
const PRECEDENCE: [&str; 12] = [
    "= := += -= *= /= %= &= |= ^= <<= .=",
    "? if",
    "|| ?? or",
    "&& and",
    "not",
    "== != === !== <> is in instanceof",
    "< > <= >= <=>",
    "| ^ &",
    "<<",
    "+ - .",
    "* / % // @",
    "** ! ~ ++ -- as await sizeof typeof",
];
/// The levels of `||` and `&&`.
pub const LOGICAL: Range<usize> = 2..4;

pub type Set = Vec<RangeInclusive<Symbol>>;

pub struct Grammar {
    pub levels: Vec<Set>,
    /// After a block, each of these goes on with the same expression.
    pub after_blocks: Set,
    /// A statement may follow each of these keywords.
    pub before_statements: Set,
    /// With those that follow a namespace.
    pub selectors: Set,
    pub prefixes: Set,
    pub suffixes: Set,
    pub has_macros: bool,
    pub needs_semicolons: bool,
}

pub fn signs(list: &'static str) -> Set {
    items(list).map(operator).map(|it| it..=it).collect()
}

pub fn holds(set: &Set, symbol: Symbol) -> bool {
    set.iter().any(|range| range.contains(&symbol))
}

pub fn ranges(set: &[RangeInclusive<Symbol>]) -> String {
    set.iter().map(|it| format!("\\x{{{:x}}}-\\x{{{:x}}}", it.start(), it.end())).collect()
}

pub fn any_of(set: &[RangeInclusive<Symbol>]) -> String {
    format!("[{}]", ranges(set))
}

pub fn constant(symbol: Symbol) -> String {
    format!("\\x{{{symbol:x}}}")
}

pub fn words() -> RangeInclusive<Symbol> {
    Class::Keyword.with(0)..=*Class::Member.all().end()
}

/// A pair of brackets of one of these kinds and up to this height, with all that it holds.
pub fn group(kinds: &[Bracket], height: u32) -> String {
    let of_height =
        |side, height| ranges(&Bracket::ALL.map(|it| it.symbol(side, height)).map(|it| it..=it));
    let ways = (1..=height)
        .map(|it| format!("[{}][^{}]*+.", of_height(Class::Open, it), of_height(Class::Close, it)));
    let openers = Vec::from_iter(kinds.iter().map(|it| it.all(Class::Open)));
    format!("(?={})(?:{})", any_of(&openers), Vec::from_iter(ways).join("|"))
}

impl Grammar {
    pub fn new(words: &mut Words<'_>) -> Self {
        let language = words.language;
        let selectors = [signs(language.selectors), signs(r":: \")].concat();
        let mut symbols = |list| {
            let one = |it: &'static [u8]| {
                if it[0].is_ascii_alphabetic() { words.symbol(it) } else { operator(it) }
            };
            // In another language, such a word may be anyone's name.
            let counts = |&it: &Symbol| Class::of(it) != Class::Name && !holds(&selectors, it);
            items(list).map(one).filter(counts).map(|it| it..=it).collect::<Set>()
        };
        let has_macros = language.has(Extra::Macros);
        Self {
            levels: PRECEDENCE.map(&mut symbols).into(),
            // The semicolon changes nothing, but keeps each set from being empty.
            after_blocks: symbols("else as catch finally ;"),
            before_statements: symbols("else do ;"),
            prefixes: signs("- + ! ~ * & ++ -- <-"),
            suffixes: signs(if has_macros { "?" } else { "++ --" }),
            selectors,
            has_macros,
            needs_semicolons: language.statements == Statements::Nothing,
        }
    }

    /// Whether an operand can hold this operator outside its brackets and its arguments of types.
    pub fn is_in_operands(&self, symbol: Symbol) -> bool {
        [&self.selectors, &self.prefixes, &self.suffixes].iter().any(|set| holds(set, symbol))
    }

    pub fn level(&self, symbol: Option<Symbol>) -> Option<usize> {
        symbol.and_then(|symbol| self.levels.iter().position(|level| holds(level, symbol)))
    }

    /// The operators that would take an operand away from this one, if it is one.
    pub fn tighter_than(&self, symbol: Option<Symbol>) -> Option<Set> {
        Some(self.levels[self.level(symbol)? + 1..].concat()).filter(|tighter| !tighter.is_empty())
    }
}
