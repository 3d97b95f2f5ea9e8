//! All small examples in all small texts, against the naive unifier. That in turn is held against the
//! definition, by trying every substitution.

use varmatch::{Mode, Pattern, SymbolSet, Unify};

use super::naive::Question;
use crate::support::compile;
use crate::support::entry_points::plain;
use crate::support::model::{Member, Rules, Set};

/// Three variables and two constants.
const SYMBOLS: [u64; 5] = [0, 1, 2, 3, 4];
const VARIABLES: u64 = 3;

fn strings(length: u32) -> impl Iterator<Item = Vec<u64>> + Clone {
    let base = SYMBOLS.len() as u64;
    (0..base.pow(length))
        .map(move |code| (0..length).map(|at| code / base.pow(at) % base).collect())
}

/// A text in which every string of this length is a window once. It takes the largest symbol that gives a new one.
fn all_windows(length: usize) -> Vec<u64> {
    let (mut text, mut seen) = (vec![0; length - 1], std::collections::HashSet::new());
    loop {
        let last = text[text.len() + 1 - length..].to_vec();
        match SYMBOLS.iter().rfind(|&&next| seen.insert((last.clone(), next))) {
            Some(&next) => text.push(next),
            None => break,
        }
    }
    assert_eq!(seen.len(), SYMBOLS.len().pow(length as u32));
    text
}

fn for_each_problem(mut check: impl FnMut(&Question)) {
    let parameters = &Set { members: vec![Member::Range(0, VARIABLES - 1)], negated: false };
    for mode in [Mode::Injective, Mode::Function] {
        for unify in [Unify::One, Unify::Two] {
            check(&Question { rules: &Rules { mode, ..Rules::default() }, parameters, unify });
        }
    }
}

#[test]
fn every_small_example_in_every_window() {
    for_each_problem(|question| {
        let options = compile::options(question.rules).unwrap().unify(question.unify);
        let options = options.parameters(SymbolSet::new([0..=VARIABLES - 1]).unwrap());
        for length in 1..=4 {
            let text = all_windows(length as usize);
            let bytes = question.rules.encode(&text);
            for example in strings(length) {
                let pattern = Pattern::from_example(&question.rules.encode(&example), &options);
                let found: Vec<_> = pattern
                    .unwrap()
                    .find_iter(&bytes)
                    .map(|found| plain(&found.unwrap()))
                    .collect();
                let right = question.matches(std::slice::from_ref(&example), &text);
                assert!(!right.is_empty(), "an example unifies with itself");
                assert!(found == right, "{example:?}, {:?}, {:?}", question.unify, question.rules);
            }
        }
    });
}

#[test]
fn the_naive_unifier_matches_exactly_where_substitutions_exist() {
    for_each_problem(|question| {
        // The two constants and three others are enough values for three variables.
        let is_injective = |values: &[u64]| (1..3).all(|at| !values[..at].contains(&values[at]));
        let substitutions: Vec<Vec<u64>> = strings(VARIABLES as u32)
            .filter(|values| question.rules.mode == Mode::Function || is_injective(values))
            .collect();
        let images = |string: &[u64]| -> Vec<u64> {
            let value =
                |values: &[u64], symbol: u64| *values.get(symbol as usize).unwrap_or(&symbol);
            let image =
                |values: &Vec<u64>| string.iter().fold(0, |all, &it| 8 * all + value(values, it));
            substitutions.iter().map(image).collect()
        };
        let text = all_windows(3);
        let of_windows: Vec<_> = text.windows(3).map(images).collect();
        for example in strings(3) {
            let of_example = images(&example);
            let unifies = |start: &usize| match question.unify {
                Unify::One => of_example.iter().zip(&of_windows[*start]).any(|(a, b)| a == b),
                _ => of_example.iter().any(|image| of_windows[*start].contains(image)),
            };
            let starts = question.matches(std::slice::from_ref(&example), &text);
            let starts = starts.iter().map(|found| found.start);
            assert!(starts.eq((0..of_windows.len()).filter(unifies)), "{example:?}");
        }
    });
}
