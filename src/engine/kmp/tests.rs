//! The paper's examples, and the automaton against its definitions.

use fastrand::Rng;

use super::graph::{Edge, ShiftingGraph};
use super::shape::Node;
use super::*;
use crate::engine::candidates::Proved;
use crate::engine::fixtures::{Text, candidates, check, compile, holds, nearly_periodic, shape};
use crate::pattern::{Mode, Options};

const PAPER: &str = "AABaaCbC";

/// The paper's `G(k, j)`, unless it is invalid.
fn graph(shape: &Shape, k: usize, j: usize, injective: bool) -> Option<ShiftingGraph> {
    let mut graph = ShiftingGraph::new(shape, injective).unwrap();
    graph.restart(k - j);
    (0..j).all(|position| graph.add_edge(shape, position) != Edge::Invalid).then_some(graph)
}

fn shape_of(source: &str) -> Shape {
    Kmp::new(&shape(source, Mode::Function), Interrupt::never()).unwrap().shape
}

/// How many symbols stay matched after a mismatch behind `prefix`.
fn resumes_with(kmp: &Kmp, prefix: &[u64]) -> usize {
    let values = &mut kmp.scratch().unwrap().values;
    prefix.len() - kmp.bitmaps.shift(&kmp.shape, prefix.len(), |at| prefix[at], values)
}

fn symbols(text: &str) -> Vec<u64> {
    text.bytes().map(u64::from).collect()
}

fn search(problem: &Problem, text: &Text, starts: Range<usize>) -> Vec<(usize, Proved)> {
    let kmp = Kmp::new(problem, Interrupt::never()).unwrap();
    let scratch = &mut kmp.scratch().unwrap();
    candidates(|found| kmp.search(text.view(), starts, (scratch, Interrupt::never()), found))
}

#[test]
fn the_papers_graphs_are_valid_as_it_says() {
    let shape = shape_of(PAPER);
    assert!(graph(&shape, 7, 6, false).is_some());
    assert!(graph(&shape, 7, 6, true).is_none());
    assert!(graph(&shape, 7, 3, true).is_some());
    // `a` and `b` meet through A'.
    assert!(graph(&shape_of("AAab"), 4, 2, false).is_none());
}

#[test]
fn the_papers_graphs_give_its_shifting_conditions() {
    let shape = shape_of(PAPER);
    let name = |node: Node| char::from(b"abABC"[node as usize]);
    let table = |j| {
        let mut graph = graph(&shape, 7, j, false).unwrap();
        let firsts = shape.first_occurrences.iter().map(|&first| first as usize);
        let sources = firsts.filter(|&first| first < j).map(|at| name(graph.source(&shape, at)));
        let after: String = sources.collect();
        ((2..5).map(|node| name(graph.representative(node))).collect::<String>(), after)
    };
    assert_eq!(table(6), ("AAa".into(), "Aab".into()));
    assert_eq!(table(3), ("ABa".into(), "ab".into()));
}

#[test]
fn the_papers_texts_resume_where_it_says() {
    let kmp = Kmp::new(&shape(PAPER, Mode::Function), Interrupt::never()).unwrap();
    for (text, kept) in [("bbbaaabb", 6), ("bbaaaabb", 3)] {
        let text = symbols(text);
        assert_eq!((0..8).position(|at| !kmp.accepts(at, |at| text[at])), Some(7));
        assert_eq!(resumes_with(&kmp, &text[..7]), kept);
    }
}

#[test]
fn the_papers_slips_are_corrected() {
    let cases: [(_, _, _, &[usize]); 5] = [
        (Mode::Injective, "ABa", "abaaa", &[0, 1]),
        (Mode::Injective, "aA", "aaba", &[0, 1]),
        (Mode::Function, "aA", "aaba", &[0, 1]),
        (Mode::Injective, "ab", "aabb", &[1]),
        (Mode::Function, PAPER, "bbaaaabbb", &[]),
    ];
    for (mode, pattern, text, starts) in cases {
        let (problem, text) = (shape(pattern, mode), Text::new(symbols(text)));
        let expected: Vec<_> = starts.iter().map(|&start| (start, Proved::Mode)).collect();
        assert_eq!(search(&problem, &text, text.starts(&problem)), expected, "{pattern}");
    }
}

