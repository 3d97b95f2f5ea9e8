//! Runs one case on every engine and instruction set.

use std::panic::{AssertUnwindSafe, catch_unwind};

use varmatch::{Engine, ErrorKind, InstructionSet, PatternSet, Syntax};

use super::compile::{self, Form};
use super::dice::Dice;
use super::entry_points::{EntryPoint, Exam, Outcome, Searcher};
use super::model::{Case, length};
use super::{naive, shrink};

/// Low enough that building a forced engine's tables takes no noticeable time.
const TABLE_LIMIT: usize = 16 << 20;

/// A pattern this short always fits that limit.
const ALWAYS_FITS: usize = 100;

/// On a longer text each compiled pattern goes through a sample of the entry points.
const SHORT_TEXT: usize = 2000;

/// On a longer text auto runs, and a sample of the other setups.
const LONG_TEXT: usize = 100_000;

/// The choices that must make no difference to the matches.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub engine: Engine,
    pub instruction_set: InstructionSet,
    pub threads: usize,
    pub form: Form,
    pub as_set: bool,
}

impl Setup {
    /// The SIMD engine on each instruction set, and each other engine on one of them.
    fn each(dice: &mut Dice, case: &Case, threads: &[usize]) -> Vec<Self> {
        let available = InstructionSet::available();
        let mut pairs: Vec<_> = available.iter().map(|&set| (Engine::Simd, set)).collect();
        pairs.extend([Engine::Auto, Engine::Kmp, Engine::Fft].map(|e| (e, dice.pick(&available))));
        pairs
            .retain(|pair| pair.0 == Engine::Auto || case.text.len() < LONG_TEXT || dice.one_in(4));
        let setup = |(engine, instruction_set)| {
            let syntax = dice.pick(&[Syntax::Text, Syntax::Shape, Syntax::Hex, Syntax::Like]);
            let form = if dice.one_in(3) { Form::Elements } else { Form::Source(syntax) };
            let as_set = case.patterns.len() != 1 || dice.one_in(12);
            Self { engine, instruction_set, threads: dice.pick(threads), form, as_set }
        };
        pairs.into_iter().map(setup).collect()
    }

    fn compile(&self, case: &Case) -> varmatch::Result<Searcher> {
        let options = compile::options(&case.rules)?
            .engine(self.engine)
            .instruction_set(self.instruction_set)
            .threads(self.threads)
            .table_limit(TABLE_LIMIT);
        if self.as_set {
            let sources = case.patterns.iter().map(|pattern| compile::text_source(pattern));
            return PatternSet::compile(sources, &options).map(Searcher::Set);
        }
        compile::pattern(&case.patterns[0], &case.rules, &options, self.form).map(Searcher::One)
    }

    fn may_refuse(&self, case: &Case) -> bool {
        matches!(self.engine, Engine::Kmp | Engine::Fft)
            && case.patterns.iter().map(|pattern| length(pattern)).sum::<usize>() > ALWAYS_FITS
    }
}

/// Returns how many matches the case has.
///
/// # Panics
/// With a small reproduction, if the library and the naive matcher differ.
pub fn check(case: &Case, threads: &[usize], dice: &mut Dice) -> usize {
    let overlapping = naive::overlapping(&case.rules, &case.patterns, &case.text);
    let mut exam = Exam::new(case, &overlapping);
    for setup in Setup::each(dice, case, threads) {
        let searcher = match setup.compile(case) {
            Ok(searcher) => searcher,
            Err(error) if error.kind() == ErrorKind::Limit && setup.may_refuse(case) => continue,
            Err(error) => panic!("compiling fails: {error}\n{setup:?}\n{}", shrink::show(case)),
        };
        for &entry in searcher.entry_points() {
            let sample = if setup.engine == Engine::Auto { 2 } else { 5 };
            if case.text.len() > SHORT_TEXT && entry != EntryPoint::Count && !dice.one_in(sample) {
                continue;
            }
            let dice = dice.fork();
            if let Err(fault) = ask(&mut exam, &searcher, entry, &dice) {
                let (case, fault) = shrink::shrink(case, fault.to_string(), |smaller| {
                    let right =
                        naive::overlapping(&smaller.rules, &smaller.patterns, &smaller.text);
                    let searcher = setup.compile(smaller).ok()?;
                    let outcome = ask(&mut Exam::new(smaller, &right), &searcher, entry, &dice);
                    outcome.err().map(|fault| fault.to_string())
                });
                panic!("{entry:?}: {fault}\n{setup:?}\n{}", shrink::show(&case));
            }
        }
    }
    overlapping.len()
}

fn ask(exam: &mut Exam, searcher: &Searcher, entry: EntryPoint, dice: &Dice) -> Outcome {
    catch_unwind(AssertUnwindSafe(|| exam.ask(searcher, entry, &mut dice.clone())))
        .unwrap_or_else(|_| Err("the search panics".into()))
}
