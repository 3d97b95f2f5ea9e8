//! Many rows in one call: each has the answer of the naive matcher on that row alone.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use varmatch::{ErrorKind, InstructionSet, Options, Pattern, Search, Syntax, Unit};

use crate::seeds::for_seeds;
use crate::support::dice::Dice;
use crate::support::varying::check::{STAGES, solve};
use crate::support::varying::generate::{Recipe, Related, Style};
use crate::support::varying::model::Case;
use crate::support::varying::source::source;
use crate::support::varying::{naive, shrink};
use crate::support::{compile, naive as fixed};

/// Checks both calls on so many rows, each of which is one of `rows` with its number of matches.
#[track_caller]
fn check(pattern: &Pattern, rows: &[(Vec<u8>, usize)], count: usize, dice: &mut Dice, about: &str) {
    // In one half most rows have a match, which is when they are searched one by one.
    let mut pick = |index| {
        let tries = if index < count / 2 { 8 } else { 1 };
        let mut some = (0..tries).map(|_| &rows[dice.below(rows.len())]);
        some.find(|row| row.1 > 0 || tries == 1).unwrap_or(&rows[0])
    };
    let chosen = Vec::from_iter((0..count).map(&mut pick));
    let (mut counts, mut found) = (vec![7; count], vec![true; count]);
    pattern.count_rows(|index| &chosen[index].0, &Search::new(), &mut counts).unwrap();
    pattern.contains_rows(|index| &chosen[index].0, &Search::new(), &mut found).unwrap();
    for (index, (row, matches)) in chosen.into_iter().enumerate() {
        let row = row.escape_ascii();
        assert_eq!(
            (counts[index], found[index]),
            (*matches, *matches > 0),
            "row {index}, `{row}`: {about}"
        );
    }
}

fn run(cases: usize, recipe: Recipe, count: usize) {
    for_seeds(cases, |dice| {
        let mut case = recipe.case(dice);
        let all = solve(&mut case);
        let (rules, Some(model)) = (&case.rules, case.models.first()) else { return 0 };
        let (length, width) = (case.text.len() / rules.width(), rules.width());
        let mut rows = Vec::new();
        for turn in 0..8 {
            let mut ends = [dice.within(0..=length), dice.within(0..=length)];
            if turn % 2 == 0 && !all.is_empty() {
                let found = &all[dice.below(all.len())];
                ends = [
                    found.start.saturating_sub(dice.below(3)),
                    length.min(found.end + dice.below(3)),
                ];
                ends[1] -= usize::from(ends[1] > 0 && dice.one_in(4));
            }
            ends.sort_unstable();
            let row =
                Case { text: case.text[ends[0] * width..ends[1] * width].to_vec(), ..case.clone() };
            let matches = naive::overlapping(&row).map(|all| fixed::reported(rules, &all, 0).len());
            rows.extend(matches.map(|matches| (row.text, matches)));
        }
        let options =
            compile::options(rules).unwrap().syntax(model.syntax).threads(dice.pick(&[1, 3]));
        let options = options
            .stages(dice.pick(&STAGES))
            .instruction_set(dice.pick(&InstructionSet::available()));
        if !rows.is_empty() {
            let pattern = Pattern::compile(source(model, rules), &options).unwrap();
            check(&pattern, &rows, count, dice, &shrink::show(&case));
        }
        rows.iter().map(|row| row.1).sum()
    });
}

#[test]
fn patterns_of_every_form() {
    let styles = &[Style::Nested, Style::Flat, Style::Fixed];
    run(900, Recipe { styles, text: 4..=60, ..Recipe::default() }, 1500);
    run(
        100,
        Recipe {
            styles: &[Style::Chained, Style::Calls],
            syntaxes: &[Syntax::Regex],
            ..Recipe::default()
        },
        100,
    );
}

#[test]
fn regexes_that_are_often_regular() {
    run(
        1200,
        Recipe { syntaxes: &[Syntax::Regex, Syntax::Hex], text: 4..=40, ..Recipe::default() },
        2500,
    );
}

#[test]
fn images_dna_and_mismatches() {
    run(
        150,
        Recipe { syntaxes: &[Syntax::Text], related: Related::Images, ..Recipe::default() },
        300,
    );
    run(151, Recipe { syntaxes: &[Syntax::Text], related: Related::Dna, ..Recipe::default() }, 300);
    run(152, Recipe { mismatches: 2, text: 4..=40, ..Recipe::default() }, 300);
}

