//! The work limit, the stream limit, and hostile sources of varying length.

use std::ops::ControlFlow::Continue;
use std::thread;

use varmatch::Syntax::{self, Hex, Regex, Text};
use varmatch::{Error, ErrorKind, MAX_GROUP_DEPTH, Options, Pattern, PatternSet, Span, Unit};

use super::compile;
use crate::child::{cap, each_in_a_process};

/// Eight strings, twice. No way of dividing an odd number of symbols works, and there are many.
const HARD: &str = r"-(a*)(a*)(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6\7\8b";

/// A text with a match at 1, and a hard start at the offset `hard`.
fn hard_text(hard: usize) -> String {
    [" -aab", &" ".repeat(hard - 5), "-", &"a".repeat(301), "b -b"].concat()
}

#[track_caller]
fn assert_limit_at<T: std::fmt::Debug>(result: Result<T, Error>, offset: usize) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), error.text_offset()), (ErrorKind::Limit, Some(offset as u64)));
}

#[test]
fn a_hard_start_ends_every_kind_of_search_with_its_offset() {
    for (hard, threads) in [(9, 1), (70_000, 1), (3_000_000, 3)] {
        let options = Options::new().syntax(Regex).work_limit(200_000).threads(threads);
        let (pattern, text) = (Pattern::compile(HARD, &options).unwrap(), hard_text(hard));
        assert_limit_at(pattern.count(&text), hard);
        assert_limit_at(pattern.match_at(&text, hard), hard);
        assert_limit_at(pattern.find_all(&text, 2, &mut [0; 4]), hard);
        assert_limit_at(pattern.find_spans(&text, 2, &mut [Span::UNBOUND; 4]), hard);
        assert_limit_at(PatternSet::compile(["b+", HARD], &options).unwrap().count(&text), hard);

        let mut stream = pattern.stream().unwrap();
        let written =
            text.as_bytes().chunks(999).try_for_each(|it| stream.write_count(it).map(drop));
        assert_limit_at(written.and_then(|()| stream.finish_count()), hard);
        stream.reset();
        assert_eq!(stream.write_count("-aab").unwrap() + stream.finish_count().unwrap(), 1);
    }
}

#[test]
fn the_matches_before_a_hard_start_are_reported() {
    for (hard, threads) in [(9, 1), (3_000_000, 3)] {
        let options = Options::new().work_limit(200_000).threads(threads);
        let (pattern, text) = (compile(Regex, HARD, options), hard_text(hard));
        assert_eq!(pattern.find(&text).unwrap().map(|found| found.range()), Some(1..5));

        let mut starts = Vec::new();
        let flow = pattern.scan(&text, |found| {
            starts.push(found.start());
            Continue(())
        });
        assert_limit_at(flow, hard);
        assert_eq!(starts, [1]);

        let mut matches = pattern.find_iter(&text);
        assert_eq!(matches.next().unwrap().unwrap().range(), 1..5);
        assert_limit_at(matches.next().unwrap(), hard);
        assert!(matches.next().is_none());
    }
}

#[test]
fn the_hint_for_a_limit_speaks_of_the_repeats_that_the_pattern_has() {
    let references: String = (1..=12).map(|group| format!(r"\g{{{group}}}")).collect();
    for (part, advice) in [
        ("(a*)", "give the pattern's repeats a maximum, or raise the"),
        ("(a{0,9})", "lower the maximum of a repeat, or raise the"),
        ("(a|aa|a{3}|)", "raise the"),
    ] {
        let source = format!("-{}{references}b", part.repeat(12));
        let options = Options::new().syntax(Regex).work_limit(20_000);
        let pattern = Pattern::compile(&source, &options).unwrap();
        let error = pattern.count(&["-", &"a".repeat(41), "b"].concat()).unwrap_err();
        assert_eq!(error.hint(), Some(&*format!("{advice} work limit")));
        let mut stream = Pattern::compile(&source, &options.stream_limit(2)).unwrap().stream();
        let error = stream.as_mut().unwrap().write_count("-aaa").unwrap_err();
        assert_eq!(error.hint(), Some(&*format!("{advice} stream limit")));
    }
}

/// The whole search takes more steps than the limit, but no stretch of it does.
#[test]
fn the_work_limit_grows_with_the_text() {
    let pattern = compile(Regex, r"\b(\w+)(?: \w+)*? \1\b", Options::new().work_limit(25_000_000));
    let line = "a b c d e f g h i j a\n";
    assert_eq!(pattern.count(&line.repeat(100_000)), Ok(100_000));
}

#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_hard_start_meets_the_default_limit_within_seconds() {
    let strings = "-{a:a+}{b:a+}{c:a+}{d:a+}{e:a+}{f:a+}{g:a+}{a}{b}{c}{d}{e}{f}{g}b";
    let parts = [(Regex, HARD), (Text, strings)].map(|part| (part.1.to_string(), part));
    each_in_a_process(parts.into_iter(), |(syntax, source)| {
        cap(20, 1 << 30);
        assert_limit_at(compile(syntax, source, Options::new()).count(&hard_text(1000)), 1000);
    });
}

#[test]
fn a_stream_holds_no_more_than_its_limit_for_an_undecided_start() {
    let pattern = compile(Text, "<[^>]*>", Options::new().stream_limit(50_000));
    let (mut stream, chunk) = (pattern.stream().unwrap(), [b'a'; 1000]);
    let mut search = |before: usize, inside: usize| {
        stream.reset();
        let mut chunks = vec![&chunk[..]; before + inside];
        chunks.insert(before, b"<");
        chunks.push(b">");
        let counts = chunks.into_iter().map(|chunk| stream.write_count(chunk));
        Ok(counts.sum::<Result<u64, Error>>()? + stream.finish_count()?)
    };
    assert_limit_at(search(200, 60), 200_000);
    assert_eq!(search(200, 45), Ok(1));
    assert_eq!(pattern.count(&["<", &"a".repeat(60_000), ">"].concat()), Ok(1));
}

