//! Random cases against the naive matcher, at each size where a search changes its method.

use std::collections::HashMap;
use std::ops::ControlFlow::Continue;

use varmatch::{Options, PatternSet, Unit};

use crate::seeds::for_seeds;
use crate::support::check::check;
use crate::support::dice::Dice;
use crate::support::generate::{Recipe, Role};
use crate::support::model::{Case, Member, Piece, Rules, Set};

const THREADS: &[usize] = &[2, 3, 4, 7];

fn run(cases: usize, recipe: Recipe) {
    for_seeds(cases, |dice| check(&recipe.case(dice), &[0], dice));
}

fn usual() -> Recipe {
    Recipe::default()
}

#[test]
fn short_texts() {
    run(3000, usual());
}

#[test]
fn texts_of_a_few_tiles() {
    run(320, Recipe { text: 300..=20_000, ..usual() });
}

#[test]
fn long_texts_whose_statistics_change() {
    run(30, Recipe { text: 40_000..=300_000, alphabet: 3..=60, pattern: 3..=24, ..usual() });
}

#[test]
fn rare_matches() {
    run(150, Recipe { text: 3000..=40_000, alphabet: 20..=200, pattern: 5..=40, ..usual() });
}

#[test]
fn constants_alone() {
    let roles = &[Role::Constant];
    run(200, Recipe { text: 1..=20_000, pattern: 1..=300, roles, ..usual() });
}

#[test]
fn patterns_longer_than_a_word() {
    run(250, Recipe { text: 60..=10_000, pattern: 30..=300, ..usual() });
}

#[test]
fn runs_of_one_gap_or_one_set() {
    let recipe = Recipe { text: 500..=12_000, alphabet: 2..=4, periodic: true, ..usual() };
    run(160, Recipe { pattern: 60..=600, ..recipe });
}

#[test]
fn periodic_patterns_of_thousands_of_elements() {
    run(24, Recipe { text: 6000..=24_000, pattern: 1000..=5000, periodic: true, ..usual() });
}

#[test]
fn long_periodic_stretches_between_random_ones() {
    let roles = &[Role::Variable, Role::Variable, Role::Variable, Role::Constant];
    let recipe = Recipe { text: 100_000..=300_000, alphabet: 3..=40, periodic: true, ..usual() };
    run(8, Recipe { pattern: 100..=600, roles, ..recipe });
}

#[test]
fn dozens_of_variables() {
    let roles = &[Role::Variable, Role::Variable, Role::Variable, Role::Restricted];
    for (cases, periodic) in [(120, false), (80, true)] {
        let recipe = Recipe { text: 100..=10_000, alphabet: 8..=250, periodic, ..usual() };
        run(cases, Recipe { pattern: 8..=160, roles, ..recipe });
    }
}

/// Most starts pass every test but the rule that values differ, which a sliding window then decides.
#[test]
fn many_variables_that_differ_at_most_starts() {
    for_seeds(25, |dice| {
        let (length, gaps) = (dice.within(66..=330), dice.pick(&[3, 20, 1000]));
        let piece = |id| if dice.one_in(gaps) { Piece::Any } else { Piece::Variable(id, None) };
        let mut pattern: Vec<Piece> = (0..length).map(piece).collect();
        let period = length + dice.below(20);
        // This set makes the distances between the surviving starts uneven.
        let some = (0..period as u64).filter(|_| dice.one_in(2)).map(|it| Member::Range(it, it));
        let some = Set { members: some.collect(), negated: true };
        pattern.extend(dice.one_in(2).then(|| Piece::Set(some.into())));
        let mut text: Vec<u64> = (0..period as u64).cycle().take(2500).collect();
        for _ in 0..5 {
            text[dice.below(2500)] = dice.below(period) as u64;
        }
        let rules =
            Rules { unit: dice.pick(&[Unit::U16, Unit::U64, Unit::Utf8]), ..Rules::default() };
        check(&Case { text: rules.encode(&text), rules, patterns: vec![pattern] }, &[0], dice)
    });
}

#[test]
fn thousands_of_variables() {
    let (units, roles) = (&[Unit::U16, Unit::U32, Unit::U64, Unit::Utf8], &[Role::Variable]);
    for (cases, periodic) in [(7, false), (5, true)] {
        let recipe = Recipe { units, text: 4000..=9000, alphabet: 1500..=6000, roles, ..usual() };
        run(cases, Recipe { pattern: 1000..=3000, periodic, ..recipe });
    }
}

#[test]
fn sets_with_many_ranges() {
    let roles = &[Role::Set, Role::Set, Role::Restricted, Role::Variable];
    let recipe = Recipe { text: 30..=6000, alphabet: 4..=100, pattern: 1..=6, ..usual() };
    run(201, Recipe { ranges_in_a_set: 3..=300, roles, ..recipe });
}

#[test]
fn utf8_whose_blocks_differ() {
    run(90, Recipe { units: &[Unit::Utf8], text: 2000..=50_000, alphabet: 4..=24, ..usual() });
}