#[test]
fn long_rows_and_threads() {
    run(24, Recipe { styles: &[Style::Idiom], text: 500..=3000, ..Recipe::default() }, 1500);
    run(12, Recipe { styles: &[Style::Flat], text: 4..=30, ..Recipe::default() }, 70_000);
}

#[test]
fn assertions_cases_keys_and_examples() {
    let texts = [
        "",
        "é",
        "Éa b",
        "aé_\u{212a}",
        "k\n",
        "\nk",
        "x-ab",
        "ab\rab",
        "日本 k",
        "bc",
        "\u{b}\u{8}",
        "a\tb",
    ];
    let usual = Options::new().unit(Unit::Utf8);
    let regex = usual.clone().syntax(Syntax::Regex);
    let patterns = [
        (r"\b\w+$|^\s|\B$", regex.clone()),
        (r"(?i)[^k]é|k|日\b", regex.clone()),
        (r"\w{1,2}", regex.clone().whole_word(true)),
        (r"^.*$", usual.clone().syntax(Syntax::Regex).whole_line(true)),
        ("ab", usual.clone().key("xor".parse().unwrap())),
        ("k\n", usual.clone().key("add".parse().unwrap())),
        ("a\n", usual.clone().syntax(Syntax::Like)),
    ];
    for (source, options) in patterns {
        let pattern = Pattern::compile(source, &options).unwrap();
        let rows = texts.map(|text| (text.into(), pattern.count(text).unwrap()));
        check(&pattern, &rows, 4000, &mut Dice::new(1, &[]), source);
    }
}

#[test]
fn an_error_names_the_first_row_that_has_one() {
    let source = "(a{0,40})".repeat(4) + r"b\4\3\2\1c";
    let hard = format!("- {}b{}c", "a".repeat(40), "a".repeat(41));
    let row = |index| if [60_001, 60_900, 99_000].contains(&index) { &hard[..] } else { "aba bc" };
    for threads in [1, 4] {
        let options = Options::new().syntax(Syntax::Regex).work_limit(1000).threads(threads);
        let (pattern, mut counts) =
            (Pattern::compile(&source, &options).unwrap(), vec![0; 100_000]);
        let error = pattern.count_rows(row, &Search::new(), &mut counts).unwrap_err();
        assert_eq!(
            (error.kind(), error.row(), error.text_offset()),
            (ErrorKind::Limit, Some(60_001), Some(2))
        );
        assert!(error.to_string().contains("at offset 2 in row 60001;"), "{error}");
        assert!(counts[..60_001].iter().all(|&count| count == 1));
    }
    let wide = Pattern::compile("{x}{x}", &Options::new().unit(Unit::U16)).unwrap();
    let error = wide.contains_rows(
        |index| &"aaaa"[..4 - usize::from(index == 70)],
        &Search::new(),
        &mut [false; 99],
    );
    assert_eq!(
        error.map_err(|error| (error.kind(), error.row())),
        Err((ErrorKind::Argument, Some(70)))
    );
    assert!(wide.contains_rows(|_| &[1_u32], &Search::new(), &mut [false]).is_err());
}

#[test]
fn settings_apply_to_each_row_and_can_interrupt() {
    let (pattern, rows, mut counts) =
        (Pattern::new("{x}{x}").unwrap(), ["aab", "baa", ""], [0; 99]);
    for (search, expected) in
        [(Search::new().anchored(true), [1, 0, 0]), (Search::new().from(1), [0, 1, 0])]
    {
        pattern.count_rows(|index| rows[index % 3], &search, &mut counts).unwrap();
        assert_eq!(counts[..], expected.repeat(33));
    }
    for threads in [1, 2] {
        let (pattern, read) =
            (Pattern::compile("a", &Options::new().threads(threads)).unwrap(), AtomicUsize::new(0));
        let row = |_| ["b", "a"][read.fetch_add(1, Relaxed) % 2];
        let search = Search::new().interrupt(|| read.load(Relaxed) > 1000);
        let error = pattern.contains_rows(row, &search, &mut vec![false; 30_000_000]).unwrap_err();
        assert_eq!((error.kind(), error.row()), (ErrorKind::Interrupted, None));
        assert!(read.load(Relaxed) < 29_000_000);
    }
}
