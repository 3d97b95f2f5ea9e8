//! Calls, and the forms that steer a search: random patterns against the naive matcher, and the limits.

use std::ops::ControlFlow;

use varmatch::Syntax::{Regex, Text};
use varmatch::{ErrorKind, Options, Pattern, PatternSet, Search, Unit};

use crate::seeds::for_seeds;
use crate::support::varying::check::check;
use crate::support::varying::generate::Style::{Calls, Chained, Flat};
use crate::support::varying::generate::{Recipe, Related};

fn run(cases: usize, recipe: Recipe) {
    for_seeds(cases, |dice| check(recipe.case(dice), &[0], dice));
}

fn calls() -> Recipe {
    Recipe { syntaxes: &[Regex, Regex, Text], styles: &[Calls], ..Recipe::default() }
}

fn chained() -> Recipe {
    Recipe { syntaxes: &[Regex], styles: &[Chained], ..Recipe::default() }
}

fn regex(source: &str) -> Pattern {
    Pattern::compile(source, &Options::new().syntax(Regex).non_overlapping(true)).unwrap()
}

fn spans(pattern: &Pattern, text: &str) -> Vec<(u64, u64)> {
    pattern.find_iter(text).map(|found| found.map(|it| (it.start(), it.end())).unwrap()).collect()
}

#[test]
fn calls_on_short_texts() {
    run(900, calls());
    run(100, Recipe { syntaxes: &[Text], related: Related::Images, ..calls() });
}

#[test]
fn chained_regexes_on_short_texts() {
    run(900, chained());
    run(100, Recipe { mismatches: 2, ..chained() });
}

#[test]
fn starts_that_backtrack_much() {
    run(120, Recipe { alphabet: 1..=2, text: 20..=400, ..calls() });
    run(120, Recipe { alphabet: 1..=2, text: 20..=400, ..chained() });
}

#[test]
fn texts_of_a_few_tiles() {
    run(20, Recipe { text: 2000..=20_000, alphabet: 3..=20, ..calls() });
    run(30, Recipe { text: 2000..=20_000, alphabet: 3..=20, ..chained() });
}

#[test]
fn sets() {
    let recipe = Recipe { styles: &[Chained, Chained, Calls, Flat], patterns: 2..=5, ..chained() };
    run(150, recipe.clone());
    run(12, Recipe { text: 2000..=20_000, alphabet: 3..=20, ..recipe });
}

/// Long enough for threads, and with more matches than a thread, an iterator or a set holds at a time.
#[test]
fn every_driver_gives_what_a_loop_of_searches_gives() {
    let mut rng = fastrand::Rng::with_seed(5);
    let text: Vec<u8> = (0..1_300_000).map(|_| *rng.choice(b"aaabb\" =").unwrap()).collect();
    let sources = [r"a+b\K[ab]*", r#""[^"]*"(*SKIP)(*F)|b+"#, r"\G[^=]|=", r"=[^=]{0,9}\K", "b=a"];
    for non_overlapping in [false, true] {
        let options = Options::new().syntax(Regex).non_overlapping(non_overlapping).threads(3);
        let mut all = Vec::new();
        for (index, source) in sources.into_iter().enumerate() {
            let (pattern, mut right, mut from) =
                (Pattern::compile(source, &options).unwrap(), Vec::new(), 0);
            while from <= text.len()
                && let Some(found) = pattern.find_with(&text, &Search::new().from(from)).unwrap()
            {
                right.push(found.range());
                from = (found.range().start + 1).max(if non_overlapping {
                    found.range().end
                } else {
                    0
                });
            }
            let (mut scanned, mut starts) = (Vec::new(), vec![0; text.len() + 2]);
            let _ = pattern.scan(&text, |found| {
                scanned.push(found.range());
                ControlFlow::Continue(())
            });
            let written = pattern.find_all(&text, 0, &mut starts).unwrap();
            assert!(right.len() > 5000 && scanned == right, "{source}");
            assert!(
                pattern.find_iter(&text).map(|it| it.unwrap().range()).eq(right.iter().cloned()),
                "{source}"
            );
            assert!(right.iter().map(|it| &it.start).eq(&starts[..written]), "{source}");
            assert_eq!(pattern.count(&text), Ok(right.len()), "{source}");
            all.extend(right.into_iter().map(|it| (it.start, index, it.end)));
        }
        all.sort_unstable();
        let mut scanned = Vec::new();
        let _ = PatternSet::compile(sources, &options).unwrap().scan(&text, |found| {
            scanned.push((found.range().start, found.pattern_index(), found.range().end));
            ControlFlow::Continue(())
        });
        assert!(scanned == all);
    }
}

#[test]
fn a_stream_of_a_set_keeps_the_text_of_a_match_that_waits_for_its_turn() {
    let set =
        PatternSet::compile([r"(a)[a-z-]{4}\K!", "b[a-z!-]{9}"], &Options::new().syntax(Regex))
            .unwrap();
    let mut stream = set.stream().unwrap();
    assert_eq!((stream.write_count("--a-b--!--"), stream.decided() <= 2), (Ok(0), true));
    assert_eq!((stream.write_count("--------------"), stream.decided() > 8), (Ok(2), true));
}

#[test]
fn depth_is_bounded_by_the_table_limit_and_not_by_the_stack() {
    let (source, depth) = (r"\A(\((?1)?\))", 500_000);
    let text = "(".repeat(depth) + &")".repeat(depth);
    let deep = || assert_eq!(spans(&regex(source), &text), [(0, text.len() as u64)]);
    std::thread::scope(|scope| {
        drop(std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, deep))
    });
    let small =
        Pattern::compile(source, &Options::new().syntax(Regex).table_limit(1 << 20)).unwrap();
    let error = small.count(&text).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.cause().contains("backtrack"), "{error}");
}

