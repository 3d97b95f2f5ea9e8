//! Random patterns of varying length against the naive matcher.

use varmatch::Syntax::{Hex, Regex, Text};
use varmatch::Unit;

use crate::seeds::for_seeds;
use crate::support::varying::check::check;
use crate::support::varying::generate::Recipe;
use crate::support::varying::generate::Style::{Fixed, Flat, Idiom, Loop, Nested};

const THREADS: &[usize] = &[2, 3, 4, 7];

fn run(cases: usize, recipe: Recipe) {
    for_seeds(cases, |dice| check(recipe.case(dice), &[0], dice));
}

fn usual() -> Recipe {
    Recipe::default()
}

fn idioms() -> Recipe {
    Recipe { syntaxes: &[Text, Regex], styles: &[Idiom], alphabet: 2..=30, ..usual() }
}

#[test]
fn the_text_syntax_on_short_texts() {
    run(1200, Recipe { syntaxes: &[Text], ..usual() });
}

#[test]
fn regexes_on_short_texts() {
    run(1201, Recipe { syntaxes: &[Regex], ..usual() });
}

#[test]
fn signatures_on_short_texts() {
    let units = &[Unit::U8, Unit::U8, Unit::U8, Unit::U16, Unit::U32, Unit::U64];
    run(300, Recipe { syntaxes: &[Hex], units, ..usual() });
}

#[test]
fn texts_of_a_few_symbols() {
    run(301, Recipe { text: 0..=4, alphabet: 1..=3, ..usual() });
}

/// With so few symbols a start fails in many ways, and the matcher begins to remember them.
#[test]
fn starts_that_backtrack_much() {
    run(160, Recipe { styles: &[Nested], alphabet: 1..=2, text: 20..=400, ..usual() });
}

#[test]
fn patterns_that_turn_out_to_have_a_fixed_length() {
    run(400, Recipe { styles: &[Fixed], text: 4..=6000, ..usual() });
}

#[test]
fn texts_of_a_few_tiles() {
    run(50, Recipe { text: 2000..=20_000, alphabet: 3..=20, ..usual() });
}

#[test]
fn rare_matches() {
    run(24, Recipe { styles: &[Flat], text: 5000..=40_000, alphabet: 20..=200, ..usual() });
}

#[test]
fn idioms_on_short_texts() {
    run(401, Recipe { text: 10..=600, ..idioms() });
}

#[test]
fn idioms_on_texts_of_a_few_tiles() {
    run(100, Recipe { text: 4000..=24_000, ..idioms() });
}

#[test]
fn strings_of_many_lengths_and_their_copies() {
    let recipe = Recipe { syntaxes: &[Text, Regex], styles: &[Loop], alphabet: 2..=30, ..usual() };
    run(120, Recipe { text: 50..=900, ..recipe.clone() });
    run(12, Recipe { text: 3000..=6000, ..recipe });
}

#[test]
fn long_texts_whose_statistics_change() {
    let text = 60_000..=300_000;
    run(4, Recipe { text: text.clone(), ..idioms() });
    run(2, Recipe { text, styles: &[Flat], alphabet: 4..=60, ..usual() });
}

#[test]
fn utf8_whose_blocks_differ() {
    run(14, Recipe { units: &[Unit::Utf8], text: 4000..=50_000, alphabet: 4..=24, ..usual() });
}

#[test]
fn sets_that_mix_fixed_and_varying_patterns() {
    let recipe = Recipe { styles: &[Nested, Flat, Fixed], patterns: 0..=6, ..usual() };
    run(201, recipe.clone());
    run(10, Recipe { text: 2000..=40_000, alphabet: 6..=60, ..recipe });
}

#[test]
fn threads() {
    let recipe = Recipe { text: 1_100_000..=1_500_000, alphabet: 8..=30, ..idioms() };
    for_seeds(3, |dice| check(recipe.case(dice), THREADS, dice));
}

#[test]
fn threads_with_a_pattern_set() {
    let recipe = Recipe { text: 1_100_000..=1_200_000, alphabet: 12..=30, ..idioms() };
    let recipe = Recipe { styles: &[Idiom, Fixed], patterns: 2..=2, ..recipe };
    for_seeds(1, |dice| check(recipe.case(dice), THREADS, dice));
}

/// After its first stretch of other text, a pattern that begins with ASCII is found without decoding.
#[test]
fn utf8_of_many_stretches() {
    let recipe =
        Recipe { units: &[Unit::Utf8], text: 10_000..=50_000, alphabet: 20..=200, ..usual() };
    run(16, Recipe { styles: &[Flat, Idiom], syntaxes: &[Text, Regex], ..recipe });
}
