//! Runs one case of varying length on every instruction set and through every entry point.

use std::panic::{AssertUnwindSafe, catch_unwind};

use varmatch::{Engine, InstructionSet, Pattern, PatternSet, Syntax};

use super::model::{Case, Model, Variable};
use super::source::source;
use super::{naive, shrink};
use crate::support::compile;
use crate::support::dice::Dice;
use crate::support::entry_points::{EntryPoint, Exam, Outcome, Searcher, plain, same};
use crate::support::model::Found;

/// On a text this short, one setup goes through every entry point. Otherwise a setup counts, and
/// goes through a sample of the others.
const SHORT_TEXT: usize = 2000;
const LONG_TEXT: usize = 100_000;

/// The usual choice of stages, none, each alone, and all together.
pub const STAGES: [&str; 15] = [
    "",
    "",
    "",
    "-all",
    "-all,literals",
    "-all,screen",
    "-all,automaton",
    "-all,prefix",
    "-all,sieve",
    "-all,copies",
    "-all,prefixes",
    "-all,periods",
    "-all,distant",
    "-all,undecoded",
    "screen,prefix,literals,sieve,copies,prefixes,periods,distant,automaton",
];

/// The same for patterns with budgets of mismatches.
pub const STAGES_FOR_BUDGETS: [&str; 12] = [
    "",
    "",
    "-all",
    "-all,counters",
    "-all,ways",
    "-all,literals",
    "-all,screen",
    "-all,automaton",
    "-all,copies",
    "-all,distant",
    "counters,ways,distant",
    "screen,prefix,counters,literals,sieve,copies,prefixes,periods,ways,distant,automaton",
];

/// The choices that must make no difference to the matches.
#[derive(Clone, Copy, Debug)]
struct Setup {
    engine: Engine,
    instruction_set: InstructionSet,
    stages: &'static str,
    threads: usize,
    as_set: bool,
}

