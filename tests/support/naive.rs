//! The definition of a match, tried at every start. It calls nothing in the library.

use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use varmatch::{Assertion, Mode, Unit};

use super::model::{Found, Member, Piece, Rules, Set, length};
use super::related::{dna_cases, is_base, letter, stands_for};

/// Every match of every pattern, overlapping ones too, by start and then by pattern.
pub fn overlapping(rules: &Rules, patterns: &[Vec<Piece>], text: &[u8]) -> Vec<Found> {
    let text = rules.decode(text);
    let offsets = rules.offsets(&text);
    let mut all = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let length = length(pattern);
        for start in 0..(text.len() + 1).saturating_sub(length) {
            if let Some(firsts) = first_occurrences(rules, pattern, &text, start) {
                let values = firsts.iter().map(|&at| text[at]).collect();
                let spans = firsts.iter().map(|&at| Some((offsets[at], offsets[at + 1]))).collect();
                let (start, end) = (offsets[start], offsets[start + length]);
                all.push(Found { start, pattern: index, end, values, spans, excused: Vec::new() });
            }
        }
    }
    all.sort();
    all
}

/// Those of the overlapping matches that a search beginning at `from` reports.
pub fn reported<'a>(rules: &Rules, overlapping: &'a [Found], from: usize) -> Vec<&'a Found> {
    let mut resume_at = Vec::new();
    let mut kept = Vec::new();
    for found in overlapping {
        resume_at.resize(resume_at.len().max(found.pattern + 1), from);
        if found.start >= resume_at[found.pattern] {
            kept.push(found);
            if rules.non_overlapping {
                resume_at[found.pattern] = found.end;
            }
        }
    }
    kept
}

/// Where each variable first occurs, if the pattern matches at `start`.
fn first_occurrences(
    rules: &Rules,
    pattern: &[Piece],
    text: &[u64],
    start: usize,
) -> Option<Vec<usize>> {
    let mut bound: Vec<Option<u64>> = Vec::new();
    let mut firsts = Vec::new();
    let mut at = start;
    for piece in pattern {
        let fits = match piece {
            Piece::Assert(assertion) => holds(rules, *assertion, text, at),
            Piece::Constant(constant) => fold(rules, text[at]) == fold(rules, *constant),
            Piece::Any => covers(rules, None, text[at]),
            Piece::Set(set) => covers(rules, Some(set), text[at]),
            Piece::Variable(id, restriction) => {
                bound.resize(bound.len().max(id + 1), None);
                let value = *bound[*id].get_or_insert_with(|| {
                    firsts.push(at);
                    text[at]
                });
                fold(rules, text[at]) == fold(rules, value)
                    && covers(rules, restriction.as_deref(), text[at])
                    && covers(rules, rules.domain.as_ref(), text[at])
            }
        };
        if !fits {
            return None;
        }
        at += usize::from(!matches!(piece, Piece::Assert(_)));
    }
    let values: Vec<u64> = firsts.iter().map(|&at| text[at]).collect();
    (obeys_mode(rules, pattern, &values) && is_whole(rules, text, start, at)).then_some(firsts)
}

fn obeys_mode(rules: &Rules, pattern: &[Piece], values: &[u64]) -> bool {
    if rules.mode == Mode::Function {
        return true;
    }
    let mut folded: Vec<u64> = values.iter().map(|&value| fold(rules, value)).collect();
    folded.sort_unstable();
    let is_a_value = |piece: &Piece| match piece {
        Piece::Constant(constant) => folded.binary_search(&fold(rules, *constant)).is_ok(),
        _ => false,
    };
    folded.windows(2).all(|pair| pair[0] != pair[1])
        && (rules.mode == Mode::Injective || !pattern.iter().any(is_a_value))
}

pub fn is_whole(rules: &Rules, text: &[u64], start: usize, end: usize) -> bool {
    let touches_word = is_word(rules, text[..start].last()) || is_word(rules, text.get(end));
    let fills_line = holds(rules, Assertion::LineStart, text, start)
        && holds(rules, Assertion::LineEnd, text, end);
    (!rules.whole_word || !touches_word) && (!rules.whole_line || fills_line)
}

