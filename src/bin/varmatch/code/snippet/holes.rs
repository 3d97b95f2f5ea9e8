//! What a hole covers, which depends on the tokens beside it.

use super::grammar::{Grammar, LOGICAL, Set, any_of, constant, group, holds, ranges, signs, words};
use crate::code::symbol::Bracket::{self, Curly, Markup, Round, Square};
use crate::code::symbol::{COMMA, Class, SEMICOLON, Symbol, operator};

/// The arguments of a type, as in `Map<K, List<V>>`, nest up to so deep and have up to so many tokens between those.
const ANGLE_DEPTH: usize = 4;
pub const ANGLE_TOKENS: usize = 32;

#[derive(Clone, Copy)]
pub struct Hole<'a> {
    pub grammar: &'a Grammar,
    /// That of the highest pair of brackets that the text may have.
    pub height: u32,
    /// The tokens on either side, where those are no holes or gaps.
    pub before: Option<Symbol>,
    pub next: Option<Symbol>,
}

impl Hole<'_> {
    fn group(&self, kinds: &[Bracket]) -> String {
        group(kinds, self.height)
    }

    fn angles(&self) -> String {
        let [open, close] = [b"<", b">"].map(|it| constant(operator(it)));
        let brackets =
            [Round, Square].into_iter().flat_map(|it| [it.all(Class::Open), it.all(Class::Close)]);
        let plain =
            any_of(&[signs(", . :: ? & * + = |"), vec![words()], brackets.collect()].concat());
        let run = format!("{plain}{{0,{ANGLE_TOKENS}}}+");
        (1..ANGLE_DEPTH).fold(format!("{open}{run}{close}"), |inner, _| {
            format!("{open}{run}(?:{inner}{run})*+{close}")
        })
    }

    /// Unless brackets or commas tell where it ends, it does not run on past a block into the next statement. It takes
    /// as much as it can if another hole follows, as in `catch ($T $E)`.
    pub fn inner(&self, is_before_hole: bool) -> String {
        let (Self { grammar, before, next, .. }, angle) = (*self, Some(operator(b">")));
        if before.is_some_and(|it| holds(&grammar.selectors, it)) {
            return format!("{}{}*?", any_of(&[words()]), self.suffix());
        }
        // In `if ($X == NULL)` it is the operand of `==`, and so cannot be `a || b`.
        let tightest = grammar.level(before).max(grammar.level(next)).unwrap_or(0);
        let mut outside =
            grammar.levels[LOGICAL.start..tightest.clamp(LOGICAL.start, LOGICAL.end)].concat();
        outside.extend([
            Class::Open.all(),
            Class::Close.all(),
            COMMA..=COMMA,
            SEMICOLON..=SEMICOLON,
        ]);
        // A `>` beside it is neither half of a shift nor the end of one of its own types.
        let item = match next == angle {
            true => format!("[^{}{}]|{}", ranges(&outside), ranges(&signs("< >")), self.angles()),
            false => format!("[^{}]", ranges(&outside)),
        };
        let first =
            if before == angle { format!("(?!{})", any_of(&signs("> >="))) } else { String::new() };
        let is_enclosed = next.is_some_and(|it| it == COMMA || Class::of(it) == Class::Close);
        let item = if next == Some(Curly.symbol(Class::Open, 0)) {
            format!("{item}|{}", self.group(&[Round, Square, Markup]))
        } else if is_enclosed || before == Some(Curly.symbol(Class::Close, 0)) {
            format!("{item}|{}", self.group(&[Round, Square, Curly, Markup]))
        } else {
            let (block_end, goes_on) =
                (any_of(&[Curly.all(Class::Close)]), any_of(&grammar.after_blocks));
            let new_statement = format!("(?<={block_end})(?!{goes_on}){}", any_of(&[words()]));
            format!("(?!{new_statement})(?:{item})|{}", self.group(&[Round, Square, Curly, Markup]))
        };
        format!("{first}(?:{item})+{}", if is_before_hole { "" } else { "?" })
    }

    /// One member, call or subscript, or the types or the fields that come before one.
    fn suffix(&self) -> String {
        let (selectors, word) = (any_of(&self.grammar.selectors), any_of(&[words()]));
        let [bang, path] = [&b"!"[..], b"::"].map(|it| constant(operator(it)));
        let macro_bang = if self.grammar.has_macros { format!("{bang}?") } else { String::new() };
        let call = any_of(&[Round.all(Class::Open)]);
        format!(
            "(?:{selectors}{word}|{bang}(?={selectors})|{macro_bang}{}|{}|{path}?{}(?={call}|{path})|{}(?={selectors}))",
            self.group(&[Round, Square]),
            any_of(&self.grammar.suffixes),
            self.angles(),
            self.group(&[Curly])
        )
    }

    /// The operand with which a snippet begins.
    pub fn first(&self, is_alone: bool, is_repeated: bool) -> String {
        let Self { grammar, next, .. } = *self;
        let mut ends = [Round, Square, Markup].map(|it| it.all(Class::Close)).to_vec();
        ends.extend(
            [Class::Literal.with(0)..=*words().end()].into_iter().chain(grammar.suffixes.clone()),
        );
        // It may be a type, as in `$T *$P = 0;`.
        let is_before_name = |it| {
            Class::of(it).is_word() && grammar.level(next).is_none() || holds(&signs("* &"), it)
        };
        let least = if !is_alone && next.is_none_or(is_before_name) {
            Class::Keyword
        } else {
            Class::Literal
        };
        let (word, angle) = (any_of(&[words()]), constant(operator(b">")));
        let type_end = format!("{}{word}{angle}|{angle}{angle}", any_of(&signs("< , :: .")));
        let primary = format!(
            "(?:{}?{}|(?<!{}|{type_end}){}|{})",
            constant(operator(b"\\")),
            any_of(&[least.with(0)..=*Class::Name.all().end()]),
            any_of(&ends),
            self.group(&[Round, Square]),
            self.group(&[Markup])
        );
        let (selectors, greed) =
            (any_of(&grammar.selectors), if next.is_some() { "" } else { "+" });
        let inside_name =
            format!("(?!(?<={}){})", any_of(&[Class::Name.all()]), constant(operator(b"\\")));
        format!(
            "(?<!{selectors}){inside_name}{}{primary}{}*{greed}",
            self.signs(ends, is_repeated),
            self.suffix()
        )
    }

    /// The signs that belong to a first operand, if an operator follows it. No sign follows one of the `ends`.
    fn signs(&self, mut ends: Set, is_repeated: bool) -> String {
        let Self { grammar, next, .. } = *self;
        let Some(tighter) = grammar.tighter_than(next) else { return String::new() };
        ends.extend(grammar.prefixes.clone());
        // In `char *p = 0`, the star belongs to the type.
        let is_assigned = grammar.level(next) == Some(0);
        ends.extend(is_assigned.then(|| Class::Keyword.all()));
        let may_sign = format!("(?<!(?!{}){})", any_of(&grammar.before_statements), any_of(&ends));
        let prefixes = any_of(&grammar.prefixes);
        // Otherwise `a - b == b` would have the same operand twice.
        let is_free = if is_repeated && !is_assigned {
            format!("(?<!{})", any_of(&tighter))
        } else {
            String::new()
        };
        format!("{is_free}(?<!{may_sign}{prefixes}{{1,3}})(?:{may_sign}{prefixes}++)?")
    }

    /// The operand with which a snippet ends.
    pub fn last(&self) -> String {
        let prefixes = any_of(
            &[self.grammar.prefixes.clone(), signs(r"\"), vec![Class::Keyword.all()]].concat(),
        );
        format!(
            "(?>{prefixes}*(?:{}|{})){}*+",
            any_of(&[words()]),
            self.group(&Bracket::ALL),
            self.suffix()
        )
    }

    /// What must not follow a copy that ends a snippet.
    pub fn end_of_copy(&self) -> String {
        let Self { grammar, before, .. } = *self;
        let calls = [Round, Square].map(|it| it.all(Class::Open));
        let tighter = grammar.tighter_than(before).unwrap_or_default();
        format!(
            "(?!{})",
            any_of(&[&tighter[..], &calls, &grammar.selectors, &grammar.suffixes].concat())
        )
    }
}
