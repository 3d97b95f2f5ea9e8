//! What a pattern of varying length and its stream say about themselves, and what is refused.

use varmatch::Syntax::{Hex, Regex, Text};
use varmatch::{Engine, ErrorKind, Options, Pattern};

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
        "(?R)",
        "(b)(?1)",
        "(?<n>b)(?&n)",
        r"(b)\g<1>",
        "(*FAIL)",
        "(?C1)",
        r"\K",
        r"\G",
        r"\X",
        r"\C",
        "b{,3}",
        "(?|(b)|(c))",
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
