//! What the analyses say of regexes whose answers are plain to see.

use super::formula::{self, Atom, Clause, Distances};
use super::spelling::Spelling;
use super::{Relaxed, rarity, required};
use crate::pattern::{Cell, Lengths, Options, Rules, Syntax, Tree, Unit};
use crate::syntax::parse;

/// A source as the analyses take it.
pub(crate) fn ruled(source: &str, options: &Options) -> (Tree, Rules) {
    let mut tree = parse(source.as_bytes(), options).unwrap();
    let rules = Rules::apply(&mut tree, options).unwrap();
    (tree, rules)
}

fn ask<T>(regex: &str, question: impl FnOnce(&Relaxed<'_>) -> T) -> T {
    let (tree, rules) = ruled(regex, &Options::new().syntax(Syntax::Regex));
    question(&Relaxed::new(&tree, &rules, Unit::U8).unwrap())
}

fn shown(cells: &[Cell]) -> String {
    cells
        .iter()
        .map(|cell| cell.constant().map_or('.', |symbol| char::from(symbol as u8)))
        .collect()
}

fn range(Lengths { least, greatest }: Lengths) -> String {
    format!("{least}-{}", greatest.map(|most| most.to_string()).unwrap_or_default())
}

#[test]
fn required_parts_are_those_that_every_match_passes() {
    for (regex, expected) in [
        (r"ab\d{2,4}cd", "ab.. cd"),
        (r"a(bc)+d", "abc d"),
        (r"a(?:b|cd)e", "a e"),
        (r"a(?:bc)?d", "a d"),
        (r"\ba(?=xy)(?!z)(?<=a)b", "ab"),
        (r"(a)\1(?>b)", "aab"),
        (r"(\w+)=\1;", "= ;"),
        (r"ab|cd", ""),
        (r"(a)?(?(1)b|c)d", "d"),
    ] {
        let all = ask(regex, |relaxed| required::all(relaxed).unwrap());
        let each = all.iter().map(|one| shown(&one.cells));
        assert_eq!(each.collect::<Vec<_>>().join(" "), expected, "{regex}");
    }
}

/// Each clause as its literals, with `?` for a byte that has a mask, and its distances.
fn clauses(regex: &str, options: Options) -> Vec<String> {
    let (tree, rules) = ruled(regex, &options.clone().syntax(Syntax::Regex));
    let spelling =
        Spelling { is_utf8: options.unit == Unit::Utf8, cases: rules.folds.then_some(rules.cases) };
    let all =
        formula::of_relaxed(&Relaxed::new(&tree, &rules, options.unit).unwrap(), spelling).unwrap();
    let literal = |atom: &Atom| {
        let bytes =
            atom.bytes().iter().map(|&(bits, mask)| if mask | 0x20 == 0xff { bits } else { b'?' });
        Vec::from_iter(bytes).escape_ascii().to_string()
    };
    let clause = |Clause { atoms, distances: Distances { least, most }, .. }: &Clause| {
        let most = if *most == Distances::FAR { String::new() } else { most.to_string() };
        format!("{}@{least}..{most}", Vec::from_iter(atoms.iter().map(literal)).join("|"))
    };
    all.iter().map(clause).collect()
}

#[test]
fn the_rarest_clause_is_found_wherever_it_stands() {
    for (regex, expected) in [
        (r"ee.{1,5}QZ", "QZ@3..7"),
        (r"\w+@mail", "@mail@1.."),
        (r"(?<=user=)\w+", "user=@-5..-5"),
        (r"(?=.*QZ)e+", "QZ@0.."),
        (r"(?:get|put) \w+", "get ?|put ?@0..0"),
        (r"https?://", "http://|https://@0..0"),
        (r"\w+QZ|e.?JX", "QZ|eJX|e?JX@0.."),
        (r"\d+\.\d+", "?.?@0.."),
        (r"(?i)\s*token", "TOKEN@0.."),
        (r"(Q)\1Z", "QQZ@0..0"),
    ] {
        assert_eq!(clauses(regex, Options::new())[0], expected, "{regex}");
    }
    for regex in [r"\w+", r"QZ|\w", r"(?:QZ)?", r"(?!QZ).", r"(?:QZ)*e?"] {
        assert_eq!(clauses(regex, Options::new()), [""; 0], "{regex}");
    }
}

#[test]
fn a_clause_in_utf8_counts_bytes_and_has_every_case() {
    let best = |regex| clauses(regex, Options::new().unit(Unit::Utf8)).swap_remove(0);
    assert_eq!(best(r".{2}é!"), r"\xc3\xa9!@2..8");
    assert_eq!(best(r"(?i)\w*ok"), r"OK|O\xe2\x84\xaa@0..");
}

#[test]
fn common_and_repeated_constants_are_less_rare() {
    let of = |text: &[u8]| {
        rarity::of_constants(&Vec::from_iter(text.iter().map(|&it| Cell::Constant(it.into()))))
    };
    assert!(of(b"  ") < of(b"ee") && of(b"ee") < of(b"et") && of(b"et") < of(b"QZ"));
}

#[test]
fn a_pattern_is_anchored_if_every_way_through_it_is() {
    for (regex, expected) in [
        (r"\Aa+\z", (true, true)),
        (r"(\Aa|\b\Ab+)c", (true, false)),
        (r"\Aa|b+\z", (false, false)),
        (r"(?:\Aa)*b(?:c\z)+", (false, true)),
        (r"a?\Ab\zc?", (false, false)),
        (r"^a+$", (true, false)),
    ] {
        assert_eq!(
            ask(regex, |it| (it.is_anchored_at_start(), it.is_anchored_at_end())),
            expected,
            "{regex}"
        );
    }
}

#[test]
fn a_tandem_repeat_has_its_copies_right_after_its_string() {
    for (regex, expected) in [
        (r"a?(.{2,9})\1{3,}b", "0-1 2-9 3- 1-1"),
        (r"(.+)\1\b(?:\1\1)?", "0-0 1- 1-3 0-0"),
        (r"(.+)-\1", ""),
        (r"(.*)\1", ""),
        (r"(.+)\1*", ""),
    ] {
        let first = ask(regex, |relaxed| relaxed.tandems().next());
        let parts =
            first.map(|it| [it.before, it.period, it.copies, it.after].map(range).join(" "));
        assert_eq!(parts.unwrap_or_default(), expected, "{regex}");
    }
}
