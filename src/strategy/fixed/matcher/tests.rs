//! What the planner decides. That every engine finds the same is tested through the public API.

use fastrand::Rng;

use super::*;
use crate::pattern::{Mode, Syntax};
use crate::syntax::parse;

const LENGTH: usize = 60_000;

/// Four variables in no order: every start in a run of one symbol matches, and costs SIMD a
/// test for each gap in each window.
fn matcher(options: Options) -> Matcher {
    let mut rng = Rng::with_seed(3);
    let source: Vec<u8> = (0..LENGTH).map(|_| rng.u8(b'A'..=b'D')).collect();
    let options = options.syntax(Syntax::Shape).mode(Mode::Function);
    let (problem, _) = Problem::new(parse(&source, &options).unwrap(), &options).unwrap();
    Matcher::new(problem, &options, Isa::best(None).unwrap()).unwrap()
}

fn easy(length: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(4);
    (0..length).map(|_| rng.u8(1..)).collect()
}

/// Returns the count and the work.
fn search(matcher: &Matcher, text: &[u8], scratch: &mut MatcherScratch) -> (u64, u64) {
    let (mut count, before) = (0, scratch.work);
    let flow = matcher.search(
        Symbols::new(text, Width::One),
        0..text.len(),
        (scratch, Interrupt::never()),
        &mut Output::Count(&mut count),
    );
    assert!(flow.is_ok());
    (count, scratch.work - before)
}

fn has_handed_over(scratch: &MatcherScratch) -> bool {
    scratch
        .hard
        .as_ref()
        .is_some_and(|hard| Algorithm::ALL.iter().any(|&one| hard.runners[one].is_some()))
}

#[test]
fn an_easy_text_needs_no_other_engine() {
    let matcher = matcher(Options::new());
    assert_eq!(search(&matcher, &easy(1_000_000), &mut matcher.scratch()).0, 0);
    assert!(matcher.fallbacks.get().is_none());
}

#[test]
fn a_short_hard_stretch_builds_no_tables() {
    let matcher = matcher(Options::new());
    let mut scratch = matcher.scratch();
    let text = [easy(100_000), vec![0; LENGTH + 99], easy(100_000)].concat();
    assert_eq!(search(&matcher, &text, &mut scratch).0, 100);
    assert!(!has_handed_over(&scratch));
}

#[test]
fn a_long_hard_stretch_is_handed_over_and_simd_comes_back() {
    let matcher = matcher(Options::new());
    let mut scratch = matcher.scratch();
    let text = [easy(100_000), vec![0; LENGTH + 399_999], easy(2_000_000)].concat();
    assert_eq!(search(&matcher, &text, &mut scratch).0, 400_000);
    assert!(has_handed_over(&scratch));
    assert_eq!(scratch.turn, Turn::Simd);
    let (_, work) = search(&matcher, &easy(1_000_000), &mut scratch);
    assert!(work < 2_000_000, "{work} cycles");
}

#[test]
fn without_room_for_tables_simd_goes_on() {
    let matcher = matcher(Options::new().table_limit(1));
    let mut scratch = matcher.scratch();
    assert_eq!(search(&matcher, &vec![0; LENGTH + 99_999], &mut scratch).0, 100_000);
    assert!(scratch.hard.is_some() && !has_handed_over(&scratch));
}
