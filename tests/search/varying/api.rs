//! What a pattern of varying length and its stream say about themselves, and what is refused.

use varmatch::Syntax::{Hex, Regex, Text};
use varmatch::{Engine, ErrorKind, Options, Pattern, PatternSet, Unit};

use super::compile;

#[test]
fn a_pattern_tells_its_least_and_greatest_length() {
    for (syntax, source, least, most) in [
        (Text, "{x}{y}{x}", 3, Some(3)),
        (Text, "{x}{x}+", 2, None),
        (Text, "{w:a{2,5}}-{w}", 5, Some(11)),
        (Text, "(?<=abc)(d|ef)(?!g+)", 1, Some(2)),
        (Regex, "a*", 0, None),
        (Regex, r"(ab?)\1", 2, Some(4)),
        (Hex, "01 [2-6] ( 02 | 03 04 | )", 3, Some(9)),
        (Hex, "01 [4-] 02", 6, None),
    ] {
        let pattern = compile(syntax, source, Options::new());
        assert_eq!((pattern.min_length(), pattern.max_length()), (least, most), "{source}");
    }
}

#[test]
fn a_stream_decides_the_starts_that_no_further_text_can_change() {
    let mut stream = compile(Text, "<[a-z]*>", Options::new()).stream().unwrap();
    for (chunk, count, decided) in [("12 <ab", 0, 3), ("cd", 0, 3), ("> 3<", 1, 11), ("4 <", 0, 14)]
    {
        assert_eq!((stream.write_count(chunk), stream.decided()), (Ok(count), decided), "{chunk}");
    }
    stream.reset();
    assert_eq!(stream.decided(), 0);
}

#[test]
fn a_long_match_comes_with_the_write_that_decides_it() {
    let bodies = [("<[^>]*>", "é"), ("<.*?>", "é"), ("<.{0,900000}?>", "a"), ("<(ab|c)*>", "abc")];
    for ((source, body), unit) in bodies.iter().flat_map(|it| [(it, Unit::U8), (it, Unit::Utf8)]) {
        let (options, source) = (Options::new().unit(unit), format!("tag{source}"));
        let set = PatternSet::compile(["a+!", &source, "{x}{x}="], &options).unwrap();
        for (length, size) in [(300, 1), (300, 300), (2000, 7), (200_000, 200_000)] {
            for mut stream in [set.patterns()[1].stream().unwrap(), set.stream().unwrap()] {
                let text = ["tag<", &body.repeat(length)].concat();
                for chunk in text.as_bytes().chunks(size) {
                    assert_eq!(stream.write_count(chunk), Ok(0));
                }
                assert_eq!(stream.write_count(">"), Ok(1), "{source} in {unit:?}, by {size}");
            }
        }
    }
}

/// If each write began the attempt again, the stream would soon have to wait for more text.
#[test]
fn an_attempt_goes_on_where_the_last_chunk_ended() {
    let mut stream = compile(Text, "<(ab|ba)*>", Options::new()).stream().unwrap();
    for chunk in ["<", &"abba".repeat(20_000)].concat().as_bytes().chunks(1) {
        assert_eq!(stream.write_count(chunk), Ok(0));
    }
    assert_eq!(stream.write_count(">"), Ok(1));
}

#[test]
fn a_jump_may_be_longer_than_any_pattern_that_is_written_out() {
    let mut text = vec![0_u8; 6_000_000];
    (text[7], text[8], text[5_000_008]) = (1, 1, 2);
    for (source, ends) in [
        ("01 [5000000] 02", &[7][..]),
        ("01 [4999999-0x4C4B40] 02", &[7, 8]),
        ("01 [3000000] 00 [1999999] 02", &[7]),
        ("01 [5000001-] 02", &[]),
    ] {
        let pattern = compile(Hex, source, Options::new());
        let found: Vec<_> = pattern.find_iter(&text).map(|it| it.unwrap().range()).collect();
        assert!(found.iter().cloned().eq(ends.iter().map(|&start| start..5_000_009)), "{source}");
        let mut stream = pattern.stream().unwrap();
        let count: u64 = text.chunks(99_999).map(|it| stream.write_count(it).unwrap()).sum();
        assert_eq!(count + stream.finish_count().unwrap(), found.len() as u64, "{source}");
    }
}

#[test]
fn kmp_and_fft_refuse_a_varying_length_and_take_a_fixed_one_in_any_syntax() {
    for engine in [Engine::Kmp, Engine::Fft] {
        let options = Options::new().engine(engine);
        for (syntax, source) in [(Text, "{x}{x}+"), (Regex, r"(\w+) \1"), (Hex, "01 [2-6] 02")] {
            let error = Pattern::compile(source, &options.clone().syntax(syntax)).unwrap_err();
            let name = format!("{engine:?}").to_lowercase();
            assert!(error.to_string().to_lowercase().contains(&name), "{source}: {error}");
        }
        let pattern = compile(Regex, r"(.)(?!\1)(.)\2\1", options);
        assert_eq!(pattern.count("at noon, a deed, oooo"), Ok(2));
    }
}

#[test]
fn a_form_without_a_meaning_here_is_an_error_at_its_place() {
    let regexes = [
        "(b)(?2)",
        "(?<n>b)(?&m)",
        r"(b)\g<2>",
        "(*PRUNE)",
        "(*UTF)",
        "(?C1)",
        r"(?=\K)",
        "(?!(*SKIP))",
        "(b(*SKIP))(?1)",
        "(b(?<=(?1)))",
        r"\C",
        "(?|(?<m>b)|(?<n>c))",
        "(?<n>b)(?<n>c)",
        r"(b)\2",
        "(?<=b+)",
        "(?(2)b)",
        "b{3,2}",
    ];
    let texts = [r"(b)\1", "{!x}{x}", "{w:b+}{!w}", "{w:b+}{w:c+}", "{w:b{w}}", "(?<=b*)", "b**"];
    let signatures = ["[6-2] 00", "( 00 | 01", r"\x2A", "0100.1.."];
    for (syntax, before, sources) in
        [(Regex, "aa", &regexes[..]), (Text, "aa", &texts), (Hex, "aa ", &signatures)]
    {
        for source in sources {
            let result =
                Pattern::compile([before, source].concat(), &Options::new().syntax(syntax));
            let Err(error) = result else { panic!("{source} compiles") };
            assert_eq!(error.kind(), ErrorKind::Syntax, "{source}: {error}");
            assert!(error.offset() >= Some(before.len()), "{source}: {error:?}");
        }
    }
}

#[test]
fn only_a_regex_may_match_nothing() {
    for source in ["a*", "a|", "(?=a)", "(a?){2}"] {
        assert!(Pattern::new(source).is_err(), "{source}");
        assert!(compile(Regex, source, Options::new()).count("ba").unwrap() > 0, "{source}");
    }
}