/// `.ci/run limits` runs it in a release build, for which the docs promise 128 KiB.
#[test]
fn neither_a_long_match_nor_a_long_pattern_needs_a_deep_stack() {
    let work = || {
        // The deepest that is not refused.
        let nested = |open: &str, close: &str| {
            let source = |depth| format!("a{}a?{}c", open.repeat(depth), close.repeat(depth));
            let options = Options::new().syntax(Regex);
            let fits = |source: &String| {
                Pattern::compile(source, &options).map_err(|it| it.kind()).err()
                    != Some(ErrorKind::Limit)
            };
            (15..=MAX_GROUP_DEPTH).rev().map(source).find(fits).unwrap()
        };
        let text = "ab".repeat(50_000) + "c";
        for (source, text) in [
            ("(?:(a)|(b))*c", &text[..]),
            ("(?:ab?|(?=b).)+?c", &text),
            (&("(?:ab|ba?)".repeat(5000) + "c"), &text[90_000..]),
            (&nested("(?:b|", ")+"), "abc"),
            (&nested("(b|", ")*+"), "abc"),
            (&nested("(?<=b|", ")"), "ac"),
            (&nested("(?=", ")+"), "ac"),
            (&nested("(?>(?=", "))"), "ac"),
        ] {
            let found = compile(Regex, source, Options::new()).match_at(text, 0).unwrap();
            assert_eq!(found.map(|found| found.range()), Some(0..text.len()), "{source:.40}");
        }
        let words = "как да да нет ".repeat(5000);
        for source in [r"\b(\w+) \1\b", r"( \w{2,4})\1"] {
            let pattern = compile(Regex, source, Options::new().unit(Unit::Utf8));
            assert_eq!(pattern.count(&words), Ok(5000), "{source}");
        }
    };
    let size = if cfg!(debug_assertions) { 512 << 10 } else { 128 << 10 };
    thread::Builder::new().stack_size(size).spawn(work).unwrap().join().unwrap();
}

#[test]
fn groups_of_every_kind_are_refused_past_the_greatest_depth() {
    let regexes =
        ["(", "(?:a|", "(?=", "(?<!", "(?>", "(?i:", "(a)(?(1)"].map(|open| (Regex, open));
    for (syntax, open) in regexes.into_iter().chain([(Text, "(?!"), (Hex, "( 00 | ")]) {
        let error = Pattern::compile(open.repeat(100_000), &Options::new().syntax(syntax));
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Limit, "{open}");
    }
    let strings: String = (0..100_000).map(|index| format!("{{v{index}:a")).collect();
    assert_eq!(Pattern::new(strings).unwrap_err().kind(), ErrorKind::Limit);
}

/// Each is refused with a limit error, or matches at the start of a short text.
#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_hostile_source_gets_a_result_or_a_refusal() {
    let numbered =
        |count: usize, item: fn(usize) -> String| (0..count).map(item).collect::<String>();
    let nested = |open: &str, close: &str| open.repeat(31) + "a" + &close.repeat(31);
    // Each string is two of the one before.
    let doubling = numbered(60, |n| format!("{{v{}:{{v{n}}}{{v{n}}}}}", n + 1));
    let mut sources: Vec<(&str, Syntax, String)> = vec![
        ("nested counts", Regex, nested("(?:", "){1,60000}")),
        ("nested options", Regex, nested("(", "){0,2}")),
        ("nested loops", Regex, nested("(", ")+")),
        ("nested lookbehinds", Regex, nested("(?<!b{0,9}", ")") + "a"),
        ("a huge count", Text, "a{1,18446744073709551615}".into()),
        ("a huge jump", Hex, "61 [0-4294967296] 61".into()),
        ("doubling strings", Text, format!("a|{{v0:bb}}{doubling}")),
        (
            "doubling groups",
            Regex,
            "a|(b)".to_owned() + &numbered(60, |n| format!(r"(\g{{{0}}}\g{{{0}}})", n + 1)),
        ),
        ("words", Regex, numbered(200_000, |n| format!("w{n}|")) + "a"),
        ("names", Regex, numbered(50_000, |n| format!(r"(?<n{n}>b)?\k<n{n}>?"))),
        ("strings", Text, numbered(50_000, |n| format!("{{v{n}:b+}}?")) + "a"),
    ];
    for (syntax, item, end) in [
        (Regex, "b?", "a"),
        (Regex, "b|", "a"),
        (Regex, "()", "a"),
        (Regex, "(?=a)", "a"),
        (Regex, "(?i)", "a"),
        (Regex, r"\p{L}*", ""),
        (Text, "(b|c)*", "a"),
        (Hex, "( 62 | ) ", "61"),
        (Hex, "[0-1] ", "61"),
    ] {
        sources.extend(
            [100_000, 20_000_000].map(|size| (item, syntax, item.repeat(size / item.len()) + end)),
        );
    }
    let parts = sources.iter().map(|part| (format!("{}, {} bytes", part.0, part.2.len()), part));
    each_in_a_process(parts, |(_, syntax, source)| {
        cap(5, 1 << 30);
        let pattern = Pattern::compile(source, &Options::new().syntax(*syntax));
        match pattern.and_then(|pattern| pattern.find("aaaa")) {
            Ok(found) => assert_eq!(found.map(|found| found.start()), Some(0)),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
                println!("\nrefused: {error}");
            }
        }
    });
}
