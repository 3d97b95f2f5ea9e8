//! How a search comes to its fused pass. The portable code has none.
#![cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]

use crate::engine::budget::Budget;
use crate::engine::fixtures::{Text, compile};
use crate::engine::output::Output;
use crate::engine::simd::op::Op;
use crate::engine::simd::{Plan, Search, Tuning};
use crate::pattern::Options;
use crate::vector::Isa;

/// The constants of the pass that a search for `source` has come to at the end of `text`.
fn learnt(source: &str, text: impl Iterator<Item = u8>) -> Vec<u8> {
    let (problem, text) =
        (compile(source, &Options::new()), Text::new(text.map(u64::from).collect()));
    let (plan, mut tuning) =
        (Plan::new(&problem, Isa::all().next_back().unwrap()).unwrap(), Tuning::NEW);
    let (mut count, mut budget) = (0, Budget::UNLIMITED);
    let mut search = Search::new(&plan, &problem, text.view(), &mut tuning).unwrap();
    search.find(text.starts(&problem), &mut budget, &mut Output::Count(&mut count)).unwrap();
    assert!(count == 0 && tuning.opening.is_fused);
    let positions = tuning.opening.fusion.ops().iter().flat_map(Op::positions);
    positions.map(|at| source.as_bytes()[at as usize]).collect()
}

#[test]
fn a_measurement_finds_the_constant_that_this_text_lacks() {
    assert_eq!(learnt("ZQXe", b"ZQX".iter().copied().cycle().take(100_000)), b"e");
}

#[test]
fn witnesses_call_for_the_check_that_is_common_but_telling() {
    // The rare letters always come together, and never with the common one.
    let text = b"ZQXJ-".iter().copied().chain([b'e'; 150]).cycle().take(200_000);
    assert!(learnt("ZQXJe", text).contains(&b'e'));
}
