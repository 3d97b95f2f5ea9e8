//! How a search comes to its fused pass. The portable code has none.
#![cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]

use crate::analysis::Problem;
use crate::engine::budget::Budget;
use crate::engine::fixtures::{Text, compile};
use crate::engine::output::Output;
use crate::engine::simd::op::Op;
use crate::engine::simd::{Plan, Search, Tuning};
use crate::pattern::{Interrupt, Options, Unit};
use crate::vector::Isa;

/// What a search has learnt at the end of a text without a match.
fn tuning_after(problem: &Problem, text: &Text) -> Tuning {
    let plan = Plan::new(problem, Isa::all().next_back().unwrap()).unwrap();
    let (mut tuning, mut count, mut budget) = (Tuning::NEW, 0, Budget::UNLIMITED);
    let mut search =
        Search::new(&plan, problem, text.view(), &mut tuning, Interrupt::never()).unwrap();
    search.find(text.starts(problem), &mut budget, &mut Output::Count(&mut count)).unwrap();
    assert_eq!(count, 0);
    tuning
}

/// The constants of the pass that a search for `source` has come to at the end of `text`.
fn learnt(source: &str, text: impl Iterator<Item = u8>) -> Vec<u8> {
    let tuning =
        tuning_after(&compile(source, &Options::new()), &Text::new(text.map(u64::from).collect()));
    assert!(tuning.opening.is_fused);
    let positions = tuning.opening.fusion.ops().iter().flat_map(Op::positions);
    positions.map(|at| source.as_bytes()[at as usize]).collect()
}

#[test]
fn a_measurement_finds_the_constant_that_this_text_lacks() {
    assert_eq!(learnt("ZQXe", b"ZQX".iter().copied().cycle().take(100_000)), b"e");
}

#[test]
fn survivors_call_for_the_check_that_is_common_but_telling() {
    // The rare letters always come together, and never with the common one.
    let text = b"ZQXJ-".iter().copied().chain([b'e'; 150]).cycle().take(200_000);
    assert!(learnt("ZQXJe", text).contains(&b'e'));
}

#[test]
fn a_pattern_without_a_check_that_suits_gets_no_pass() {
    // No op takes a class of wide symbols with several long ranges.
    let problem = compile(r"[a-z0-9]{3}", &Options::new().unit(Unit::U16));
    let text = Text::new((0..500).map(|at| 0x100 + at % 7).collect());
    assert!(!tuning_after(&problem, &text).opening.is_fused);
}
