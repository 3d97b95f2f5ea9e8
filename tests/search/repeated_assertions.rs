//! Long patterns with an assertion in every period, which get runs or are implied by a repeat.

use varmatch::Assertion::{self, *};
use varmatch::Mode;

use crate::seeds::for_seeds;
use crate::support::check::check;
use crate::support::dice::Dice;
use crate::support::model::{Case, Piece, Rules};
use crate::support::naive;

const ALL: [Assertion; 4] = [LineStart, LineEnd, WordBoundary, NotWordBoundary];

/// A periodic text with a few flaws, and a stretch of it with the assertions that hold there.
fn case(dice: &mut Dice) -> Case {
    let rules = Rules { mode: Mode::Function, ..Rules::default() };
    let letter = |dice: &mut Dice| u64::from(dice.pick(b"ab \n"));
    let period: Vec<u64> = (0..dice.pick(&[1, 1, 2, 3])).map(|_| letter(dice)).collect();
    let mut text: Vec<u64> = period.iter().copied().cycle().take(dice.pick(&[700, 6000])).collect();
    let (length, role) = (dice.pick(&[200, 330, 600]), dice.pick(&[0, 1, 2]));
    let wanted = [dice.pick(&ALL), dice.pick(&ALL)];
    let mut pattern = Vec::new();
    for at in 1..=length {
        let holding =
            wanted.iter().filter(|&&assertion| naive::holds(&rules, assertion, &text, at));
        pattern.extend(holding.map(|&assertion| Piece::Assert(assertion)));
        let variable = Piece::Variable(at % period.len(), None);
        pattern.push([Piece::Constant(text[at]), variable, Piece::Any][role].clone());
    }
    // One more, which may be false, and which no earlier period implies.
    if dice.pick(&[true, false]) {
        pattern.insert(pattern.len() - dice.pick(&[0, 1, 2, 70]), Piece::Assert(dice.pick(&ALL)));
    }
    // The second half has another letter for the first of the period, which variables still match.
    let (other, half) = (letter(dice), text.len() / 2);
    text[half..]
        .iter_mut()
        .filter(|symbol| **symbol == period[0])
        .for_each(|symbol| *symbol = other);
    let places: Vec<usize> = (0..text.len()).collect();
    for _ in 0..dice.pick(&[0, 1, 4]) {
        text[dice.pick(&places)] = letter(dice);
    }
    Case { text: rules.encode(&text), rules, patterns: vec![pattern] }
}

#[test]
fn agree_with_the_naive_matcher() {
    for_seeds(150, |dice| check(&case(dice), &[0], dice));
}
