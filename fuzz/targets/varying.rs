//! A pattern of varying length, its options, its text and the chunking against the naive matcher,
//! on every instruction set. The input is the generators' choices.
#![no_main]

use varmatch::Syntax;
use varmatch_fuzz::support::dice::Dice;
use varmatch_fuzz::support::varying::check::check;
use varmatch_fuzz::support::varying::generate::Style::{
    Calls, Chained, Fixed, Flat, Idiom, Loop, Nested,
};
use varmatch_fuzz::support::varying::generate::{Recipe, Related};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&kind, script)) = input.split_first() else { return };
    let (dice, usual) = (&mut Dice::new(kind.into(), script), Recipe::default());
    let recipe = match kind % 15 {
        3 => Recipe { styles: &[Nested], alphabet: 1..=2, text: 0..=300, ..usual },
        4 => Recipe { styles: &[Nested, Flat, Fixed], patterns: 0..=4, ..usual },
        5 => Recipe { styles: &[Fixed], ..usual },
        6 => Recipe { styles: &[Flat], alphabet: 2..=60, text: 0..=9000, ..usual },
        7 => Recipe { styles: &[Idiom], alphabet: 2..=30, text: 0..=9000, ..usual },
        8 => Recipe { styles: &[Nested, Flat, Fixed], related: Related::Images, ..usual },
        9 => Recipe { styles: &[Nested, Flat, Fixed], related: Related::Dna, ..usual },
        10 => Recipe { syntaxes: &[Syntax::Text], styles: &[Loop], text: 0..=900, ..usual },
        11 => Recipe { syntaxes: &[Syntax::Text, Syntax::Regex], styles: &[Calls], ..usual },
        12 => Recipe { syntaxes: &[Syntax::Regex], styles: &[Chained], ..usual },
        13 => Recipe {
            syntaxes: &[Syntax::Regex],
            styles: &[Chained, Calls],
            patterns: 2..=4,
            ..usual
        },
        _ => usual,
    };
    check(recipe.case(dice), &[0], dice);
});