/// The connected components of `G(k, j)` as the paper defines it; the copy's variables are digits.
fn components(pattern: &str, k: usize, j: usize) -> Vec<Vec<u8>> {
    let copy = |letter: u8| if letter.is_ascii_uppercase() { letter - b'A' + b'0' } else { letter };
    let mut components: Vec<Vec<u8>> = Vec::new();
    for (above, below) in pattern[k - j..k].bytes().zip(pattern.bytes().map(copy)) {
        let touched =
            components.extract_if(.., |nodes| nodes.contains(&above) || nodes.contains(&below));
        let mut joined: Vec<u8> = touched.flatten().chain([above, below]).collect();
        joined.sort_unstable();
        joined.dedup();
        components.push(joined);
    }
    components
}

/// A period over `letters`, repeated to `length`, with a few letters changed.
fn random_pattern(rng: &mut Rng, letters: &[u8], length: usize) -> String {
    let period: Vec<u8> = (0..rng.usize(1..=8)).map(|_| *rng.choice(letters).unwrap()).collect();
    let mut pattern: Vec<u8> = period.into_iter().cycle().take(length).collect();
    for _ in 0..rng.usize(..3) {
        pattern[rng.usize(..length)] = *rng.choice(letters).unwrap();
    }
    String::from_utf8(pattern).unwrap()
}

#[test]
fn graphs_are_valid_exactly_as_the_paper_defines() {
    let mut rng = Rng::with_seed(1);
    let kinds = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
    for _ in 0..1000 {
        let pattern = random_pattern(&mut rng, b"ABCDabc", 10);
        let shape = shape_of(&pattern);
        for (k, j) in (1..=10).flat_map(|k| (0..k).map(move |j| (k, j))) {
            let components = components(&pattern, k, j);
            let apart = kinds.map(|is_kind| {
                components.iter().all(|nodes| nodes.iter().filter(|node| is_kind(node)).count() < 2)
            });
            assert_eq!(graph(&shape, k, j, false).is_some(), apart[0], "{pattern} {k} {j}");
            assert_eq!(
                graph(&shape, k, j, true).is_some(),
                apart == [true; 3],
                "{pattern} {k} {j}"
            );
        }
    }
}

#[test]
fn the_failure_function_keeps_the_longest_prefix_that_fits() {
    let mut rng = Rng::with_seed(2);
    for round in 0..600 {
        let length = rng.usize(1..if round % 10 == 0 { 200 } else { 12 });
        let letters = rng.choice([&b"ABCD"[..], b"ABCab", b"Aab"]).unwrap();
        let pattern = random_pattern(&mut rng, letters, length);
        let mode = rng.choice([Mode::Injective, Mode::Function]).unwrap();
        let prefixes: Vec<_> = (1..=length).map(|k| shape(&pattern[..k], mode)).collect();
        let kmp = Kmp::new(&prefixes[length - 1], Interrupt::never()).unwrap();
        for _ in 0..8 {
            let mut values = *b"abxy";
            rng.shuffle(&mut values);
            if mode == Mode::Function {
                values = values.map(|_| values[rng.usize(..3)]);
            }
            let value = |letter: u8| *values.get(usize::from(letter - b'A')).unwrap_or(&letter);
            let text: Vec<u64> = pattern.bytes().map(|letter| value(letter).into()).collect();
            for k in 1..=length {
                let fits = |&j: &usize| holds(&prefixes[j - 1], &text[k - j..k], Proved::Mode);
                let longest = (1..k).rev().find(fits).unwrap_or(0);
                assert_eq!(resumes_with(&kmp, &text[..k]), longest, "{pattern} {values:?} {k}");
            }
        }
    }
}

#[test]
fn candidates_are_what_they_claim_on_nearly_periodic_texts() {
    let mut rng = Rng::with_seed(3);
    let mut matches = 0;
    for round in 0..1200 {
        let (problem, text) = nearly_periodic(&mut rng, if round % 8 == 0 { 200 } else { 12 });
        let starts = rng.usize(..70)..text.starts(&problem).end - rng.usize(..2);
        matches += check(&problem, &text, starts.clone(), &search(&problem, &text, starts));
    }
    assert!(matches > 50_000, "{matches}");
}

#[test]
fn sets_narrow_what_is_proved_as_little_as_they_can() {
    let cases = [
        ("..{x}{y}{x}.", 2..5, Proved::Mode),
        ("{x}.{x}", 0..3, Proved::Mode),
        ("{x}.{y}", 0..3, Proved::Equalities),
        ("{x}.{9}{x}{y}a.b", 10..13, Proved::Nothing),
        ("...", 0..0, Proved::Mode),
    ];
    for (source, cells, proved) in cases {
        let subpattern = Subpattern::new(&compile(source, &Options::new()));
        assert_eq!((subpattern.cells, subpattern.proved), (cells, proved), "{source}");
    }
}
