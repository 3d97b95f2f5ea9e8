//! Random patterns with images, and random patterns for DNA, against the naive matcher.

use varmatch::Syntax::{Hex, Regex, Text};
use varmatch::Unit;

use crate::seeds::for_seeds;
use crate::support::varying::check::check;
use crate::support::varying::generate::Style::{Fixed, Flat, Nested};
use crate::support::varying::generate::{Recipe, Related};

fn run(cases: usize, recipe: Recipe) {
    for_seeds(cases, |dice| check(recipe.case(dice), &[0], dice));
}

fn images() -> Recipe {
    Recipe { syntaxes: &[Text, Text, Text, Hex], related: Related::Images, ..Recipe::default() }
}

fn dna() -> Recipe {
    let units = &[Unit::U8, Unit::U8, Unit::U8, Unit::Utf8, Unit::U16, Unit::U32];
    Recipe { syntaxes: &[Text, Text, Regex], units, related: Related::Dna, ..Recipe::default() }
}

#[test]
fn images_in_patterns_of_varying_length() {
    run(600, images());
    run(24, Recipe { text: 2000..=20_000, alphabet: 3..=20, ..images() });
}

#[test]
fn images_in_patterns_of_fixed_length() {
    run(402, Recipe { styles: &[Fixed], text: 4..=6000, ..images() });
}

#[test]
fn dna_of_varying_length() {
    run(500, dna());
    run(25, Recipe { text: 2000..=20_000, ..dna() });
}

#[test]
fn dna_of_fixed_length() {
    run(302, Recipe { styles: &[Fixed], text: 4..=6000, ..dna() });
}

#[test]
fn sets() {
    for (cases, recipe) in [(80, images()), (81, dna())] {
        let styles = &[Nested, Flat, Fixed, Fixed];
        run(cases, Recipe { styles, patterns: 2..=6, text: 4..=3000, ..recipe });
    }
}
