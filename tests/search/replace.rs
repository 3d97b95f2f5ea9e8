//! Substitution.

use varmatch::{ErrorKind, Options, Pattern, Search, Syntax, Unit};

fn regex(source: &str) -> Pattern {
    Pattern::compile(source, &Options::new().syntax(Syntax::Regex).unit(Unit::Utf8)).unwrap()
}

/// The results are those of `pcre2_substitute`.
#[test]
fn a_template_takes_the_place_of_each_match() {
    let (all, usual) = (usize::MAX, Search::new);
    for (source, text, template, most, search, expected, count) in [
        (r"(\w)(?<rest>\w+)", "one two", "${rest}$1-$0$$", all, usual(), "neo-one$ wot-two$", 2),
        (r"(a)|(b)", "ab", "[$1|${2}]", all, usual(), "[a|][|b]", 2),
        (r"(a)", "aa", "${1}0", all, usual(), "a0a0", 2),
        ("aa", "aaaaa", "b", all, usual(), "bba", 2),
        ("a", "aaa", "b", 2, usual(), "bba", 2),
        ("a", "aaa", "b", 0, usual(), "aaa", 0),
        ("a", "aaa", "", all, usual().from(1), "a", 2),
        ("a", "aaba", "é", all, usual().anchored(true), "ééba", 2),
        ("a+", "aabaa", "-", all, usual().end_anchored(true), "aab-", 1),
        ("x*", "éxé", "-", all, usual(), "-é--é-", 4),
        ("x*", "éxé", "-", all, usual().not_empty(true), "é-é", 1),
        ("|a", "ab", "-", all, usual(), "---b-", 4),
        ("(?m)^", "a\nb", ">", all, usual().not_bol(true), "a\n>b", 1),
        ("(?<=(a))b", "ab", "$1", all, usual(), "aa", 1),
        ("", "", "x", all, usual(), "x", 1),
    ] {
        let (result, replaced) = regex(source).replace(text, template, most, &search).unwrap();
        assert_eq!((str::from_utf8(&result).unwrap(), replaced), (expected, count), "{source}");
    }
}

#[test]
fn a_long_text_with_empty_matches_is_replaced_as_a_short_one_is() {
    let (pattern, search) = (regex("b*"), Search::new());
    let (result, count) =
        pattern.replace(&"abbc".repeat(5000), "<$0>", usize::MAX, &search).unwrap();
    assert!(result == ("<>a<bb><>c".repeat(5000) + "<>").into_bytes() && count == 15_001);
}

#[test]
fn the_template_is_in_the_patterns_unit() {
    let pattern = Pattern::compile("{x}{x}", &Options::new().unit(Unit::U32)).unwrap();
    let template = [70_000u32, '$'.into(), '1'.into()];
    let (result, _) = pattern.replace(&[1u32, 500, 500, 2], &template, 1, &Search::new()).unwrap();
    assert_eq!(result, [1u32, 70_000, 500, 2].map(u32::to_ne_bytes).concat());
}

#[test]
fn a_faulty_template_is_refused_even_without_a_match() {
    for (template, offset) in
        [("a$", 1), ("$x", 0), ("$$${1", 2), ("${}", 0), ("-$2", 1), ("${other}", 0)]
    {
        let error = regex("(a)").replace("b", template, 1, &Search::new()).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Syntax, Some(offset)), "{template}");
    }
}