#[test]
fn utf8_that_is_found_by_its_constants() {
    let (units, roles) =
        (&[Unit::Utf8], &[Role::Constant, Role::Constant, Role::Variable, Role::Set]);
    let recipe = Recipe { units, text: 10_000..=100_000, alphabet: 12..=300, roles, ..usual() };
    run(41, Recipe { pattern: 2..=10, ..recipe });
}

#[test]
fn small_pattern_sets() {
    run(300, Recipe { patterns: 0..=8, text: 0..=10_000, ..usual() });
}

#[test]
fn pattern_sets_with_runs_of_constants() {
    use Role::{Any, Constant, Variable};
    let roles = &[Constant, Constant, Constant, Constant, Constant, Variable, Any];
    let recipe = Recipe { text: 100..=30_000, alphabet: 4..=100, pattern: 3..=24, ..usual() };
    run(50, Recipe { patterns: 2..=100, roles, ..recipe });
}

#[test]
fn pattern_sets_of_very_different_lengths() {
    run(31, Recipe { patterns: 2..=6, text: 2000..=40_000, pattern: 1..=2000, ..usual() });
}

/// So many literals get a compact automaton, where fewer get a full table.
#[test]
fn a_set_of_thousands_of_signatures() {
    let mut dice = Dice::new(0, &[]);
    let text: Vec<u8> = (0..20_000).map(|_| dice.pick(b"acgt")).collect();
    let signatures: Vec<&[u8]> = text.chunks_exact(9).chain(text[4..].chunks_exact(8)).collect();
    let mut indexes: HashMap<&[u8], Vec<usize>> = HashMap::new();
    signatures.iter().zip(0..).for_each(|(it, index)| indexes.entry(it).or_default().push(index));
    let mut right = Vec::new();
    for (start, window) in [8, 9].iter().flat_map(|&length| text.windows(length).enumerate()) {
        right.extend(indexes.get(window).into_iter().flatten().map(|&index| (start, index)));
    }
    right.sort_unstable();

    let (set, mut found) = (PatternSet::compile(&signatures, &Options::new()).unwrap(), Vec::new());
    let flow = set.scan(&text, |it| {
        found.push((it.start() as usize, it.pattern_index()));
        Continue(())
    });
    assert_eq!((flow, set.count(&text)), (Ok(Continue(())), Ok(right.len())));
    assert!(found == right);
}

/// The pieces of some signatures are in the padding, which comes and goes. So those leave the prefilter, and return.
#[test]
fn a_set_whose_pieces_are_common_in_some_stretches() {
    let mut dice = Dice::new(1, &[]);
    let mut text: Vec<u8> = (0..700_000).map(|_| dice.pick(b"abcdefghijkl")).collect();
    for stretch in [1000..90_000, 500_000..540_000] {
        text[stretch].chunks_exact_mut(5).for_each(|padding| padding.copy_from_slice(b"PADDY"));
    }
    for (count, unit) in [(3, Unit::U8), (40, Unit::U8), (40, Unit::Utf8), (140, Unit::U8)] {
        // In UTF-8, the blocks with this letter are wider than bytes, and have a prefilter of their own.
        let mut text = text.clone();
        [20_000, 300_000, 510_000]
            .iter()
            .for_each(|&at| text[at..at + 2].copy_from_slice("я".as_bytes()));
        let starts =
            [1003, 89_990, text.len() - 45].into_iter().chain((0..).map(|it| 100_000 + 997 * it));
        let signatures: Vec<&[u8]> = starts
            .take(count)
            .enumerate()
            .map(|(it, start)| &text[start..][..4 + it * 41 / 2 % 42])
            .collect();
        let mut right = Vec::new();
        for (index, signature) in signatures.iter().enumerate() {
            let is_there = |&start: &usize| {
                text[start] == signature[0] && text[start..].starts_with(signature)
            };
            right.extend((0..text.len()).filter(is_there).map(|start| (start, index)));
        }
        right.sort_unstable();

        let (set, mut found) =
            (PatternSet::compile(&signatures, &Options::new().unit(unit)).unwrap(), Vec::new());
        let flow = set.scan(&text, |it| {
            found.push((it.start() as usize, it.pattern_index()));
            Continue(())
        });
        assert_eq!((flow, set.count(&text)), (Ok(Continue(())), Ok(right.len())));
        assert!(found == right && right.len() > 20_000, "{count} in {unit:?}");
    }
}

#[test]
fn threads() {
    let recipe = Recipe { text: 1_100_000..=2_000_000, alphabet: 6..=40, ..usual() };
    let recipe = Recipe { pattern: 4..=16, ..recipe };
    for_seeds(6, |dice| check(&recipe.case(dice), THREADS, dice));
}

#[test]
fn threads_with_a_pattern_set() {
    let recipe = Recipe { text: 1_100_000..=1_500_000, alphabet: 12..=40, ..usual() };
    let recipe = Recipe { patterns: 2..=3, pattern: 6..=16, ..recipe };
    for_seeds(2, |dice| check(&recipe.case(dice), THREADS, dice));
}

#[test]
fn threads_on_texts_too_short_to_divide() {
    let recipe = Recipe { text: 0..=10_000, ..usual() };
    for_seeds(40, |dice| check(&recipe.case(dice), THREADS, dice));
}
