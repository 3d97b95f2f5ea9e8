//! The *head* of a plan: its first few equalities, for a search of a few starts.
//!
//! They are tested together, without a branch between them. Most words of starts are then rejected
//! by one branch that is easy to predict.

use super::test::{Probe, Test};
use crate::analysis::Problem;
use crate::pattern::Unit;
use crate::vector::ones;

/// Three equalities leave about one start in a thousand of ordinary text, so that most words have
/// none. A plan with fewer repeats its first.
const HEAD_LENGTH: usize = 3;
/// The equalities come from so many of the most promising tests.
const TESTS_SEARCHED: usize = HEAD_LENGTH + 2;

#[derive(Debug)]
pub(super) struct Head {
    /// Each is an offset from the start, and a `Gap` or `Equals` probe that must hold there.
    pub(super) equalities: [(usize, Probe); HEAD_LENGTH],
    /// Whether they are the whole pattern.
    pub(super) decides: bool,
}

impl Head {
    pub(super) fn new(tests: &[Test], problem: &Problem) -> Option<Self> {
        let is_equality =
            |test: &&Test| !test.is_run() && matches!(test.probe, Probe::Gap(_) | Probe::Equals(_));
        let all = tests.iter().take(TESTS_SEARCHED).filter(is_equality);
        let mut all =
            all.flat_map(|test| ones(test.yes).map(|bit| (test.offset as usize + bit, test.probe)));
        let first = all.next()?;
        let mut equalities = [first; HEAD_LENGTH];
        equalities[1..].iter_mut().for_each(|equality| *equality = all.next().unwrap_or(first));
        // Decoded UTF-8 may be narrower than a constant, of which the head tests only the low bytes.
        let decides = all.next().is_none()
            && problem.unit != Unit::Utf8
            && tests.len() <= HEAD_LENGTH
            && tests.iter().all(|test| is_equality(&test) && test.no == 0);
        Some(Self { equalities, decides })
    }
}
