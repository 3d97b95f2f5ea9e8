//! Random examples and texts with variables, through every entry point and on every instruction set.

use std::ops::RangeInclusive;

use varmatch::{Engine, InstructionSet, Mode, Pattern, PatternSet, SymbolSet, Syntax, Unify, Unit};

use super::naive::Question;
use crate::seeds::for_seeds;
use crate::support::dice::Dice;
use crate::support::entry_points::{Exam, Searcher};
use crate::support::generate::{Recipe, place};
use crate::support::model::{Member, Rules, Set};
use crate::support::{compile, texts};

struct Sizes {
    example: RangeInclusive<usize>,
    text: RangeInclusive<usize>,
    /// Whether the text is periodic and nearly all variables, so that the verifier gives up on it.
    is_hard: bool,
    threads: usize,
}

fn rules(dice: &mut Dice) -> Rules {
    let rules = Recipe::default().rules(dice);
    let mode = dice.pick(&[Mode::Injective, Mode::Function]);
    Rules { mode, line_by_line: rules.lines && dice.one_in(2), ..rules }
}

fn parameters(dice: &mut Dice, rules: &Rules, alphabet: &[u64], is_hard: bool) -> Set {
    if !is_hard && dice.one_in(2) {
        return Recipe::default().set(dice, rules, alphabet, alphabet[0]);
    }
    let constants = if is_hard { dice.within(1..=2) } else { alphabet.len().div_ceil(2) };
    let single = |&symbol: &u64| Member::Range(symbol, symbol);
    Set { members: alphabet.iter().rev().take(constants).map(single).collect(), negated: true }
}

/// Puts symbols in the place of variables, or variables in the place of constants. That keeps many strings
/// unifiable with what they were, and makes near misses of the others.
fn vary(dice: &mut Dice, question: &Question, alphabet: &[u64], string: &mut [u64]) {
    for _ in 0..dice.below(4) {
        let (old, new, share) = (dice.pick(string), dice.pick(alphabet), dice.pick(&[1, 1, 2, 40]));
        let mut dice = dice.fork();
        if question.is_parameter(old) || question.is_parameter(new) {
            let places = string.iter_mut().filter(|symbol| **symbol == old && dice.one_in(share));
            places.for_each(|symbol| *symbol = new);
        }
    }
    if dice.one_in(4) {
        string[place(dice, string.len() - 1)] = dice.pick(alphabet);
    }
}

fn check(dice: &mut Dice, sizes: &Sizes) -> usize {
    let mut rules = rules(dice);
    let letters = dice.size(dice.clone().pick(&[3..=8, 3..=8, 3..=80]));
    let alphabet = texts::alphabet(dice, &rules, letters);
    rules.domain = dice.one_in(6).then(|| Recipe::default().set(dice, &rules, &alphabet, 0));
    let parameters = &parameters(dice, &rules, &alphabet, sizes.is_hard);
    let question =
        Question { rules: &rules, parameters, unify: dice.pick(&[Unify::One, Unify::Two]) };
    let length = dice.size(sizes.text.clone());
    let mut text = texts::text(dice, &alphabet, length, sizes.is_hard);

    let mut examples = Vec::new();
    for _ in 0..dice.pick(&[1, 1, 1, 3]) {
        let size = dice.size(sizes.example.clone()).min(length);
        let mut example = text[place(dice, length - size)..][..size].to_vec();
        vary(dice, &question, &alphabet, &mut example);
        for _ in 0..if sizes.is_hard { 1 } else { dice.size(2..=20) } {
            let window = &mut text[place(dice, length - size)..][..size];
            window.copy_from_slice(&example);
            vary(dice, &question, &alphabet, window);
        }
        examples.push(rules.decode(&rules.encode(&example)));
    }
    // The examples of a set are sources, whose characters must be one symbol each.
    let is_source = |symbol: &u64| {
        *symbol < 0x80 || rules.unit == Unit::Utf8 && !(0xd800..0xe000).contains(symbol)
    };
    if !examples.iter().flatten().all(is_source) {
        examples.truncate(1);
    }
    let text = rules.encode(&text);
    let right = question.matches(&examples, &rules.decode(&text));

    let mut exam = Exam::of(&rules, &text, &right);
    let options = compile::options(&rules).unwrap().unify(question.unify).threads(sizes.threads);
    let set = SymbolSet::parse(compile::set_source(parameters), &options).unwrap();
    let options = options.parameters(set);
    for instruction_set in InstructionSet::available() {
        let engine =
            if sizes.is_hard { Engine::Auto } else { dice.pick(&[Engine::Auto, Engine::Simd]) };
        let options = options.clone().instruction_set(instruction_set).engine(engine);
        let source = |example: &Vec<u64>| -> String {
            example.iter().map(|&symbol| char::from_u32(symbol as u32).unwrap()).collect()
        };
        let searcher = match &examples[..] {
            [only] => Pattern::from_example(&rules.encode(only), &options).map(Searcher::One),
            all => PatternSet::compile(all.iter().map(source), &options.syntax(Syntax::Like))
                .map(Searcher::Set),
        };
        let about = format!("{examples:?}, {parameters:?}, {:?}, {rules:?}", question.unify);
        let searcher = searcher.expect(&about);
        for &entry in searcher.entry_points() {
            if dice.one_in(if length > 1000 { 6 } else { 2 }) {
                exam.ask(&searcher, entry, dice)
                    .unwrap_or_else(|it| panic!("{entry:?}, {instruction_set:?}: {it}\n{about}"));
            }
        }
    }
    right.len()
}

#[test]
fn short_texts() {
    let sizes = Sizes { example: 1..=24, text: 20..=400, is_hard: false, threads: 0 };
    for_seeds(1600, |dice| check(dice, &sizes));
}

#[test]
fn texts_of_a_few_tiles() {
    let sizes = Sizes { example: 2..=600, text: 1000..=20_000, is_hard: false, threads: 0 };
    for_seeds(120, |dice| check(dice, &sizes));
}

#[test]
fn periodic_texts_of_nearly_all_variables() {
    let sizes = Sizes { example: 64..=700, text: 2000..=12_000, is_hard: true, threads: 0 };
    for_seeds(80, |dice| check(dice, &sizes));
}

#[test]
fn long_texts_on_threads() {
    let sizes = Sizes { example: 8..=16, text: 600_000..=700_000, is_hard: false, threads: 3 };
    for_seeds(3, |dice| check(dice, &sizes));
}