/// Whether an assertion holds just before `text[at]`.
pub fn holds(rules: &Rules, assertion: Assertion, text: &[u64], at: usize) -> bool {
    let (before, after) = (text[..at].last(), text.get(at));
    match assertion {
        Assertion::LineStart => before.is_none_or(|&symbol| ends_line(symbol)),
        Assertion::LineEnd => after.is_none_or(|&symbol| ends_line(symbol)),
        Assertion::WordBoundary => is_word(rules, before) != is_word(rules, after),
        Assertion::NotWordBoundary => is_word(rules, before) == is_word(rules, after),
        _ => panic!("the naive matcher does not know {assertion:?}"),
    }
}

/// Whether a set, or the wildcard, covers a symbol.
pub fn covers(rules: &Rules, set: Option<&Set>, symbol: u64) -> bool {
    let in_set = |set: &Set| {
        if rules.dna && letter(symbol).is_some() {
            let listed = set.members.iter().any(|member| match *member {
                Member::Range(first, last) => {
                    (first..=last.min(0x7f)).any(|code| stands_for(code, symbol))
                }
                named => is_base(symbol) && includes(rules, named, symbol),
            });
            return if set.negated { !listed && is_base(symbol) } else { listed };
        }
        let listed = |&symbol: &u64| set.members.iter().any(|m| includes(rules, *m, symbol));
        (listed(&symbol) || cases(rules, symbol).iter().any(listed)) != set.negated
    };
    !(rules.lines && ends_line(symbol)) && set.is_none_or(in_set)
}

fn includes(rules: &Rules, member: Member, symbol: u64) -> bool {
    match member {
        Member::Range(first, last) => (first..=last).contains(&symbol),
        Member::Digit => character(rules, symbol).is_some_and(|c| c.is_ascii_digit()),
        Member::Word => is_word(rules, Some(&symbol)),
        Member::Space => character(rules, symbol).is_some_and(char::is_whitespace),
    }
}

pub fn ends_line(symbol: u64) -> bool {
    symbol == u64::from(b'\n') || symbol == u64::from(b'\r')
}

pub fn is_word(rules: &Rules, symbol: Option<&u64>) -> bool {
    symbol.and_then(|&symbol| character(rules, symbol)).is_some_and(regex_syntax::is_word_character)
}

/// Only UTF-8 knows characters beyond ASCII.
fn character(rules: &Rules, symbol: u64) -> Option<char> {
    (symbol < 0x80 || rules.unit == Unit::Utf8).then(|| char::from_u32(symbol as u32)).flatten()
}

/// One symbol that stands for all the cases of a letter.
pub fn fold(rules: &Rules, symbol: u64) -> u64 {
    *cases(rules, symbol).first().unwrap_or(&symbol)
}

/// The case of a letter on which the arithmetic of an image is done.
pub fn lower(rules: &Rules, symbol: u64) -> u64 {
    let is_lower = |case: &&u64| char::from_u32(**case as u32).is_some_and(char::is_lowercase);
    cases(rules, symbol).iter().find(is_lower).copied().unwrap_or_else(|| fold(rules, symbol))
}

/// The cases of a letter in rising order, where they are ignored. Empty for any other symbol.
pub fn cases(rules: &Rules, symbol: u64) -> &'static [u64] {
    static CASES: LazyLock<Vec<Vec<u64>>> = LazyLock::new(|| (0..0x2_0000).map(look_up).collect());
    static OF_DNA: LazyLock<Vec<Vec<u64>>> = LazyLock::new(|| (0..0x80).map(dna_cases).collect());
    if rules.dna {
        return OF_DNA.get(symbol as usize).map_or(&[], Vec::as_slice);
    }
    if !rules.ignore_case || character(rules, symbol).is_none() {
        return &[];
    }
    let cases = CASES.get(symbol as usize).map_or(&[][..], Vec::as_slice);
    &cases[..cases.partition_point(|&case| character(rules, case).is_some())]
}

fn look_up(code: u32) -> Vec<u64> {
    let mut class = ClassUnicode::new(char::from_u32(code).map(|c| ClassUnicodeRange::new(c, c)));
    class.case_fold_simple();
    let cases: Vec<u64> = class.iter().flat_map(|r| r.start()..=r.end()).map(u64::from).collect();
    if cases.len() > 1 { cases } else { Vec::new() }
}
