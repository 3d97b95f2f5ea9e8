//! What the analyses say of regexes whose answers are plain to see.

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
        (r"ab\d{2,4}cd", "ab..@0-0 cd@4-6"),
        (r"a(bc)+d", "abc@0-0 d@3-"),
        (r"a(?:b|cd)e", "a@0-0 e@2-3"),
        (r"a(?:bc)?d", "a@0-0 d@1-3"),
        (r"\ba(?=xy)(?!z)(?<=a)b", "ab@0-0"),
        (r"(a)\1(?>b)", "aab@0-0"),
        (r"(\w+)=\1;", "=@1- ;@3-"),
        (r"ab|cd", ""),
        (r"(a)?(?(1)b|c)d", "d@1-2"),
    ] {
        let all = ask(regex, |relaxed| required::all(relaxed).unwrap());
        let each = all.iter().map(|one| format!("{}@{}", shown(&one.cells), range(one.distances)));
        assert_eq!(each.collect::<Vec<_>>().join(" "), expected, "{regex}");
    }
}

#[test]
fn the_rarest_part_near_the_start_is_chosen() {
    let rarest = |regex| {
        ask(regex, |relaxed| {
            let near = required::rarest_near(relaxed, &required::all(relaxed).unwrap()).unwrap();
            near.map(|near| (shown(&near.problem.cells), near.distances))
        })
    };
    assert_eq!(rarest("ee.{1,5}QZ"), Some(("QZ".into(), 3..=7)));
    assert_eq!(rarest("e.*QZ"), Some(("e".into(), 0..=0)));
    assert_eq!(rarest(r"\w+QZ"), None);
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
