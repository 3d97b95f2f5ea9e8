//! Random patterns with budgets against the naive matcher, which tries every choice of excused symbols.

use varmatch::Syntax::{Hex, Regex, Text};
use varmatch::{Image, InstructionSet, Key, KeyOperation, Mode, Pattern, Unit};

use crate::seeds::for_seeds;
use crate::support::compile;
use crate::support::dice::Dice;
use crate::support::entry_points::{Exam, Searcher};
use crate::support::model::{Found, Rules};
use crate::support::varying::check::{STAGES_FOR_BUDGETS, check_stages};
use crate::support::varying::generate::Style::{Distant, Fixed, Flat, Idiom, Loop, Nested, Row};
use crate::support::varying::generate::{Recipe, Related};
use crate::support::varying::model::{Case, Model, Node, Variable};
use crate::support::varying::source::source;
use crate::support::varying::{budgets, naive, texts};

fn run(cases: usize, recipe: Recipe) {
    for_seeds(cases, |dice| check_stages(recipe.case(dice), &[0], &STAGES_FOR_BUDGETS, dice));
}

fn usual() -> Recipe {
    Recipe { mismatches: 3, syntaxes: &[Text, Text, Text, Regex, Hex], ..Recipe::default() }
}

#[test]
fn all_forms_on_short_texts() {
    run(1000, usual());
}

#[test]
fn fixed_lengths_on_short_texts() {
    run(601, Recipe { styles: &[Fixed], mismatches: 4, text: 4..=60, ..usual() });
}

#[test]
fn images_and_dna() {
    run(300, Recipe { styles: &[Fixed, Flat, Nested], related: Related::Images, ..usual() });
    run(301, Recipe { styles: &[Fixed, Flat, Row], related: Related::Dna, ..usual() });
}

#[test]
fn starts_that_backtrack_much() {
    run(100, Recipe { styles: &[Nested], alphabet: 2..=3, text: 20..=300, ..usual() });
}

#[test]
fn rows_of_constants_and_variables() {
    run(302, Recipe { styles: &[Row], mismatches: 9, alphabet: 2..=40, text: 20..=200, ..usual() });
}

#[test]
fn texts_of_a_few_tiles() {
    run(
        60,
        Recipe {
            styles: &[Row, Row, Fixed, Flat],
            text: 2000..=12_000,
            alphabet: 4..=60,
            ..usual()
        },
    );
}

#[test]
fn idioms() {
    run(
        120,
        Recipe {
            syntaxes: &[Text, Regex],
            styles: &[Idiom],
            alphabet: 2..=30,
            text: 10..=2000,
            ..usual()
        },
    );
}

#[test]
fn tandem_and_distant_copies() {
    let recipe =
        Recipe { syntaxes: &[Text, Text, Regex], mismatches: 2, text: 100..=1500, ..usual() };
    run(40, Recipe { styles: &[Loop], ..recipe.clone() });
    run(160, Recipe { styles: &[Distant], alphabet: 4..=20, ..recipe.clone() });
    run(121, Recipe { styles: &[Distant], related: Related::Dna, ..recipe });
}

#[test]
fn sets() {
    run(80, Recipe { styles: &[Row, Fixed, Flat], patterns: 2..=8, text: 20..=600, ..usual() });
}

/// Sets of so many guides share a table of seeds.
#[test]
fn sets_of_guides() {
    for_seeds(40, |dice| {
        let (recipe, most) = (usual(), dice.within(1..=3));
        let (rules, length) = (recipe.rules(dice), (most + 1) * dice.within(3..=9));
        let alphabet = recipe.alphabet(dice, &rules);
        let tail = Node::sequence(
            (0..dice.below(4))
                .map(|at| if at == 0 { Node::Any } else { Node::Constant(alphabet[0]) }),
        );
        let models = Vec::from_iter((0..dice.within(24..=60)).map(|_| {
            let guide = Node::sequence(
                (0..length + dice.below(2)).map(|_| Node::Constant(dice.pick(&alphabet))),
            );
            let root = Node::sequence([Node::Budget(most, Box::new(guide)), tail.clone()]);
            Model { syntax: Text, root, variables: Vec::new(), spelling: 0 }
        }));
        let filler = Vec::from_iter((0..dice.size(50..=2500)).map(|_| dice.pick(&alphabet)));
        let text = rules.encode(&texts::plant(dice, &rules, &alphabet, &models, filler));
        check_stages(Case { rules, models, text }, &[0], &[""], dice)
    });
}

