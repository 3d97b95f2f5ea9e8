//! The engine's entry points: a search, a short search, and the verifier.

use std::ops::Range;

use fastrand::Rng;

use super::{cases, naive};
use crate::engine::budget::Budget;
use crate::engine::candidates::Proved;
use crate::engine::fixtures::{Text, compile, holds};
use crate::engine::output::Output;
use crate::engine::simd::test::Probe;
use crate::engine::simd::{Plan, Search, Tuning, Verifier};
use crate::pattern::{Interrupt, Options, Stop, Unit};
use crate::vector::{Isa, ones};

/// The starts that a call reports, and where it stopped.
fn find(search: &mut Search<'_>, starts: Range<usize>, mut budget: Budget) -> (Vec<usize>, usize) {
    let mut all = Vec::new();
    let mut take = |starts: &[usize]| {
        all.extend(starts);
        Ok(())
    };
    let reached = search.find(starts, &mut budget, &mut Output::Starts(&mut take)).unwrap();
    (all, reached)
}

fn bytes(text: impl IntoIterator<Item = u8>) -> Text {
    Text::new(text.into_iter().map(u64::from).collect())
}

#[test]
fn a_search_lists_and_counts_the_matches() {
    for case in cases::all() {
        let (problem, text, starts) = (&case.problem, &case.text, case.text.starts(&case.problem));
        for plan in case.plans() {
            let mut tuning = Tuning::NEW;
            let mut search =
                Search::new(&plan, problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
            let found = find(&mut search, starts.clone(), Budget::UNLIMITED);
            assert_eq!(found, (case.matches.clone(), starts.end), "{:?}, {}", plan.isa, case.name);

            // This search begins with what the first has learnt.
            let (mut count, mut budget) = (0, Budget::UNLIMITED);
            let mut search =
                Search::new(&plan, problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
            search.find(starts.clone(), &mut budget, &mut Output::Count(&mut count)).unwrap();
            assert_eq!(count, case.matches.len() as u64, "{:?}, {}", plan.isa, case.name);
        }
    }
}

#[test]
fn a_search_that_its_budget_stops_goes_on_without_loss() {
    let mut stops = 0;
    for case in cases::all() {
        let (plan, mut tuning) = (case.plans().last().unwrap(), Tuning::NEW);
        let mut search =
            Search::new(&plan, &case.problem, case.text.view(), &mut tuning, Interrupt::never())
                .unwrap();
        let (mut starts, mut all) = (case.text.starts(&case.problem), Vec::new());
        while !starts.is_empty() {
            let (found, reached) = find(&mut search, starts.clone(), Budget::new(0, 0));
            assert!(reached > starts.start && found.iter().all(|&start| start < reached));
            all.extend(found);
            (starts.start, stops) = (reached, stops + 1);
        }
        assert_eq!(all, case.matches, "{}", case.name);
    }
    assert!(stops > 3 * cases::all().len());
}

#[test]
fn a_search_ends_as_soon_as_its_caller_has_had_enough() {
    let (problem, text) = (compile("a", &Options::new()), bytes([b'a'; 10_000]));
    let plan = Plan::new(&problem, Isa::Portable).unwrap();
    for wanted in [1, 5000] {
        let (mut tuning, mut budget, mut taken) = (Tuning::NEW, Budget::UNLIMITED, 0);
        let mut take = |starts: &[usize]| {
            assert!(taken < wanted);
            taken += starts.len();
            if taken < wanted { Ok(()) } else { Err(Stop::Enough) }
        };
        let mut search =
            Search::new(&plan, &problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
        let flow = search.find(0..10_000, &mut budget, &mut Output::Starts(&mut take));
        assert_eq!(flow, Err(Stop::Enough));
    }
}

#[test]
fn a_search_in_ascii_stops_before_a_match_would_see_another_byte() {
    let problem = compile(r"{x}{x}\b", &Options::new());
    for other in [0, 40, 700, 9000] {
        let mut text = b"oo ".repeat(4000);
        text[other] = 0xC3;
        let text = bytes(text);
        for isa in Isa::all() {
            let (plan, mut tuning) = (Plan::new(&problem, isa).unwrap(), Tuning::NEW);
            let mut search =
                Search::new(&plan, &problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
            search.stay_in_ascii(0);
            let (found, reached) = find(&mut search, text.starts(&problem), Budget::UNLIMITED);
            assert!(reached <= other.saturating_sub(2) && other - reached < 4096 + 2 * 64);
            assert_eq!(found, (0..reached).step_by(3).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_sample_puts_first_the_test_that_this_text_fails() {
    // The portable code has no fused pass for 32 bits, so the order of the tests is all that counts.
    let problem = compile("ZQe", &Options::new().unit(Unit::U32));
    let (plan, mut tuning) = (Plan::new(&problem, Isa::Portable).unwrap(), Tuning::NEW);
    let first_probe = |tuning: &Tuning| plan.tests[tuning.test_at(0, plan.leading)].probe;
    assert_eq!(first_probe(&tuning), Probe::Equals(b'Z'.into()));
    let text =
        Text::new(b"ZQ".repeat(50_000).into_iter().map(u64::from).chain([1 << 20]).collect());
    let mut search =
        Search::new(&plan, &problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
    assert_eq!(find(&mut search, text.starts(&problem), Budget::UNLIMITED).0, []);
    assert_eq!(first_probe(&tuning), Probe::Equals(b'e'.into()));
}

#[test]
fn a_short_search_finds_the_first_word_with_a_match() {
    for case in cases::all() {
        let end = case.text.starts(&case.problem).end;
        for plan in case.plans().filter(Plan::is_stateless) {
            for starts in [0..1, 0..200.min(end), 3..20, end - 70..end, end - 1..end, end..end] {
                let (first, bits) =
                    plan.first_matches(&case.problem, case.text.view(), starts.clone());
                let searched = starts.start..starts.end.min(first + 64);
                let expected = case.matches.iter().copied().filter(|at| searched.contains(at));
                assert!(
                    ones(bits).map(|bit| first + bit).eq(expected),
                    "{starts:?}, {}",
                    case.name
                );
                assert_eq!(bits == 0, first == starts.end);
            }
        }
    }
}

#[test]
fn the_verifier_completes_every_proof() {
    let mut rng = Rng::with_seed(2);
    for case in cases::all() {
        let (problem, text, end) = (&case.problem, &case.text, case.text.starts(&case.problem).end);
        for proved in [Proved::Nothing, Proved::Equalities, Proved::Mode, Proved::Classes] {
            let (plan, mut tuning, mut all) =
                (case.plans().last().unwrap(), Tuning::NEW, Vec::new());
            let mut take = |starts: &[usize]| {
                all.extend_from_slice(starts);
                Ok(())
            };
            let mut search =
                Search::new(&plan, problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
            let mut output = Output::Starts(&mut take);
            let mut verifier = Verifier::new(&mut search, &mut output);
            for first in (0..end).step_by(64) {
                let count = (end - first).min(64);
                let true_claims =
                    naive::word(count, |bit| holds(problem, &text.symbols[first + bit..], proved));
                let matches =
                    naive::word(count, |bit| case.matches.binary_search(&(first + bit)).is_ok());
                // Dense words and sparse ones take different ways.
                let others =
                    if rng.bool() { u64::MAX } else { rng.u64(..) & 0x1111_1111_1111_1111 };
                let candidates = matches | true_claims & others;
                if candidates != 0 {
                    verifier.take(first, candidates, proved).unwrap();
                }
            }
            verifier.finish().unwrap();
            assert_eq!(all, case.matches, "{proved:?}, {}", case.name);
        }
    }
}
