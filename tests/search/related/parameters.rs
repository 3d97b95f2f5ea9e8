//! Random examples with parameters, against the naive matcher with the pattern that each stands for.

use std::rc::Rc;

use varmatch::{InstructionSet, Pattern, SymbolSet};

use crate::seeds::for_seeds;
use crate::support::dice::Dice;
use crate::support::entry_points::{Exam, Searcher};
use crate::support::generate::{Recipe, place};
use crate::support::model::{Piece, Rules};
use crate::support::{compile, naive, texts};

fn check(dice: &mut Dice) -> usize {
    let recipe = Recipe::default();
    let rules = Rules { whole_word: false, whole_line: false, ..recipe.rules(dice) };
    let size = dice.size(3..=12);
    let alphabet = texts::alphabet(dice, &rules, size);
    let parameters = Rc::new(recipe.set(dice, &rules, &alphabet, alphabet[0]));
    let anywhere = Rules { lines: false, ..rules.clone() };
    let is_parameter = |symbol: u64| naive::covers(&anywhere, Some(&parameters), symbol);

    let example: Vec<u64> = (0..dice.size(1..=20)).map(|_| dice.pick(&alphabet)).collect();
    let example = rules.decode(&rules.encode(&example));
    let length = dice.size(20..=3000);
    let mut text = texts::text(dice, &alphabet, length, false);
    // In each copy two symbols trade places, which is a match only if both are parameters.
    for turn in 0..8 {
        let (one, other) = (dice.pick(&example), dice.pick(&alphabet));
        let traded = |&symbol: &u64| match symbol {
            _ if turn == 7 => symbol,
            _ if symbol == one => other,
            _ if symbol == other => one,
            _ => symbol,
        };
        let start = place(dice, length - example.len());
        text.splice(start..start + example.len(), example.iter().map(traded));
    }
    let text = rules.encode(&text);

    let piece = |&symbol: &u64| {
        let is_same = |&other: &u64| naive::fold(&rules, other) == naive::fold(&rules, symbol);
        match is_parameter(symbol) {
            true => {
                Piece::Variable(example.iter().position(is_same).unwrap(), Some(parameters.clone()))
            }
            false => Piece::Constant(symbol),
        }
    };
    let right = naive::overlapping(&rules, &[example.iter().map(piece).collect()], &text);
    let options = compile::options(&rules).unwrap();
    let set = SymbolSet::parse(compile::set_source(&parameters), &options).unwrap();
    let options = options.parameters(set).instruction_set(dice.pick(&InstructionSet::available()));
    let searcher = Searcher::One(Pattern::from_example(&rules.encode(&example), &options).unwrap());
    let mut exam = Exam::of(&rules, &text, &right);
    for &entry in searcher.entry_points() {
        let outcome = exam.ask(&searcher, entry, dice);
        outcome
            .unwrap_or_else(|it| panic!("{entry:?}: {it}\n{example:?}, {parameters:?}, {rules:?}"));
    }
    right.len()
}

#[test]
fn only_the_parameters_of_an_example_are_renamed() {
    for_seeds(300, check);
}
