//! The settings of one search, through every entry point that takes them.

use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use varmatch::{
    Error, ErrorKind, Match, Matches, Options, Pattern, PatternSet, Search, Stream, SymbolSet,
    Syntax, Unify, Unit,
};

use crate::seeds::for_seeds;
use crate::support::dice::Dice;
use crate::support::entry_points::{Outcome, plain, same};
use crate::support::model::Found;
use crate::support::settings::Settings;
use crate::support::varying::check::{STAGES, solve};
use crate::support::varying::generate::Recipe;
use crate::support::varying::generate::Style::{Calls, Chained, Fixed, Flat, Idiom, Loop, Nested};
use crate::support::varying::model::Case;
use crate::support::varying::source::source;
use crate::support::varying::{naive, shrink};
use crate::support::{compile, naive as fixed};

fn collecting(all: &mut Vec<Found>) -> impl FnMut(&Match) -> ControlFlow<()> {
    |found| {
        all.push(plain(found));
        ControlFlow::Continue(())
    }
}

/// Holds a set, each of its patterns alone and their streams against the matches that the settings leave.
fn compare(case: &Case, settings: Settings, overlapping: &[Found], dice: &mut Dice) -> Outcome {
    let (Case { rules, text, models }, search) = (case, &settings.search());
    let syntax = models.first().map_or(Syntax::Text, |model| model.syntax);
    let options = compile::options(rules)?.syntax(syntax).stages(dice.pick(&STAGES));
    let sources: Vec<_> = models.iter().map(|model| source(model, rules)).collect();
    let right: Vec<_> = fixed::reported(rules, overlapping, 0).into_iter().cloned().collect();
    let mut streamed = |mut stream: Stream| {
        let mut all = Vec::new();
        stream.reset_with(search.clone());
        for chunk in text.chunks(dice.size(1..=text.len() + 1)) {
            _ = stream.write(chunk, collecting(&mut all))?;
        }
        let flow = stream.finish(collecting(&mut all));
        flow.map(|_| all)
    };
    let (set, mut all) = (PatternSet::compile(&sources, &options)?, Vec::new());
    _ = set.scan_with(text, search, collecting(&mut all))?;
    same("the set's scan", &all, &right)?;
    same("the set's count", set.count_with(text, search)?, right.len())?;
    same("the set's stream", &streamed(set.stream()?)?, &right)?;
    let which = (0..models.len()).map(|index| right.iter().any(|it| it.pattern == index));
    same("which", set.which(text, search)?, which.collect())?;
    for (index, source) in sources.iter().enumerate() {
        let own = right
            .iter()
            .filter(|it| it.pattern == index)
            .map(|it| Found { pattern: 0, ..it.clone() });
        let (pattern, right, mut all) =
            (Pattern::compile(source, &options)?, own.collect::<Vec<_>>(), Vec::new());
        same("find", pattern.find_with(text, search)?.as_ref().map(plain).as_ref(), right.first())?;
        _ = pattern.scan_with(text, search, collecting(&mut all))?;
        same("the scan", &all, &right)?;
        same("the count", pattern.count_with(text, search)?, right.len())?;
        same("the stream", &streamed(pattern.stream()?)?, &right)?;
    }
    Ok(())
}

fn run(cases: usize, recipe: Recipe) {
    for_seeds(cases, |dice| {
        let (mut case, mut matches) = (recipe.case(dice), 0);
        let (usual, width) = (solve(&mut case), case.rules.width());
        for _ in 0..4 {
            // Most texts are cut close to a match, so that it meets their ends.
            let (mut case, mut offsets) = (case.clone(), Vec::new());
            if !usual.is_empty() && !dice.one_in(4) {
                let found = &usual[dice.below(usual.len())];
                let first = if dice.one_in(3) { found.start } else { 0 };
                case.text.truncate((found.end + dice.pick(&[0, 0, 0, 1])) * width);
                case.text.drain(..first * width);
                offsets.extend([found.start - first; 3]);
            }
            offsets.push(dice.within(0..=case.text.len() / width));
            let (settings, dice) = (Settings::new(dice, &offsets), dice.fork());
            let Some(right) = naive::overlapping_under(&case, settings) else { continue };
            matches += right.len();
            if let Err(fault) = compare(&case, settings, &right, &mut dice.clone()) {
                let (case, fault) = shrink::shrink(&case, fault.to_string(), |smaller| {
                    let from = settings.from.min(smaller.text.len() / width);
                    let settings = Settings { from, ..settings };
                    let right = naive::overlapping_under(smaller, settings)?;
                    compare(smaller, settings, &right, &mut dice.clone())
                        .err()
                        .map(|it| it.to_string())
                });
                panic!("{fault}\n{settings:?}\n{}", shrink::show(&case));
            }
        }
        matches
    });
}

#[test]
fn patterns_of_varying_length() {
    run(1202, Recipe::default());
    run(302, Recipe { text: 0..=4, alphabet: 1..=3, ..Recipe::default() });
}

