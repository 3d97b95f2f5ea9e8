//! What a search for a pattern of varying length allocates, and what it does when that is refused.

use std::ops::ControlFlow;

use varmatch::Syntax::{Regex, Text};
use varmatch::{ByteOrder, ErrorKind, Options, Pattern, Unit};

use super::compile;
use crate::allocator::{LARGE, measure, with_budget};
use crate::support::compile::options;
use crate::support::model::Rules;

const REGEXES: [&str; 6] = [
    r"\b(\w+)\s+\1\b",
    r#"(["'])(?:\\.|(?!\1).)*\1"#,
    r"(\w+ ?)+!",
    r"(.{2,6}?)\1{3,}",
    r"(?<=\s)(\w)\w*\1|\0+",
    r"x*",
];

const LINE: &str = "it is is 'анна' and \"🙂éé🙂\", abababab or dad?\0\0\0\0\0\0\n";

#[test]
fn ten_times_the_text_takes_no_more_memory() {
    let ways = [(Unit::U8, false), (Unit::Utf8, true), (Unit::U32, false)];
    for (source, (unit, ignore_case)) in REGEXES.into_iter().zip(ways.into_iter().cycle()) {
        let rules = Rules { unit, ignore_case, byte_order: ByteOrder::Big, ..Rules::default() };
        let pattern = compile(Regex, source, options(&rules).unwrap());
        let symbols: Vec<u64> = LINE.chars().map(u64::from).collect();
        let text = rules.encode(&symbols).repeat(4000);
        let search = |text: &[u8]| {
            let count = pattern.count(text).unwrap();
            assert_eq!(pattern.find_iter(text).count(), count);
            let mut stream = pattern.stream().unwrap();
            let written: u64 = text.chunks(999).map(|it| stream.write_count(it).unwrap()).sum();
            assert_eq!(written + stream.finish_count().unwrap(), count as u64);
        };
        let [short, long] =
            [text.len() / 10, text.len()].map(|size| measure(|| search(&text[..size])).peak);
        assert!(long <= short + LARGE, "{source} in {unit:?}: {short} bytes, then {long}");
    }
}

#[test]
fn a_long_run_takes_no_memory_for_each_symbol() {
    for (syntax, source, count) in
        [(Text, "{x}{x}+", 1), (Regex, "\"[^\"]*\"", 0), (Regex, REGEXES[1], 0)]
    {
        let pattern = compile(syntax, source, Options::new().non_overlapping(true));
        let [short, long] = [200_000, 2_000_000].map(|size| {
            let text = ["\"", &"a".repeat(size)].concat();
            measure(|| assert_eq!(pattern.count(&text), Ok(count))).peak
        });
        assert!(long <= short + LARGE, "{source}: {short} bytes, then {long}");
    }
}

#[test]
fn a_loop_that_ends_a_pattern_takes_no_memory_for_each_copy() {
    let (pattern, text) = (compile(Regex, "([a-z]{4}){10,}", Options::new()), "a".repeat(400_002));
    let usage = measure(|| {
        let found = pattern.find(&text).unwrap().unwrap();
        assert_eq!((found.range(), found.spans()[0].range()), (0..400_000, Some(399_996..400_000)));
    });
    assert!(usage.peak < 100_000, "{} bytes", usage.peak);
}

#[test]
fn a_search_inside_a_callback_does_not_add_its_stack_to_that_of_the_first() {
    let (pattern, text) =
        (compile(Regex, "^([a-z]{4})+[a-z]*$", Options::new()), "a".repeat(400_000));
    let search = || assert!(pattern.find(&text).unwrap().is_some());
    let twice = || {
        let flow = pattern.scan(&text, |_| {
            search();
            ControlFlow::Break(())
        });
        assert!(flow.unwrap().is_break());
    };
    let (alone, nested) = (measure(search).peak, measure(twice).peak);
    assert!(alone > 4 << 20 && nested <= alone + LARGE, "{alone} bytes, and {nested}");
}

/// The budget rises to each request that was refused, so that each large allocation fails once. An
/// infallible one aborts the tests, with its size.
#[test]
fn refused_memory_is_an_error() {
    let words: Vec<String> = (0..3000).map(|index| format!("w{index}x*")).collect();
    let mut refusals = 0;
    for (source, text, count) in [
        ("^(?:(a)|(b))*c", "ab".repeat(20_000) + "c", 1),
        ("(x+x+)+y", "x".repeat(40_000) + "-xy", 0),
        (&words.join("|"), "w2999".into(), 1),
        (&r"(a|b)\g{-1}?".repeat(3000), "ab".repeat(1500), 1),
    ] {
        let options = Options::new().syntax(Regex).non_overlapping(true);
        let search = || -> varmatch::Result<u64> {
            let mut stream = Pattern::compile(source, &options)?.stream()?;
            Ok(stream.write_count(&text)? + stream.finish_count()?)
        };
        let mut budget = 0;
        loop {
            let (result, usage) = with_budget(budget, search);
            let result = result.map_err(|error| error.kind());
            let Some(wanted) = usage.wanted else {
                break assert_eq!(result, Ok(count), "{source:.40}");
            };
            let is_clear = result == Ok(count) || result == Err(ErrorKind::Memory);
            assert!(is_clear, "{source:.40}: {result:?} with a budget of {budget}");
            refusals += usize::from(result.is_err());
            budget = wanted.max(budget + budget / 16);
        }
    }
    assert!(refusals >= 4, "only {refusals} searches ran out of memory");
}