#[test]
fn calls_that_have_returned_take_no_memory() {
    let options = Options::new().syntax(Regex).table_limit(1 << 20);
    let list = Pattern::compile(r"\A(?:(?&n),)*+\z(?(DEFINE)(?<n>\d+))", &options).unwrap();
    assert_eq!(list.count(&"12,".repeat(20_000)), Ok(1));
}

#[test]
fn failures_are_remembered_inside_calls_and_across_them() {
    let open = "(".repeat(100_000);
    assert_eq!(spans(&regex(r"\((?:[^()]+|(?R))*\)"), &(open + "a)")), [(99_999, 100_002)]);
    assert_eq!(
        regex(r"\((?:[^()]+|(?R))*\)")
            .count(&format!("(){}", "(aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa".repeat(99))),
        Ok(1)
    );
    // What fails after one call of a group need not fail after another.
    assert_eq!(
        spans(&regex(r"\A(?:(?1)b|(?1)c)(?(DEFINE)((?:a|aa)+))"), &("a".repeat(200) + "c")),
        [(0, 201)]
    );
}

#[test]
fn a_condition_that_recurses_is_tried_once() {
    assert_eq!(spans(&regex(r"\A((?(?!a(?1))|a+))(b)?\2"), &("a".repeat(60) + "bb")), [(0, 62)]);
    assert_eq!(regex(r"\A((?(?=a(?1)(a)?\2c)a|)())").count(&"a".repeat(60)), Ok(1));
}

#[test]
fn a_call_that_covers_nothing_is_an_error() {
    for source in ["(?R)", "(?R)a", "(a*(?1))", "((?2))((?1))", "b|(?R)*a"] {
        let error = regex(source).count("aaa").unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.cause().contains("calls itself"),
            "{source}: {error}"
        );
    }
}

#[test]
fn groups_that_share_a_name_stand_for_the_first_that_has_captured() {
    let pattern = regex(r"(?J)(?:(?<n>a)|(?<n>b))\k<n>(?(<n>)!|\?)");
    assert_eq!(spans(&pattern, "aa! bb! ab! bb?"), [(0, 3), (4, 7)]);
    assert_eq!((pattern.variable_index("n"), pattern.variable_name(1)), (Some(0), Some("n")));
    assert_eq!(pattern.replace("aa! bb!", "${n}", 9, &Search::new()), Ok((b"a b".to_vec(), 2)));
}

#[test]
fn a_replacement_after_an_empty_match_goes_on_as_in_perl() {
    assert_eq!(regex(r",\K").replace("a,,b", " ", 9, &Search::new()), Ok((b"a, , b".to_vec(), 2)));
}

#[test]
fn clusters_and_the_flags_for_ascii() {
    let find = |source: &str, text: &str| {
        let options = Options::new().syntax(Regex).unit(Unit::Utf8).non_overlapping(true);
        let all = Pattern::compile(source, &options)
            .unwrap()
            .find_iter(text)
            .collect::<Result<Vec<_>, _>>();
        Vec::from_iter(all.unwrap().iter().map(|found| text[found.range()].to_string()))
    };
    let clusters =
        ["e\u{301}", "\r\n", "🇩🇪", "🇫🇷", "👩‍💻", "🙂", "\u{1100}\u{1161}\u{11a8}", "\t", "\u{301}"];
    assert_eq!(find(r"\X", &clusters.concat()), clusters);
    assert_eq!(find(r"(?a)\b\w+\b", "naïve"), ["na", "ve"]);
    assert_eq!(find(r"(?ai)[\w-]+|\s", "k\u{212a}-\u{a0}"), ["k", "-"]);
    assert_eq!(find(r"(?aS)\w+\s|(?aP:[[:alpha:]])", "é\u{a0}x é "), ["x ", "é "]);
    assert_eq!(find(r"(*UCP)\d+|(?aD)x\d", "1٣ x٣"), ["1٣", "٣"]);
    assert_eq!(find(r"(?xx)[a \N{U+e9}]{,2}\p{Emoji_Presentation}", "a é🙂"), ["é🙂"]);
    assert_eq!(find("[[:<:]]a.|.a[[:>:]]", "ab cab ba"), ["ab", "ba"]);
}
