//! From a problem to its tests. No vector code runs here.

use super::{cases, naive};
use crate::engine::fixtures::compile;
use crate::engine::simd::reduce::reduce;
use crate::engine::simd::test::{Kind, Probe, Test};
use crate::pattern::{Mode, Options};

fn tests_of(source: &str, mode: Mode) -> Vec<Test> {
    reduce(&compile(source, &Options::new().mode(mode))).unwrap().0
}

/// Each test as its probe, its offset and its two masks.
fn masks(source: &str, mode: Mode) -> Vec<(Probe, i32, u64, u64)> {
    tests_of(source, mode).iter().map(|test| (test.probe, test.offset, test.yes, test.no)).collect()
}

/// Each run as its probe, its offset and its length.
fn runs(source: &str) -> Vec<(Probe, i32, u32)> {
    let runs = tests_of(source, Mode::Injective).into_iter().filter(Test::is_run);
    runs.map(|run| (run.probe, run.offset, run.run)).collect()
}

#[test]
fn the_tests_hold_exactly_at_the_matches() {
    for case in cases::all() {
        let (problem, text) = (&case.problem, &case.text);
        let (tests, distinct) = reduce(problem).unwrap();
        let passes = |start| tests.iter().all(|test| naive::passes(problem, text, test, start));
        let passing: Vec<usize> = text.starts(problem).filter(|&start| passes(start)).collect();
        match distinct {
            None => assert_eq!(passing, case.matches, "{}", case.name),
            Some(_) => assert!(case.matches.iter().all(|&start| passes(start)), "{}", case.name),
        }
    }
}

#[test]
fn one_probe_serves_every_position_that_asks_it() {
    let (a, b) = (Probe::Equals(0x61), Probe::Equals(0x62));
    assert_eq!(masks("abaa", Mode::Function), [(a, 0, 0b1101, 0), (b, 1, 1, 0)]);
    assert_eq!(masks("{x}{x}{y}{y}", Mode::Function), [(Probe::Gap(1), 0, 0b101, 0)]);
}

#[test]
fn only_injective_mode_asks_for_differences() {
    let outer = (Probe::Gap(3), 0, 1, 0);
    assert_eq!(masks("{x}{y}{y}{x}", Mode::Function), [(Probe::Gap(1), 1, 1, 0), outer]);
    assert_eq!(masks("{x}{y}{y}{x}", Mode::Injective), [(Probe::Gap(1), 0, 0b10, 0b01), outer]);
}

#[test]
fn a_long_stretch_is_one_run_after_the_first_window() {
    assert_eq!(runs("({x}{y}a){1000}"), [(Probe::Gap(3), 61, 3000 - 64)]);
    assert_eq!(runs(r"\d{1000}"), [(Probe::In(0), 64, 1000 - 64)]);
    assert_eq!(runs(r"\d{191}"), []);
}

#[test]
fn a_repeat_implies_its_assertions() {
    let tests = tests_of(r"({x}\b-){5000}", Mode::Injective);
    assert_eq!(tests.iter().filter(|test| test.kind == Kind::Assertion).count(), 1);
}

#[test]
fn many_variables_far_apart_are_left_to_the_check_for_distinct_values() {
    let has_check = |variables: usize, mode| {
        let source: String = (0..variables).map(|index| format!("{{v{index}}}.{{9}}")).collect();
        reduce(&compile(&source, &Options::new().mode(mode))).unwrap().1.is_some()
    };
    assert!(has_check(9, Mode::Injective));
    assert!(!has_check(8, Mode::Injective) && !has_check(9, Mode::Function));
}
