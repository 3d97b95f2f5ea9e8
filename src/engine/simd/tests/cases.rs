//! Patterns that between them need every kind of test, each with a text of matches and near misses.

use std::sync::LazyLock;

use fastrand::Rng;

use super::naive;
use crate::analysis::Problem;
use crate::engine::fixtures::{Text, compile, nearly_periodic};
use crate::engine::simd::Plan;
use crate::pattern::{Options, Unit};
use crate::vector::Isa;

/// A text is longer than a full tile, so that a search has a first word, tiles and a ragged end.
const TEXT_LENGTH: usize = 5000;

pub(super) struct Case {
    pub(super) name: String,
    pub(super) problem: Problem,
    pub(super) text: Text,
    pub(super) matches: Vec<usize>,
}

impl Case {
    fn new(name: String, problem: Problem, text: Text) -> Self {
        Self { matches: naive::matches(&problem, &text), name, problem, text }
    }

    /// A plan for each instruction set of this processor.
    pub(super) fn plans(&self) -> impl Iterator<Item = Plan> {
        Isa::all().map(|isa| Plan::new(&self.problem, isa).unwrap())
    }
}

/// Each pattern with a text that it matches.
fn examples() -> Vec<(String, String)> {
    let letters = |count: u8| (b'0'..b'0' + count).map(char::from).collect::<String>();
    let variables = |count: u8| (0..count).map(|index| format!("{{v{index}}}")).collect::<String>();
    let runs_of_digits =
        (0..6).map(|run| format!(r"\d{{{}}}[a-{}]", 200 + run, ["f", "g"][run % 2]));
    vec![
        ("{x}{y}{y}{x}".into(), "noon".into()),
        ("needle".into(), "needle".into()),
        ("{x}{9}{y}".into(), "aaaaaaaaab".into()),
        (r"{x:[a-f]}[^a-z].{x}\d".into(), "c-?c7".into()),
        ("[acegikmoqsuwyACEGIKMO]{x}{x}".into(), "k11".into()),
        ("{x}{y}{x}{z}{y}{x}{y}".into(), "abacbab".into()),
        (r"[qz]\w[^ae][\x00-\x0f\x80]{x:[5-7]}[0-9]".into(), "z_b\t66".into()),
        (r"\b{x}\B{y}{x}\b".into(), "eye".into()),
        ("^{x}{x}$".into(), "oo".into()),
        ("{x}.{70}{y}.{70}{x}".into(), format!("a{0}b{0}a", "-".repeat(70))),
        ("({x}{y}a){80}".into(), "bca".repeat(80)),
        (r"(.\B){200}.".into(), "w".repeat(201)),
        (r"({x}\b-\b){120}".into(), "a-".repeat(120) + "a"),
        (runs_of_digits.collect(), (0..6).map(|run| "7".repeat(200 + run) + "a").collect()),
        (variables(20), letters(20)),
        (variables(70), letters(70)),
    ]
}

/// Copies of `example`, of which every third has one wrong symbol. The last symbol sets the width.
fn copies(example: &str, last: u64, rng: &mut Rng) -> Text {
    let mut symbols = Vec::new();
    while symbols.len() < TEXT_LENGTH.max(8 * example.len()) {
        let mut copy: Vec<u64> = example.bytes().map(u64::from).collect();
        if rng.usize(..3) == 0 {
            let wrong = rng.choice([0x20, 0x0A, copy[0], copy[copy.len() - 1], 0x7A]).unwrap();
            copy[rng.usize(..example.len())] = wrong;
        }
        symbols.extend(copy);
        symbols.extend(rng.choice(["", " ", "\n", "\n"]).unwrap().bytes().map(u64::from));
    }
    symbols.push(last);
    Text::new(symbols)
}

/// The examples in each width, and some patterns that were cut from nearly periodic texts.
pub(super) fn all() -> &'static [Case] {
    static ALL: LazyLock<Vec<Case>> = LazyLock::new(|| {
        let (mut rng, mut cases) = (Rng::with_seed(10), Vec::new());
        for (source, example) in examples() {
            for last in [0xFF, 0xFFFF, 0xFFFF_FFFF, u64::MAX] {
                let problem = compile(&source, &Options::new().unit(Unit::U64));
                let name = format!("{source:.40} before {last:x}");
                let case = Case::new(name, problem, copies(&example, last, &mut rng));
                assert!(!case.matches.is_empty(), "{} has no match", case.name);
                cases.push(case);
            }
        }
        for number in 0..40 {
            let (problem, text) = nearly_periodic(&mut rng, 300);
            cases.push(Case::new(format!("periodic pattern {number}"), problem, text));
        }
        cases
    });
    &ALL
}
