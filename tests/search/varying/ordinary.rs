//! Ordinary regexes: long lists of alternatives, large sets, and searches that a plain backtracker cannot finish.

use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use varmatch::Syntax::{Hex, Regex};
use varmatch::{InstructionSet, Options, PatternSet, Search, Unit};

use super::compile;

fn word(rng: &mut Rng, letters: &str, lengths: Range<usize>) -> String {
    let letters: Vec<char> = letters.chars().collect();
    (0..rng.usize(lengths)).map(|_| *rng.choice(&letters).unwrap()).collect()
}

fn ranges(source: &str, options: Options, text: &[u8]) -> Vec<Range<usize>> {
    compile(Regex, source, options).find_iter(text).map(|it| it.unwrap().range()).collect()
}

#[test]
fn of_many_words_the_first_that_fits_is_taken() {
    let mut rng = Rng::with_seed(1);
    for (count, lengths) in [(5, 1..4), (40, 1..6), (300, 4..9), (3000, 6..24)] {
        let words: Vec<_> = (0..count).map(|_| word(&mut rng, "abcAB", lengths.clone())).collect();
        let piece = |_| rng.choice(&words).unwrap().clone() + &word(&mut rng, "abcAB-", 0..9);
        let text: String = (0..150).map(piece).collect();
        for (form, ignores_case) in [("(?:@)", false), ("(?i:@)", true), ("(?i:@)|Z", true)] {
            let fits = |at: usize, word: &str| {
                let found = text.get(at..at + word.len()).unwrap_or_default();
                if ignores_case { found.eq_ignore_ascii_case(word) } else { found == word }
            };
            let at = |at| words.iter().find(|word| fits(at, word)).map(|word| at..at + word.len());
            let (source, expected) = (
                form.replace('@', &words.join("|")),
                Vec::from_iter((0..text.len()).filter_map(at)),
            );
            for stages in ["-all", "-all,literals", "-all,automaton"] {
                let found = ranges(&source, Options::new().stages(stages), text.as_bytes());
                assert_eq!(found, expected, "{count} words in {form}, {stages}");
            }
        }
    }
}

/// `@` stands for a word.
const FORMS: [&str; 9] = [
    r".*@.*",
    r"(?i)\w{0,9}?@\d",
    r"(?<=@)\w+",
    r"(?s)x.*?@",
    r"@.{2,5}@",
    r"(?:@|é@)+\b",
    r"(\w)@\1",
    r"(?m)^\s*@",
    r"(?i)@",
];

#[test]
fn a_large_set_finds_what_its_patterns_find_alone_without_filters() {
    let mut rng = Rng::with_seed(2);
    for (count, unit) in [(3, Unit::U8), (30, Unit::Utf8), (200, Unit::U8), (200, Unit::Utf8)] {
        let words: Vec<_> = (0..count).map(|_| word(&mut rng, "ksQZé", 3..7)).collect();
        let sources: Vec<_> =
            words.iter().map(|word| rng.choice(FORMS).unwrap().replace('@', word)).collect();
        let piece = |_| {
            let word_of_set = rng.choice(&words).unwrap().clone();
            let changed = if rng.usize(..4) == 0 {
                word_of_set.replace('k', "\u{212a}").replace('s', "S")
            } else {
                word_of_set
            };
            (changed + &word(&mut rng, "x11  \nksé", 0..5)).repeat(rng.usize(1..3))
        };
        let text: String = (0..400).map(piece).collect();
        let options = Options::new().syntax(Regex).unit(unit).non_overlapping(true);
        let plain = PatternSet::compile(&sources, &options.clone().stages("-all")).unwrap();
        let alone = |text: &str| {
            let each = plain.patterns().iter().enumerate().flat_map(|(index, pattern)| {
                pattern
                    .find_iter(text)
                    .map(move |it| it.map(|it| (it.start(), index, it.end())).unwrap())
            });
            let mut all = Vec::from_iter(each);
            all.sort_unstable();
            all
        };
        let expected = alone(&text);
        assert!(expected.len() > 100);
        for instruction_set in InstructionSet::available() {
            let set =
                PatternSet::compile(&sources, &options.clone().instruction_set(instruction_set))
                    .unwrap();
            let (mut stream, mut found) = (set.stream().unwrap(), Vec::new());
            let mut keep = |it: &varmatch::Match| {
                found.push((it.start(), it.pattern_index(), it.end()));
                ControlFlow::Continue(())
            };
            assert!(set.scan(&text, &mut keep).unwrap().is_continue());
            for chunk in text.as_bytes().chunks(rng.usize(50..700)) {
                assert!(stream.write(chunk, &mut keep).unwrap().is_continue());
            }
            assert!(stream.finish(&mut keep).unwrap().is_continue());
            assert_eq!(found, expected.repeat(2), "{count} in {unit:?} on {instruction_set:?}");
            for line in text.lines().take(25) {
                let mut expected = vec![false; count];
                alone(line).into_iter().for_each(|it| expected[it.1] = true);
                assert_eq!(set.which(line, &Search::new()).unwrap(), expected, "{line}");
            }
        }
    }
}

#[test]
fn a_full_cache_of_the_automaton_changes_no_result() {
    // Read backwards, this has a state for each string of 24 letters.
    let text = word(&mut Rng::with_seed(3), "ab", 60_000..60_001);
    let at = |at: usize| (text.as_bytes()[at + 24..].starts_with(b"ab")).then_some(at);
    let found = ranges("[ab]{24}ab+?", Options::new().stages("-all,automaton"), text.as_bytes());
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| it.start)),
        Vec::from_iter((0..text.len() - 24).filter_map(at))
    );
}

#[test]
fn a_search_for_what_a_text_lacks_needs_little_work() {
    let options = || Options::new().work_limit(100_000);
    let signature = compile(Hex, "00 00 [0-64] 00 00 [0-64] 00 00 [0-64] 50 45", options());
    assert_eq!(signature.count(&vec![0u8; 1 << 20]), Ok(0));
    let lines = ("a ".repeat(1000) + "\n").repeat(20);
    for source in [r"(\w+)\s.*\b\1\b.*@", r"([^#]+)#(\w+)", r"(.*) (.*) \2 \1(?:QZ|JX)"] {
        assert_eq!(compile(Regex, source, options()).count(&lines), Ok(0), "{source}");
    }
}

#[test]
fn a_long_line_without_a_repeated_phrase_is_not_slowed_by_the_memo() {
    let line = Vec::from_iter((0..1000).map(|number| format!("w{number}x"))).join(" ");
    // Half a million pairs of a start and an end are tried. To remember each would take four times the steps.
    let pattern =
        compile(Regex, r"\b(\w.*)((?: |--|;)+\1)+\b", Options::new().work_limit(10_000_000));
    assert_eq!(pattern.count(&line), Ok(0));
    assert_eq!(pattern.count(&(line + " w998x w999x")), Ok(1));
}