#[test]
fn on_threads() {
    let recipe = Recipe {
        styles: &[Row],
        units: &[Unit::U8],
        text: 600_000..=700_000,
        alphabet: 20..=60,
        mismatches: 1,
        ..usual()
    };
    for_seeds(2, |dice| check_stages(recipe.case(dice), &[3], &[""], dice));
}

/// The pattern under a key of one length: each constant is an image of a symbol of the key.
fn under_key(node: &Node, (key, length): (Key, usize), position: &mut usize) -> Node {
    match node {
        Node::Sequence(items) => Node::sequence(Vec::from_iter(
            items.iter().map(|it| under_key(it, (key, length), position)),
        )),
        Node::Budget(most, body) => {
            Node::Budget(*most, Box::new(under_key(body, (key, length), position)))
        }
        _ => {
            *position += 1;
            let &Node::Constant(constant) = node else { return node.clone() };
            let image = if key.operation() == KeyOperation::Xor { Image::Xor } else { Image::Add };
            Node::Image((*position - 1) % length, image(constant))
        }
    }
}

fn check_key(dice: &mut Dice) -> usize {
    let (recipe, shortest) = (usual(), dice.pick(&[1, 1, 2, 3]));
    let (ignore_case, whole_word, whole_line, mode) = (false, false, false, Mode::Function);
    let mut rules = Rules { ignore_case, whole_word, whole_line, mode, ..recipe.rules(dice) };
    let (alphabet, lengths) = (recipe.alphabet(dice, &rules), shortest..=shortest + dice.below(3));
    let key = Key::new(dice.pick(&[KeyOperation::Xor, KeyOperation::Add]), lengths).unwrap();
    let symbol = |at| {
        if at > 9 && dice.one_in(8) { Node::Any } else { Node::Constant(dice.pick(&alphabet)) }
    };
    let root = Node::sequence((0..16).map(symbol));
    let mut plain = Model { syntax: Text, root, variables: Vec::new(), spelling: 0 };
    rules.mismatches = dice.below(3);
    if rules.mismatches == 0 || dice.one_in(3) {
        plain = budgets::added(dice, plain, 2);
    }
    let models = Vec::from_iter(key.lengths().map(|length| Model {
        root: under_key(&plain.root, (key, length), &mut 0),
        variables: vec![Variable::Symbol(None); length],
        ..plain.clone()
    }));
    let filler = Vec::from_iter((0..dice.size(41..=300)).map(|_| dice.pick(&alphabet)));
    let text = rules.encode(&texts::plant(dice, &rules, &alphabet, &models, filler));
    let case = Case { rules, models, text };
    let Some(all) = naive::overlapping(&case) else { return 0 };
    let right = Vec::from_iter(all.chunk_by(|one, other| one.start == other.start).map(|each| {
        let mut best =
            Found { pattern: 0, ..each.iter().min_by_key(|it| it.excused.len()).unwrap().clone() };
        best.spans.iter_mut().for_each(|span| *span = span.or(Some((best.start, best.start))));
        best.spans.resize(*key.lengths().end(), None);
        best.values.resize(best.spans.len(), 0);
        best
    }));
    let options = compile::options(&case.rules)
        .unwrap()
        .key(key)
        .instruction_set(dice.pick(&InstructionSet::available()));
    let (source, mut exam) =
        (source(&plain, &case.rules), Exam::of(&case.rules, &case.text, &right));
    let about = format!("{source} under {key}, {:?}", case.rules);
    let searcher = Searcher::One(Pattern::compile(&source, &options).expect(&about));
    for &entry in searcher.entry_points() {
        exam.ask(&searcher, entry, dice).unwrap_or_else(|it| panic!("{entry:?}: {it}\n{about}"));
    }
    right.len()
}

#[test]
fn under_keys() {
    for_seeds(200, check_key);
}
