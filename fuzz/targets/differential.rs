//! Pattern, options, text and chunking against the naive matcher, on every engine and instruction
//! set. The input is the generators' choices and, in one kind of case, the text itself.
#![no_main]

use varmatch_fuzz::support::check::check;
use varmatch_fuzz::support::dice::Dice;
use varmatch_fuzz::support::generate::Recipe;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&kind, input)) = input.split_first() else { return };
    let (script, text) = input.split_at(input.len() / if kind % 8 < 3 { 2 } else { 1 });
    let (dice, usual) = (&mut Dice::new(kind.into(), script), Recipe::default());
    let recipe = match kind % 8 {
        2 | 3 => Recipe { patterns: 0..=5, ..usual },
        4 => Recipe { text: 0..=9000, ranges_in_a_set: 1..=40, ..usual },
        5 => Recipe { text: 0..=1500, pattern: 1..=300, periodic: true, ..usual },
        6 => Recipe { text: 0..=1000, pattern: 1..=100, alphabet: 2..=100, ..usual },
        _ => usual,
    };
    let case = if text.len() < 8 {
        recipe.case(dice)
    } else {
        let rules = recipe.rules(dice);
        let symbols = rules.decode(text);
        let mut alphabet = symbols.clone();
        alphabet.sort_unstable();
        alphabet.dedup();
        recipe.case_in(dice, rules, &alphabet, symbols)
    };
    check(&case, &[0], dice);
});