#[test]
fn calls_and_chained_regexes() {
    let recipe = Recipe {
        syntaxes: &[Syntax::Regex],
        styles: &[Calls, Chained, Chained],
        ..Recipe::default()
    };
    run(603, recipe.clone());
    run(103, Recipe { patterns: 2..=4, ..recipe });
}

#[test]
fn patterns_of_fixed_length() {
    run(402, Recipe { styles: &[Fixed], text: 4..=3000, ..Recipe::default() });
}

#[test]
fn idioms_and_loops() {
    let syntaxes = &[Syntax::Text, Syntax::Regex];
    let recipe = Recipe { syntaxes, styles: &[Idiom, Loop], alphabet: 2..=30, ..Recipe::default() };
    run(303, Recipe { text: 10..=900, ..recipe.clone() });
    run(25, Recipe { text: 3000..=9000, ..recipe });
}

#[test]
fn sets() {
    run(202, Recipe { styles: &[Nested, Flat, Fixed], patterns: 1..=6, ..Recipe::default() });
    run(
        13,
        Recipe { styles: &[Flat, Fixed], patterns: 18..=24, text: 500..=4000, ..Recipe::default() },
    );
}

#[test]
fn keys_and_unifying() {
    let upper = SymbolSet::parse("[A-Z]", &Options::new()).unwrap();
    let kinds = [
        Pattern::compile("abcd", &Options::new().key("xor".parse().unwrap())),
        Pattern::from_example("aXcd", &Options::new().parameters(upper).unify(Unify::One)),
    ];
    for pattern in kinds.map(Result::unwrap) {
        let starts = |search: Search| {
            let mut all = Vec::new();
            _ = pattern.scan_with("abcd-abcd-abcd", &search, collecting(&mut all)).unwrap();
            all.iter().map(|found| found.start).collect::<Vec<_>>()
        };
        assert_eq!(starts(Search::new().from(1).not_empty(true)), [5, 10]);
        assert_eq!(starts(Search::new().from(5).anchored(true)), [5]);
        assert_eq!(starts(Search::new().end_anchored(true)), [10]);
        assert!(starts(Search::new().anchored(true).end_anchored(true)).is_empty());
    }
}

/// A loop of searches reads ahead, and must not hand out what it found in a text that has changed since.
#[test]
fn a_loop_sees_what_its_caller_changes_in_the_text() {
    let mut rng = fastrand::Rng::with_seed(3);
    for source in [r"{x}{y}{y}{x}", r"\b{w:\w+} {w}\b", r"(?<=ab)c[ab]* (?=c)", "a[^ ]*c "] {
        let [pattern, fresh] = [(); 2].map(|()| Pattern::new(source).unwrap());
        let mut text: Vec<u8> = (0..60_000).map(|_| b"abc "[rng.usize(..4)]).collect();
        let (mut from, mut calls) = (0, 0);
        while let Some(found) = pattern.find_with(&text, &Search::new().from(from)).unwrap() {
            let right = (from..).find_map(|start| fresh.match_at(&text, start).unwrap());
            assert_eq!(Some(&found), right.as_ref(), "{source} from {from}");
            (from, calls) = (found.range().end, calls + 1);
            if rng.usize(..20) == 0 {
                let place = (from + rng.usize(..200)).saturating_sub(4).min(text.len() - 1);
                text[place] = b"abc "[rng.usize(..4)];
            }
        }
        assert!(
            calls > 10 && (from..=text.len()).all(|start| fresh.match_at(&text, start) == Ok(None))
        );
    }
}

#[test]
fn a_search_has_a_work_limit_of_its_own() {
    let regex = |limit| {
        Pattern::compile(
            r"(a*)(a*)\2\1[bc]",
            &Options::new().syntax(Syntax::Regex).work_limit(limit),
        )
    };
    let text = "a".repeat(301) + "b";
    let error =
        regex(u64::MAX).unwrap().find_with(&text, &Search::new().work_limit(100)).unwrap_err();
    assert_eq!((error.kind(), error.text_offset()), (ErrorKind::Limit, Some(0)));
    let found = regex(100).unwrap().find_with(&text, &Search::new().work_limit(u64::MAX)).unwrap();
    assert_eq!(found.unwrap().range(), 1..302);
}

#[test]
fn an_offset_past_the_end_is_refused() {
    let pattern = Pattern::compile("{x}", &Options::new().unit(Unit::U16)).unwrap();
    assert_eq!(pattern.find_with(&[1u16, 2], &Search::new().from(2)), Ok(None));
    let error = pattern.count_with(&[1u16, 2], &Search::new().from(3)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Argument);
}

#[test]
fn the_public_types_can_be_shared_and_outlive_a_panic() {
    fn shared<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn sent<T: Send + Sync>() {}
    shared::<(Pattern, PatternSet, Options, Error, Match)>();
    sent::<(Stream, Matches, Search)>();
}