impl Setup {
    /// Each instruction set, and on one of them an engine that takes only fixed patterns.
    fn each(dice: &mut Dice, case: &Case, threads: &[usize], stages: &[&'static str]) -> Vec<Self> {
        let available = InstructionSet::available();
        let engines = [Engine::Auto, Engine::Auto, Engine::Simd];
        let mut pairs: Vec<_> = available.iter().map(|&set| (dice.pick(&engines), set)).collect();
        if case.text.len() <= SHORT_TEXT {
            pairs.push((dice.pick(&[Engine::Kmp, Engine::Fft]), dice.pick(&available)));
        }
        let setup = |(engine, instruction_set)| {
            let as_set = case.models.len() != 1 || dice.one_in(12);
            // Without its filters, a long text takes long.
            let stages = if case.text.len() < LONG_TEXT { dice.pick(stages) } else { "" };
            Self { engine, instruction_set, stages, threads: dice.pick(threads), as_set }
        };
        pairs.into_iter().map(setup).collect()
    }

    fn compile(&self, case: &Case) -> varmatch::Result<Searcher> {
        let options = compile::options(&case.rules)?
            .syntax(case.models.first().map_or(Syntax::Text, |model| model.syntax))
            .engine(self.engine)
            .instruction_set(self.instruction_set)
            .stages(self.stages)
            .threads(self.threads);
        let sources: Vec<_> = case.models.iter().map(|model| source(model, &case.rules)).collect();
        match self.as_set {
            true => PatternSet::compile(sources, &options).map(Searcher::Set),
            false => Pattern::compile(&sources[0], &options).map(Searcher::One),
        }
    }
}

/// The naive matcher's answer, on as much of the text as it can search in reasonable time.
pub fn solve(case: &mut Case) -> Vec<Found> {
    loop {
        match naive::overlapping(case) {
            Some(overlapping) => return overlapping,
            None if case.text.is_empty() => drop(case.models.pop()),
            None => {
                case.text.truncate(case.text.len() / case.rules.width() / 2 * case.rules.width())
            }
        }
    }
}

/// Returns how many matches the case has.
///
/// # Panics
/// With a small reproduction, if the library and the naive matcher differ.
pub fn check(case: Case, threads: &[usize], dice: &mut Dice) -> usize {
    check_stages(case, threads, &STAGES, dice)
}

/// The same, with each setup forcing one of these lists of stages.
pub fn check_stages(
    mut case: Case,
    threads: &[usize],
    stages: &[&'static str],
    dice: &mut Dice,
) -> usize {
    let overlapping = solve(&mut case);
    let case = &case;
    let mut exam = Exam::of(&case.rules, &case.text, &overlapping);
    let setups = Setup::each(dice, case, threads, stages);
    let thorough = (case.text.len() <= SHORT_TEXT).then(|| dice.below(setups.len() - 1));
    for (turn, setup) in setups.into_iter().enumerate() {
        let fail = |fault: String, fault_of: &dyn Fn(&Case) -> Option<String>| -> ! {
            let (case, fault) = shrink::shrink(case, fault, fault_of);
            panic!("{fault}\n{setup:?}\n{}", shrink::show(&case));
        };
        let searcher = match setup.compile(case) {
            Ok(searcher) => searcher,
            Err(_) if matches!(setup.engine, Engine::Kmp | Engine::Fft) => continue,
            Err(error) => fail(format!("compiling fails: {error}"), &|smaller| {
                setup.compile(smaller).err().map(|error| format!("compiling fails: {error}"))
            }),
        };
        // `None` stands for what a pattern says about itself.
        let is_chained = case.models.iter().any(Model::is_chained);
        // The answers of the others would depend on where they begin, which the tests of the settings check.
        let fits = |entry: &EntryPoint| {
            !is_chained
                || !matches!(
                    entry,
                    EntryPoint::FindAll | EntryPoint::MatchAt | EntryPoint::FindEach
                )
        };
        let entries = searcher.entry_points().iter().copied().filter(fits).map(Some);
        for entry in entries.chain([None]) {
            let is_sampled = thorough != Some(turn) && entry != Some(EntryPoint::Count);
            if is_sampled && !dice.one_in(7) {
                continue;
            }
            let dice = dice.fork();
            let ask = |exam: &mut Exam, searcher: &Searcher, case: &Case, right: &[Found]| {
                let outcome = catch_unwind(AssertUnwindSafe(|| match (entry, searcher) {
                    (Some(entry), _) => exam.ask(searcher, entry, &mut dice.clone()),
                    (None, Searcher::One(pattern)) => {
                        check_variables(pattern, &case.models[0])?;
                        check_lengths(pattern, case, right, &mut dice.clone())
                    }
                    (None, Searcher::Set(_)) => Ok(()),
                }));
                let outcome = outcome.unwrap_or_else(|_| Err("the search panics".into()));
                outcome.err().map(|fault| format!("{entry:?}: {fault}"))
            };
            if let Some(fault) = ask(&mut exam, &searcher, case, &overlapping) {
                fail(fault, &|smaller| {
                    let (right, searcher) = (naive::overlapping(smaller)?, setup.compile(smaller));
                    let mut exam = Exam::of(&smaller.rules, &smaller.text, &right);
                    ask(&mut exam, &searcher.ok()?, smaller, &right)
                });
            }
        }
    }
    overlapping.len()
}

fn check_variables(pattern: &Pattern, model: &Model) -> Outcome {
    let order = model.order();
    same("the number of variables", pattern.variable_count(), order.len())?;
    for (index, id) in order.into_iter().enumerate() {
        let (name, number) = (format!("v{id}"), (index + 1).to_string());
        let named = pattern.variable_name(index).filter(|&it| it == name || it == number);
        same("a variable's index", named.and_then(|it| pattern.variable_index(it)), Some(index))?;
        if !matches!(model.variables[id], Variable::Group(_)) {
            let is_string = model.body(id).is_some();
            same("whether a variable is a string", pattern.is_string_variable(index), is_string)?;
        }
    }
    Ok(())
}

/// A match has a length that the pattern allows, and depends on nothing outside its context.
fn check_lengths(pattern: &Pattern, case: &Case, right: &[Found], dice: &mut Dice) -> Outcome {
    let (rules, width) = (&case.rules, case.rules.width());
    let offsets = rules.offsets(&rules.decode(&case.text));
    let index = |offset: usize| offsets.binary_search(&offset).unwrap();
    let allowed = pattern.min_length()..=pattern.max_length().unwrap_or(usize::MAX);
    if let Some(found) =
        right.iter().find(|it| !allowed.contains(&(index(it.end) - index(it.start))))
    {
        return Err(format!("the length of {found:?} is not in {allowed:?}").into());
    }
    let ((before, after), last) = (pattern.context(), offsets.len() - 1);
    for turn in (0..8).filter(|_| !pattern.is_chained()) {
        let at = match turn < right.len().min(4) {
            true => index(right[dice.below(right.len())].start),
            false => dice.within(0..=last),
        };
        let from = offsets[at.saturating_sub(before)];
        let to = offsets[after.map_or(last, |after| (at + after).min(last))];
        let found = pattern.match_at(&case.text[from * width..to * width], offsets[at] - from)?;
        let end = right.iter().find(|found| found.start == offsets[at]).map(|found| found.end);
        let what = format!("within {from}..{to}, the end of the match at {}", offsets[at]);
        same(&what, found.map(|found| plain(&found).end + from), end)?;
    }
    Ok(())
}
