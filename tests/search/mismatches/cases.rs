//! The meaning of mismatches in small cases, and what is refused or warned of.

use varmatch::{Engine, ErrorKind, Mode, Options, Pattern, SymbolSet, Syntax, Unify, WarningKind};

/// The end and the excused offsets of the match at the text's start.
fn first(source: &str, options: &Options, text: &str) -> Option<(u64, Vec<u64>)> {
    let found = Pattern::compile(source, options).unwrap().match_at(text, 0).unwrap()?;
    assert_eq!(found.mismatches(), found.excused().len());
    Some((found.end(), found.excused().to_vec()))
}

#[test]
fn budgets_for_parts() {
    type Row = (&'static str, &'static str, Option<(u64, &'static [u64])>);
    let rows: [Row; 24] = [
        ("(abcd){s<=1}ef", "abXdef", Some((6, &[2]))),
        ("(abcd){s<=1}ef", "abcdeX", None),
        ("((ab){s<=1}){3}", "XbaXXb", Some((6, &[0, 3, 4]))),
        ("((ab){s<=1}){3}", "XXabab", None),
        ("(ab){3}{s<=1}", "XbaXab", None),
        ("((ab){s<=2}cd){s<=1}", "XXcd", None),
        ("(a(bc){s<=0}d){s<=2}", "XbcX", Some((4, &[0, 3]))),
        ("(a(bc){s<=0}d){s<=2}", "aXcd", None),
        // The fewest are excused, and on a tie the earlier symbols are kept.
        ("({x}{4}){s<=2}", "baaa", Some((4, &[0]))),
        ("({x}{4}){s<=2}", "abba", Some((4, &[1, 2]))),
        ("({x}{y}{x}{y}){s<=2}", "aaaa", Some((4, &[1, 3]))),
        ("({x}{y}{x}{y}){s<=1}", "aaaa", None),
        ("({x}{x}){s<=1}{x}", "abb", Some((3, &[0]))),
        ("({x}{3}){s<=2}({x}{3}){s<=3}", "aabbbb", Some((6, &[0, 1]))),
        ("({x}{3}){s<=1}({x}{3}){s<=3}", "aabbbb", Some((6, &[2, 3, 4, 5]))),
        ("({x}{!x}{x}{x}){s<=1}", "bbaa", Some((4, &[0]))),
        // In a part of varying length the first occurrence binds, and a definition always does.
        ("({x}{4,5}){s<=1}", "baaa", None),
        ("({w:...}{w}{w}){s<=1}", "Xbcabcabc", None),
        // A copy is compared with the text, whatever the definition would allow.
        (r"({w:\d+?}*){s<=3}{w}", "kk", Some((2, &[0]))),
        ("(?i)({w:0{1,3}}{w}){s<=3}", "Bb", Some((2, &[0]))),
        // The first way that stays within the budgets is the match.
        ("(abd|abc){s<=1}", "abc", Some((3, &[2]))),
        ("(a+){s<=1}", "aabaab", Some((5, &[2]))),
        (r"(a\bb){s<=2}", "ab", None),
        ("(a(?=b).){s<=2}", "aX", None),
    ];
    for (source, text, right) in rows {
        let right = right.map(|(end, excused)| (end, excused.to_vec()));
        assert_eq!(first(source, &Options::new(), text), right, "{source} in {text}");
    }
}

#[test]
fn the_option_serves_every_syntax() {
    let rows = [
        (Syntax::Text, "{x}{y}{y}{x}{y}"),
        (Syntax::Shape, "ABBAB"),
        (Syntax::Like, "noono"),
        (Syntax::Hex, "{x} {y} {y} {x} {y}"),
        (Syntax::Regex, r"(.)(.)\2\1\2"),
    ];
    for (syntax, source) in rows {
        let options = Options::new().syntax(syntax).mismatches(1);
        assert_eq!(first(source, &options, "abbac"), Some((5, vec![4])), "{source}");
        assert_eq!(first(source, &options, "abbcc"), None, "{source}");
        assert!(Pattern::compile(source, &options).unwrap().has_budget());
        assert!(!Pattern::compile(source, &options.mismatches(0)).unwrap().has_budget());
    }
}

#[test]
fn no_line_end_is_excused_under_the_lines_flag() {
    for source in ["abc", "ab+c"] {
        assert!(first(source, &Options::new().mismatches(1), "a\nc").is_some());
        assert_eq!(first(source, &Options::new().mismatches(1).lines(true), "a\nc"), None);
    }
}

#[test]
fn a_variable_whose_occurrences_are_all_excused_is_unbound() {
    let found = Pattern::new("({d:[0-9]}abc){s<=1}").unwrap().find("xabc").unwrap().unwrap();
    assert_eq!((found.values(), found.spans()[0].range()), (&[0][..], None));
}

#[test]
fn what_cannot_be_done_is_refused_with_its_cause() {
    let capitals = SymbolSet::new([65..=90]).unwrap();
    let (text, hex, one) =
        (Options::new(), Options::new().syntax(Syntax::Hex), Options::new().mismatches(1));
    let rows = [
        ("abc{s<=1}", &text, "follows no part", Some(3)),
        ("{s<=1}", &text, "follows no part", Some(0)),
        ("41 42 {s<=1}", &hex, "follows no part", Some(6)),
        ("(abc){e<=1}", &text, "no insertions or deletions", Some(5)),
        ("(41 42){s<2}", &hex, "greatest number", Some(7)),
        ("a(?=(bc){s<=1})", &text, "lookaround is always exact", Some(1)),
        ("abc", &one.clone().engine(Engine::Kmp), "allows mismatches", None),
        (
            "fX",
            &one.clone().syntax(Syntax::Like).parameters(capitals).unify(Unify::One),
            "no mismatches",
            None,
        ),
        ("ab[cd]e", &one.clone().key("xor".parse().unwrap()), "only constants and wildcards", None),
        ("abc+", &one.clone().key("xor".parse().unwrap()), "only constants and wildcards", None),
    ];
    for (source, options, cause, offset) in rows {
        let error = Pattern::compile(source, options).unwrap_err();
        assert!(error.cause().contains(cause) && error.offset() == offset, "{source}: {error:?}");
    }
}

#[test]
fn a_budget_that_excuses_everything_gets_a_warning() {
    let warns = |source: &str, options: Options| {
        let pattern = Pattern::compile(source, &options.mode(Mode::Function)).unwrap();
        pattern.warnings().iter().any(|it| it.kind() == WarningKind::LargeBudget)
    };
    for (source, least) in
        [("abc", 3), ("a..c", 2), ("{x}{y}{y}{x}", 2), ("{w:.{5}}{w}", 5), ("ab|cde", 2)]
    {
        assert!(warns(source, Options::new().mismatches(least)), "{source}");
        assert!(!warns(source, Options::new().mismatches(least - 1)), "{source}");
    }
    assert!(warns("abc", Options::new().mismatches(usize::MAX)));
    assert!(warns("(ab){s<=2}cdef", Options::new()));
    assert!(!warns("(ab){s<=0}cd", Options::new().mismatches(9)));
    assert!(warns("abcde", Options::new().key("xor:3".parse().unwrap()).mismatches(2)));
}

#[test]
fn trying_the_choices_under_several_budgets_ends_at_the_work_limit() {
    let row: String = (0..40).map(|number| format!("{{v{number}}}")).collect();
    let options = Options::new().mode(Mode::Function).work_limit(100_000);
    let pattern = Pattern::compile(format!("({row}){{s<=20}}({row}){{s<=20}}"), &options).unwrap();
    let error = pattern.find(&("a".repeat(40) + &"b".repeat(40))).unwrap_err();
    assert_eq!((error.kind(), error.text_offset()), (ErrorKind::Limit, Some(0)));
}
