//! The regex that matches what a pattern does: `{x}{y}{x}` is `(.)(?!\g{1})(.)\g{1}`.

use varmatch::{Assertion, Mode, Unit};

use crate::support::model::{Member, Piece, Rules, Set};

/// Unicode's definitions (UTS #18), from which PCRE2's own `\w` and `\s` depart.
const UNICODE_WORD: &str = r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}";
const UNICODE_SPACE: &str = r"\p{White_Space}";

pub fn equivalent(rules: &Rules, pattern: &[Piece]) -> String {
    let mut regex = String::from(if rules.ignore_case { "(?si)" } else { "(?s)" });
    let mut groups = Vec::new();
    for piece in pattern {
        if rules.lines && !matches!(piece, Piece::Constant(_) | Piece::Assert(_)) {
            regex += r"(?![\n\r])";
        }
        match piece {
            Piece::Constant(symbol) => regex += &constant(*symbol),
            Piece::Any => regex += ".",
            Piece::Set(members) => regex += &set(rules, members),
            Piece::Assert(which) => regex += assertion(*which),
            Piece::Variable(id, restriction) => {
                for members in restriction.as_deref().into_iter().chain(&rules.domain) {
                    regex += &format!("(?={})", set(rules, members));
                }
                match groups.iter().position(|known| known == id) {
                    Some(index) => regex += &format!(r"\g{{{}}}", index + 1),
                    None => {
                        regex += &first_occurrence(rules.mode, pattern, groups.len());
                        groups.push(*id);
                    }
                }
            }
        }
    }
    if rules.whole_word {
        regex = format!(r"(?<![\w]){regex}(?![\w])");
    }
    if rules.whole_line {
        regex = [assertion(Assertion::LineStart), &regex, assertion(Assertion::LineEnd)].concat();
    }
    if rules.unit != Unit::Utf8 {
        return regex;
    }
    regex
        .replace(r"\b", r"(?(?<=[\w])(?![\w])|(?=[\w]))")
        .replace(r"\B", r"(?(?<=[\w])(?=[\w])|(?![\w]))")
        .replace(r"\w", UNICODE_WORD)
        .replace(r"\s", UNICODE_SPACE)
}

fn first_occurrence(mode: Mode, pattern: &[Piece], earlier: usize) -> String {
    let mut regex = String::new();
    if mode != Mode::Function {
        regex.extend((1..=earlier).map(|group| format!(r"(?!\g{{{group}}})")));
    }
    for piece in pattern {
        if let (Mode::Exclusive, Piece::Constant(symbol)) = (mode, piece) {
            regex += &format!("(?!{})", constant(*symbol));
        }
    }
    regex + "(.)"
}

fn constant(symbol: u64) -> String {
    format!(r"\x{{{symbol:x}}}")
}

fn assertion(assertion: Assertion) -> &'static str {
    match assertion {
        Assertion::LineStart => r"(?<![^\n\r])",
        Assertion::LineEnd => r"(?![^\n\r])",
        Assertion::WordBoundary => r"\b",
        _ => r"\B",
    }
}

fn set(rules: &Rules, set: &Set) -> String {
    let member = |member: &Member| match *member {
        // PCRE2 does not let a range end on a surrogate, and valid UTF-8 has none.
        Member::Range(first, last) if rules.unit == Unit::Utf8 => {
            let first = if (0xd800..0xe000).contains(&first) { 0xe000 } else { first };
            let last = if (0xd800..0xe000).contains(&last) { 0xd7ff } else { last };
            if first > last { r"\p{Cs}".into() } else { constant(first) + "-" + &constant(last) }
        }
        Member::Range(first, last) => constant(first) + "-" + &constant(last),
        Member::Digit => "0-9".into(),
        Member::Word => r"\w".into(),
        Member::Space => r"\s".into(),
    };
    let members: String = set.members.iter().map(member).collect();
    format!("[{}{members}]", if set.negated { "^" } else { "" })
}
