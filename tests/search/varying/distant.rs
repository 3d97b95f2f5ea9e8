//! Copies at a distance: random patterns against the naive matcher, and the searches that need the index.

use std::collections::HashMap;
use std::ops::ControlFlow;

use fastrand::Rng;
use varmatch::Syntax::{Regex, Text};
use varmatch::{ErrorKind, Match, Options, Remedy, Unit};

use super::compile;
use crate::seeds::for_seeds;
use crate::support::varying::check::check_stages;
use crate::support::varying::generate::{Recipe, Related, Style};

mod properties {
    use super::*;

    fn run(cases: usize, recipe: Recipe) {
        let recipe = Recipe { syntaxes: &[Text, Regex], styles: &[Style::Distant], ..recipe };
        let stages = ["-all,distant", "-all,distant", "distant", ""];
        for_seeds(cases, |dice| check_stages(recipe.case(dice), &[0], &stages, dice));
    }

    #[test]
    fn copies_after_gaps() {
        run(400, Recipe { text: 10..=400, ..Recipe::default() });
        run(16, Recipe { text: 2000..=12_000, alphabet: 4..=30, ..Recipe::default() });
    }

    #[test]
    fn reverse_complements_after_gaps() {
        let units = &[Unit::U8, Unit::U8, Unit::Utf8, Unit::U16];
        let dna = Recipe { units, related: Related::Dna, ..Recipe::default() };
        run(250, Recipe { text: 60..=400, alphabet: 1..=4, ..dna.clone() });
        run(10, Recipe { text: 2000..=12_000, ..dna });
    }
}

fn reversed(bases: &[u8]) -> Vec<u8> {
    let complement = |base: &u8| b"TGCA"[b"ACGT".iter().position(|it| it == base).unwrap()];
    bases.iter().rev().map(complement).collect()
}

/// Far too little to scan a gap at each start.
fn frugal() -> Options {
    Options::new().work_limit(3_000_000)
}

#[test]
fn a_genome_is_searched_with_little_work_whatever_the_gap() {
    let mut rng = Rng::with_seed(1);
    let mut genome = Vec::from_iter((0..200_000).map(|_| b"ACGT"[rng.usize(..4)]));
    for _ in 0..60 {
        let (from, length) = (rng.usize(..150_000), rng.usize(18..26));
        let copy = genome[from..from + length].to_vec();
        let copy = if rng.bool() { reversed(&copy) } else { copy };
        let gap = rng.usize(..40_000) >> rng.usize(..9);
        genome[from + length + gap..][..length].copy_from_slice(&copy);
    }
    let mut places = HashMap::<_, Vec<_>>::new();
    genome.windows(20).enumerate().for_each(|(at, it)| places.entry(it).or_default().push(at));
    let text = Vec::from_iter(genome.iter().map(|base| base | (rng.u8(..2) << 5)));
    for (gap, gaps) in [("{0,500}", 0..501), ("{700,25000}?", 700..25_001), ("*?", 0..usize::MAX)] {
        for copy in ["{w}", "{~w}"] {
            let end_at = |(at, word): (usize, &[u8])| {
                let word = if copy == "{w}" { word.to_vec() } else { reversed(word) };
                let fits =
                    |to: &&usize| to.checked_sub(at + 20).is_some_and(|it| gaps.contains(&it));
                let mut all = places.get(&word[..])?.iter().filter(fits);
                let to = if gap.ends_with('?') { all.next() } else { all.next_back() };
                to.map(|to| at..to + 20)
            };
            let expected = Vec::from_iter(genome.windows(20).enumerate().filter_map(end_at));
            assert!(expected.len() > 10, "{gap}{copy}");
            let pattern = compile(Text, &format!("{{w:.{{20}}}}.{gap}{copy}"), frugal().dna(true));
            let (mut stream, mut found) = (pattern.stream().unwrap(), Vec::new());
            let mut keep = |it: &Match| {
                found.push(it.range());
                ControlFlow::Continue(())
            };
            assert!(pattern.scan(&text, &mut keep).unwrap().is_continue());
            for chunk in text.chunks(rng.usize(300..9000)) {
                assert!(stream.write(chunk, &mut keep).unwrap().is_continue());
            }
            assert!(stream.finish(&mut keep).unwrap().is_continue());
            assert_eq!(found, [&expected[..], &expected].concat(), "{gap}{copy}");
        }
    }
}

#[test]
fn a_name_that_comes_again_is_found_behind_a_prefix_with_case_ignored() {
    let name = |number: usize| format!(r#"{{"id":{number},"name":"user{}"}},"#, number % 19_990);
    let line: String = (0..20_000).map(name).collect();
    let line = line.replacen("user", "USER", 5);
    let source = r#""name":"([^"]+)".*?"name":"\1""#;
    for unit in [Unit::U8, Unit::Utf8] {
        let options = Options::new().work_limit(30_000_000).ignore_case(true).unit(unit);
        assert_eq!(compile(Regex, source, options).count(&line), Ok(10));
    }
}

#[test]
fn a_text_that_the_index_cannot_hold_names_the_table_limit() {
    let mut tokens = Vec::from_iter(0..100_000u32);
    tokens.extend(500..560);
    let count = |options: Options| {
        compile(Text, "{w:.{50}}(?=.*?{w})", options.unit(Unit::U32)).count(&tokens)
    };
    assert_eq!(count(frugal()), Ok(11));
    let error = count(frugal().table_limit(1)).unwrap_err();
    assert_eq!((error.kind(), error.remedy()), (ErrorKind::Limit, Some(Remedy::TableLimit)));
}

#[test]
fn a_long_gap_in_utf8_is_counted_once_and_not_at_each_start() {
    let mut rng = Rng::with_seed(2);
    let letters = ['a', 'я', 'ю', '漢', '🙂'];
    let mut symbols = Vec::from_iter((0..30_000).map(|_| letters[rng.usize(..5)]));
    symbols.extend_from_within(..);
    let (text, wide) =
        (String::from_iter(&symbols), Vec::from_iter(symbols.iter().map(|&it| u32::from(it))));
    for (gap, matches) in
        [("{0,29980}?", 29_981), ("{0,29979}?", 0), ("{29980,40000}", 29_981), ("{29981,}?", 0)]
    {
        let source = format!("{{w:.{{20}}}}.{gap}{{w}}");
        let options = Options::new().work_limit(30_000_000).unit(Unit::Utf8);
        assert_eq!(compile(Text, &source, options).count(&text), Ok(matches), "{gap}");
    }
    // Here a gap also begins before the last one, and some reach past the text's end.
    for source in [
        "{w:.{3}}.{0,9}漢.{300,310}{w}",
        "{w:.{3}}.{1,400}🙂🙂🙂.{280}{w}",
        "{w:я{4}}.{0,600}?{w}a",
    ] {
        let spans = |unit, text: &[u8]| {
            let pattern = compile(Text, source, Options::new().unit(unit));
            Vec::from_iter(pattern.find_iter(text).map(|it| it.unwrap().range()))
        };
        let offsets = Vec::from_iter(text.char_indices().map(|it| it.0).chain([text.len()]));
        let bytes = Vec::from_iter(wide.iter().flat_map(|it| it.to_ne_bytes()));
        let expected =
            spans(Unit::U32, &bytes).into_iter().map(|it| offsets[it.start]..offsets[it.end]);
        let found = spans(Unit::Utf8, text.as_bytes());
        assert!(found.len() > 10 && found.into_iter().eq(expected), "{source}");
    }
}
