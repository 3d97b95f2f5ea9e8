//! Searches on which plain backtracking takes quadratic or exponential time. Each must give the
//! right answer within the work limit.

use varmatch::Syntax::{self, Hex, Regex, Text};
use varmatch::{DEFAULT_WORK_LIMIT, Options, Unit};

use super::compile;
use crate::child::{cap, each_in_a_process};

/// How many matches there are.
#[derive(Clone, Copy)]
enum Matches {
    None,
    One,
    /// One starts at each symbol of the repeated part, but for so many, and all have the same end.
    AllBut(usize),
}

/// A pattern; its text's start, repeated part and end; and the answer.
type Stall = (Syntax, &'static str, [&'static str; 3], Matches);

const QUOTED: &str = r#"(["'])(?:\\.|(?!\1).)*\1"#;

/// Most texts end with what the pattern needs, so that no search for a constant rules them out.
const STALLS: &[Stall] = &[
    (Regex, r"(\w+\s?)+$", ["", "some words ", "!"], Matches::None),
    (Regex, r"(\w+\s?)+$", ["", "a", "!"], Matches::None),
    (Regex, "(x+x+)+y", ["", "x", ""], Matches::None),
    (Regex, "(x+x+)+y", ["", "x", "-xy"], Matches::None),
    (Regex, "(x+x+)+y", ["", "x", "y"], Matches::AllBut(1)),
    (Text, "(x+x+)+y", ["", "x", "-xy"], Matches::None),
    (Regex, "(a|aa)+b", ["", "a", "-b"], Matches::None),
    (Regex, "a(a*)*b", ["", "a", "-b"], Matches::None),
    (Regex, "(?:ab)+c", ["", "ab", "-bc"], Matches::None),
    (Regex, ".*.*=.*;", ["", "a=", "\n;"], Matches::None),
    (Regex, r"\s+$", ["", " ", "a"], Matches::None),
    (Regex, "a.*?b", ["", "a", "\nb"], Matches::None),
    (Regex, "(?=a*b)a", ["", "a", "-b"], Matches::None),
    (Regex, "(?>a+)b", ["", "a", "-b"], Matches::None),
    (Regex, "(?:ab)++c", ["", "ab", "-abc-"], Matches::One),
    (Regex, "(?=(?:ab)*;)a-", ["", "ab", ";a-"], Matches::None),
    (Regex, "(?!(?:ab)*;)a", ["", "ab", ";"], Matches::None),
    (Regex, r#""(?:[^"\\]++|\\.)*+""#, ["\"", r#"a\""#, ""], Matches::None),
    (Regex, r"^(.+)\1", ["", "a", "\nb"], Matches::One),
    (Hex, "61 [-] 62 [-] 63", ["c", "ab", ""], Matches::None),
    (Text, "{x}+", ["", "a", ""], Matches::AllBut(0)),
    (Text, "{x}{x}+", ["", "é", ""], Matches::AllBut(1)),
    (Regex, r"(.)\1{7,}", ["", "a", "b"], Matches::AllBut(7)),
    (Regex, r"(\w)\1*;", ["", "a", "-;"], Matches::None),
    (Regex, r"\b(\w+)\s+\1\b", ["", "a", " b"], Matches::None),
    (Text, r#""[^"]*""#, ["\"", "a", ""], Matches::None),
    (Text, r#"{q:["']}{!q}*{q}"#, ["\"", "a", "'"], Matches::None),
    (Regex, QUOTED, ["\"", "some words ", "'"], Matches::None),
    (Regex, QUOTED, ["\"", r"a\n", "'"], Matches::None),
    (Regex, QUOTED, ["\"", r"a\n", "\""], Matches::One),
    (Regex, r"<(\w+)[^>]*>.*?</\1>", ["", "<p>a", "</b>"], Matches::None),
];

/// Counts with and without overlaps, and in a stream.
fn search(&(syntax, source, [start, middle, end], matches): &Stall, size: usize, work_limit: u64) {
    let text = [start, &middle.repeat(size / middle.len()), end].concat();
    let overlapping = match matches {
        Matches::None => 0,
        Matches::One => 1,
        Matches::AllBut(few) => size / middle.len() - few,
    };
    let options = Options::new().unit(if text.is_ascii() { Unit::U8 } else { Unit::Utf8 });
    let options = options.work_limit(work_limit);
    let about = format!("{source} on {start}{middle}…{end}");
    let pattern = compile(syntax, source, options.clone());
    assert_eq!(pattern.count(&text), Ok(overlapping), "{about}");

    let pattern = compile(syntax, source, options.non_overlapping(true));
    assert_eq!(pattern.count(&text), Ok(overlapping.min(1)), "{about}, without overlaps");
    let mut stream = pattern.stream().unwrap();
    let counts = text.as_bytes().chunks(1000).map(|chunk| stream.write_count(chunk));
    let written = counts.sum::<Result<u64, _>>();
    let count = written.and_then(|written| Ok(written + stream.finish_count()?));
    assert_eq!(count, Ok(overlapping.min(1) as u64), "{about}, in a stream");
}

/// The work limit is small enough that a step for each pair of symbols would exceed it.
#[test]
fn twenty_thousand_symbols_stay_within_a_small_work_limit() {
    STALLS.iter().for_each(|stall| search(stall, 20_000, 20_000_000));
}

/// The cap on processor time also catches work that the limit does not count.
#[test]
#[ignore = "heavy: run by .ci/run limits"]
fn a_million_symbols_take_linear_time() {
    let name = |stall: &Stall| format!("{:?} {} on {:?}", stall.0, stall.1, stall.2);
    each_in_a_process(STALLS.iter().map(|stall| (name(stall), stall)), |stall| {
        cap(10, 1 << 30);
        search(stall, 1_000_000, DEFAULT_WORK_LIMIT);
    });
}
